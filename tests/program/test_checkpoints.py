"""Runs that are stopped, killed, damaged or out of disk space, and then resumed."""

import contextlib
import os
import random
import resource
import shutil
import signal
import struct
import subprocess
import time
import xml.etree.ElementTree as ElementTree
import zlib
from pathlib import Path

import numpy as np
import pytest
from conftest import ENVIRONMENT, Run

DATA = Path(__file__).parent / "data"

BLAST = """
set Dimension = 2
set End time  = 0.15
subsection Mesh
  set Cells = 12, 8
end
subsection Initial state
  set Expression = 1; 0; 0; if((x - 0.21)^2 + (y - 0.13)^2 < 0.03, 5, 1)
end
subsection Boundary all
  set Type = wall
end
subsection Output
  set Frames = 5
  set Table  = true
end
subsection Probe a
  set Point = 0.4, 0.3
end
subsection Line b
  set From   = 0, 0
  set To     = 1, 1
  set Points = 5
end
subsection Force bottom
end
"""
MESHES = {"uniform": {}, "adaptive": {"Adaptation/Levels": 1}}
EVERY_STEP = {"Checkpoint/Seconds": 1e-9}
RESULTS = ["final.csv", "history.csv", "probes.csv", "lines.csv", "forces.csv", "solution.pvd"]


