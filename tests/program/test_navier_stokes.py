"""Viscous flow, its walls, and what it does to them."""

import flows
import msh
import numpy as np
import pytest
from frames import read_solution

COUETTE = "navier-stokes/couette"
WALL = np.sqrt(1.4)
HEATING = 0.72 * 1.4 / 7

# Pipe flow under a uniform force, so slow that it stays isothermal.
PIPE = """
set Dimension = 2
set End time  = 8
subsection Equation
  set Name              = navier-stokes
  set Dynamic viscosity = 0.25
end
subsection Mesh
  set Cells    = 1, 3
  set Periodic = x
  set Symmetry = axial
end
subsection Initial state
  set Expression = 1; 0; 0; 1
end
subsection Source
  set Expression = 0; 1e-3; 0; 0
end
subsection Boundary top
  set Type        = no slip
  set Temperature = 1
end
subsection Exact solution
  set Expression = 1; 1e-3*(1 - y^2); 0; 1
end
subsection Force top
  set Reference pressure = 1
end
"""


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_couette_flow_converges(noes, degree):
    def errors(cells):
        settings = {"Scheme/Degree": degree, "Mesh/Cells": f"1, {cells}", "End time": 3}
        summary = noes(COUETTE, settings).succeeded().summary
        return np.array([summary["errors"][name]["L1"] for name in ("rho", "u")])

    of_density, of_velocity = np.log2(errors(6) / errors(12))
    assert of_velocity > degree + 0.8 and of_density > degree + 0.5


def test_couette_flow_has_its_friction_heat_flux_moment_and_vorticity(noes):
    force = {"Force bottom/Centre": "0, 2", "Force bottom/Dynamic pressure": 0.5}
    run = noes(COUETTE, {**force, "Mesh/Cells": "1, 8", "Scheme/Degree": 3, "End time": 1})
    shear = 0.1 * WALL * (1 + HEATING / 6)
    surface, last = run.succeeded().table("surfaces.csv"), run.table("forces.csv")[-1]
    assert surface["shear_x"] == pytest.approx(shear, rel=1e-3)
    assert surface["heat_flux"] == pytest.approx(shear * WALL / 2, rel=1e-3)
    for name, factor in [("force_x", 1), ("friction_x", 1), ("moment_z", 2)]:
        assert last[name] == pytest.approx(factor * shear, rel=1e-3)
    assert last["drag_coefficient"] == pytest.approx(2 * shear, rel=1e-3)

    frame = read_solution(run.folder)
    temperature = frame.field("temperature")
    assert temperature.max() == pytest.approx(1 + HEATING / 4, rel=1e-4)
    assert frame.field("vorticity") == pytest.approx(-shear / (0.1 * temperature), rel=1e-3)
    assert frame.field("mach").max() == pytest.approx(1, rel=1e-3)


def test_a_round_pipe_has_poiseuilles_profile_and_friction(noes):
    run = noes(PIPE).succeeded()
    assert run.summary["errors"]["u"]["max"] < 1e-6
    assert run.table("forces.csv")["force_x"][-1] == pytest.approx(np.pi * 1e-3, rel=1e-3)


@pytest.mark.parametrize("degree", [2, 3, 4, 7])
def test_a_uniform_expansion_feels_no_viscosity_in_a_sphere(noes, degree):
    exact = "1/(1 + t)^3; x/(1 + t); 1/(1 + t)^4.2"
    settings = {
        "Equation/Name": "navier-stokes",
        "Equation/Dynamic viscosity": 0.05,
        "Mesh/Cells": 6,
        "Scheme/Degree": degree,
        "End time": 0.1,
        "Initial state/Expression": exact,
        "Exact solution/Expression": exact,
        "Boundary right/Type": "state",
        "Boundary right/State": exact,
    }
    assert noes("euler/sedov", settings).succeeded().summary["errors"]["p"]["max"] < 1e-5


