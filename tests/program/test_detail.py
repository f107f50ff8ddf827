"""Nothing of the data is lost on its way in, nor of the solution on its way out."""

import itertools
import math

import frames
import numpy as np
import pytest
from test_meshes import CASE

FUNCTIONS = {
    **dict.fromkeys(["sin", "cos", "tan", "atan", "tanh", "asinh", "erf", "floor", "ceil"],
                    [-1e300, -1e8, -2.5, -1e-9, 1e-200, 0.5, 3, 1e22]),
    **dict.fromkeys(["asin", "acos", "atanh"], [-1 + 1e-15, -1e-9, 1e-200, 0.5, 1 - 1e-12]),
    **dict.fromkeys(["sinh", "cosh", "exp", "erfc"], [-700, -1e-9, 1e-200, 0.5, 20, 700]),
    **dict.fromkeys(["log", "log2", "log10", "sqrt"], [1e-300, 1 - 1e-12, 8, 1000, 2.0**29, 1e300]),
    "acosh": [1, 1 + 1e-12, 2, 1e200],
}
CALLS = [(f"{name}({x!r})", getattr(math, name)(x)) for name, xs in FUNCTIONS.items() for x in xs]
CALLS += [("cbrt(-27e30)", -3e10), ("hypot(3e200, 4e200)", 5e200), ("atan2(-1e-300, -1)", -math.pi),
          ("mod(1e17, 3)", 1), ("mod(-1, 3)", 2), ("mod(1, -3)", -2), ("rint(2.5)", 2),
          ("rint(0.49999999999999994)", 0), ("sign(-1e-300)", -1), ("abs(-2)", 2),
          ("min(2, -1, 3)", -1), ("max(2, -1, 3)", 3), ("pow(2, -1074)", 2.0**-1074)]


def test_functions_agree_with_the_c_library(noes):
    # Cell i holds 1 if call i is right to an ulp or two, and else 2.
    checks = [f"(floor(x) == {i})*(abs({call} - {value!r}) > {4e-16 * abs(value)!r})"
              for i, (call, value) in enumerate(CALLS)]
    final = noes("euler/sine", {
        "End time": 0, "Mesh/Lower corner": 0, "Mesh/Upper corner": len(CALLS),
        "Mesh/Cells": len(CALLS), "Initial state/Expression": f"1 + {' + '.join(checks)}; 0; 1",
    }).succeeded().final
    assert not {CALLS[int(x)][0] for x in final["x"][final["rho"] != 1]}


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("dim, inside, volume", [
    (2, "x + y < 0.15", 0.15**2 / 2),
    (2, "abs(x - y) <= 0.06", 0.3**2 - 0.24**2),
    (3, "x + y + z < 0.15", 0.15**3 / 6),
    (3, "max(x + y, y + z, x + z) <= 0.18", 0.18**3 / 4),
])
def test_a_jump_along_diagonals_has_exact_totals_and_symmetry(noes, dim, inside, volume, degree):
    run = noes(CASE, {
        "Dimension": dim, "End time": 0, "Mesh/Upper corner": 0.3, "Mesh/Cells": 10,
        "Scheme/Degree": degree,
        "Initial state/Expression": f"if({inside}, 0.125, 1); " + "0; " * dim + "1",
    }).succeeded()
    assert run.history["total_rho"][0] == pytest.approx(0.3**dim - 0.875 * volume, rel=1e-13)
    order = np.lexsort([run.final[axis].round(9) for axis in "xyz"[:dim]])
    rho = run.final["rho"][order].reshape((10 * (degree + 1),) * dim)
    for axes in itertools.permutations(range(dim)):
        assert abs(rho - rho.transpose(axes)).max() < 1e-13


def first_frame(noes, settings):
    folder = noes(CASE, {"End time": 0, "Output/Frames": 1, **settings}).succeeded().folder
    text = (folder / "frames" / "solution_0000.0.vtu").read_text()
    return frames.read_solution(folder), text.count('"Float64"') - 1  # one is the time


def test_frames_keep_map_coordinates_and_a_small_signal_on_a_large_mean(noes):
    frame, n_doubles = first_frame(noes, {
        "Mesh/Lower corner": "512000, 5403000", "Mesh/Upper corner": "512002, 5403010",
        "Mesh/Cells": "8, 40", "Initial state/Expression": "1; 0; 0; 1e5 + 1e-4*(y - 5403000)"})
    y = frame.points[:, 1] - 5403000
    np.testing.assert_allclose(np.unique(y.round(6)), np.linspace(0, 10, 81), atol=1e-8)
    np.testing.assert_allclose(frame.fields["p"] - 1e5, 1e-4 * y, atol=1e-9)
    np.testing.assert_allclose(frame.fields["temperature"] - 1e5, 1e-4 * y, atol=1e-9)
    assert n_doubles == 3


def test_an_ordinary_frame_stays_in_single_precision(noes):
    assert first_frame(noes, {"Initial state/Expression": "1 + x; 1; y; 1e5"})[1] == 0


def test_greshos_vortex_keeps_its_energy_at_a_low_mach_number(noes):
    r = "hypot(x - 0.5, y - 0.5)"
    swirl = f"if({r} < 0.2, 5, if({r} < 0.4, 2/{r} - 5, 0))"
    pressure = (f"1e4/1.4 + if({r} < 0.2, 12.5*{r}^2, "
                f"if({r} < 0.4, 12.5*{r}^2 + 4*(1 - 5*{r} + log(5*{r})), 4*log(2) - 2))")
    final = noes(CASE, {
        "Mesh/Cells": 16,
        "Initial state/Expression": f"1; (0.5 - y)*{swirl}; (x - 0.5)*{swirl}; {pressure}",
    }).succeeded().final
    energy = (final["weight"] * final["rho"] * (final["u"]**2 + final["v"]**2)).sum() / 2
    assert energy > 0.95 * 2 * np.pi / 75  # the integral of the data
