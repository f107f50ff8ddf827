"""SU2's mesh format."""

import msh
import numpy as np
import pytest

SQUARE = """% A quadrilateral and two triangles.
NDIME= 2
NELEM= 3
9 0 1 4 3 0
5 1 2 5 1
5 1 5 4 2
NPOIN= 6
0 0 0
1 0 1
2 0 2
0 1 3
1 1 4
2.0D0 1 5
NMARK= 2
MARKER_TAG= lower wall
MARKER_ELEMS= 2
3 0 1
3 1 2
MARKER_TAG= rest
MARKER_ELEMS= 4
3 2 5
3 5 4
3 4 3
3 3 0
"""
CASE = """
set Dimension = 2
set End time = 0
set Initial state/Expression = 1; 0; 0; 1
set Boundary lower wall/Type = wall
set Boundary rest/Type = outflow
set Surface lower wall/On = lower wall
set Output/Table = true
"""
POINTS = SQUARE[SQUARE.index("NPOIN"):SQUARE.index("NMARK")]


@pytest.mark.parametrize("text", [
    SQUARE,
    SQUARE.replace("\n", "\r\n").replace(" 1", "\t1"),
    "\ufeff" + SQUARE.replace("= ", " =").rstrip(),
    SQUARE.replace(POINTS, "").replace("NELEM", POINTS + "NELEM"),
    SQUARE.replace("NPOIN= 6", "NPOIN= 6\t6").replace("5 1 2 5", "5 5 2 1"),
    "NZONE= 1\nIZONE= 1\n" + SQUARE + "FFD_NBOX= 1\nFFD_CORNER_POINTS= 4\n0 0\n1 0\n",
])
def test_the_same_mesh_in_other_spellings(noes, text):
    run = noes(CASE, {"Mesh/File": noes.write(text, "square.su2")}).succeeded()
    assert run.summary["cells"] == 10 and run.final["weight"].sum() == pytest.approx(2)
    wall = run.table("surfaces.csv")
    assert wall["area"].sum() == pytest.approx(2) and np.abs(wall["y"]).max() < 1e-15


@pytest.mark.parametrize("old, new, line, fragment", [
    ("NDIME= 2", "NDIME= 3", 2, "Dimension"),
    ("NELEM= 3", "NELEM= 4", 7, "promised 4 cells"),
    ("NELEM= 3", "NELEM= 2", 6, "too small"),
    ("NELEM= 3", "NELEM= -3", 3, "whole number"),
    ("5 1 2 5 1", "5 1 2 6 1", 5, "no point 6"),
    ("5 1 2 5 1", "5 1 2 2 1", 5, "twice"),
    ("5 1 2 5 1", "10 1 2 5 1", 5, "not the type of a cell"),
    ("1 1 4", "1 nan 4", 12, "not a coordinate"),
    ("3 1 2", "3 0 2", 18, "no cell has this face"),
    ("3 3 0\n", "", 23, "promised 4 faces"),
    ("NMARK= 2", "NMARK= 3", 24, "MARKER_TAG"),
    ("NDIME", "NZONE= 2\nNDIME", 2, "several zones"),
])
def test_damage_is_refused_with_its_line(noes, old, new, line, fragment):
    file = noes.write(SQUARE.replace(old, new), "square.su2")
    noes(CASE, {"Mesh/File": file}).refused("square.su2", f"line {line}:", fragment)


def test_hexahedra_give_the_run_of_their_gmsh_file(noes):
    file = msh.write_mesh(noes.folder / "cube.msh", [3, 2, 2], msh.wavy)
    case = ("set Dimension = 3\nset Initial state/Expression = 1 + x*y; z; 0; 0; 1\n"
            "set Boundary left/Type = wall\nset Boundary rest/Type = outflow\n"
            "set Boundary rest/On = right, bottom, top, back, front\nset End time = 0.02\n")
    totals = [noes(case, {"Mesh/File": mesh}).succeeded().history[-1]
              for mesh in (file, msh.as_su2(file, 3))]
    assert list(totals[0]) == pytest.approx(list(totals[1]), rel=1e-12)


def test_a_prism_and_a_tetrahedron_have_their_volume(noes):
    text = ("NDIME= 3\nNELEM= 2\n13 0 1 2 3 4 5\n10 3 4 5 6\nNPOIN= 7\n"
            "0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 1\n0 1 1\n0 0 2\nNMARK= 1\nMARKER_TAG= all\n"
            "MARKER_ELEMS= 7\n5 0 1 2\n9 0 1 4 3\n9 1 2 5 4\n9 2 0 3 5\n5 3 4 6\n"
            "5 4 5 6\n5 5 3 6\n")
    case = ("set Dimension = 3\nset Initial state/Expression = 1; 0; 0; 0; 1\nset End time = 0\n"
            "set Boundary all/Type = wall\nset Output/Table = true\n")
    run = noes(case, {"Mesh/File": noes.write(text, "two.su2")}).succeeded()
    assert run.final["weight"].sum() == pytest.approx(1 / 2 + 1 / 6)
