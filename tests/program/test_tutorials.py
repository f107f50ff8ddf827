"""The tutorials that use noes as a library."""

import re

import numpy as np
import pytest
from conftest import PRM, PROGRAM, ROOT, launcher, read_csv
from frames import read_solution
from paper import PAPER, smooth_settings

SOURCES = ROOT / "doc" / "tutorials"


def output_of(noes, name, *arguments, ranks=2):
    program = PROGRAM.parent / "tutorials" / name / name
    return noes.execute([*launcher(ranks), program, *arguments]).succeeded().stdout


@pytest.mark.parametrize("name, limit", [
    ("paper/paper.cc", 150), ("coefficient/persson_peraire.h", 30), ("coefficient/face_jumps.h", 30)
])
def test_the_code_is_as_short_as_the_page_says(name, limit):
    assert len((SOURCES / name).read_text().splitlines()) < limit


@pytest.mark.parametrize("name", ["paper", "coefficient", "drop-in"])
def test_the_page_quotes_its_code_truly(name):
    source = " ".join(" ".join(path.read_text().split()) for path in (SOURCES / name).iterdir())
    blocks = re.findall(r"```cpp\n(.*?)```", (ROOT / f"doc/tutorial-{name}.md").read_text(), re.S)
    assert blocks
    for part in (part for block in blocks for part in block.split("\n\n")):
        assert " ".join(part.split()) in source


def test_the_pieces_remove_the_overshoot_of_plain_dg(noes):
    plain, ours = ([float(word.strip(",")) for word in line.split()[3::2]]
                   for line in output_of(noes, "viscosity").splitlines())
    # The data is 0.5 + sin(x): its mean is kept, and no value may exceed 1.5.
    assert plain[0] > 1.6 and 1.4 < ours[0] <= 1.502 and abs(ours[1] - 0.5) < 1e-6


def test_the_papers_scheme_has_the_papers_errors_and_those_of_the_kernels(noes):
    case = "scalar/burgers-smooth"
    lines = output_of(noes, "paper", ranks=1).splitlines()
    errors = np.reshape([float(line.split()[-1]) for line in lines], (3, 4))
    assert errors == pytest.approx(np.array(PAPER[case]), rel=0.16)
    # At this degree, the viscosity adds a sixth to the error.
    run = noes(case, smooth_settings(case, "published", 3, 64)).succeeded()
    assert errors[2, 0] == pytest.approx(run.summary["errors"]["u"]["L1"], rel=0.01)


def test_operators_of_ones_own_get_shock_capturing(noes):
    tube, viscous, lake = (float(line.split()[-1])
                           for line in output_of(noes, "drop-in").splitlines())
    # As if Sod's two jumps, of 0.3 together, were within one of the finest cells of their places.
    assert 0 < tube < 0.3 / 100 and 0 < viscous < 0.3 / 50 and lake < 1e-13


def test_another_coefficient_and_indicator_solve_shu_and_oshers_problem_on_two_ranks(noes):
    output_of(noes, "coefficient", PRM / "euler/shu-osher.prm")
    fine = read_csv(noes.folder / "noes-adaptive/final.csv")
    for name in ("noes", "persson-peraire", "face-jumps"):
        final = read_csv(noes.folder / name / "final.csv")
        reference = np.interp(final["x"], fine["x"], fine["rho"])
        distance = final["weight"] @ abs(final["rho"] - reference)
        # The shock's jump of 2.4, within two cells of 0.05.
        assert 0 < distance < 2.4 * 0.1

    own, other = (read_solution(noes.folder / name) for name in ("noes", "persson-peraire"))
    assert not np.allclose(own.field("jump_viscosity"), other.field("jump_viscosity"))
    for field in ("jump_viscosity", "face_jumps"):
        assert other.points[other.field(field).argmax(), 0] == pytest.approx(2.4, abs=0.1)
