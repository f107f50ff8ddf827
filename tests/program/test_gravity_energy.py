"""With a potential, a closed domain keeps the integral of E + rho * potential."""

import msh
import numpy as np
import pytest

COLUMN = """
set End time = 2
set Equation/Potential = 10*x
set Mesh/Cells = 40
set Initial state/Expression = if(x > 0.5, 2, 0.1); 0; 0.5
set Boundary all/Type = wall
set Output/Frames = 0
set Output/Table = true
"""

BLOB = {
    "Dimension": 2, "End time": 0.5, "Mesh/Cells": 12, "Equation/Potential": "10*y + sin(3*x)",
    "Initial state/Expression": "if((x - 0.4)^2 + (y - 0.7)^2 < 0.05, 5, 0.1); 0.3; 0; 0.5",
}


def drift(run):
    energy = run.succeeded().history["total_energy"]
    return np.ptp(energy) / np.abs(energy).max()


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_dense_gas_falls_in_a_column(noes, degree):
    run = noes(COLUMN, {"Scheme/Degree": degree})
    assert drift(run) < 1e-12
    final, history = run.final, run.history
    heat = final["p"] / 0.4 + 0.5 * final["rho"] * final["u"] ** 2
    assert history["total_E"][-1] == pytest.approx(final["weight"] @ heat, rel=1e-12)
    # 0.5 / 0.4, and the integral of 10 x rho.
    assert history["total_energy"][0] == pytest.approx(1.25 + 7.5 + 0.125, rel=1e-12)
    assert history["total_E"][-1] > 4 * history["total_E"][0]


@pytest.mark.parametrize("settings", [
    {"Initial state/Expression": "if(x > 0.5, 2, 1e-3); 0; 1e-3"},  # cold
    {"Equation/Potential": "-1/(x + 0.1)", "Mesh/Symmetry": "spherical"},
    {"Equation/Potential": "if(x < 0.3, 0, 2)"},
    {"Equation/Potential": "sin(2*pi*x)", "Scheme/Stepper": "ssp33"},
    {"Equation/Name": "navier-stokes", "Equation/Dynamic viscosity": 1e-3},
    {"Scheme/Viscosity": "none", "End time": 0.2},
    {"Steady/Tolerance": 1e-9, "Maximum steps": 500},
])
def test_other_columns(noes, settings):
    assert drift(noes(COLUMN, settings)) < 1e-12


@pytest.mark.parametrize("mesh", ["box", "adaptive", "curved", "axial"])
def test_a_blob_falls(noes, mesh):
    settings = {
        "adaptive": {"Mesh/Cells": 6, "Adaptation/Levels": 2, "Adaptation/Threshold": 1},
        "curved": {"Mesh/File": msh.write_mesh(noes.folder / "wavy.msh", (8, 8), msh.wavy, 2)},
        "axial": {"Mesh/Symmetry": "axial"},
    }.get(mesh, {})
    assert drift(noes(COLUMN, {**BLOB, **settings}, ranks=2)) < 1e-12


def test_the_momentum_across_gravity_is_kept_too(noes):
    run = noes(COLUMN, {**BLOB, "Equation/Potential": "10*y", "Mesh/Periodic": "x"})
    assert drift(run) < 1e-12
    momentum = run.history["total_rho_u"]
    np.testing.assert_allclose(momentum, momentum[0], rtol=1e-12)


def test_a_history_without_the_total_energy_goes_on(noes):
    steady = {"Steady/Tolerance": 1e-9, "Maximum steps": 5}
    path = noes(COLUMN, steady, output="run").succeeded().folder / "history.csv"
    older = [row.rpartition(",")[0] for row in path.read_text().splitlines()]
    assert older[0].endswith("total_E,residual")
    path.write_text("\n".join(older) + "\n")

    run = noes(COLUMN, {**steady, "Maximum steps": 8}, "--resume", output="run")
    history = run.succeeded().history
    assert list(history["step"]) == list(range(9))
    assert list(np.isnan(history["total_energy"])) == 6 * [True] + 3 * [False]
    assert [row.rpartition(",")[0] for row in path.read_text().splitlines()[:7]] == older
