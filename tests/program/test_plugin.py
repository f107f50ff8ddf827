"""The law of doc/tutorial-law.md, as a plugin."""

import re

import numpy as np
import pytest
from conftest import PROGRAM, ROOT

TUTORIAL = ROOT / "doc/tutorials/isothermal"
CASE = TUTORIAL / "collision.prm"
PLUGIN = PROGRAM.parent / "tutorials/isothermal/libisothermal.so"

# With u = c ln(rho) everywhere, only one family of waves moves: u is carried at the speed u + c.
SIMPLE_WAVE = f"""
set End time = 0.3
subsection Equation
  set Name        = Isothermal
  set Plugin      = {PLUGIN}
  set Sound speed = 2
end
subsection Mesh
  set Periodic = x
end
subsection Initial state
  set Expression = exp(0.05 * sin(2*pi*x)); exp(0.05 * sin(2*pi*x)) * 0.1 * sin(2*pi*x)
end
"""


def simple_wave_error(noes, degree, cells):
    final = noes(SIMPLE_WAVE, {"Scheme/Degree": degree, "Mesh/Cells": cells}).succeeded().final
    u = np.zeros(len(final))
    for _ in range(40):
        u = 0.1 * np.sin(2 * np.pi * (final["x"] - (u + 2) * 0.3))
    return np.sum(final["weight"] * np.abs(final["rho"] - np.exp(u / 2)))


def test_the_law_is_short_and_the_tutorial_quotes_it_truly():
    source = (TUTORIAL / "isothermal.cc").read_text()
    assert len(source.splitlines()) < 80
    blocks = re.findall(r"```cpp\n(.*?)```", (ROOT / "doc/tutorial-law.md").read_text(), re.S)
    assert blocks and all(block in source for block in blocks)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_smooth_wave_converges_at_full_order(noes, degree):
    coarse, fine = (simple_wave_error(noes, degree, cells) for cells in (40, 80))
    assert np.log2(coarse / fine) > degree + 0.8


def test_shocks_are_captured_on_two_ranks(noes):
    final = noes(CASE, {"Equation/Plugin": PLUGIN}, ranks=2).succeeded().final
    exact = np.where(np.abs(final["x"]) < 0.5, 4, 1)
    # Less than if each of the two jumps of 3 were one cell out of place.
    assert np.sum(final["weight"] * np.abs(final["rho"] - exact)) < 2 * 3 * 0.01
    means = np.average(final["rho"].reshape(-1, 3), axis=1, weights=[5, 8, 5])
    # Ahead of the shocks, 1% of the jump. Behind them the jump term lets the means overshoot, by up
    # to 3% for a gas (doc/verification.md), and here by less than 2%.
    assert 1 - 0.03 < means.min() and means.max() < 4 + 0.02 * 3


def test_the_law_passes_the_checker(noes):
    run = noes.bare("check", CASE, "--set", f"Equation/Plugin = {PLUGIN}").succeeded()
    assert "The law passed" in run.stdout


def test_the_law_refuses_a_negative_density(noes):
    settings = {"Equation/Plugin": PLUGIN, "Initial state/Expression": "-1; 0"}
    noes(CASE, settings).refused("the density is not positive")


@pytest.mark.parametrize(
    "field, fragment", [(1, "built for noes"), (2, "vector lanes"), (3, "build of noes")]
)
def test_a_plugin_with_another_label_is_refused_before_it_is_loaded(noes, field, fragment):
    data = PLUGIN.read_bytes()
    label = re.search(rb"noes plugin label\|[^\0]+", data)[0]
    fields = label.split(b"|")
    fields[field] = b"0" + fields[field][1:]
    # Such a plugin would also ask for a library that is not there.
    data = data.replace(label, b"|".join(fields)).replace(b"libnoes.so", b"libnone.so")
    path = noes.write(data, "other.so")
    noes(CASE, {"Equation/Plugin": path}).refused(fragment, "Rebuild the plugin")


def test_a_plugin_for_another_dimension_or_law_is_refused(noes):
    noes(CASE, {"Equation/Plugin": PLUGIN, "Dimension": 2}).refused("Add 2", "rebuild")
    noes(CASE, {"Equation/Plugin": PLUGIN, "Equation/Name": "mhd"}).refused("'isothermal'")


def test_what_is_no_plugin_is_refused(noes):
    data = PLUGIN.read_bytes()
    for path, fragment in [
        (noes.folder / "missing.so", "Build the plugin"),
        (CASE, "not a shared library"),
        (noes.write(data[: len(data) // 2], "short.so"), "cut short"),
        (PROGRAM, "NOES_PLUGIN"),
        (noes.write(data.replace(b"libnoes.so", b"libnone.so"), "stale.so"), "can't be loaded"),
    ]:
        noes(CASE, {"Equation/Plugin": path}).refused("Equation/Plugin", fragment)


def test_a_plugin_that_saw_other_headers_is_refused(noes):
    data = PLUGIN.read_bytes()
    version = re.search(rb"noes plugin label\|[0-9.]+\+[0-9a-f]{12}", data)[0]
    path = noes.write(data.replace(version, version[:-12] + 12 * b"0"), "other.so")
    noes(CASE, {"Equation/Plugin": path}).refused("built for noes", "Rebuild the plugin")
