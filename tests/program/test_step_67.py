"""deal.II's step-67, with the tutorial's lines added."""

import difflib
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import PROGRAM, ROOT, launcher

sys.path.append(str(ROOT / "doc/tutorials/step-67"))
import bow_shock  # noqa: E402

FOLDER = PROGRAM.parent / "tutorials" / "step-67"

BILLIG = 0.386 * np.exp(4.67 / 3**2)
PITOT = (2.4**2 * 9 / (5.6 * 9 - 0.8)) ** 3.5 * (2.8 * 9 - 0.4) / 2.4  # Rayleigh's, at Mach 3


def test_at_most_40_lines_are_added_or_changed():
    cache = (PROGRAM.parent / "CMakeCache.txt").read_text()
    original = Path(re.search(r"^STEP_67:FILEPATH=(.*)", cache, re.M)[1])
    lines = (path.read_text().splitlines() for path in (original, FOLDER / "step-67.cc"))
    assert 0 < sum(line.startswith("+") for line in difflib.unified_diff(*lines, n=0)) - 1 <= 40


def test_mach_3_flow_has_one_bow_shock_at_its_place_on_one_and_two_ranks(noes):
    def norms(ranks):
        run = noes.execute([*launcher(ranks), FOLDER / "step-67"], environment={"LC_ALL": "C"})
        rows = re.findall(r"Time: *(\S+), .*norm rho: *(\S+),", run.succeeded().stdout)
        return [float(number) for number in rows[-1]]

    time, disturbance = norms(1)
    assert time == pytest.approx(0.1, abs=1e-3)
    assert norms(2) == pytest.approx([time, disturbance], rel=1e-3)

    fields = bow_shock.read(noes.folder / "solution_002.vtu")
    distance, pressure = bow_shock.stagnation_line(fields)
    stand_off = bow_shock.stand_off(distance, pressure)
    assert stand_off == pytest.approx(BILLIG, rel=0.15)
    assert pressure[distance < 1e-3] == pytest.approx(PITOT, rel=0.03)
    # All but a tenth of the jump, from 1 to 31 / 3, lies within a sixth of a radius of it.
    assert pressure[distance > stand_off + 1 / 6] == pytest.approx(1, abs=0.93)
    assert pressure[distance < stand_off - 1 / 6].min() > 31 / 3 - 0.93
    # A uniform mesh of the finest cells would have 6400.
    assert 400 < len(fields["x"]) < 3000
