"""Tracers, against exact solutions. tools/properties.py has them with all other features."""

import frames
import numpy as np
import pytest

QUIET = {"Output/Frames": 0, "Output/Table": "true"}
SOD = "if(x < 0.5, 1, 0.125); 0; if(x < 0.5, 1, 0.1)"
VORTEX = ("(1 - b*exp(2*(1 - (x - 5)^2 - y^2)))^2.5; -a*y*exp(1 - (x - 5)^2 - y^2); "
          "a*(x - 5)*exp(1 - (x - 5)^2 - y^2); (1 - b*exp(2*(1 - (x - 5)^2 - y^2)))^3.5")


def with_dye(noes, case, flow, dye, settings):
    """The run and its final table, once all holds that must for a step from 0 to 1."""
    settings = {**QUIET, "Exact solution/Type": "none", **settings}
    plain = noes(case, {**settings, "Initial state/Expression": flow}).succeeded().final
    run = noes(case, {**settings, "Equation/Tracers": "dye, salt", "Output/Frames": 1,
                      "Initial state/Expression": f"{flow}; {dye}; 0.035"}).succeeded()
    final, totals = run.final, run.history["total_dye"]
    for name in plain.dtype.names:
        assert np.allclose(final[name], plain[name], rtol=0, atol=1e-10)
    assert np.ptp(totals) < 1e-13 * totals[0]
    for values in final["dye"], frames.read_solution(run.folder, None).field("dye"):
        assert 0 <= values.min() and values.max() <= 1 + 1e-12
    is_wet = final["h"] > 1e-200 if "h" in final.dtype.names else slice(None)
    assert np.abs(final["salt"][is_wet] - 0.035).max() < 1e-14
    return final


def contact_error(noes, degree, cells, distance):
    """Of one unit step in the density that a uniform flow carries this many cells far."""
    step = f"1 + (abs(mod(x - t, {cells}) - {cells}/2) < {cells}/4); 1; 1"
    run = noes("euler/sine", {
        **QUIET, "Mesh/Lower corner": 0, "Mesh/Upper corner": cells, "Mesh/Cells": cells,
        "End time": distance, "Scheme/Degree": degree, "Initial state/Expression": step,
        "Exact solution/Expression": step}).succeeded()
    return run.summary["errors"]["rho"]["L1"] * cells / 2


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_dye_is_as_sharp_as_the_contact_in_sods_tube(noes, degree):
    final = with_dye(noes, "euler/sod", SOD, "x < 0.5", {"Scheme/Degree": degree})
    behind, ahead, contact = 0.42631943, 0.26557371, 0.5 + 0.2 * 0.92745262  # Toro's table 4.3
    exact = final["x"] < contact
    of_density = np.abs((final["rho"] - ahead) / (behind - ahead) - exact) * final["weight"]
    of_dye = np.abs(final["dye"] - exact) @ final["weight"]
    assert of_dye < 1.5 * of_density[np.abs(final["x"] - contact) < 0.08].sum()


def test_dye_follows_a_dam_break_onto_dry_ground(noes):
    """In Ritter's fan, the water from x = -a is at 2 c t - 3 (a c^2 t^2)^(1/3) after t = a / c."""
    final = with_dye(noes, "shallow-water/dam-break-dry", "x < 0; 0", "x < -0.25", {})
    reach, width = 0.6 * 9.81**0.5, 10 / 200
    front = 2 * reach - 3 * (0.25 * reach**2) ** (1 / 3)
    error = np.abs(final["dye"] - (final["x"] < front)) @ final["weight"]
    stretch = (reach / 0.25) ** (2 / 3)  # of the water, and of the first cell's error with it
    assert error < 1.5 * stretch * width * contact_error(noes, 2, 40, (front + 0.25) / width)


def test_a_vortex_winds_dye_up(noes):
    """Each ring turns at its own rate. The error is per length of the wound interface."""
    time, cells = 2, 40
    final = with_dye(noes, "euler/vortex", VORTEX, "y > 0", {
        "End time": time, "Mesh/Cells": cells})
    x, y = final["x"] - 5, final["y"]
    def turn(r): return time * 5 / (2 * np.pi) * np.exp(1 - r**2)
    exact = np.sin(np.arctan2(y, x) - turn(np.hypot(x, y))) > 0
    radii = np.linspace(0, 5, 1000)
    length = 2 * np.abs(np.diff(radii * np.exp(1j * turn(radii)))).sum()
    error = np.abs(final["dye"] - exact) @ final["weight"] / length
    assert error < 1.5 * 10 / cells * contact_error(noes, 2, 40, time * cells / 10)


