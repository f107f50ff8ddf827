"""The output folder, its files, and the plot script."""

import csv
import os
import pty
import signal
import subprocess
import sys
import time
import xml.etree.ElementTree as ElementTree

import frames
import numpy as np
import pytest
import raster
from conftest import ENVIRONMENT, PRM, ROOT

SMALL = {"Mesh/Cells": 10, "Output/Frames": 1}
SLOPE = np.array([1.0, 2.0, 3.0])


def linear_case(dimension, more=""):
    """rho = 1 + SLOPE . x, carried at the velocity (1, 2, 3) / 10 with p = 2: exact at degree 1."""
    terms = [f"{SLOPE[d]}*({'xyz'[d]} - {SLOPE[d] / 10}*t)" for d in range(dimension)]
    state = "; ".join(["1 + " + " + ".join(terms), *map(str, SLOPE[:dimension] / 10), "2"])
    return f"""
        set Dimension = {dimension}
        set End time = 0.02
        subsection Mesh
          set Cells = {", ".join("213"[:dimension])}
        end
        subsection Initial state
          set Expression = {state.replace("*t", "*0")}
        end
        subsection Boundary all
          set State = {state}
        end
        subsection Scheme
          set Viscosity = none
        end
        subsection Output
          set Frames = 2
          set Table = true
        end
        {more}
        """


def density(points, t):
    slope = SLOPE[:points.shape[-1]]
    return 1 + (points - slope / 10 * t) @ slope


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module", params=[1, 2, 3])
def linear(request, module_noes):
    """In 1D and 2D, there are more ranks than cells."""
    return module_noes(linear_case(request.param), ranks=3).succeeded()


