"""Accuracy, conservation and entropy of the scheme, against exact solutions and the paper."""

import numpy as np
import pytest
from conftest import PROGRAM, launcher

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
    exact, cells = run.table("exact.csv")[name], final["cell"].astype(int)
    means = np.bincount(cells, final["weight"] * final[name]) / np.bincount(cells, final["weight"])
    overshoot = max(means.max() - exact.max(), exact.min() - means.min())
    return error / np.ptp(exact), overshoot / np.ptp(exact)


def riemann(left, right):
    return {"Initial state/Expression": "; ".join(
        f"if(x < 0.5, {a!r}, {b!r})" for a, b in zip(left, right))}


def test_sod_is_accurate_in_any_units(noes):
    run = noes("euler/sod", QUIET)
    error, overshoot = error_and_overshoot(run)
    assert error <= 2.2e-3 and overshoot <= 0.005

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


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_vortex_converges_at_full_order(noes, degree):
    settings = {"Scheme/Degree": degree, "End time": 0.3, **QUIET}
    coarse, fine = (l1(noes("euler/vortex", {"Mesh/Cells": f"{n}, {n}", **settings}))
                    for n in (32, 64))
    assert np.log2(coarse / fine) > degree + 0.75


@pytest.mark.parametrize("case, paper", [
    ("scalar/linear-sine", [3.39e-4, 4.38e-6, 6.13e-8]),
    ("scalar/burgers-smooth", [4.52e-4, 1.22e-5, 4.28e-7]),
    ("euler/sine", [6.33e-5, 5.23e-7, 3.15e-9]),
])
def test_errors_match_the_papers_tables(noes, case, paper):
    for degree, printed in enumerate(paper, start=1):
        settings = {"Mesh/Cells": 64, "Scheme/Degree": degree, **QUIET}
        assert l1(noes(case, settings)) <= (2 if degree == 1 else 1.25) * printed
        settings["Scheme/Viscosity"] = "published"
        settings["Scheme/c0"] = 1e-5 if case.startswith("euler") else 1e-4
        settings["Scheme/Stepper"] = "ssp54" if degree == 3 else "ssp33"
        assert l1(noes(case, settings)) <= 1.5 * printed


@pytest.mark.parametrize("solver", ["HLL", "HLLC", "Lax-Friedrichs"])
@pytest.mark.parametrize("viscosity", ["automatic", "published"])
def test_every_riemann_solver_captures_sod(noes, solver, viscosity):
    settings = {"Equation/Riemann solver": solver, "Scheme/Viscosity": viscosity, **QUIET}
    error, overshoot = error_and_overshoot(noes("euler/sod", settings))
    assert error < 1 / 200 and overshoot < 0.01  # each jump is within a cell of its place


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
    ("euler/sod", {"End time": 1, "Scheme/Degree": 4, **WALLS}, ["rho", "E"]),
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


def slow_shock(mach, drift):
    """A shock of this Mach number that moves at `drift` times the speed of its inflow."""
    compression = 2.4 * mach**2 / (0.4 * mach**2 + 2)
    behind = (1.4 * compression, mach / compression + drift * mach, (7 * mach**2 - 1) / 6)
    return (1.4, mach + drift * mach, 1), behind, 1.5 / mach


HARD_TUBES = {
    "expansion": ((1, -2, 0.4), (1, 2, 0.4), 0.15),
    "vacuum": ((1, -8, 0.4), (1, 8, 0.4), 0.05),
    "cold streams": ((1, 1, 1e-8), (1, -1, 1e-8), 0.6),
    "strong blast": ((1, 0, 1000), (1, 0, 0.01), 0.012),
    "Mach 3 shock going downstream": slow_shock(3, 0.035),
    "Mach 10 shock going upstream": slow_shock(10, -0.02),
    "standing Mach 20 shock": slow_shock(20, 0),
}


@pytest.mark.parametrize("name", HARD_TUBES)
def test_hard_tubes_are_solved_at_every_degree(noes, name):
    left, right, end_time = HARD_TUBES[name]
    for degree in (1, 2, 3, 4):
        settings = {"Scheme/Degree": degree, "End time": end_time, **riemann(left, right)}
        run = noes("euler/sod", {**settings, **QUIET})
        error, overshoot = error_and_overshoot(run)
        assert error < 4 / 200  # the jumps are within a few cells of their place
        assert degree != 2 or overshoot <= 0.01
        if left == (right[0], -right[1], right[2]):
            assert abs(run.final["rho"] - run.final["rho"][::-1]).max() < 1e-8


