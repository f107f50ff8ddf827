"""Systems that are typed into the parameter file."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import PRM, PROGRAM, ROOT

QUIET = {"Output/Frames": 0}
KEYWORDS = Path(__file__).parent / "data/keywords.prm"


def error(run, name):
    return run.succeeded().summary["errors"][name]["L1"]


def test_typed_euler_is_the_built_in_law_with_the_same_flux(noes):
    settings = {**QUIET, "Mesh/Cells": 20, "End time": 1}
    own = noes("euler/vortex", {**settings, "Equation/Riemann solver": "Lax-Friedrichs"})
    typed = noes("system/euler", settings)
    for name in "rho", "u", "v", "p":
        assert error(typed, name) == pytest.approx(error(own, name), rel=1e-6)


@pytest.mark.parametrize("name, variable, cells", [("acoustics", "p", "16,32"),
                                                   ("maxwell", "Ez", "16,32")])
def test_a_cavity_mode_converges_at_third_order(noes, name, variable, cells):
    table = noes(f"system/{name}", QUIET, "--cells", cells, subcommand="converge").succeeded()
    assert table.table("convergence.csv")[f"{variable}_L1_order"][-1] > 2.8


@pytest.mark.parametrize("name, variable, jump, shocks", [
    ("isothermal", "rho", 3, 2), ("p-system", "v", 0.5, 1), ("water-hammer", "p", 1.76e8, 1)])
def test_a_shock_is_off_by_less_than_a_cell(noes, name, variable, jump, shocks):
    for cells in 100, 400:
        run = noes(f"system/{name}", {**QUIET, "Mesh/Cells": cells})
        assert error(run, variable) < 0.7 * shocks * jump / cells


def test_sound_goes_round_an_axis(noes):
    """The first radial mode of a pipe, with Bessel's functions as their series."""
    def bessel(order):
        return " + ".join(f"{(-1)**m / np.prod(np.arange(1., m + 1))**2 / (m + 1)**order}"
                          f"*(k*y/2)^{2 * m + order}" for m in range(14))

    state = f"({bessel(0)})*cos(k*c*t); 0; ({bessel(1)})*sin(k*c*t)/(rho*c)"
    run = noes("system/acoustics", {
        **QUIET, "Constants": "rho = 1000, c = 1480, k = 3.8317059702/3", "End time": 2e-3,
        "Mesh/Symmetry": "axial", "Initial state/Expression": state,
        "Exact solution/Expression": state})
    assert error(run, "p") < 1e-4 and "Building" not in run.stdout


def test_names_and_operations_reach_the_compiled_law(noes):
    run = noes(KEYWORDS).succeeded()
    assert np.allclose(run.final["delete"], 7, rtol=1e-13, atol=0)
    x = 0.05 + np.arange(10) / 10
    y = x - 0.6
    rest = (y**3 + x**-2 + x**1.5 + 2**x + x**0.5 + np.tan(y) + np.sin(x) * np.cos(y) + np.sinh(y)
            - np.cosh(y) + np.tanh(y) + np.minimum(x, 0.7) + np.maximum(y, 0) + y + np.hypot(y, 1)
            + np.where((x < 0.5) | (x >= 0.9), np.log(3 / x**1.5), np.log2(x))
            + np.where((y > 0) & (x <= 0.8), np.log10(x), -np.exp(-y)))
    assert run.history["total_int"][0] == pytest.approx(7 - rest.mean(), rel=1e-13)


def test_frames_show_the_variables_under_their_names(noes):
    def arrays(name):
        piece = next((noes(f"system/{name}").succeeded().folder / "frames").glob("*.pvtu"))
        return set(re.findall(r'Name="(\w+)"', piece.read_text()))

    assert arrays("isothermal") & {"rho", "m", "velocity"} == {"rho", "m"}
    assert arrays("acoustics") >= {"p", "u", "v", "velocity", "vorticity"}


