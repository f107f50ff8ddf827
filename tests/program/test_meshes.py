"""Runs on Gmsh meshes: distorted, curved, periodic and damaged ones."""

import random
import subprocess
import sys

import numpy as np
import pytest

from conftest import PRM, ROOT
from measures import cell_means, overshoot
from msh import wavy, write_mesh
from test_robustness import DIP

CASE = """
set Dimension = 2
subsection Output
  set Frames = 0
  set Table  = true
end
subsection Boundary all
  set Type = wall
end
"""
PERIODIC = CASE[:CASE.index("subsection Boundary")]
JOINED = {2: "left, right; bottom, top", 3: "left, right; bottom, top; back, front"}


def drift(history, name):
    return np.abs(history[name] / history[name][0] - 1).max()


def check_geometry(example, run):
    tool = [sys.executable, ROOT / "tools" / "check_geometry.py", example, run.succeeded().folder]
    result = subprocess.run(tool, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_mass_and_energy_hold_in_a_walled_trapezoid(noes):
    mesh = write_mesh(noes.folder / "trapezoid.msh", (12, 8),
                      lambda p: np.c_[p[:, 0], p[:, 1] * (1 - 0.6 * p[:, 0])])
    run = noes(CASE, {"Mesh/File": mesh, "End time": 0.6, "Initial state/Expression":
                      "if(x < 0.3, 1, 0.125); 0.2; -0.1; if(x < 0.3, 1, 0.1)"}).succeeded()
    assert run.final["weight"].sum() == pytest.approx(0.7, abs=1e-14)
    assert drift(run.history, "total_rho") < 1e-12
    assert drift(run.history, run.history.dtype.names[-1]) < 1e-12


def test_round_off_far_from_the_origin_calls_for_no_viscosity(noes):
    mesh = write_mesh(noes.folder / "far.msh", (12, 12), lambda p: wavy(p) + 1000)
    gas = "1; 0.6; 0.3; 1"
    run = noes(f"{PERIODIC}subsection Boundary all\n set State = {gas}\nend\n", {
        "Mesh/File": mesh, "Maximum steps": 10, "Initial state/Expression": gas}).succeeded()
    assert run.summary["capped_share"] == 0
    assert abs(run.final["rho"] - 1).max() < 1e-9


@pytest.mark.parametrize("degree, order", [(1, 1), (2, 1), (3, 2)])
def test_vortex_converges_on_distorted_cells(noes, degree, order):
    errors = []
    for n in (16, 32):
        mesh = write_mesh(noes.folder / f"{n}.msh", (n, n), lambda p: 16 * wavy(p) - 8, order)
        bump = "exp((1 - (x - t)^2 - (y - t)^2)/2)"
        temperature = f"(1 - 10/(11.2*pi^2) * {bump}^2)"
        vortex = (f"{temperature}^2.5; 1 - 2.5/pi*(y - t)*{bump}; 1 + 2.5/pi*(x - t)*{bump}; "
                  f"{temperature}^3.5")
        run = noes(PERIODIC, {
            "Mesh/File": mesh, "Mesh/Periodic sides": JOINED[2], "Mesh/Refinements": 1,
            "Scheme/Degree": degree, "End time": 0.2, "Output/Table": "false",
            "Initial state/Expression": vortex, "Exact solution/Expression": vortex})
        errors.append(run.succeeded().summary["errors"]["rho"]["L1"])
    assert np.log2(errors[0] / errors[1]) > degree + 0.5


@pytest.mark.parametrize("shape", [wavy, np.copy])
@pytest.mark.parametrize("dim", [2, 3])
def test_wave_crosses_periodic_sides_whatever_the_cells_orientation(noes, dim, shape):
    mesh = write_mesh(noes.folder / "wavy.msh", (3,) * dim, shape, order=2)
    phase = " + ".join(f"{axis} - t" for axis in "xyz"[:dim])
    wave = f"2 + sin(2*pi*({phase})); " + "1; " * dim + "1"
    run = noes(PERIODIC, {
        "Dimension": dim, "Mesh/File": mesh, "Mesh/Periodic sides": JOINED[dim],
        "Mesh/Refinements": 1, "Scheme/Degree": 3, "End time": 0.1,
        "Initial state/Expression": wave, "Exact solution/Expression": wave}, ranks=2)
    # A face that is joined the wrong way round gives an error near the amplitude, 1.
    assert run.succeeded().summary["errors"]["rho"]["max"] < 0.1
    assert drift(run.history, "total_rho") < 1e-12


def test_fast_uniform_flow_through_distorted_cells_is_not_taken_for_an_expansion(noes):
    mesh = write_mesh(noes.folder / "wavy.msh", (12, 12),
                      lambda p: wavy(p) + 0.01 * np.sin(2 * np.pi * p @ [[5, 3], [4, -5]]))
    wave = "2 + sin(2*pi*(x + y - 30*t)); 20; 10; 1"
    default, plain = (noes(PERIODIC, {
        "Mesh/File": mesh, "Mesh/Periodic sides": JOINED[2], "End time": 0.01,
        "Scheme/Viscosity": viscosity, "Initial state/Expression": wave,
        "Exact solution/Expression": wave}).succeeded().summary["errors"]["rho"]["L1"]
        for viscosity in ("automatic", "none"))
    assert default < 1.1 * plain


def test_receding_streams_leave_only_a_small_dip_in_slanted_cells(noes):
    mesh = write_mesh(noes.folder / "strip.msh", (200, 2),
                      lambda p: np.c_[p[:, 0], 0.1 * p[:, 1] + 0.2 * p[:, 0]])
    run = noes(CASE.replace("= wall", "= outflow"), {
        "Mesh/File": mesh, "End time": 0.12,
        "Initial state/Expression": "1.4; if(x < 0.5, -1, 1); 0; 1"}, ranks=2)
    # Each fan lowers the sound speed, 1, by (gamma - 1) / 2 times the velocity.
    assert overshoot(cell_means(run.succeeded().final, "rho"), np.array([1.4 * 0.8**5, 1.4])) < DIP


def test_wedge_matches_oblique_shock_theory(noes):
    check_geometry("wedge", noes("euler/wedge", {"Output/Frames": 0}))


def test_cylinder_has_the_pitot_pressure_and_no_carbuncle(noes):
    check_geometry("cylinder", noes("euler/cylinder", {"Mesh/Refinements": 2, "Output/Frames": 0}))


def test_forward_step_takes_in_mass_at_the_free_streams_rate(noes):
    run = noes("euler/forward-step", {"Mesh/Refinements": 2, "End time": 0.2}).succeeded()
    # No wave has reached the inlet (height 1) or the outlet (height 0.8).
    gain = run.history["total_rho"][-1] - run.history["total_rho"][0]
    assert gain == pytest.approx(1.4 * 3 * (1 - 0.8) * 0.2, rel=1e-9)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_mesh_from_another_system_gives_the_same_result(noes, encoding):
    plain = write_mesh(noes.folder / "plain.msh", (3, 2), wavy)
    other = noes.folder / "maillage é.MSH"
    text = plain.read_text().replace('"top"', '"côté haut"').replace("\n", " \r\n").rstrip()
    other.write_bytes(text.encode(encoding))
    finals = [
        noes(f"{CASE}subsection Boundary lid\n set On = {name}\n set Type = outflow\nend\n",
             {"Mesh/File": mesh, "End time": 0.1, "Initial state/Expression": "1; 0; 1; 1"})
        .succeeded().final for mesh, name in [(plain, "top"), (other, "côté haut")]]
    assert np.array_equal(*finals)


def test_geo_file_is_refused_on_all_ranks(noes):
    run = noes("euler/wedge", {"Mesh/File": PRM / "meshes" / "wedge.geo"}, ranks=2)
    run.refused("wedge.geo", "run gmsh on it first")


def test_random_edits_of_a_mesh_never_crash_the_program(noes):
    generator = random.Random(7)
    words = (PRM / "meshes" / "cylinder.msh").read_text().split(" ")
    statuses = set()
    for _ in range(6):
        edited = list(words)
        edited[generator.randrange(len(words))] = generator.choice(
            ["", "0", "-1", "1e300", "nan", "99999999999", generator.choice(words)])
        mesh = noes.write(" ".join(edited), "edited.msh")
        run = noes("euler/cylinder", {"Mesh/File": mesh, "Mesh/Refinements": 0,
                                      "Maximum steps": 2}, timeout=60)
        statuses.add(run.status)
        if run.status != 0:
            run.refused()
    assert 2 in statuses