def test_random_tubes_stay_admissible_and_conservative(noes):
    random = np.random.default_rng(2024)
    for trial in range(16):
        rho, p = 10 ** random.uniform(-6, 6, (2, 2))
        sound = np.sqrt(1.4 * p / rho)
        u = sound * random.uniform(-5, 5, 2)
        run = noes("euler/sod", {
            "Scheme/Degree": 1 + trial % 4,
            "Mesh/Cells": 41,
            "End time": repr(float(0.5 / (abs(u) + sound).max())),
            **riemann(*np.array([rho, u, p]).T.tolist()), **WALLS, **QUIET,
        }).succeeded()
        assert run.final["rho"].min() > 0 and run.final["p"].min() > 0
        for total in (run.history["total_rho"], run.history["total_E"]):
            assert np.ptp(total) <= 1e-12 * total[0]


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_point_blast_keeps_its_symmetries(noes, degree):
    final = noes(PLANAR_SOD, {
        "Mesh/Lower corner": "-1, -1", "Mesh/Upper corner": "1, 1", "Mesh/Cells": "21, 21",
        "Initial state/Expression": "1; 0; 0; if(x^2 + y^2 < 0.002, 100, 1e-9)",
        "Boundary ends/Type": "wall", "Scheme/Degree": degree, "End time": 0.2,
        "Output/Table": "true", **QUIET,
    }).succeeded().final
    order = np.lexsort((final["x"].round(9), final["y"].round(9)))
    rho = final["rho"][order].reshape(21 * (degree + 1), -1)
    assert rho.min() > 0 and final["p"].min() > 0 and rho.max() > 1.5
    assert max(abs(rho - image).max() for image in (rho.T, rho[::-1])) < 1e-7


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_grid_aligned_shock_shows_no_carbuncle(noes, degree):
    """Quirk's test: a Mach 6 shock runs along a duct, over a slightly disturbed row of cells."""
    final = noes(PLANAR_SOD, {
        "Mesh/Upper corner": "1, 0.1", "Mesh/Cells": "80, 8", "End time": 0.14,
        "Initial state/Expression": "if(x < 0.05, 7.3756, 1.4 + 1e-4*(abs(y - 0.056) < 0.006));"
                                    "if(x < 0.05, 4.8611, 0); 0; if(x < 0.05, 41.833, 1)",
        "Scheme/Degree": degree, "Output/Table": "true", **QUIET,
    }).succeeded().final
    assert abs(final["v"]).max() < 1e-3  # of the size of the disturbance, times the speed


@pytest.mark.parametrize("kind", ["outflow", "far field"])
@pytest.mark.parametrize("mach", [0, 0.3, 1, 5])
def test_pulse_leaves_through_open_boundaries(noes, kind, mach):
    gas = f"1.4; {0.8 * mach}; {0.6 * mach}; 1"
    settings = {
        "Mesh/Upper corner": "1, 1", "Mesh/Cells": "12, 12", "End time": 10 / (1 + mach),
        "Initial state/Expression": gas + " + 0.1*exp(-50*((x - 0.5)^2 + (y - 0.5)^2))",
        "Scheme/Degree": 3, "Output/Table": "true", **QUIET,
    }
    for name in ("ends", "sides"):
        settings[f"Boundary {name}/Type"] = kind
        if kind == "far field":
            settings[f"Boundary {name}/State"] = gas
    final = noes(PLANAR_SOD, settings).succeeded().final
    # Outflow prescribes nothing, so the gas may settle at another level; and at Mach 1 the wave
    # that runs upstream stands still. Then what is left must at least be smaller than the pulse.
    assert abs(final["p"] - 1).max() < (1e-3 if kind == "far field" and mach != 1 else 0.1)


def test_tutorial_removes_the_overshoot_of_plain_dg(noes):
    program = PROGRAM.parent / "tutorials" / "viscosity" / "viscosity"
    run = noes.execute([*launcher(2), program]).succeeded()
    plain, ours = ([float(word.strip(",")) for word in line.split()[3::2]]
                   for line in run.stdout.splitlines())
    # The data is 0.5 + sin(x): its mean is kept, and no value may exceed 1.5.
    assert plain[0] > 1.6 and 1.4 < ours[0] <= 1.502 and abs(ours[1] - 0.5) < 1e-6
