"""Boundaries and sources that depend on time, and stiff sources."""

import numpy as np
import pytest
from test_scheme import QUIET

CHANNEL = """
set End time = 3600
subsection Equation
  set Name = shallow water
end
subsection Mesh
  set Upper corner = 10000
end
subsection Initial state
  set Expression = 1e-6; 0
end
subsection Boundary all
  set Type = wall
end
"""

STILL = """
subsection Equation
  set Name = scalar
  set Flux = 0*u
end
subsection Mesh
  set Cells = 4
  set Periodic = x
end
subsection Initial state
  set Expression = 1
end
"""


@pytest.mark.parametrize("frames", [0, 7])
@pytest.mark.parametrize("inflow", [
    {"Boundary left/State": "if(abs(t - 450) < 50, 0.5, 1e-6); if(abs(t - 450) < 50, 3, 0)"},
    {"Boundary left/State": "0.5; 3", "Boundary left/Where": "abs(t - 450) < 50"},
])
def test_a_flood_between_two_long_steps_arrives_in_full(noes, inflow, frames):
    def arrived(settings):
        history = noes(CHANNEL, {**inflow, **settings}).succeeded().history
        return history["total_h"][history["time"] >= 500][0]

    # The inflow is supercritical, but the Lax-Friedrichs flux adds water until the first cell is
    # full. That is an error of the mesh, of first order: it falls tenfold on ten times the cells.
    volume = arrived({"Output/Frames": frames})
    assert volume == pytest.approx(0.01 + 0.5 * 3 * 100, rel=0.015)
    assert arrived({"End time": 501, "Mesh/Cells": 1000}) == pytest.approx(150.01, rel=0.0016)
    assert volume == pytest.approx(arrived({"End time": 501, "Scheme/Largest step": 0.5}), rel=5e-3)


def test_a_shower_of_a_thousandth_of_the_run_is_seen(noes):
    run = noes(CHANNEL, {"Source/Expression": "1e-3*(t > 2000 and t < 2003.6); 0", **QUIET})
    assert run.succeeded().history["total_h"][-1] == pytest.approx(0.01 + 36, rel=1e-3)


def test_a_source_whose_mean_is_zero_is_followed(noes):
    source = "sin(2*pi*x) * 20*pi*cos(20*pi*t)"
    run = noes(STILL, {"Source/Expression": source, "End time": 1.025, "Mesh/Cells": 16, **QUIET})
    final = run.succeeded().final
    np.testing.assert_allclose(final["u"], 1 + np.sin(2 * np.pi * final["x"]), atol=1e-3)


def test_the_largest_step_holds_and_steady_data_sets_none(noes):
    assert noes(CHANNEL, QUIET).succeeded().summary["steps"] == 1
    run = noes(CHANNEL, {"Scheme/Largest step": 100, **QUIET}).succeeded()
    assert run.history["dt"].max() == pytest.approx(100)


def test_a_stiff_relaxation_is_right_and_sets_the_step(noes):
    # For u_t + u_x = -k (u - sin(x)), the steady state is k (k sin(x) - cos(x)) / (k^2 + 1).
    run = noes("scalar/linear-sine", {
        "Mesh/Lower corner": 0, "Mesh/Upper corner": "2*pi", "Mesh/Cells": 32, "End time": 0.05,
        "Equation/Flux": "u", "Initial state/Expression": "0",
        "Source/Expression": "-1e4*(u - sin(x))", "Exact solution/Type": "none", **QUIET,
    }).succeeded()
    x = run.final["x"]
    np.testing.assert_allclose(run.final["u"], np.sin(x) - 1e-4 * np.cos(x), atol=2e-5)
    assert run.summary["steps_set_by_source"] > 0.9 * run.summary["steps"]
    assert "source is stiff" in run.stdout


@pytest.mark.parametrize("source", ["0; -rho; -rho*u", "0; 1e-3*(u > 0); 0"])
def test_gravity_or_a_switch_is_not_taken_for_a_stiff_source(noes, source):
    run = noes("euler/sod", {"Source/Expression": source, "Exact solution/Type": "none",
                             "Maximum steps": 1, **QUIET}).succeeded()
    assert run.summary["steps_set_by_source"] == 0


def test_friction_in_a_thin_film_gives_the_flood_of_a_thicker_one(noes):
    fastest = [noes(CHANNEL, {
        "End time": 5, "Mesh/Upper corner": 100, "Mesh/Cells": 50,
        "Initial state/Expression": f"if(x < 50, 1, {film}); 0",
        "Source/Expression": "0; -9.81*0.03^2*u*abs(u)/h^(1/3)", **QUIET,
    }).succeeded().final["u"].max() for film in (1e-6, 1e-4)]
    assert fastest[0] == pytest.approx(fastest[1], rel=0.05)
