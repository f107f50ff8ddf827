"""Parameter files as people write them."""

import codecs
import os
import random
import re

import pytest
from conftest import PRM

CASE = """\
# A short shock tube
set Dimension = 1
set End time = 0.05
set Constants = a = 1/3
subsection Equation
  set Name = euler
  set Gamma = 5/3
  set Riemann solver = HLLC
end
subsection Mesh
  set Cells = 12
end
subsection Scheme
  set Viscosity = automatic
end
subsection Initial state
  set Expression = if(x < a, 1, 0.125); 0; \\
                   if(x < a, 1, 0.1)  # after a continued line
end
subsection Boundary left
  set Type = wall
end
subsection Boundary far
  set On = right
  set Type = far field
  set State = 0.125; 0; 0.1
end
subsection Output
  set Frames = 0
end
"""


def shout(text):
    """Upper case for all but expressions."""
    lines = text.splitlines(keepends=True)
    return "".join(line if re.search(r"if\(|Constants", line) else line.upper() for line in lines)


VARIANTS = {
    "byte-order mark": codecs.BOM_UTF8 + CASE.encode(),
    "UTF-16 from Windows": CASE.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big-endian, no mark": CASE.encode("utf-16-be"),
    "carriage returns": CASE.replace("\n", "\r").encode(),
    "tabs": CASE.replace(" ", "\t").encode(),
    "Latin-1": CASE.replace("short", "très petit").replace(" = ", "\xa0= ").encode("latin-1"),
    "non-breaking spaces": CASE.replace(" ", "\xa0").encode(),
    "no last newline": CASE.rstrip().encode(),
    "upper case": shout(CASE).encode(),
    "lower case": CASE.lower().encode(),
    "no spaces at =": CASE.replace(" = ", "=").encode(),
}


def result(run):
    return (run.succeeded().folder / "final.csv").read_bytes()


@pytest.fixture(scope="module")
def clean_result(module_noes):
    return result(module_noes(CASE))


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_gives_the_result_of_the_clean_file(noes, clean_result, variant):
    assert result(noes(noes.write(VARIANTS[variant]))) == clean_result


def test_includes_are_relative_to_their_file_whatever_the_path_and_locale(noes, clean_result):
    noes.write("set Cells = 12\n", "données à moi/shared/cells #1.prm")
    base = CASE.replace("set Cells = 12", "include cells \\#1.prm").replace("0.05", "7")
    noes.write(base, "données à moi/shared/base.prm")
    case = noes.write('include "shared\\base.prm"\nset End time = 0.05\n', "données à moi/é.prm")
    run = noes(case, output="résultat 1", environment={"LC_ALL": "de_DE.UTF-8"})
    assert result(run) == clean_result


def test_the_saved_parameters_repeat_the_run(noes, clean_result):
    section = "Boundary a/b #1"
    first = noes(CASE, {"mesh/cells": 17, f"{section}/On": "left", f"{section}/Type": "outflow"})
    second = noes(first.succeeded().folder / "parameters.prm")
    assert result(second) == result(first) != clean_result
    saved = [(run.folder / "parameters.prm").read_text() for run in (first, second)]
    assert saved[0] == saved[1] and "set Degree = 2" in saved[0]


def test_a_second_run_gets_a_default_folder_of_its_own(noes):
    case = noes.write(CASE, "tube.prm")
    for _ in range(2):
        noes.bare(case).succeeded()
    assert sorted(path.name for path in (noes.folder / "output").glob("t*")) == ["tube", "tube-2"]


WORDS = ["0", "-1", "1e308", "1e-308", "1/0", "nan", "0,5", "(", ")", ";", ",", "=", "\\", "#", "/"]
WORDS += ["x", "t", "u", "end", "subsection", "include", "\n", "\0", "é", "", "99999999999"]


def edit(text, rng):
    """One to three edits of words or lines, outside the comments."""
    lines = [line for line in text.splitlines() if line and not line.lstrip().startswith("#")]
    for _ in range(rng.randint(1, 3)):
        i = rng.randrange(len(lines))
        kind = rng.random()
        if kind < 0.1:
            del lines[i]
        elif kind < 0.2:
            lines.insert(rng.randrange(len(lines)), lines[i])
        else:
            words = re.findall(r"[\w.]+|.", lines[i]) or [""]
            numbers = [j for j, word in enumerate(words) if word[:1].isdigit()]
            j = rng.choice(numbers) if numbers and kind < 0.8 else rng.randrange(len(words))
            words[j] = rng.choice(WORDS[:4] if kind < 0.5 else WORDS)
            lines[i] = "".join(words)
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("seed", range(int(os.environ.get("NOES_RANDOM_EDITS", 20))))
def test_random_edits_neither_crash_nor_hang(noes, seed):
    rng = random.Random(seed)
    example = rng.choice(sorted([*PRM.glob("euler/*.prm"), *PRM.glob("scalar/*.prm")]))
    settings = {"Mesh/Cells": 4, "Maximum steps": 3, "Output/Frames": 1}
    run = noes(edit(example.read_text(), rng), settings, timeout=60)
    assert run.status in (0, 1, 2)
    if run.status != 0:
        run.refused(status=run.status)
