"""Accuracy, conservation and entropy of the scheme, against exact solutions and the paper."""

import numpy as np
import pytest
from measures import cell_means, overshoot
from paper import PAPER, smooth_settings

QUIET = {"Output/Frames": 0, "Checkpoint/Enabled": "false"}
WALLS = {"Boundary ends/Type": "wall", "Exact solution/Type": "none"}

PLANAR_SOD = """
set Dimension = 2
set End time = 0.1
subsection Mesh
  set Upper corner = 1, 0.13
  set Cells = 50, 5
end
subsection Initial state
  set Expression = if(x < 0.5, 1, 0.125); 0; 0; if(x < 0.5, 1, 0.1)
end
subsection Boundary ends
  set On = left, right
  set Type = outflow
end
subsection Boundary sides
  set On = bottom, top
  set Type = wall
end
"""


def l1(run):
    return next(iter(run.succeeded().summary["errors"].values()))["L1"]


def error_and_overshoot(run):
    """Of the first variable, over the range of the exact solution."""
    error, final = l1(run), run.final
    name = final.dtype.names[3]
    exact = run.table("exact.csv")[name]
    return error / np.ptp(exact), overshoot(cell_means(final, name), exact)


def test_sod_is_accurate_in_any_units(noes):
    run = noes("euler/sod", QUIET)
    error, excess = error_and_overshoot(run)
    assert error <= 2.2e-3 and excess <= 0.005

    si = noes("euler/sod", {
        "Mesh/Upper corner": 10,
        "End time": repr(2 / 1e5**0.5),
        "Initial state/Expression": "if(x < 5, 1, 0.125); 0; if(x < 5, 1e5, 1e4)",
        **QUIET,
    }).succeeded()
    for name, unit in (("rho", 1), ("u", 1e5**0.5), ("p", 1e5)):
        assert abs(si.final[name] / unit - run.final[name]).max() < 1e-6


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
@pytest.mark.parametrize("case", ["scalar/linear-sine", "euler/sine"])
def test_smooth_waves_converge_at_full_order(noes, case, degree):
    # At degree 4 the step must be small, for the stepper's order is 4.
    settings = {"Scheme/Degree": degree, "Scheme/CFL": 0.02 if degree == 4 else 0, **QUIET}
    coarse, fine = (l1(noes(case, {"Mesh/Cells": n, **settings})) for n in (32, 64))
    assert np.log2(coarse / fine) > degree + 0.85


@pytest.mark.parametrize("degree", [5, 6, 7])
def test_high_degrees_converge_at_full_order_and_capture_sod(noes, degree):
    settings = {"Scheme/Degree": degree, **QUIET}
    coarse, fine = (l1(noes("euler/sine", {"Mesh/Cells": n, "Scheme/CFL": 0.002, **settings}))
                    for n in (4, 8))
    assert np.log2(coarse / fine) > degree + 0.5
    error, excess = error_and_overshoot(noes("euler/sod", settings))
    assert error < 0.15 / 200 and excess < 0.01  # each jump is within half a cell of its place


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_vortex_converges_at_full_order(noes, degree):
    settings = {"Scheme/Degree": degree, "End time": 0.3, **QUIET}
    coarse, fine = (l1(noes("euler/vortex", {"Mesh/Cells": f"{n}, {n}", **settings}))
                    for n in (32, 64))
    assert np.log2(coarse / fine) > degree + 0.75


@pytest.mark.parametrize("case", ["scalar/linear-sine", "scalar/burgers-smooth", "euler/sine"])
def test_errors_match_the_papers_tables(noes, case):
    for degree, printed in enumerate(PAPER[case], start=1):
        for viscosity, factor in ("automatic", 2 if degree == 1 else 1.25), ("published", 1.5):
            run = noes(case, smooth_settings(case, viscosity, degree, 64))
            assert l1(run) <= factor * printed[0]


@pytest.mark.parametrize("solver", ["automatic", "HLL", "HLLC", "Lax-Friedrichs"])
@pytest.mark.parametrize("viscosity", ["automatic", "published"])
def test_every_riemann_solver_captures_sod(noes, solver, viscosity):
    settings = {"Equation/Riemann solver": solver, "Scheme/Viscosity": viscosity, **QUIET}
    error, excess = error_and_overshoot(noes("euler/sod", settings))
    assert error < 1 / 200 and excess < 0.01  # each jump is within a cell of its place


@pytest.mark.parametrize("entropy", [
    "u^2/2", "u*atan(20*u) - log(1 + 400*u^2)/40", "(u - 1)*atan(u - 1) - log(1 + (u - 1)^2)/2"])
@pytest.mark.parametrize("data", [1, 2])
def test_buckley_leverett_reaches_the_entropy_solution(noes, data, entropy):
    run = noes(f"scalar/buckley-leverett-{data}", {"Equation/Entropy": entropy, **QUIET})
    assert error_and_overshoot(run)[0] <= 5e-3


@pytest.mark.parametrize("case, settings, totals", [
    ("scalar/linear-step", {}, ["u"]),
    ("scalar/burgers-shock", {}, ["u"]),
    ("scalar/burgers-2d-shock", {"Mesh/Cells": "50, 50"}, ["u"]),
    ("scalar/kpp", {"Mesh/Cells": "40, 40"}, ["u"]),
    ("euler/sod", {"End time": 1, **WALLS}, ["rho", "E"]),
    # The inequality is semi-discrete. At the full step, the stepper's own error exceeds the loss.
    ("euler/sod", {"End time": 1, "Scheme/Degree": 4, "Scheme/CFL": 0.1, **WALLS}, ["rho", "E"]),
])
def test_closed_boxes_keep_their_totals_and_lose_entropy(noes, case, settings, totals):
    run = noes(case, {**settings, **QUIET}).succeeded()
    history = run.history
    for name in totals:
        total = history[f"total_{name}"]
        assert np.ptp(total) <= 1e-12 * max(abs(total[0]), 1)
    assert np.diff(history["entropy"]).max() <= 1e-13 * abs(history["entropy"]).max()
    assert run.summary["capped_share"] < 0.01


@pytest.mark.parametrize("sides", ["wall", "outflow"])
def test_planar_shock_stays_planar(noes, sides):
    settings = {"Boundary sides/Type": sides, "Output/Table": "true", **QUIET}
    final = noes(PLANAR_SOD, settings).succeeded().final
    by_x = final[np.argsort(final["x"])].reshape(150, 15)
    assert np.ptp(by_x["rho"], axis=1).max() < 1e-10 and abs(final["v"]).max() < 1e-10


@pytest.mark.parametrize("case, settings", [
    ("euler/sod", {}),
    ("euler/double-mach", {"Mesh/Cells": "60, 15", "End time": 0.02}),
    ("euler/riemann-2d", {"Mesh/Cells": "20, 20", "End time": 0.05,
                          "Scheme/Viscosity": "published"}),
])
def test_rank_count_does_not_matter(noes, case, settings):
    settings = {"Output/Table": "true", **settings, **QUIET}
    one, *others = (noes(case, settings, ranks=n).succeeded().final for n in (1, 2, 3))
    for other in others:
        for name in one.dtype.names:
            assert abs(other[name] - one[name]).max() <= 1e-10 * max(abs(one[name]).max(), 1)