@pytest.mark.parametrize("name, entry, value, fragments", [
    ("isothermal", "Entropy flux", "m^3/(2*rho^2) + m*log(rho)", ["F' = U' f'", "at rho = "]),
    ("isothermal", "Entropy", "-m^2/(2*rho) - rho*log(rho)", ["convex", "at rho = "]),
    ("isothermal", "Positive", "rho; 5 + m^2", ["concave", "at rho = "]),
    ("isothermal", "Wave speed", "c", ["eigenvalues", "at rho = "]),
    ("isothermal", "Scales", "1; 0", ["positive"]),
    ("isothermal", "Flux x", "m; erf(m)", ["the function erf has no vector form"]),
    ("isothermal", "Flux x", "m", ["needs 2: rho; m"]),
    ("isothermal", "Flux x", "m; x*rho", ["'x' is unknown"]),
    ("isothermal", "Flux x", 'm; rho") + system("ls', ["'rho"]),
    ("isothermal", "Flux x", "m; 1/0", ["finite"]),
    ("isothermal", "Flux y", "m; m", ["Dimension is 1"]),
    ("isothermal", "Variables", "rho, m*/", ["is no name"]),
    ("isothermal", "Variables", "rho, rho", ["another variable"]),
    ("isothermal", "Variables", "rho, t", ["has a meaning"]),
    ("isothermal", "Variables", "rho, c", ["a constant"]),
    ("isothermal", "Variables", ", ".join(f"q{i}" for i in range(13)), ["from 1 to 12"]),
    ("isothermal", "Entropy", "+".join(f"sin({i}*m)" for i in range(999)), ["1000 operations"]),
    ("isothermal", "Definitions", "u", ["name = expression"]),
    ("isothermal", "Momentum", "rho, m", ["1 variable"]),
    ("isothermal", "Momentum", "rho", ["wall"]),
    ("maxwell", "Mirror", "Ez; -Hx; -Hy + 1", ["wall"]),
    ("acoustics", "Pressure", "p", ["across its own direction"]),
    ("water-hammer", "From primitive", "rho; rho*u; 1e9 + p", ["inverts"]),
    ("water-hammer", "Primitive variables", "rho, u, T", ["'T' is neither"]),
    ("p-system", "Tracers", "dye", ["density"]),
], ids=lambda value: str(value)[:20])
def test_a_mistake_is_refused_before_the_compiler_starts(noes, name, entry, value, fragments):
    run = noes(f"system/{name}", {f"Equation/{entry}": value},
               environment={"NOES_CACHE": str(noes.folder / "cache")})
    run.refused(f"Equation/{entry}: ", *fragments)
    assert not (noes.folder / "cache").exists()


def test_a_constant_that_breaks_a_built_law_is_refused_too(noes):
    settings = {"Constants": "gamma = -2, inflow = 1, speed = 1"}
    noes("system/p-system", settings, ranks=2).refused("Equation/Entropy: ", "convex")
    check = noes.bare("check", PRM / "system/p-system.prm", "--set", "Constants = " + settings[
        "Constants"])
    assert check.status == 1 and "FAILED  Entropy: it is strictly convex" in check.stdout


def test_a_saved_plugin_is_the_same_law(noes):
    text = (PRM / "system/p-system.prm").read_text()
    start, end = text.index("  set Name"), text.index("end\n", text.index("  set Name"))
    plugin = PROGRAM.parent / "tests/libsaved_system.so"
    case = noes.write(f"{text[:start]}set Name = p-system\nset Plugin = {plugin}\n{text[end:]}")
    assert error(noes(case), "v") == pytest.approx(error(noes("system/p-system"), "v"), rel=1e-6)
    assert noes.bare("check", case).status == 0

    assert noes.bare("plugin", PRM / "system/p-system.prm").status == 0
    assert sorted(os.listdir(noes.folder / "p-system-plugin")) == ["CMakeLists.txt", "p-system.cc"]
    noes.bare("plugin", PRM / "system/p-system.prm").refused("exists already")


def test_the_readme_shows_the_isothermal_example():
    text = (PRM / "system/isothermal.prm").read_text()
    law = text[text.index("subsection Equation"):text.index("subsection Mesh")].strip()
    assert law in (ROOT / "README.md").read_text()
