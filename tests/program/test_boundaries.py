"""Each type of boundary, with the flow going in and out, below and above the speed of sound."""

import numpy as np
import pytest

TUBE = """
subsection Output
  set Frames = 0
  set Table  = true
end
"""
SHAPES = [(1, 2), (1, 3), (2, 1)]  # dimension and degree


def tube(dimension, degree, cells=50):
    """Settings for a flow along x, which in 2D is periodic in y."""
    across = {"Mesh/Cells": f"{cells}, 1", "Mesh/Periodic": "y"} if dimension == 2 else {}
    return {"Dimension": dimension, "Scheme/Degree": degree, "Mesh/Cells": cells, **across}


def gas(dimension, rho, u, p):
    return "; ".join(map(str, [rho, u, *[0] * (dimension - 1), p]))


def near(run, name, x):
    final = run.final
    inside = np.abs(final["x"] - x) < 0.05
    return np.average(final[name][inside], weights=final["weight"][inside])


# The law, the state beyond the left end, and the state inside.
RIEMANN_PROBLEMS = {
    "gas blows in": ("euler", "1; 0.2; 1.3", "1; 0; 1"),
    "hot gas blows in": ("euler", "0.2; 0.3; 1", "1; 0.3; 1"),
    "gas is drawn out": ("euler", "0.3; 0; 0.7", "1; 0; 1"),
    "an inflow chokes": ("euler", "1; 0; 1", "0.02; 0; 0.01"),
    "an outflow chokes": ("euler", "0.01; 0; 0.005", "1; 0; 1"),
    "gas rushes into an outflow": ("euler", "1; 3; 1", "1; -0.3; 1"),
    "a supersonic outflow ignores a weak pressure": ("euler", "2; -2; 2", "1; -3; 1"),
    "a shock enters a supersonic outflow": ("euler", "3; 0; 6", "1; -1.4; 1"),
    "an inflow turns subsonic": ("euler", "1; 0.5; 1", "1; 1.5; 1"),
    "water flows in": ("shallow water", "1.2; 0.3", "1; 0"),
    "a dam breaks inwards": ("shallow water", "1; 0", "0.01; 0"),
    "a dam breaks outwards": ("shallow water", "0.01; 0", "1; 0"),
    "a bore enters a supercritical outflow": ("shallow water", "2.6; 0", "1; -1.2"),
    "a supercritical outflow ignores a pool": ("shallow water", "1.3; -2", "1; -3"),
    "a scalar shock enters an outflow": ("scalar", "2", "-1"),
    "a scalar shock stays outside": ("scalar", "1", "-2"),
    "a scalar fan straddles the end": ("scalar", "-1", "1"),
}


# With `state`, the numerical flux stands for the whole expansion, and lets too much in.
SONIC_INFLOWS = ("an inflow chokes", "a dam breaks inwards")


@pytest.mark.parametrize("name, kind", [
    *((name, "far field") for name in RIEMANN_PROBLEMS),
    *((name, "state") for name in RIEMANN_PROBLEMS if name not in SONIC_INFLOWS),
])
def test_an_open_end_gives_its_half_of_the_riemann_problem(noes, name, kind):
    law, outer, inner = RIEMANN_PROBLEMS[name]
    case = {"Equation/Name": law, "End time": 0.2, "Boundary all/Type": "outflow",
            **({"Equation/Gravity": 1} if law == "shallow water" else {})}
    jump = "; ".join(f"if(x < 0, {a}, {b})" for a, b in zip(outer.split(";"), inner.split(";")))
    whole = {"Mesh/Lower corner": -1, "Mesh/Cells": 2, "Initial state/Expression": jump,
             "Exact solution/Type": "Riemann problem"}
    exact = noes(TUBE, {**case, **whole}).succeeded().table("exact.csv")
    half = {"Initial state/Expression": inner, "Boundary left/Type": kind,
            "Boundary left/State": outer}
    final = noes(TUBE, {**case, **half}).succeeded().final
    for variable in exact.dtype.names[1:]:
        error = final[variable] - np.interp(final["x"], exact["x"], exact[variable])
        # Less than if the whole range were out of place by one of the 100 cells.
        assert final["weight"] @ np.abs(error) <= 0.01 * np.ptp(exact[variable]) + 1e-3


