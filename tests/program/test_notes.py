"""Input that has no effect, or can hardly be meant, gets a note."""

import pytest

BOX = """
set Dimension = 2
set Maximum steps = 1
subsection Mesh
  set Cells = 2
end
subsection Initial state
  set Expression = 1; 0; 0; 1
end
subsection Boundary all
  set Type = wall
end
"""
VISCOUS = {"Equation/Name": "navier-stokes", "Boundary top/Type": "no slip"}
INLET = {"Boundary left/Type": "total pressure inlet", "Boundary left/Total pressure": 1,
         "Boundary left/Total temperature": 1}
COEFFICIENTS = {"Force a/On": "top", "Force a/Dynamic pressure": 1}


def notes(run):
    return [line for line in run.succeeded().stdout.splitlines() if line.startswith("Note: ")]


@pytest.mark.parametrize("entry, value, others", [
    ("Boundary all/Temperature", 300, {}),
    ("Boundary all/Velocity", "fast(", {}),
    ("Boundary all/State", "1; 0; 0; 1", {}),
    ("Boundary left/Pressure", 1, INLET),
    ("Scheme/c0", 0.1, {}),
    ("Scheme/Cap", 3, {}),
    ("Scheme/Jump term", "false", {"Scheme/Viscosity": "none"}),
    ("End time", 7, {"Steady/Tolerance": 1e-3}),
    ("Mesh/Seams", "join", {}),
    ("Adaptation/Threshold", 0.3, {}),
    ("Checkpoint/Seconds", 5, {"Checkpoint/Enabled": "false"}),
    ("Force a/Reference area", 2, {"Force a/On": "top"}),
    ("Exact solution/Expression", "1; 0; 0; 1", {"Exact solution/Type": "none"}),
])
def test_an_entry_that_is_never_used_is_named(noes, entry, value, others):
    [note] = notes(noes(BOX, {**others, entry: value}))
    assert f"{entry} has no effect" in note


@pytest.mark.parametrize("settings, fragment", [
    ({"Mesh/Symmetry": "axial", "Mesh/Periodic": "y", "Mesh/Lower corner": "0, 0.5"}, "radius"),
    (COEFFICIENTS, "Reference pressure"),
    ({"Boundary top/Type": "outflow", "Boundary top/Where": "x > 2"}, "applies at no point"),
    ({**VISCOUS, "Boundary top/Velocity": "0; 1"}, "through the wall"),
    ({**INLET, "Boundary left/Direction": "-1; 0"}, "does not point into"),
])
@pytest.mark.parametrize("ranks", [1, 2])
def test_what_can_hardly_be_meant_is_named(noes, settings, fragment, ranks):
    [note] = notes(noes(BOX, settings, ranks=ranks))
    assert fragment in note


def test_a_section_that_only_looks_like_another_is_named_with_both_lines(noes):
    [note] = notes(noes(BOX + "set Probe A/Point = 0, 0\nset Probe a/Point = 1, 1\n"))
    assert "line 13: Probe A/Point has no effect" in note and "line 14" in note


@pytest.mark.parametrize("settings", [
    {"Mesh/Cells": 3, "Scheme/c0": 0.01},
    {"Scheme/Viscosity": "published", "Scheme/c0": 0.1},
    {**COEFFICIENTS, "Force a/Reference pressure": 1},
    {**COEFFICIENTS, "Force a/On": "all"},
    {**VISCOUS, "Boundary top/Velocity": "1; 0", "Boundary top/Temperature": 2},
    {"Boundary top/Type": "outflow", "Boundary top/Where": "t > 2"},
])
def test_input_that_is_used_gets_no_note_nor_does_its_saved_form(noes, settings):
    run = noes(BOX, settings)
    assert notes(run) == [] and notes(noes(run.folder / "parameters.prm")) == []


def test_a_convergence_study_has_the_notes_too(noes):
    run = noes("euler/sine", {"Scheme/c0": 1}, "--cells", "4,8", subcommand="converge")
    assert len(notes(run)) == 1


def test_many_constants_are_read_and_too_many_refused(noes):
    def chain(count):
        links = ", ".join(f"c{i + 1} = c{i} + 1" for i in range(count - 1))
        return f"{BOX}set Constants = c0 = 1, {links}\n"

    settings = {"Initial state/Expression": "c9999; 0; 0; 1"}
    assert noes(chain(10000), settings).succeeded().history["total_rho"] == pytest.approx(10000)
    noes(chain(10001)).refused("Constants", "the limit is 10000")


@pytest.mark.parametrize("text, limit", [("1;" * 300000, "1000 components"),
                                         ("1+" * 300000 + "1", "19999")], ids=["many", "long"])
def test_a_huge_expression_is_refused_with_its_limit(noes, text, limit):
    run = noes(f"{BOX}set Initial state/Expression = {text}\n")
    run.refused("Initial state/Expression", f"the limit is {limit}")