def test_the_table_integrates_the_solution(linear):
    final, dimension = linear.final, linear.summary["dimension"]
    axes = "xyz"[:dimension]
    assert final.dtype.names == ("cell", *axes, "weight", "rho", *"uvw"[:dimension], "p")
    assert len(final) == linear.summary["nodes"]
    np.testing.assert_array_equal(final["cell"], np.arange(len(final)) // 3**dimension)
    points = np.stack([final[axis] for axis in axes], axis=1)
    np.testing.assert_allclose(final["rho"], density(points, 0.02), rtol=1e-10)
    mass = density(np.full(dimension, 0.5), 0.02)
    assert final["weight"] @ final["rho"] == pytest.approx(mass, rel=1e-10)
    assert linear.history["total_rho"][-1] == pytest.approx(mass, rel=1e-10)


def test_the_history_has_a_row_for_each_step_and_the_start(linear):
    history = linear.history
    np.testing.assert_array_equal(history["step"], np.arange(linear.summary["steps"] + 1))
    np.testing.assert_allclose(np.cumsum(history["dt"]), history["time"], rtol=1e-13)
    assert history["time"][-1] == linear.summary["time"] == 0.02


def test_frames_hold_the_solution_at_their_points(linear):
    assert [t for t, _ in frames.list_frames(linear.folder)] == [0, 0.01, 0.02]
    frame = frames.read_solution(linear.folder, 1)
    assert frame.points.min() == pytest.approx(0, abs=1e-7) and frame.points.max() == 1
    np.testing.assert_allclose(frame.field("rho"), density(frame.points, 0.01), rtol=1e-6)
    np.testing.assert_allclose(frame.field("u"), 0.1, rtol=1e-6)
    np.testing.assert_allclose(frame.field("schlieren"), np.exp(-15), rtol=1e-5)
    assert not frame.field("jump_viscosity").any() and not frame.field("entropy_viscosity").any()


@pytest.mark.parametrize("linear", [2, 3], indirect=True)
def test_pixels_show_the_solution_at_their_centres(linear):
    dimension = linear.summary["dimension"]
    table = frames.read_table(linear.folder / "final.csv", 0.02)
    for solution in frames.read_solution(linear.folder), table:
        cells = raster.cells_of(solution, solution.field("rho"))
        flat = raster.flat_patches(cells) if dimension == 2 else raster.slice_patches(cells, 2, 0.4)
        image = raster.rasterize(flat, np.array([0.4, 0.2]), np.array([0.6, 0.3]), (100, 50))
        x, y = np.meshgrid(0.401 + 0.002 * np.arange(100), 0.201 + 0.002 * np.arange(50))
        centres = np.stack([x, y, np.full_like(x, 0.4)][:dimension], axis=-1)
        np.testing.assert_allclose(image, density(centres, 0.02), atol=0.003)


def test_a_slice_through_bent_and_slanted_cells_shows_the_solution():
    k, j, i = np.meshgrid(*[np.linspace(0, 1, 3)] * 3, indexing="ij")
    shapes = [(i, j, k + layer + 0.8 * i + 0.1 * j**2) for layer in (-1, 0, 1)]
    cells = np.array([np.stack([x, y, z, x + 2 * y + 3 * z], axis=-1) for x, y, z in shapes])
    image = raster.rasterize(raster.slice_patches(cells, 2, 0.5), np.zeros(2), np.ones(2), (50, 50))
    x, y = np.meshgrid(*[0.01 + 0.02 * np.arange(50)] * 2)
    np.testing.assert_allclose(image, x + 2 * y + 1.5, atol=0.03)


def test_the_plot_script_writes_a_png(linear, noes):
    words = [sys.executable, ROOT / "tools" / "plot.py", linear.folder]
    noes.execute([*words, "--mesh", "--contours", "5", "--log"]).succeeded()
    assert (linear.folder / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_frames_are_admissible_where_the_polynomials_are_not(noes):
    blast = {"Initial state/Expression": "1; 0; 0; if(x^2 + y^2 < 0.1, 1e6, 1e-6)"}
    run = noes(linear_case(2), {**blast, "End time": 0, "Scheme/Degree": 3}).succeeded()
    assert frames.read_solution(run.folder).field("p").min() > 0


def test_samples_follow_the_solution_and_their_names_stay_plain_text(noes):
    name = 'Düse "1", <a&b>'
    run = noes(linear_case(2, f"""
        subsection Probe {name}
          set Point = 0.5, 0.3
        end
        subsection Line across
          set From = -1, 0.25
          set To = 1, 0.75
          set Points = 9
        end
        subsection Force top
          set Reference pressure = 0.5
        end
        """), ranks=2).succeeded()
    probes, lines, forces = (
        rows_of(run.folder / f"{n}.csv") for n in ("probes", "lines", "forces"))
    assert [row["probe"] for row in probes] == [name] * len(run.history)
    assert [float(row["x"]) for row in lines] == [0, 0.25, 0.5, 0.75, 1] * 3
    for row in probes + lines:
        exact = density(np.array([float(row["x"]), float(row["y"])]), float(row["time"]))
        assert float(row["rho"]) == pytest.approx(exact, rel=1e-10)
    np.testing.assert_allclose([[float(row["force_x"]), float(row["force_y"])] for row in forces],
                               [[0, 1.5]] * len(run.history), atol=1e-10)


def test_a_probe_outside_the_mesh_is_refused_before_anything_is_replaced(noes):
    first = noes("euler/sod", SMALL).succeeded()
    case = linear_case(1, "subsection Probe far\n set Point = 1.1\n end")
    noes(case, {}, "--overwrite", output=first.folder).refused("'far'", "outside")
    assert first.summary["cells"] == 10 and (first.folder / "checkpoint.noes").exists()


def test_a_checkpoint_is_replaced_only_on_request_and_other_files_never(noes):
    folder = noes("euler/sod", {**SMALL, "Output/Frames": 3}).succeeded().folder
    own = [folder / "notes.txt", folder / "frames" / "solution_0003.png"]
    for path in own:
        path.write_text("mine")
    noes("euler/sod", SMALL, output=folder).refused("--resume", "--overwrite", "--output")
    assert len(frames.list_frames(folder)) == 4
    noes("euler/sod", SMALL, "--overwrite", output=folder).succeeded()
    assert len(frames.list_frames(folder)) == len(list(folder.glob("frames/*.pvtu"))) == 2
    assert all(path.read_text() == "mine" for path in own)


def test_a_file_that_no_run_wrote_is_not_replaced(noes):
    path = noes.write("mine", "out/summary.json")
    noes("euler/sod", SMALL, output="out", ranks=2).refused("summary.json", "--overwrite")
    assert list(path.parent.iterdir()) == [path] and path.read_text() == "mine"


def test_a_folder_that_cannot_be_written_is_bad_input(noes):
    noes.write("", "file")
    for output in "file", "file/out":
        noes("euler/sod", SMALL, output=output).refused("output folder", output)


def test_runs_that_name_no_folder_get_their_own_and_the_latest_is_resumed(noes):
    text = (PRM / "euler" / "sod.prm").read_text()
    for name, end, *options in [
        ("sod", 0.01), ("sod", 0.02), ("sod-3", 0.025), ("sod", 0.03, "--resume")
    ]:
        case = noes.write(text, f"{name}.prm")
        noes.bare(case, "--set", f"End time = {end}", *options).succeeded()
    ends = {path.name: frames.list_frames(path)[-1][0] for path in noes.folder.glob("output/s*")}
    assert ends == {"sod": 0.01, "sod-2": 0.03, "sod-3": 0.025}


def test_the_folder_may_have_any_name(noes):
    run = noes("euler/sod", SMALL, output='é <a&b> "c"/d e').succeeded()
    for entry in ElementTree.parse(run.folder / "solution.pvd").iter("DataSet"):
        assert (run.folder / entry.get("file")).is_file()


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_progress_line_is_redrawn_on_a_terminal_only(noes, ranks):
    endless = {"End time": 1e4, "Output/Frames": 0}
    terminal, line = pty.openpty()
    words = noes.command("euler/sod", endless, output=noes.folder / "a", ranks=ranks)
    with subprocess.Popen(words, env=ENVIRONMENT, stdin=subprocess.DEVNULL, stdout=line) as process:
        os.close(line)
        try:
            shown = b""
            while shown.count(b" left") < 2:
                shown += os.read(terminal, 1000)
        finally:
            process.send_signal(signal.SIGUSR1)
    os.close(terminal)
    assert b"\r\x1b[Kt = " in shown and b"node-stages/s" in shown
    assert b" left\x1b[A\n" in shown.replace(b"\r", b"")  # mpirun may hold back half a line

    folder = noes.folder / "b"
    words = noes.command("euler/sod", endless, output=folder, ranks=ranks)
    with subprocess.Popen(words, env=ENVIRONMENT, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE) as process:
        # The history's first rows after the start arrive later than several redraws would.
        history = folder / "history.csv"
        while process.poll() is None and not (history.exists() and history.stat().st_size > 500):
            time.sleep(0.02)
        process.send_signal(signal.SIGUSR1)
        logged = process.communicate()[0]
    assert b"Stopped by SIGUSR1" in logged and b"\x1b" not in logged and b" left" not in logged
