"""deal.II's step-67, with the tutorial's lines added."""

import difflib
import re
from pathlib import Path

import pytest
from conftest import PROGRAM, launcher

FOLDER = PROGRAM.parent / "tutorials" / "step-67"


def test_at_most_25_lines_are_added_or_changed():
    cache = (PROGRAM.parent / "CMakeCache.txt").read_text()
    original = Path(re.search(r"^STEP_67:FILEPATH=(.*)", cache, re.M)[1])
    lines = (path.read_text().splitlines() for path in (original, FOLDER / "step-67.cc"))
    assert 0 < sum(line.startswith("+") for line in difflib.unified_diff(*lines, n=0)) - 1 <= 25


def test_mach_3_flow_passes_the_cylinder_on_one_and_two_ranks(noes):
    def norms(ranks):
        run = noes.execute([*launcher(ranks), FOLDER / "step-67"], environment={"LC_ALL": "C"})
        rows = re.findall(r"Time: *(\S+), .*norm rho: *(\S+),", run.succeeded().stdout)
        return [float(number) for number in rows[-1]]

    time, disturbance = norms(1)
    # The bow shock raises the density up to 4.3 times, in a part of the channel's area of 0.9.
    assert time == pytest.approx(0.1, abs=1e-3) and 0.1 < disturbance < 3.3 * 0.9**0.5
    assert norms(2) == pytest.approx([time, disturbance], rel=1e-3)
