"""Smooth walls from straight-sided meshes, and the coefficients along a wall."""

import msh
import numpy as np
import pytest

CYLINDER = """
set Dimension = 2
set Steady/Method = implicit
set Steady/Tolerance = 1e-9
set Initial state/Expression = 1.4; 0.2; 0; 1
set Boundary far/Type = far field
set Boundary far/State = 1.4; 0.2; 0; 1
set Boundary body/Type = wall
set Force body/Dynamic pressure = 0.7*0.2^2
set Surface body/On = body
set Output/Frames = 0
set Output/Table = true
"""
START = {"Steady/Tolerance": 0, "End time": 0}


def ring(path, angles, radii, shape=lambda z: z):
    """Straight-sided cells between circles, or their images, in SU2's format."""
    n, m = len(angles), len(radii)
    points = shape(np.outer(radii, np.exp(1j * np.asarray(angles))).ravel())
    around = [(i, (i + 1) % n) for i in range(n)]
    cells = [f"9 {j * n + a} {j * n + n + a} {j * n + n + b} {j * n + b}"
             for j in range(m - 1) for a, b in around]
    lines = ["NDIME= 2", f"NELEM= {len(cells)}", *cells, f"NPOIN= {len(points)}",
             *(f"{z.real:.17g} {z.imag:.17g}" for z in points), "NMARK= 2"]
    for name, first in ("body", 0), ("far", n * (m - 1)):
        lines += [f"MARKER_TAG= {name}", f"MARKER_ELEMS= {n}",
                  *(f"3 {first + a} {first + b}" for a, b in around)]
    path.write_text("\n".join(lines))
    return path


def even(n):
    return np.arange(n) * 2 * np.pi / n


def test_a_smoothed_cylinder_has_no_force_and_the_potential_flows_pressure(noes):
    mesh = {"Mesh/File": ring(noes.folder / "ring.su2", even(32), np.geomspace(0.5, 20, 21))}
    run = noes(CYLINDER, {**mesh, "Mesh/Feature angle": 30}, ranks=2).succeeded()
    assert run.summary["converged"] is True and run.stderr == ""
    last, wall = run.table("forces.csv")[-1], run.table("surfaces.csv")
    assert abs(last["drag_coefficient"]) < 0.005 and abs(last["lift_coefficient"]) < 0.005

    # Janzen and Rayleigh's speed, to the order of M².
    angle = np.arctan2(wall["y"], wall["x"])
    speed = 2 * np.sin(angle) + 0.04 * (2 / 3 * np.sin(angle) - 0.5 * np.sin(3 * angle))
    cp = ((1 + 0.008 * (1 - speed**2)) ** 3.5 - 1) / 0.028
    np.testing.assert_allclose(wall["cp"], cp, atol=0.05)
    assert np.all(np.diff(-angle % (2 * np.pi)) > 0) and np.all(wall["cf"] == 0)

    faceted = noes(CYLINDER, {**mesh, **START}).succeeded()
    assert "'body'" in faceted.stderr and "Mesh/Feature angle" in faceted.stderr


@pytest.mark.parametrize("degree, error", [(2, 2e-5), (3, 1e-6)])
def test_uneven_nodes_give_their_circle_and_a_thin_layer_is_not_inverted(noes, degree, error):
    """The first cells are a thousand times thinner than the bulge."""
    angles = even(40) + 0.3 * np.sin(even(40) + 1)
    file = ring(noes.folder / "ring.su2", angles, 0.5 + np.append(0, np.geomspace(1e-6, 3, 30)))
    run = noes(CYLINDER, {**START, "Mesh/File": file, "Mesh/Feature angle": 30,
                          "Scheme/Degree": degree}).succeeded()
    wall = run.table("surfaces.csv")
    np.testing.assert_allclose(np.hypot(wall["x"], wall["y"]), 0.5, atol=error)
    assert run.final["weight"].min() > 0
    assert run.final["weight"].sum() == pytest.approx(np.pi * (3.5**2 - 0.5**2), rel=1e-4)


def test_a_trailing_edge_stays_sharp(noes):
    """Kármán and Trefftz's lens has two arcs, which meet at 45 degrees."""
    def lens(z):
        ratio = ((z - 1) / (z + 1 + 1e-30)) ** 1.75
        return (1 + ratio) / (1 - ratio)

    file = ring(noes.folder / "lens.su2", even(24), np.geomspace(1, 10, 9), lens)
    run = noes(CYLINDER, {**START, "Mesh/File": file, "Mesh/Feature angle": 30}).succeeded()
    wall = run.table("surfaces.csv")
    distance = np.hypot(wall["x"], np.abs(wall["y"]) + 1 / np.tan(np.pi / 8))
    np.testing.assert_allclose(distance, 1 / np.sin(np.pi / 8), atol=1e-5)


def test_a_box_with_a_ramp_keeps_its_straight_sides_and_gets_no_warning(noes):
    def ramp(points):
        x, y = points.T
        return np.stack([x, y + (1 - y) * 0.2 * np.maximum(x - 0.5, 0)], axis=1)

    case = {**START, "Mesh/File": msh.write_mesh(noes.folder / "ramp.msh", [8, 4], ramp)}
    text = ("set Dimension = 2\nset Initial state/Expression = 1; 0; 0; 1\n"
            "set Output/Table = true\n"
            "set Boundary all/On = left, right, bottom, top\nset Boundary all/Type = wall\n")
    for angle in 0, 30:
        run = noes(text, {**case, "Mesh/Feature angle": angle}).succeeded()
        assert run.final["weight"].sum() == pytest.approx(1 - 0.025, rel=1e-13)
        assert "faceted" not in run.stderr


def test_the_plates_friction_coefficient_is_blasiuss_and_runs_downstream(noes):
    run = noes("navier-stokes/plate", {"Output/Frames": 0, "Scheme/Degree": 1,
                                       "Steady/Tolerance": 1e-6}).succeeded()
    wall = run.table("surfaces.csv")
    assert np.all(np.diff(wall["x"]) > 0)
    middle = wall[(wall["x"] > 0.3) & (wall["x"] < 0.7)]
    assert np.mean(middle["cf"] * np.sqrt(1e5 * middle["x"])) == pytest.approx(0.664, rel=0.1)
    assert np.abs(middle["cp"]).max() < 0.02
