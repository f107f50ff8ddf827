"""Steady/Method = implicit."""

import numpy as np
import pytest

TABLE = {"Output/Table": "true", "Output/Frames": 0}
IMPLICIT = {**TABLE, "Steady/Method": "implicit", "Steady/Tolerance": 1e-10}

DUCT = """
set Dimension = 3
set Scheme/Degree = 2
set Mesh/Upper corner = 2, 1, 1
set Mesh/Cells = 6, 3, 3
set Initial state/Expression = 1.4; 0.4; 0; 0; 1
set Source/Expression = 0.1*(y + z)*x; 0; 0; 0; 0.3*(y + z)*x
set Boundary left/Type = far field
set Boundary left/State = 1.4; 0.4; 0; 0; 1
set Boundary right/Type = pressure outlet
set Boundary right/Pressure = 1
set Boundary walls/On = bottom, top, back, front
set Boundary walls/Type = wall
"""


def coefficients(run):
    last = run.succeeded().table("forces.csv")[-1]
    assert run.summary["converged"] is True
    return last["lift_coefficient"], last["drag_coefficient"]


def test_the_transonic_forces_depend_on_no_start_rank_or_method(noes):
    case = {**TABLE, "Scheme/Degree": 1, "Steady/Tolerance": 1e-8}
    first = noes("euler/naca0012", case)
    forces = coefficients(first)
    assert first.summary["steps"] < 100

    other = {**case, "Initial state/Expression": "1.4; 0.7; -0.05; 1"}
    assert coefficients(noes("euler/naca0012", other, ranks=2)) == pytest.approx(forces, rel=1e-4)

    explicit = {**case, "Steady/Method": "explicit", "Maximum steps": 300,
                "Initial state/Expression": "", "Initial state/Checkpoint": first.folder}
    last = noes("euler/naca0012", explicit).succeeded().table("forces.csv")[-1]
    assert (last["lift_coefficient"], last["drag_coefficient"]) == pytest.approx(forces, rel=1e-5)


def test_a_nozzle_that_is_not_choked_has_the_isentropic_mass_flow(noes):
    """The outlet has the ratio of pressures, which gives its Mach number."""
    run = noes("euler/nozzle", {**TABLE, "Boundary outlet/Pressure": 99500}).succeeded()
    assert run.summary["converged"] is True
    final = run.final[run.final["x"] > 2.9]
    speed = np.sqrt(7 * 287 * 300 * (1 - 0.995 ** (1 / 3.5)))
    assert np.average(final["u"], weights=final["weight"]) == pytest.approx(speed, rel=0.1)


def test_burgers_with_a_source_has_its_steady_state_and_its_shock(noes):
    """(u²/2)' = sin x cos x, so u = ±sin x. The total, which is kept, places the shock."""
    run = noes("""
        set Equation/Name = scalar
        set Equation/Flux = u^2/2
        set Mesh/Upper corner = pi
        set Mesh/Cells = 41
        set Mesh/Periodic = x
        set Initial state/Expression = 0.5*sin(x)
        set Source/Expression = sin(x)*cos(x)
        """, IMPLICIT).succeeded()
    assert run.summary["converged"] is True
    x, shock = run.final["x"], 2 * np.pi / 3
    error = np.abs(run.final["u"] - np.where(x < shock, np.sin(x), -np.sin(x)))
    assert error[np.abs(x - shock) > 0.25].max() < 2e-3


def test_a_duct_in_3d_converges_on_two_ranks_and_passes_on_its_supply(noes):
    run = noes(DUCT, IMPLICIT, ranks=2).succeeded()
    assert run.summary["converged"] is True and run.summary["steps"] < 40
    x, flux = run.final["x"], run.final["rho"] * run.final["u"]
    rest = [np.average((flux - 0.05 * x**2)[part], weights=run.final["weight"][part])
            for part in (x < 1, x > 1)]
    assert rest[0] == pytest.approx(rest[1], rel=1e-3)


def test_a_checkpoint_resumes_with_its_method(noes):
    for stored, given, most_steps in ("implicit", "explicit", 40), ("explicit", "implicit", 10**5):
        case = {**TABLE, "Scheme/Degree": 1, "Steady/Tolerance": 1e-6}
        part = noes("euler/bump", {**case, "Steady/Method": stored, "Maximum steps": 2}).succeeded()
        run = noes("euler/bump", {**case, "Steady/Method": given}, "--resume", output=part.folder)
        assert run.succeeded().summary["converged"] is True and stored in run.stdout + run.stderr
        assert most_steps / 1000 < run.summary["steps"] < most_steps


def test_an_adaptive_run_refines_the_wedges_shock(noes):
    case = {**IMPLICIT, "Steady/Tolerance": 1e-6, "Scheme/Degree": 1}
    uniform, run = (noes("euler/wedge", {**case, "Adaptation/Levels": levels}).succeeded()
                    for levels in (0, 1))
    assert run.summary["converged"] is True
    assert 1 < run.summary["cells"] / uniform.summary["cells"] < 3
    assert np.median(run.final["p"][run.final["p"] > 2.5]) == pytest.approx(2.822, rel=2e-3)


def test_the_laminar_airfoil_converges_at_an_odd_degree(noes):
    run = noes("navier-stokes/naca0012", {**IMPLICIT, "Scheme/Degree": 1})
    assert coefficients(run) == pytest.approx((0, 0.0556), abs=1e-3) and run.summary["steps"] < 40


@pytest.mark.parametrize("case, settings, fragments", [
    ("shallow-water/dam-break-dry", {}, ["Steady/Method", "dry land"]),
    ("euler/sod", {"Scheme/Viscosity": "published"}, ["Steady/Method", "published"]),
    ("euler/naca0012", {"Mesh/Refinements": 9}, ["GB of memory", "explicit"]),
])
def test_what_it_can_not_serve_is_refused(noes, case, settings, fragments):
    noes(case, {**IMPLICIT, **settings}).refused(*fragments)


def test_a_constant_can_be_set_and_the_others_follow_it(noes):
    start = {**TABLE, "Steady/Tolerance": 0, "End time": 0, "Scheme/Degree": 1}
    run = noes("euler/naca0012", start, "--constant", "degrees = 30", "--constant", "mach=0.5")
    np.testing.assert_allclose(run.succeeded().final["v"], 0.25, rtol=1e-12)
    noes("euler/naca0012", start, "--constant", "degree = 3").refused("degree", "degrees")
    noes("euler/naca0012", start, "--constant", "degrees").refused("--constant")
