"""Meshes as people bring them: of triangles, of high order, and of blocks that only touch."""

import subprocess

import numpy as np
import pytest
from test_meshes import CASE, PERIODIC


def mesh_of(noes, script, dim):
    geo = noes.write('SetFactory("OpenCASCADE");\n' + script + "\n", f"{next(noes.numbers)}.geo")
    gmsh = subprocess.run(["gmsh", f"-{dim}", geo], capture_output=True, text=True)
    # Newer versions complain of prisms of order 3, and write them all the same.
    assert gmsh.returncode == 0 or "FaceClosureFull not implemented" in gmsh.stderr, gmsh.stderr
    return geo.with_suffix(".msh")


def test_the_order_holds_on_curved_triangles(noes):
    script = "Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 0.6; Mesh.ElementOrder = 3;"
    mesh = mesh_of(noes, script, 2)
    wave = "2 + sin(3*(x - t) + 2*(y - t)); 1; 1; 1"
    runs = [noes(PERIODIC, {
        "Mesh/File": mesh, "Mesh/Refinements": n, "End time": 0.2, "Boundary all/State": wave,
        "Initial state/Expression": wave, "Exact solution/Expression": wave}) for n in (1, 2)]
    coarse, fine = (run.succeeded().summary["errors"]["rho"]["L1"] for run in runs)
    assert np.log2(coarse / fine) > 2.7
    assert runs[0].stdout.count("split into quadrilaterals") == 1


@pytest.mark.parametrize("dim, degree, script", [
    (2, 2, "Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 0.7; Mesh.ElementOrder = 4;"),
    (3, 2, "Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 0.5; Mesh.ElementOrder = 3;"),
    (3, 4, "Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 1; Mesh.ElementOrder = 3;"
           "Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; }"),
])
def test_uniform_flow_stays_uniform_on_split_cells_of_high_order(noes, dim, degree, script):
    gas = "1; " + "0.5; " * dim + "1"
    final = noes(PERIODIC, {
        "Dimension": dim, "Mesh/File": mesh_of(noes, script, dim), "Scheme/Degree": degree,
        "Maximum steps": 5, "Boundary all/State": gas, "Initial state/Expression": gas,
    }, ranks=2).succeeded().final
    assert abs(final["rho"] - 1).max() < 1e-11


def blocks(dim, across=(2, 2), extra=""):
    """Two blocks with their own nodes at x = 0.6, and `across` nodes over their height."""
    script = f"""
        Rectangle(1) = {{0, 0, 0, 0.6, 0.1}}; Rectangle(2) = {{0.6, 0, 0, 0.4, 0.1}};
        Transfinite Curve{{1, 3}} = 31; Transfinite Curve{{5, 7}} = 21;
        Transfinite Curve{{2, 4}} = {across[0]}; Transfinite Curve{{6, 8}} = {across[1]};
        Transfinite Surface{{1, 2}}; Recombine Surface{{1, 2}};"""
    if dim == 3:
        return script + "Extrude {0, 0, 0.1} { Surface{1, 2}; Layers{2}; Recombine; }"
    return script + "Physical Surface(1) = {1, 2};" + extra


def sod(noes, script, dim, settings=None):
    return noes(CASE, {
        "Dimension": dim, "End time": 0.2, "Mesh/File": mesh_of(noes, script, dim),
        "Initial state/Expression": "if(x < 0.5, 1, 0.125); " + "0; " * dim + "if(x < 0.5, 1, 0.1)",
        **(settings or {})})


def density_behind_the_shock(run):
    final = run.succeeded().final
    return final["rho"][abs(final["x"] - 0.77) < 0.02].mean()


@pytest.mark.parametrize("dim", [2, 3])
def test_a_seam_is_refused_with_its_place_or_joined(noes, dim):
    sod(noes, blocks(dim), dim).refused("touch at (0.6, ", "Mesh/Seams = join")
    joined = sod(noes, blocks(dim), dim, {"Mesh/Seams": "join"})
    assert density_behind_the_shock(joined) == pytest.approx(0.26557, rel=0.01)
    sod(noes, blocks(dim, (3, 4)), dim, {"Mesh/Seams": "join"}).refused("(0.6, ", "faces differ")


def test_a_named_or_kept_seam_is_a_thin_plate(noes):
    named = sod(noes, blocks(2, extra='Physical Curve("plate") = {2, 8};'), 2)
    for run in named, sod(noes, blocks(2), 2, {"Mesh/Seams": "keep"}):
        assert density_behind_the_shock(run) == pytest.approx(0.125)


def test_an_unnamed_side_without_a_condition_is_given_by_its_place(noes):
    script = ('Rectangle(1) = {0, 0, 0, 2, 1}; Physical Surface(1) = {1};'
              'Physical Curve("a") = {1:3};')
    noes(PERIODIC, {"Mesh/File": mesh_of(noes, script, 2), "Boundary a/Type": "wall",
                    "Initial state/Expression": "1; 0; 0; 1"}).refused("'unnamed'", "at (0, ")


@pytest.mark.parametrize("order, degree", [(3, 2), (3, 4), (4, 2), (4, 6)])
@pytest.mark.parametrize("script, volume", [
    ("Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 0.7;", 4 / 3 * np.pi),
    ("Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 1;"
     "Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; }", np.pi),
], ids=["tetrahedra", "prisms"])
def test_cells_with_nodes_on_their_edges_alone_fill_their_body(noes, script, volume, order, degree):
    incomplete = f"Mesh.ElementOrder = {order}; Mesh.SecondOrderIncomplete = 1;"
    gas = "1; 0.5; 0.3; 0.2; 1"
    final = noes(PERIODIC, {
        "Dimension": 3, "Mesh/File": mesh_of(noes, script + incomplete, 3), "Scheme/Degree": degree,
        "Maximum steps": 2, "Boundary all/State": gas, "Initial state/Expression": gas,
        "Output/Frames": 0,
    }).succeeded().final
    assert abs(final["rho"] - 1).max() < 1e-11
    assert final["weight"].sum() == pytest.approx(volume, rel=0.01)