def test_beckers_shock_is_resolved_without_artificial_viscosity(noes):
    run = noes("navier-stokes/becker", {"Scheme/Degree": 3, "Mesh/Cells": 40}).succeeded()
    assert flows.becker_error(run.final) < 3.5e-5  # ryujin's, on 401 nodes
    frame = read_solution(run.folder)
    inside = np.abs(frame.points[:, 0]) < 0.03
    assert not frame.field("jump_viscosity")[inside].any()
    assert not frame.field("entropy_viscosity")[inside].any()


def test_adiabatic_walls_keep_the_energy_and_the_entropy_falls_on_any_ranks(noes):
    settings = {
        "Mesh/File": msh.write_mesh(noes.folder / "wavy.msh", (8, 8), msh.wavy, order=2),
        "Adaptation/Levels": 1,
        "End time": 0.15,
        "Output/Table": "true",
    }
    one = noes("navier-stokes/shock-tube", settings).succeeded()
    three = noes("navier-stokes/shock-tube", settings, ranks=3).succeeded()
    assert (one.folder / "final.csv").read_bytes() == (three.folder / "final.csv").read_bytes()
    for total in ("total_rho", "total_E"):
        np.testing.assert_allclose(one.history[total], one.history[total][0], rtol=1e-12)
    assert one.history["entropy"][-1] < one.history["entropy"][0]


def test_taylor_green_starts_with_its_exact_dissipation(noes):
    settings = {"Mesh/Cells": 4, "Equation/Dynamic viscosity": 0.05, "End time": 0.1}
    history = noes("navier-stokes/taylor-green", settings).succeeded().history
    energy = history["kinetic_energy"] / (2 * np.pi) ** 3
    assert energy[0] == pytest.approx(1 / 8, rel=1e-3)
    assert np.log(energy[0] / energy[-1]) / 0.1 == pytest.approx(6 * 0.05, rel=0.05)


@pytest.mark.parametrize(
    "case, settings, fragments",
    [
        (COUETTE, {"Equation/Dynamic viscosity": -1}, ["Dynamic viscosity", "at least 0"]),
        (COUETTE, {"Equation/Dynamic viscosity": "0.5 - T"}, ["viscosity is negative"]),
        (COUETTE, {"Boundary top/Temperature": 0}, ["top/Temperature", "not positive"]),
        (COUETTE, {"Boundary top/Velocity": 1}, ["top/Velocity", "needs 2"]),
        (COUETTE, {"Scheme/Viscosity": "published"}, ["published"]),
        ("euler/bump", {"Boundary walls/Type": "no slip"}, ["walls/Type", "navier-stokes"]),
        ("euler/bump", {"Boundary outlet/Pressure": ""}, ["outlet/Pressure", "not set"]),
        ("euler/bump", {"Boundary outlet/Pressure": "1 + t"}, ["outlet", "steady"]),
    ],
)
def test_bad_input_is_refused_with_its_entry(noes, case, settings, fragments):
    noes(case, settings).refused(*fragments)


@pytest.mark.parametrize("speed, viscosity", [
    (1, "sqrt(T)"), (1e7, "sqrt(T)"), (1e-9, "sqrt(T)"), (1e20, "sqrt(T)"),
    (1, "1 + 50*(abs(T - 1.003) < 0.001)"),  # a feature within one piece of the table
])
def test_a_shear_wave_decays_alike_at_any_temperature(noes, speed, viscosity):
    final = noes("set Equation/Name = navier-stokes\n", {
        "Dimension": 2, "Constants": f"c = {speed}", "End time": "1/c", "Output/Table": "true",
        "Equation/Dynamic viscosity": f"0.01*({viscosity})", "Mesh/Cells": "1, 8",
        "Mesh/Periodic": "x, y", "Scheme/Degree": 3,
        "Initial state/Expression": "1; 0.01*c*sin(2*pi*y); 0; c^2",
    }).succeeded().final
    exact = 0.01 * np.exp(-0.04 * np.pi**2) * np.sin(2 * np.pi * final["y"])
    assert final["u"] / speed == pytest.approx(exact, abs=2e-6)
