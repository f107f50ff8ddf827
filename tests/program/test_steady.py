"""Steady runs, their boundaries, starts from other runs, and time averages."""

import subprocess
import sys

import flows
import numpy as np
import pytest
from conftest import ROOT, read_csv

TABLE = {"Output/Table": "true"}
COARSE = {**TABLE, "Scheme/Degree": 1}


@pytest.mark.parametrize("method", ["explicit", "implicit"])
def test_the_bump_converges_to_a_flow_of_uniform_entropy(noes, method):
    run = noes("euler/bump", {**COARSE, "End time": 1e-9, "Steady/Method": method}).succeeded()
    assert run.summary["converged"] is True and "Converged" in run.stdout
    assert run.history["residual"][-1] <= 1e-10 < run.history["residual"][-2]
    assert run.final["p"] / run.final["rho"] ** 1.4 == pytest.approx(1, abs=5e-3)

    plot = [sys.executable, ROOT / "tools/plot.py", run.folder, "--residual"]
    subprocess.run(plot, check=True, capture_output=True)
    assert (run.folder / "plot.png").stat().st_size > 0


@pytest.mark.parametrize("method", ["explicit", "implicit"])
def test_the_nozzle_is_choked_and_has_its_shock_where_theory_puts_it(noes, method):
    run = noes("euler/nozzle", {**COARSE, "Steady/Method": method}).succeeded()
    shock, flow = flows.nozzle_figures(run)
    assert run.summary["converged"] is True
    assert shock == pytest.approx(2.0993, abs=0.03)
    assert flow == pytest.approx(np.pi * 0.05**2 * 1e5 * np.sqrt(1.4 / 86100) / 1.2**3, rel=5e-3)

    plot = [sys.executable, ROOT / "tools/plot.py", run.folder, "--surface", "wall"]
    subprocess.run(plot, check=True, capture_output=True)
    assert (run.folder / "plot.png").stat().st_size > 0


def test_a_steady_run_says_when_it_ends_early_and_resumes_bit_for_bit(noes):
    explicit = {**COARSE, "Steady/Method": "explicit"}
    whole = noes("euler/nozzle", {**explicit, "Maximum steps": 700}).succeeded()
    assert whole.summary["converged"] is False and "not converged" in whole.stdout
    part = noes("euler/nozzle", {**explicit, "Maximum steps": 333}, ranks=2).succeeded()
    noes("euler/nozzle", {**explicit, "Maximum steps": 700}, "--resume", output=part.folder)
    assert (whole.folder / "final.csv").read_bytes() == (part.folder / "final.csv").read_bytes()
    np.testing.assert_allclose(part.history["residual"], whole.history["residual"], rtol=1e-10)


def test_a_flow_with_no_steady_state_stalls_and_keeps_its_output(noes):
    settings = {"Steady/Tolerance": 1e-8, "Mesh/Cells": 2}
    at_rest = {"Initial state/Expression": "1; 0; 1", "Exact solution/Type": "none"}
    run = noes("euler/sine", {**settings, **at_rest, "Source/Expression": "1e-9; 0; 2.5e-9"})
    assert run.succeeded().summary["status"] == "stalled" and "Stalled" in run.stdout
    assert run.summary["converged"] is False and len(run.final) == 6


@pytest.mark.parametrize("degree, refinements, ranks", [(2, 1, 1), (3, 2, 2), (4, 0, 1)])
def test_a_run_starts_from_another_of_other_degree_and_refinement(noes, degree, refinements, ranks):
    """Its solution is a polynomial, which every one of them holds."""
    case = "navier-stokes/shock-tube"
    state = {"Initial state/Expression": "2 + x*y^2; 0; 0; 1 + x", "Mesh/Refinements": 1}
    start = {**TABLE, "Mesh/Cells": "3, 2", "End time": 0}
    first = noes(case, {**start, **state}).succeeded()
    changes = {
        "Initial state/Expression": "",
        "Initial state/Checkpoint": first.folder,
        "Equation/Dynamic viscosity": 1,
        "Scheme/Degree": degree,
        "Mesh/Refinements": refinements,
    }
    final = noes(case, {**start, **changes}, ranks=ranks).succeeded().final
    np.testing.assert_allclose(final["rho"], 2 + final["x"] * final["y"] ** 2, rtol=1e-13)
    np.testing.assert_allclose(final["p"], 1 + final["x"], rtol=1e-13)
    final = noes(case, {**start, **changes, "Mesh/Cells": 5}, ranks=ranks).succeeded().final
    # A point on a face of the old mesh is moved into a cell, by 1e-9 of it.
    np.testing.assert_allclose(final["rho"], 2 + final["x"] * final["y"] ** 2, rtol=1e-9)


def test_the_average_of_a_travelling_wave_is_known_and_survives_a_resume(noes):
    settings = {"Mesh/Cells": 64, "End time": 2, "Output/Average from": 0.5}
    whole = noes("scalar/linear-sine", settings).succeeded()
    mean = read_csv(whole.folder / "average/final.csv")
    exact = (np.cos(mean["x"] - 2) - np.cos(mean["x"] - 0.5)) / 1.5
    np.testing.assert_allclose(mean["u"], exact, atol=1e-3)

    part = noes("scalar/linear-sine", {**settings, "Maximum steps": 40}).succeeded()
    noes("scalar/linear-sine", settings, "--resume", output=part.folder).succeeded()
    assert list(read_csv(part.folder / "average/final.csv")) == list(mean)
