"""The paper's examples on coarse meshes, and what the time loop promises."""

import re

import numpy as np
import pytest
from conftest import PRM, ROOT

QUIET = {"Output/Frames": 0, "Output/Table": "true", "Checkpoint/Enabled": "false"}

# The cells to run on; and a bound on the L1 error of u or rho over that variable's range, where
# there is an exact solution. A wrong solution is off by tens of percent. For the others, see
# test_example_figures.py.
EXAMPLES = {
    "scalar/linear-sine": ("16", 1e-3),
    "scalar/linear-step": ("50", 0.05),
    "scalar/burgers-smooth": ("16", 1e-3),
    "scalar/burgers-shock": ("50", 0.02),
    "scalar/buckley-leverett-1": ("50", 0.05),
    "scalar/buckley-leverett-2": ("50", 0.05),
    "scalar/burgers-2d-smooth": ("16, 16", 5e-3),
    "scalar/burgers-2d-shock": ("16, 16", None),
    "scalar/kpp": ("20, 20", None),
    "euler/sine": ("16", 1e-3),
    "euler/sod": ("50", 0.02),
    "euler/lax": ("50", 0.05),
    "euler/shu-osher": ("50", None),
    "euler/blast-waves": ("50", None),
    "euler/leblanc": ("100", 0.02),
    "euler/vortex": ("32, 32", 5e-3),
    "euler/riemann-2d": ("20, 20", None),
    "euler/double-mach": ("48, 12", None),
    "euler/jet": ("40, 20", None),
}


FILES = PRM.glob("*/*.prm")
OTHERS = sorted({f"{path.parent.name}/{path.stem}" for path in FILES} - set(EXAMPLES))


@pytest.mark.parametrize("name", OTHERS)
def test_every_other_example_takes_its_first_steps(noes, name):
    settings = {"Mesh/Refinements": 0, "Maximum steps": 3, "Steady/Method": "explicit"}
    if re.search("set Dimension += [23]", (PRM / f"{name}.prm").read_text()):
        settings.update({"Mesh/Cells": 4, "Adaptation/Levels": 1})
    run = noes(name, {**QUIET, **settings}).succeeded()
    assert run.summary["steps"] == 3 and run.summary["time"] > 0
    assert all("--set" in line for line in run.stdout.splitlines() if line.startswith("Note:"))


@pytest.mark.parametrize("name", EXAMPLES)
def test_example_stays_admissible_and_near_its_exact_solution(noes, name):
    cells, bound = EXAMPLES[name]
    run = noes(name, {**QUIET, "Mesh/Cells": cells}).succeeded()
    final = run.final
    assert run.summary["status"] == "finished" and "Note:" not in run.stdout
    assert all(np.isfinite(final[column]).all() for column in final.dtype.names)
    variable = "rho" if name.startswith("euler") else "u"
    if variable == "rho":
        assert final["rho"].min() > 0 and final["p"].min() > 0
    if bound is None:
        assert "errors" not in run.summary
    else:
        assert run.summary["errors"][variable]["L1"] < bound * np.ptp(final[variable])


@pytest.mark.parametrize("case", [1, 2])
def test_the_entropies_suggested_for_buckley_leverett_run(noes, case):
    name = f"scalar/buckley-leverett-{case}"
    entropies = re.findall(r'--set "Equation/Entropy = (.*?)"', (PRM / f"{name}.prm").read_text())
    assert len(entropies) == 2
    for entropy in entropies:
        run = noes(name, {**QUIET, "Mesh/Cells": 50, "Equation/Entropy": entropy}).succeeded()
        assert run.summary["errors"]["u"]["L1"] < 0.05 * np.ptp(run.final["u"])


def test_steps_land_on_the_frames_and_the_end(noes):
    run = noes("euler/sod", {"Mesh/Cells": 20, "Output/Frames": 3}).succeeded()
    history = run.history
    assert {0, 0.2 * 1 / 3, 0.2 * 2 / 3, 0.2} <= set(history["time"])
    assert list(history["step"]) == list(range(run.summary["steps"] + 1))
    assert (run.folder / "solution.pvd").read_text().count("<DataSet") == 4


def test_a_step_limit_ends_the_run_well(noes):
    run = noes("euler/sod", {**QUIET, "Maximum steps": 5, "Scheme/Stepper": "ssp33"}).succeeded()
    assert (run.summary["steps"], run.summary["stages"]) == (5, 15)
    assert run.summary["status"] == "step limit"
    assert not list(run.folder.glob("checkpoint*"))


@pytest.mark.parametrize("ranks", [1, 2])
def test_converge_reports_order_three_for_degree_two(noes, ranks):
    run = noes("euler/sine", {}, "--cells", "16,24,48", subcommand="converge", ranks=ranks)
    table = run.succeeded().table("convergence.csv")
    assert list(table["cells"]) == [16, 24, 48]
    assert np.isnan(table["rho_L1_order"][0])
    assert table["rho_L1_order"][1:] == pytest.approx(3, abs=0.3)
    assert run.stdout.count("Error of rho") == 1
    assert f"{table['rho_L1'][2]:.3e}" in run.stdout


def test_a_manufactured_solution_converges_with_its_source(noes):
    settings = {
        "End time": 0.5,
        "Exact solution/Expression": "(1 + t)*sin(x - t)",
        "Source/Expression": "u/(1 + t)",
    }
    run = noes("scalar/linear-sine", settings, "--refinements", "0,1", subcommand="converge")
    assert run.succeeded().table("convergence.csv")["u_L1_order"][1] == pytest.approx(3, abs=0.3)


def test_the_law_checker_passes_the_euler_equations(noes):
    assert noes.bare("check", PRM / "euler/sod.prm").succeeded().stdout


def test_the_parameter_reference_is_current(noes):
    expected = noes.bare("parameters", "--markdown").succeeded().stdout
    assert (ROOT / "doc/parameters.md").read_text() == expected, (
        "Run: build/noes parameters --markdown > doc/parameters.md"
    )


def test_the_printed_parameters_are_a_file_to_start_from(noes):
    text = noes.bare("parameters").succeeded().stdout
    settings = {"Initial state/Expression": "1; 2; 3", "Mesh/Periodic": "x", "Maximum steps": 1}
    assert noes(text, settings).succeeded().final["p"] == pytest.approx(3)


def test_help_and_version_are_printed_once(noes):
    assert noes.bare("--help", ranks=2).succeeded().stdout.count("Exit status") == 1
    assert re.match(r"noes \d+\.\d+", noes.bare("--version").succeeded().stdout)
