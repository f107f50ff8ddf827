"""A figure of each example that has no exact solution, and no test of its own elsewhere."""

import flows
import numpy as np
import pytest
from test_examples import QUIET


def final_of(noes, name, settings):
    return noes(name, {**QUIET, **settings}).succeeded().final


def row_at(final, axis, place):
    """The points on the line of Gauss points that is nearest to `axis` = `place`."""
    distance = np.abs(final[axis] - place)
    return final[np.abs(final[axis] - final[axis][distance.argmin()]) < 1e-9]


def test_burgers_standing_shocks_follow_their_characteristics(noes):
    final = final_of(noes, "scalar/burgers-2d-shock", {"Mesh/Cells": 32})
    feet = np.linspace(-1, 1, 10001) * np.arccos(-1 / 1.6)
    phase = (final["x"] + final["y"] + np.pi) % (2 * np.pi) - np.pi
    exact = np.interp(phase, feet + 1.6 * np.sin(feet), np.sin(feet))
    smooth = np.abs(phase) < np.pi - 0.6
    assert final["u"][smooth] == pytest.approx(exact[smooth], abs=0.01)


def test_the_inside_of_the_kpp_spiral_is_a_fan_from_the_initial_circle(noes):
    final = final_of(noes, "scalar/kpp", {"Mesh/Cells": 40})
    fan = final[(final["u"] > 9) & (final["u"] < 10)]
    start = np.hypot(fan["x"] - np.cos(fan["u"]), fan["y"] + np.sin(fan["u"]))
    assert len(fan) > 0.02 * len(final) and np.median(np.abs(start - np.sqrt(0.5))) < 0.5 * 3 / 40


def test_shu_and_oshers_shock_keeps_its_mach_number(noes):
    final = final_of(noes, "euler/shu-osher", {})
    assert final["x"][final["p"] > 5].max() == pytest.approx(-4 + 1.8 * 3 * np.sqrt(1.4), abs=0.05)
    ahead = final[final["x"] > 2.7]
    assert ahead["rho"] == pytest.approx(1 + 0.2 * np.sin(5 * ahead["x"]), abs=1e-3)


def test_the_blast_waves_peak_where_woodward_and_colella_have_it(noes):
    final = final_of(noes, "euler/blast-waves", {"Mesh/Cells": 400})
    assert final["x"][final["rho"].argmax()] == pytest.approx(0.78, abs=0.01)
    assert 5.5 < final["rho"].max() < 6.7


def test_the_outer_shocks_of_the_2d_riemann_problem_have_their_speed(noes):
    final = final_of(noes, "euler/riemann-2d", {"Mesh/Cells": 30})
    place = 0.8 - 0.8 * 0.138 * 1.206 / (0.5323 - 0.138)
    for along, across in "xy", "yx":
        row = row_at(final, across, 0.02)
        assert row[along][row["rho"] > 0.33].min() == pytest.approx(place, abs=1 / 30)


def test_the_double_mach_stem_runs_ahead_of_the_incident_shock(noes):
    final = final_of(noes, "euler/double-mach", {"Mesh/Cells": "80, 20"})
    high, wall = row_at(final, "y", 0.7), row_at(final, "y", 0)
    incident = 1 / 6 + (high["y"][0] + 4) / np.sqrt(3)
    assert high["x"][high["p"] > 60].max() == pytest.approx(incident, abs=0.05)
    assert wall["x"][wall["p"] > 60].max() == pytest.approx(2.78, abs=0.05)  # Woodward and Colella


def test_the_jet_keeps_its_beam_and_advances_by_its_ram_pressure(noes):
    axis = row_at(final_of(noes, "euler/jet", {"Mesh/Cells": "40, 20"}), "y", 0)
    beam = axis[axis["x"] < 0.2]
    assert beam["u"] == pytest.approx(800, rel=1e-3) and beam["rho"] == pytest.approx(5, rel=0.15)
    # In one dimension the contact would be here, and the shock at 4/3 of it.
    contact = 0.8 / (1 + np.sqrt(0.1))
    assert contact < axis["x"][axis["u"] > 300].max() < 4 / 3 * contact + 0.05


def test_the_transonic_airfoil_has_vassberg_and_jamesons_forces(noes):
    run = noes("euler/naca0012", {**QUIET, "Scheme/Degree": 1, "Steady/Tolerance": 1e-3})
    last = run.succeeded().table("forces.csv")[-1]
    assert last["lift_coefficient"] == pytest.approx(0.352, rel=0.15)
    assert last["drag_coefficient"] == pytest.approx(0.0226, rel=0.3)


def test_the_laminar_airfoil_has_swanson_and_langers_drag(noes):
    run = noes("navier-stokes/naca0012", {**QUIET, "Scheme/Degree": 1, "Steady/Tolerance": 1e-3})
    last = run.succeeded().table("forces.csv")[-1]
    assert last["drag_coefficient"] == pytest.approx(0.0556, rel=0.2)


def test_the_plate_has_blasiuss_friction(noes):
    run = noes("navier-stokes/plate", {**QUIET, "Scheme/Degree": 1, "Steady/Tolerance": 1e-3})
    assert flows.plate_friction(run.succeeded(), 0.5) == pytest.approx(0.664, rel=0.1)


def test_the_viscous_tubes_shock_starts_as_the_inviscid_one(noes):
    """The pressure ratio 100 gives a shock of Mach 2.371."""
    final = final_of(noes, "navier-stokes/shock-tube", {"Mesh/Cells": "60, 6", "End time": 0.15})
    axis = row_at(final, "y", 0.5)
    assert axis["x"][axis["rho"] > 2.5].max() == pytest.approx(0.5 + 0.15 * 2.371, abs=0.03)


def test_the_magnetic_blast_crosses_the_field_at_the_fast_speed(noes):
    across = row_at(final_of(noes, "mhd/blast", {"Mesh/Cells": 32}), "x", 0)
    # A weak shock is a little faster than the wave ahead of it.
    wave = 0.1 + 0.01 * np.sqrt(1e4 / (4 * np.pi) + 0.14)
    assert wave < np.abs(across["y"][across["rho"] > 1.1]).max() < 1.2 * wave


def test_the_rotor_sends_an_alfven_wave_along_the_field(noes):
    along = row_at(final_of(noes, "mhd/rotor", {"Mesh/Cells": 32}), "y", 0)
    front = np.abs(along["x"][np.abs(along["v"]) > 0.1]).max()
    assert front == pytest.approx(0.115 + 0.15 * 5 / np.sqrt(4 * np.pi), abs=1 / 32)


def test_orszag_and_tangs_field_starts_to_wind_up_as_the_induction_equation_says(noes):
    final = final_of(noes, "mhd/orszag-tang", {"Mesh/Cells": 32, "End time": 0.004})
    x, y = 2 * np.pi * final["x"], 2 * np.pi * final["y"]
    rate = (final["bx"] * np.sqrt(4 * np.pi) + np.sin(y)) / 0.004
    exact = 2 * np.pi * np.cos(y) * (np.sin(x) - np.sin(2 * x))
    assert rate == pytest.approx(exact, abs=0.05 * exact.max())
