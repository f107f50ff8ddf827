"""The solution is quiet at its points and behind slow shocks, and eddies are left alone."""

import numpy as np
import pytest
from measures import line_values
from test_meshes import CASE
from test_scheme import QUIET
from tubes import riemann, shock_states

TABLE = {**QUIET, "Output/Table": "true"}


def velocity_dip(run):
    """Below that of the exact solution, over its range."""
    final, exact = run.succeeded().final, run.table("exact.csv")["u"]
    velocity = line_values(final, final["rho"] * final["u"]) / line_values(final, final["rho"])
    return (exact.min() - velocity.min()) / np.ptp(exact)


@pytest.mark.parametrize("degree", [2, 3])
@pytest.mark.parametrize("case, times", [("euler/sod", (0.196, 0.2)), ("euler/lax", (0.128, 0.13))])
def test_the_velocity_has_no_spike_ahead_of_a_shock(noes, case, times, degree):
    for time in times:
        settings = {"Mesh/Cells": 100, "Scheme/Degree": degree, "End time": time, **QUIET}
        assert velocity_dip(noes(case, settings)) < 0.05


def test_gravity_leaves_the_floor_ahead_of_a_shock(noes):
    final = noes("euler/sod", {
        "Equation/Potential": "1e-6*x", "Exact solution/Type": "none", "End time": 0.012,
        "Initial state/Expression": "1; 0; if(x < 0.5, 1000, 0.01)", **TABLE,
    }).succeeded().final
    assert final["p"].min() > 0.95 * 0.01


def test_water_does_not_dip_ahead_of_a_bore(noes):
    final = noes(CASE, {
        "Dimension": 1, "Equation/Name": "shallow water", "Mesh/Cells": 100, "End time": 0.1,
        "Initial state/Expression": "if(x < 0.5, 1, 0.2); 0", **TABLE,
    }).succeeded().final
    assert line_values(final, final["h"]).min() > 0.97 * 0.2


@pytest.mark.parametrize("mach, speed", [(3, 0.1), (1.5, 0.05)])
def test_a_slow_shock_sheds_little(noes, mach, speed):
    behind, ahead = shock_states(mach, speed - mach)
    settings = {"End time": 1, "Mesh/Cells": 120, **riemann(behind, ahead), **QUIET}
    final = noes("euler/sod", settings).succeeded().final
    wake = final["rho"][abs(final["x"] - (0.4 + speed)) < 0.06]
    assert abs(wake - behind[0]).mean() < 1e-3 * (behind[0] - ahead[0])


def test_eddies_at_the_limit_of_the_mesh_keep_their_energy(noes):
    # Modes of one wave number are a steady flow without viscosity, here at Mach 0.1.
    first, second = "cos(2*pi*(3*x + 4*y))", "cos(2*pi*(4*x - 3*y) + 1)"
    final = noes(CASE, {
        "Mesh/Cells": 20, "Mesh/Periodic": "x, y", "End time": 0.3,
        "Initial state/Expression": f"1; 0.8*{first} + 0.6*{second}; 0.8*{second} - 0.6*{first};"
                                    "100/1.4", **TABLE,
    }).succeeded().final
    assert final["weight"] @ (final["rho"] * (final["u"]**2 + final["v"]**2)) > 0.95


def test_a_bow_shock_converges_to_the_pitot_pressure_from_any_start(noes):
    stream = "1.4; 6; 0; 1"
    runs = [noes("euler/cylinder", {
        "Mesh/Refinements": 1, "Steady/Tolerance": 1e-7, "Initial state/Expression": start,
        "Boundary inlet/State": stream, **TABLE,
    }).succeeded() for start in (stream, "3; 1; 0; 20")]
    assert all(run.summary["converged"] for run in runs)
    np.testing.assert_allclose(runs[0].final["p"], runs[1].final["p"], atol=1e-3 * 46.815)
    assert runs[0].final["p"].max() == pytest.approx(46.815, rel=0.02)  # by Rayleigh's formula