@pytest.mark.parametrize("law, state", [("euler", "2 + sin(2*pi*(x - t)); 1; 1"),
                                        ("mhd", "2 + sin(2*pi*(x - t)); 1; 0; 0; 1; 1; 0.5; 0"),
                                        ("shallow water", "1; 1")])
def test_a_smooth_tracer_that_decays_converges_at_full_order(noes, law, state):
    solution = f"{state}; cos(2*pi*(x - t))*exp(-t)"
    n_own = {"euler": 3, "mhd": 9, "shallow water": 2}[law]
    case = (f"set Equation/Name = {law}\nset Equation/Tracers = c\nset Mesh/Periodic = x\n"
            f"set End time = 0.3\nset Initial state/Expression = {solution}\n"
            f"set Source/Expression = {'0; ' * n_own}-{'h' if n_own == 2 else 'rho'}*c\n"
            f"set Exact solution/Expression = {solution}\n")
    table = noes(case, QUIET, "--cells", "32,64", subcommand="converge").succeeded()
    assert table.table("convergence.csv")["c_L1_order"][-1] > 2.8


def test_a_detonation_has_chapman_and_jouguets_speed(noes):
    """Fuel burns at the front's speed, once the reaction zone has settled."""
    run = noes("euler/detonation", {**QUIET, "End time": 8, "Mesh/Upper corner": 90,
                                    "Mesh/Cells": 360}).succeeded()
    history = run.history[run.history["time"] > 4]
    speed = -np.polyfit(history["time"], history["total_fuel"], 1)[0]
    assert speed == pytest.approx(6.809475, rel=0.01)
    assert run.final["p"].max() == pytest.approx(42.063, rel=0.05)
    assert 0 <= run.final["fuel"].min() and run.final["fuel"].max() <= 1 + 1e-12


RIVER = """
set Equation/Name = shallow water
set Equation/Tracers = sewage, age
set Mesh/Upper corner = 100
set Mesh/Cells = 20
set Steady/Tolerance = 1e-9
set Initial state/Expression = 2; 0.5; 0; 0
set Source/Expression = 0; 0; -0.01*h*sewage; h
set Boundary left/Type = discharge
set Boundary left/Discharge = 1
set Boundary right/Type = water level
set Boundary right/Level = 2
"""


def test_a_steady_river_carries_what_its_inflow_brings(noes):
    run = noes(RIVER, {**QUIET, "Boundary left/Tracers": "40; 0"}).succeeded()
    final = run.final
    assert run.summary["converged"]
    assert np.allclose(final["sewage"], 40 * np.exp(-0.02 * final["x"]), rtol=1e-4)
    assert np.allclose(final["age"], 2 * final["x"], atol=1e-3)
    assert "Boundary left has no entry Tracers" in noes(RIVER, {"Maximum steps": 1}).stdout


def test_an_indicator_lets_the_mesh_follow_a_tracer(noes):
    state = "1; 1; 1; abs(mod(x - t, 1) - 0.5) < 0.22"
    case = (f"set Equation/Tracers = dye\nset Mesh/Periodic = x\nset Mesh/Cells = 20\n"
            f"set End time = 0.2\nset Initial state/Expression = {state}\n"
            f"set Exact solution/Expression = {state}\nset Adaptation/Levels = 3\n")
    plain = noes(case, QUIET).succeeded()
    followed = noes(case, {**QUIET, "Adaptation/Indicator": "abs(dye - 0.5) < 0.49"}).succeeded()
    assert plain.summary["cells"] == 20 and np.ptp(followed.history["total_dye"]) < 1e-14
    assert followed.summary["errors"]["dye"]["L1"] < plain.summary["errors"]["dye"]["L1"] / 3


@pytest.mark.parametrize("case, names, fragment", [
    ("euler/sod", "dye", "needs 4: rho; u; p; dye"), ("euler/sod", "dye, dye", "another variable"),
    ("euler/sod", "mach", "another variable"), ("euler/sod", "red dye", "is no name"),
    ("scalar/linear-sine", "dye", "no mass")])
def test_tracers_that_can_not_be_are_refused(noes, case, names, fragment):
    noes(case, {"Equation/Tracers": names}).refused(fragment)