@pytest.mark.parametrize("dimension, degree", SHAPES)
@pytest.mark.parametrize("pressure", [0.7, 1e-3])
@pytest.mark.parametrize("kind", ["pressure outlet", "total pressure inlet"])
def test_gas_expands_to_a_lower_pressure_or_chokes(noes, kind, pressure, dimension, degree):
    names = ["Pressure"] if kind == "pressure outlet" else ["Total pressure", "Total temperature"]
    run = noes(TUBE, {
        **tube(dimension, degree), "End time": 0.6, "Boundary all/Type": "wall",
        "Initial state/Expression": gas(dimension, 1.4, 0, 1), "Boundary right/Type": kind,
        **{f"Boundary right/{name}": pressure for name in names},
    }).succeeded()
    c = max(pressure ** (1 / 7), 1 / 1.2)  # and u + 5 c = 5
    assert -np.diff(run.history["total_rho"][[0, -1]]) / 0.6 == pytest.approx(
        1.4 * c**5 * 5 * (1 - c), rel=5e-3)


@pytest.mark.parametrize("dimension, degree", SHAPES)
@pytest.mark.parametrize("kind", ["pressure outlet", "total pressure inlet"])
def test_gas_that_comes_in_has_the_total_pressure(noes, kind, dimension, degree):
    data = {"Pressure": 1.6} if kind == "pressure outlet" else {"Total pressure": 1.6,
                                                                "Total temperature": 2}
    run = noes(TUBE, {
        **tube(dimension, degree), "End time": 0.7, "Boundary all/Type": "wall",
        "Initial state/Expression": gas(dimension, 1.4, 0, 1), "Boundary left/Type": kind,
        **{f"Boundary left/{name}": value for name, value in data.items()},
    }).succeeded()
    rho, u, p = (near(run, name, 0.1) for name in ("rho", "u", "p"))
    heating = 1 + rho * u**2 / (7 * p)
    assert p * heating**3.5 == pytest.approx(1.6, rel=2e-3)
    assert u == pytest.approx((p - 1) / 1.4 / np.sqrt(1 + 6 / 7 * (p - 1)), rel=5e-3)  # a shock's
    if kind == "total pressure inlet":
        assert p / rho * heating == pytest.approx(2, rel=5e-3)


@pytest.mark.parametrize("dimension, degree", SHAPES)
@pytest.mark.parametrize("temperature", [150, 330, 3000])
def test_a_reservoir_of_the_same_pressure_makes_no_wind(noes, temperature, dimension, degree):
    final = noes(TUBE, {
        **tube(dimension, degree), "End time": 1e-3, "Equation/Gas constant": 287,
        "Initial state/Expression": gas(dimension, "1e5/(287*300)", 0, 1e5),
        "Boundary right/Type": "wall", "Boundary left/Type": "total pressure inlet",
        "Boundary left/Total pressure": 1e5, "Boundary left/Total temperature": temperature,
    }).succeeded().final
    assert np.abs(final["u"]).max() < 1e-9


VORTEX = """
set Dimension = 2
set End time  = 40
subsection Mesh
  set Lower corner = -5
  set Upper corner = 5
  set Cells        = 20
  set Periodic     = y
end
subsection Initial state
  set Expression = (1 - a^2/7*exp(1 - x^2 - y^2))^2.5; u0 - a*y*exp((1 - x^2 - y^2)/2); \\
                   a*x*exp((1 - x^2 - y^2)/2); (1 - a^2/7*exp(1 - x^2 - y^2))^3.5
end
subsection Boundary left
  set Type  = far field
  set State = 1; u0; 0; 1
end
subsection Boundary right
  set Type     = pressure outlet
  set Pressure = 1
end
"""


@pytest.mark.parametrize("degree, strength, stream", [(1, 0.8, 0.3), (2, 0.8, 0.3), (3, 0.8, 0.3),
                                                      (2, 1.2, 0.6)])
def test_a_vortex_that_flows_back_through_an_outlet_leaves(noes, degree, strength, stream):
    settings = {"Constants": f"a = {strength}, u0 = {stream}", "Scheme/Degree": degree}
    final = noes(VORTEX + TUBE, settings).succeeded().final
    assert final["rho"] == pytest.approx(1, abs=0.1)
    assert np.hypot(final["u"] - stream, final["v"]).max() < 0.2 * strength


@pytest.mark.parametrize("dimension, degree", SHAPES)
def test_a_field_through_a_conducting_wall_stays(noes, dimension, degree):
    run = noes(TUBE, {
        **tube(dimension, degree), "Equation/Name": "mhd", "Boundary all/Type": "wall",
        "Initial state/Expression": "1; 0; 0; 0; 1; 1; 0.5; 0", "Force right/On": "right",
    }).succeeded()
    for name, value in dict(u=0, v=0, p=1, bx=1, by=0.5).items():
        assert run.final[name] == pytest.approx(value, abs=1e-12)
    # p n + |b|^2 n / 2 - (b . n) b
    force = run.table("forces.csv")[-1]
    assert force["force_x"] == pytest.approx(1 + 1.25 / 2 - 1)
    assert dimension == 1 or force["force_y"] == pytest.approx(-0.5)


