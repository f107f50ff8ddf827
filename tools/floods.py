#!/usr/bin/python3
"""Measures the manual's tables on floods and tsunamis, some of them beside ANUGA."""

import argparse
import os
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from race import seconds_at
from runs import NO_FILES, ROOT, Run, Settings, markdown_table, replace_section, run

PERFORMANCE, VERIFICATION = ROOT / "doc/performance.md", ROOT / "doc/verification.md"
ALGORITHMS = ("DE0", "DE1")


def anuga(python: str, *arguments: object) -> Any:
    """Its rows of numbers, on one core."""
    text = subprocess.check_output([python, ROOT / "tools/anuga_peer.py", *map(str, arguments)],
                                   env={**os.environ, "OMP_NUM_THREADS": "1"}, text=True)
    return np.loadtxt([line for line in text.splitlines() if line[:1].isdigit()], ndmin=2)


def thacker(options: argparse.Namespace) -> None:
    ours = []
    for cells in (16, 24, 32, 48, 64, 80):
        result = run("shallow-water/thacker", {"Scheme/Degree": 1, "Mesh/Cells": cells, **NO_FILES})
        ours.append((result.error(), result.summary["stepping_seconds"]))
    rows = []
    for algorithm in ALGORITHMS:
        for cells in (32, 64, 128):
            error, seconds = anuga(options.anuga, "thacker", algorithm, cells)[0]
            own = seconds_at(ours, error)
            rows.append([algorithm, 4 * cells**2, f"{error:.1e}", f"{seconds:.2g}", f"{own:.2g}",
                         f"{seconds / own:.1f}"])
    replace_section(PERFORMANCE, "thacker", markdown_table(
        ["ANUGA's method", "Triangles", "Error", "ANUGA, s", "noes, s", "Ratio"], rows))


def gauges_of(result: Run, n_gauges: int) -> Any:
    """The time, and the surface at each probe."""
    probes = result.table("probes.csv")
    return np.column_stack([probes["time"][::n_gauges], probes["surface"].reshape(-1, n_gauges)])


def monai(options: argparse.Namespace) -> None:
    measured = np.loadtxt(options.folder / "output_ch5-7-9.txt", skiprows=1)
    measured = measured[measured[:, 0] <= 22.5] * [1, 0.01, 0.01, 0.01]
    data = {"Data terrain/File": options.folder.resolve() / "Benchmark_2_Bathymetry.asc",
            "Data wave/File": options.folder.resolve() / "Benchmark_2_input.txt"}
    result = run("tools/cases/monai.prm", {**data, **NO_FILES})
    series = {"noes, k = 2": (gauges_of(result, 3), result.summary["nodes"], result.seconds)}
    for algorithm in ALGORITHMS:
        start = time.perf_counter()
        levels = anuga(options.anuga, "monai", algorithm, 97, options.folder)
        series[f"ANUGA, {algorithm}"] = (levels, 4 * 97 * 60, time.perf_counter() - start)

    figure = Figure(figsize=(10, 6), layout="constrained")
    panels = figure.subplots(3, sharex=True)
    rows = [[name, size, f"{seconds:.0f}"] for name, (_, size, seconds) in series.items()]
    for gauge, panel in enumerate(panels, start=1):
        panel.plot(measured[:, 0], 100 * measured[:, gauge], color="0.6", label="measured")
        for row, (name, (levels, _, _)) in zip(rows, series.items()):
            level = np.interp(measured[:, 0], levels[:, 0], levels[:, gauge])
            row.append(f"{1000 * np.sqrt(np.mean((level - measured[:, gauge]) ** 2)):.2f}")
            panel.plot(measured[:, 0], 100 * level, linewidth=1, label=name)
        panel.set(ylabel=f"gauge {2 * gauge + 3}, cm", xlim=(10, 22.5))
    panels[0].legend()
    panels[-1].set_xlabel("time, s")
    figure.savefig(ROOT / "doc/pictures/monai.png", dpi=90)
    replace_section(VERIFICATION, "monai", markdown_table(
        ["Solver", "Values of h", "Seconds", "Gauge 5", "Gauge 7", "Gauge 9"], rows))


def tsunami(_: argparse.Namespace) -> None:
    rows, reference = [], None
    uniform = {"Mesh/Refinements": 3, "Adaptation/Levels": 0}
    meshes: dict[str, Settings] = {"uniform": uniform, "adaptive": {}}
    for name, settings in meshes.items():
        result = run("shallow-water/tsunami", {**settings, **NO_FILES})
        levels = gauges_of(result, 3)
        reference = levels if reference is None else reference
        distances = [abs(np.interp(reference[:, 0], levels[:, 0], levels[:, i])
                         - reference[:, i]).max() / reference[:, i].max() for i in (1, 2, 3)]
        rows.append([name, result.summary["cells"], f"{result.summary['stepping_seconds']:.1f}",
                     ", ".join(f"{peak:.2f}" for peak in levels[:, 1:].max(axis=0)),
                     f"{max(distances):.1%}"])
    replace_section(PERFORMANCE, "tsunami", markdown_table(
        ["Mesh", "Cells at the end", "Seconds", "Peaks, m", "Distance"], rows))


def main() -> None:
    tables = {"thacker": thacker, "monai": monai, "tsunami": tsunami}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=tables)
    parser.add_argument("--anuga", default="python3", help="a Python that has ANUGA")
    parser.add_argument("--folder", type=Path, default=Path("."), help="of Monai's three files")
    options = parser.parse_args()
    for name in options.tables:
        tables[name](options)


if __name__ == "__main__":
    main()