def stored_step(folder):
    try:
        return struct.unpack_from("<Q", (folder / "checkpoint.noes").read_bytes(), 56)[0]
    except FileNotFoundError:
        return -1


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@contextlib.contextmanager
def running(noes, settings, folder, *options, step, ranks=1):
    """A process that writes a checkpoint at every step, once it has passed `step`."""
    words = noes.command(BLAST, {**settings, **EVERY_STEP}, *options, output=folder, ranks=ranks)
    with subprocess.Popen(words, env=ENVIRONMENT, text=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            deadline = time.monotonic() + 120
            while stored_step(folder) < step:
                assert process.poll() in (None, 0), process.stderr.read()
                assert time.monotonic() < deadline
                time.sleep(0.002)
            yield process
        finally:
            process.kill()


def finish(process, folder):
    streams = process.communicate(timeout=120)
    return Run(subprocess.CompletedProcess([], process.returncode, *streams), folder)


def ranks_of(mpirun):
    tasks = Path(f"/proc/{mpirun.pid}/task").iterdir()
    return [int(pid) for task in tasks for pid in (task / "children").read_text().split()]


def assert_frames_open(folder):
    for frame in ElementTree.parse(folder / "solution.pvd").iter("DataSet"):
        record = folder / frame.get("file")
        for piece in ElementTree.parse(record).iter("Piece"):
            points = ElementTree.parse(record.parent / piece.get("Source")).find(".//Points")
            assert len(points) > 0


def assert_same_bits(run, whole):
    frames = [f"frames/{path.name}" for path in whole.folder.glob("frames/*.vtu")]
    for name in RESULTS + frames:
        assert (run.folder / name).read_bytes() == (whole.folder / name).read_bytes(), name
    for key in "time", "steps", "stages", "redone_steps", "cells", "capped_share":
        assert run.summary[key] == whole.summary[key]
    assert not list(run.folder.rglob("*.part"))


@pytest.fixture(scope="module")
def whole(module_noes):
    """The uninterrupted runs."""
    return {name: module_noes(BLAST, settings).succeeded() for name, settings in MESHES.items()}


@pytest.fixture
def half(noes):
    """A run that ended at its twentieth step, with a checkpoint of the nineteenth too."""
    return noes(BLAST, {**EVERY_STEP, "Maximum steps": 20, "Output/Frames": 0}).succeeded()


@pytest.mark.parametrize("mesh", MESHES)
def test_a_run_stopped_by_signals_ends_bit_for_bit_as_a_whole_one(noes, whole, mesh):
    folder, options = noes.folder / "out", []
    for stop in signal.SIGTERM, signal.SIGINT, signal.SIGUSR1:
        with running(noes, MESHES[mesh], folder, *options, step=stored_step(folder) + 7) as process:
            process.send_signal(stop)
            run = finish(process, folder).succeeded()
        assert stop.name in run.stdout and run.summary["status"] == "stopped"
        assert stored_step(folder) == run.summary["steps"] == run.history["step"][-1]
        options = ["--resume"]
    assert_same_bits(noes(BLAST, MESHES[mesh], "--resume", output=folder).succeeded(), whole[mesh])


@pytest.mark.parametrize("mesh", MESHES)
def test_a_signal_to_one_rank_stops_all_and_any_rank_count_resumes(noes, whole, mesh):
    folder = noes.folder / "out"
    with running(noes, MESHES[mesh], folder, step=10, ranks=2) as process:
        os.kill(ranks_of(process)[-1], signal.SIGTERM)
        assert finish(process, folder).succeeded().summary["status"] == "stopped"

    for ranks in 2, 3:
        copy = shutil.copytree(folder, noes.folder / f"on-{ranks}")
        run = noes(BLAST, MESHES[mesh], "--resume", output=copy, ranks=ranks).succeeded()
        assert_frames_open(copy)
        for name in "final.csv", "history.csv":
            result, expected = run.table(name), whole[mesh].table(name)
            for column in expected.dtype.names:
                np.testing.assert_allclose(result[column], expected[column], rtol=0, atol=1e-10)
        if ranks == 2:
            assert_same_bits(run, noes(BLAST, MESHES[mesh], ranks=2).succeeded())


def test_twenty_kills_lose_nothing(noes, whole):
    generator = random.Random(7)
    folder, options, settings = noes.folder / "out", [], MESHES["adaptive"]
    last = whole["adaptive"].summary["steps"] - 20
    for step in sorted(generator.sample(range(1, last), 20)):
        # Beyond the stored step, so that the kill meets a run that is stepping again.
        target = min(max(step, stored_step(folder) + 1), last + 19)
        with running(noes, settings, folder, *options, step=target) as process:
            if step % 2 == 0:
                time.sleep(generator.uniform(0, 0.003))
            else:
                while process.poll() is None and not (folder / "checkpoint.noes.part").exists():
                    time.sleep(0.0001)
        assert_frames_open(folder)
        options = ["--resume"]
    run = noes(BLAST, settings, "--resume", output=folder).succeeded()
    assert_same_bits(run, whole["adaptive"])


def test_a_full_disk_on_one_rank_ends_the_run_and_leaves_it_resumable(noes, whole):
    folder = noes.folder / "out"
    with running(noes, {}, folder, step=10, ranks=2) as process:
        resource.prlimit(ranks_of(process)[-1], resource.RLIMIT_FSIZE, (1000, 1000))
        finish(process, folder).refused("can't write", "File too large", status=1)
    assert not list(folder.rglob("*.part"))
    assert_frames_open(folder)
    run = noes(BLAST, {}, "--resume", output=folder).succeeded()
    assert run.stderr == ""
    np.testing.assert_array_equal(run.history["step"], whole["uniform"].history["step"])
    np.testing.assert_allclose(run.final["p"], whole["uniform"].final["p"], rtol=0, atol=1e-10)


def test_a_folder_takes_one_run_at_a_time(noes):
    folder = noes.folder / "out"
    with running(noes, {}, folder, step=1) as process:
        process.send_signal(signal.SIGSTOP)
        noes(BLAST, {}, "--overwrite", output=folder).refused("another run")


def test_a_finished_run_can_be_extended(noes, whole):
    first = noes(BLAST, {"End time": 0.09, "Output/Frames": 3}).succeeded()
    run = noes(BLAST, {}, "--resume", output=first.folder).succeeded()
    frames = ElementTree.parse(run.folder / "solution.pvd").iter("DataSet")
    times = [float(frame.get("timestep")) for frame in frames]
    np.testing.assert_allclose(times, np.linspace(0, 0.15, 6))
    np.testing.assert_array_equal(run.history["step"], whole["uniform"].history["step"])
    np.testing.assert_allclose(run.final["p"], whole["uniform"].final["p"], rtol=0, atol=1e-10)


def test_resuming_a_finished_run_changes_no_result(noes, whole):
    folder = shutil.copytree(whole["adaptive"].folder, noes.folder / "out")
    run = noes(BLAST, MESHES["adaptive"], "--resume", output=folder).succeeded()
    assert_same_bits(run, whole["adaptive"])


def test_a_changed_case_is_refused_by_name_and_changes_nothing(noes, half):
    before = contents(half.folder)
    for entry, value in [("Scheme/Degree", 3), ("Equation/Gamma", 1.3), ("Mesh/Cells", "8, 12"),
                         ("Mesh/Upper corner", "1, 2"), ("End time", 1e-6)]:
        noes(BLAST, {entry: value}, "--resume", output=half.folder).refused(entry)
    noes("euler/sod", {}, "--resume", output=half.folder).refused("Dimension")
    assert contents(half.folder) == before


DAMAGE = {
    "header": lambda data: data[:50] + b"\xff" + data[51:],
    "last cell": lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:],
    "cut": lambda data: data[:len(data) // 2],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_checkpoint_gives_way_to_the_previous_with_one_warning(noes, half, damage):
    history = half.history
    path = half.folder / "checkpoint.noes"
    damaged = DAMAGE[damage](path.read_bytes())
    path.write_bytes(damaged)
    run = noes(BLAST, {"Maximum steps": 20, "Output/Frames": 0}, "--resume", output=half.folder,
               ranks=2 if damage == "last cell" else 1).succeeded()
    assert run.stderr.count("warning") == 1 and "previous checkpoint" in run.stderr
    np.testing.assert_allclose(run.history["time"], history["time"], rtol=1e-12)
    assert (half.folder / "checkpoint.damaged.noes").read_bytes() == damaged


def test_resuming_needs_a_whole_checkpoint(noes, half):
    for path in half.folder.glob("*?.noes"):
        path.write_bytes(DAMAGE["cut"](path.read_bytes()))
    before = contents(half.folder)
    noes(BLAST, {}, "--resume", output=half.folder).refused("no whole checkpoint", "cut short")
    assert contents(half.folder) == before
    assert not noes(BLAST, {}, "--resume").refused("no checkpoint").folder.exists()


def test_a_later_format_is_refused_and_not_taken_for_damage(noes, half):
    data = bytearray((half.folder / "checkpoint.noes").read_bytes())
    end = struct.unpack_from("<I", data, 12)[0] - 4
    struct.pack_into("<I", data, 8, 1000)
    struct.pack_into("<I", data, end, zlib.crc32(data[:end]))
    (half.folder / "checkpoint.noes").write_bytes(data)
    noes(BLAST, {}, "--resume", output=half.folder).refused("format 1000", "later version")


def read_format_1(data):
    """The records, read as doc/checkpoints.md describes them."""
    magic, version, size, dimension, degree, components = struct.unpack_from("<8s5I", data)
    assert (magic, version) == (b"NOESCKPT", 1)
    record = np.dtype([("tree", "<u4"), ("level", "<u4"), ("path", "<u8"),
                       ("values", "<f8", ((degree + 1) ** dimension, components)), ("crc", "<u4")])
    records = np.frombuffer(data, record, offset=size)
    for index, cell in enumerate(records):
        assert zlib.crc32(cell.tobytes()[:-4], index) == cell["crc"]
    return records


@pytest.mark.parametrize("dimension", [1, 2])
def test_stored_checkpoints_of_format_1_open(noes, dimension):
    case = DATA / f"format_1_{dimension}d.prm"
    data = case.with_suffix(".noes").read_bytes()
    noes.write(data, "out/checkpoint.noes")
    run = noes(case, {"Output/Table": "true"}, "--resume", output="out").succeeded()

    final, records = run.final, read_format_1(data)
    assert len(set(records["level"])) == dimension
    np.testing.assert_array_equal(final["rho"], records["values"][..., 0].ravel())
    x, y = final["x"], final["y" if dimension == 2 else "x"]
    initial = 1 + x + 2 * y * (dimension - 1) + 4 * (y > 0.75)
    np.testing.assert_allclose(final["rho"], initial, atol=1e-6)

    later = noes(case, {"End time": 0.05}, "--resume", output="out").succeeded()
    assert later.history["time"][0] == 1e-10 and later.history["time"][-1] == 0.05
    np.testing.assert_allclose(later.history["total_rho"], 1.5 + dimension, rtol=1e-12)


def test_a_start_from_stored_cells_that_are_no_mesh_is_refused(noes):
    case = DATA / "format_1_1d.prm"
    data = bytearray(case.with_suffix(".noes").read_bytes())
    start = struct.unpack_from("<I", data, 12)[0]
    end = start + read_format_1(data).itemsize - 4
    struct.pack_into("<I", data, start + 4, 1000)  # the first cell's level
    struct.pack_into("<I", data, end, zlib.crc32(data[start:end]))
    path = noes.write(bytes(data), "stored/checkpoint.noes")
    noes(case, {"Initial state/Checkpoint": path}).refused("do not cover")
