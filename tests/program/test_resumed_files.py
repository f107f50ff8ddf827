"""A resume loses no file, and ignores no change."""

import shutil

import frames
import pytest
from conftest import read_csv
from test_checkpoints import BLAST, DAMAGE, DATA, EVERY_STEP, assert_frames_open, contents

LAKE = """
set End time = 0.01
subsection Equation
  set Name = shallow water
end
subsection Mesh
  set Cells = 4
end
subsection Initial state
  set Expression = 1; 0
end
subsection Boundary all
  set Type = wall
end
"""


def test_a_bottom_file_can_be_neither_added_nor_removed(noes):
    grid = noes.write("ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 0.5\n0 0.3\n", "a.asc")
    bottom = {"Equation/Bottom file": grid}
    for before, after in ({}, bottom), (bottom, {}):
        folder = noes(LAKE, before).succeeded().folder
        noes(LAKE, after, "--resume", output=folder).refused("Equation/Bottom file", "not set")
        noes(LAKE, before, "--resume", output=folder).succeeded()


@pytest.mark.parametrize("entry, value", [("Equation/Potential", "x"), ("Mesh/Symmetry", "axial"),
                                          ("Equation/Gas constant", 287)])
def test_an_entry_that_an_old_checkpoint_lacks_had_its_default(noes, entry, value):
    case = DATA / "format_1_1d.prm"
    assert entry.encode() not in case.with_suffix(".noes").read_bytes()
    noes.write(case.with_suffix(".noes").read_bytes(), "out/checkpoint.noes")
    noes(case, {entry: value}, "--resume", output="out").refused(entry)


LOSSES = {
    "deleted": lambda path: path.unlink(),
    "emptied": lambda path: path.write_text(""),
    "cut": lambda path: path.write_text(path.read_text().split("2.pvtu")[0]),
}


@pytest.mark.parametrize("loss", LOSSES)
def test_frames_outlive_their_list(noes, loss):
    folder = noes(BLAST, {"End time": 0.09, "Output/Frames": 3}, ranks=2).succeeded().folder
    before = contents(folder / "frames")
    LOSSES[loss](folder / "solution.pvd")
    noes(BLAST, {}, "--resume", output=folder).succeeded()
    assert before.items() < contents(folder / "frames").items()
    assert [time for time, _ in frames.list_frames(folder)] == pytest.approx(
        [0.03 * i for i in range(6)])
    assert_frames_open(folder)


def test_each_change_of_columns_keeps_the_earlier_table(noes):
    tables = []
    for i, change in enumerate([{}, {"Force bottom/Centre": "0, 0"}, {}]):
        options = ["--resume"] if i > 0 else []
        noes(BLAST, {**change, "Maximum steps": 2 * i + 2}, *options, output="out").succeeded()
        tables.append((noes.folder / "out/forces.csv").read_bytes())
    for name, table in zip(["forces.csv.old", "forces.csv.old.2"], tables):
        assert (noes.folder / "out" / name).read_bytes() == table


def test_a_start_from_a_checkpoint_says_what_is_not_as_it_was(noes):
    folder = noes("euler/sod", {**EVERY_STEP, "Maximum steps": 3}).succeeded().folder
    start = {"Initial state/Checkpoint": folder, "End time": 0, "Exact solution/Type": "none"}
    same = noes("euler/sod", start).succeeded()
    assert same.stderr == "" and " was " not in same.stdout
    other = noes("euler/sod", {**start, "Equation/Gamma": 1.6}).succeeded()
    assert "Equation/Gamma was '1.4' and is now '1.6'" in other.stdout

    newest = folder / "checkpoint.noes"
    newest.write_bytes(DAMAGE["cut"](newest.read_bytes()))
    before = contents(folder)
    assert "previous checkpoint" in noes("euler/sod", start).succeeded().stderr
    assert contents(folder) == before


@pytest.mark.parametrize("damaged", ["average/checkpoint.noes", "checkpoint.noes"])
def test_a_damaged_half_of_a_pair_gives_way_to_the_previous_pair(noes, damaged):
    settings = {"Mesh/Cells": 16, "End time": 2, "Output/Average from": 0.1}
    whole = noes("scalar/linear-sine", settings).succeeded()
    part = noes("scalar/linear-sine", {**settings, **EVERY_STEP, "Maximum steps": 9}).succeeded()
    folder = shutil.copytree(part.folder, noes.folder / "out")
    (folder / damaged).write_bytes(DAMAGE["last cell"]((folder / damaged).read_bytes()))
    run = noes("scalar/linear-sine", settings, "--resume", output=folder).succeeded()
    assert run.stderr.count("warning") == 1 and damaged in run.stderr
    mean, expected = (read_csv(path / "average/final.csv") for path in (folder, whole.folder))
    assert list(mean) == list(expected)