@pytest.mark.parametrize("dimension, degree", SHAPES)
def test_a_conducting_wall_reflects_an_alfven_wave(noes, dimension, degree):
    """The field lines are tied, so the velocity changes its sign."""
    pulse = "1e-3*exp(-50*(x - 0.5)^2)"
    run = noes(TUBE, {
        **tube(dimension, degree), "Equation/Name": "mhd", "Boundary all/Type": "wall",
        "Initial state/Expression": f"1; 0; 0; -{pulse}; 1; 1; 0; {pulse}",
    }).succeeded()
    reflected = 1e-3 * np.exp(-50 * (run.final["x"] - 0.5) ** 2)
    for name in "w", "bz":
        assert run.final[name] == pytest.approx(reflected, abs=3e-5)
    assert np.ptp(run.history["total_E"]) < 1e-12


@pytest.mark.parametrize("scheme", [{"Equation/Riemann solver": "Lax-Friedrichs"},
                                    {"Scheme/Jump term": "false"}])
def test_a_wall_along_the_field_is_a_mirror(noes, scheme):
    """But that only the flux of an inner face gives way in a shock."""
    case = {**scheme, "Equation/Name": "mhd", "End time": 0.1, "Boundary all/Type": "wall",
            "Initial state/Expression": "1; -x; 0.5; 0; 1 + 3*(abs(x) < 0.2); 0; 1; 0.3"}
    half = noes(TUBE, {**case, "Mesh/Cells": 20}).succeeded().final
    whole = noes(TUBE, {**case, "Mesh/Cells": 40, "Mesh/Lower corner": -1}).succeeded().final
    for name in "rho", "u", "v", "p", "by":
        assert half[name] == pytest.approx(whole[name][len(half):], abs=1e-9)


@pytest.mark.parametrize("kind", ["far field", "outflow"])
def test_plasma_that_leaves_faster_than_all_waves_ignores_the_outside(noes, kind):
    state = "1; 4; 0.5; 0; 1; 0.7; 0.5; 0"
    other = {"Boundary right/State": "3; 0; 0; 1; 1.5; 0.7; 0; 0"} if kind == "far field" else {}
    final = noes(TUBE, {
        "Equation/Name": "mhd", "End time": 0.1, "Initial state/Expression": state,
        "Boundary left/State": state, "Boundary right/Type": kind, **other,
    }).succeeded().final
    assert final["rho"] == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("degree, cells", [(1, "2, 4"), (2, "2, 4"), (3, "1, 2")])
def test_a_moving_adiabatic_wall_has_no_heat_flux(noes, degree, cells):
    run = noes(TUBE, {
        "Dimension": 2, "End time": 0.5, "Scheme/Degree": degree, "Mesh/Cells": cells,
        "Mesh/Periodic": "x", "Equation/Name": "navier-stokes", "Equation/Dynamic viscosity": 0.01,
        "Initial state/Expression": "1; 0; 0; 1", "Boundary all/Type": "no slip",
        "Boundary top/Type": "no slip", "Boundary top/Velocity": "1; 0",
        "Boundary all/Temperature": 1, "Surface top/On": "top",
    }).succeeded()
    surface = run.table("surfaces.csv")
    assert np.abs(surface["heat_flux"]).max() < 1e-14 and surface["shear_x"].max() < -0.01


@pytest.mark.parametrize("angle, mach, viscosity", [(86, 0.003, 0.01), (89, 0.3, 0.1)])
def test_a_viscous_stream_that_grazes_its_inlet_is_stable(noes, angle, mach, viscosity):
    u, v = mach * np.cos(np.radians(angle)), mach * np.sin(np.radians(angle))
    heating = 1 + 0.2 * mach**2
    final = noes("set Dimension = 2\n", {
        "End time": 3, "Equation/Name": "navier-stokes", "Equation/Dynamic viscosity": viscosity,
        "Mesh/Cells": "6, 3", "Mesh/Periodic": "y", "Output/Table": "true", "Output/Frames": 0,
        "Initial state/Expression": f"1.4; {u}; {v}; 1 + 1e-9*sin(2*pi*y + 3*x)",
        "Boundary left/Type": "total pressure inlet", "Boundary left/Direction": f"{u}; {v}",
        "Boundary left/Total pressure": heating**3.5,
        "Boundary left/Total temperature": heating / 1.4,
        "Boundary right/Type": "pressure outlet", "Boundary right/Pressure": 1,
    }).succeeded().final
    assert np.abs(final["v"] - v).max() < 1e-9
