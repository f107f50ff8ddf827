#!/usr/bin/python3
"""Times noes against another code to a given error, on cases with shocks, contacts and MHD's waves.

It rewrites the table and the picture of doc/performance.md. Run it on an idle machine.

`PEER CASE CELLS METHOD` must run that case on so many cells a direction, and print the seconds of
its steps. A line for each cell follows, with its centre's coordinates and its density, x running
fastest. For the Alfven wave, w takes the density's place.
"""

import argparse
import math
import subprocess
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Callable, Optional

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.ticker import LogLocator

from runs import BUILD, NO_FILES, ROOT, kept, markdown_table, replace_section, run

Density = Callable[..., Any]  # of the coordinates
Curve = list[tuple[float, float]]  # error and seconds, from coarse to fine

GAMMA = 1.4


def root(f: Callable[[float], float], low: float, high: float) -> float:
    """Of a rising function."""
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if f(middle) < 0 else (low, middle)
    return low


def streams_density() -> Density:
    """The upper stream turns through a shock and the lower through a fan, to one pressure."""
    g = GAMMA

    def prandtl_meyer(mach: Any) -> Any:
        k, m = math.sqrt((g + 1) / (g - 1)), np.sqrt(mach**2 - 1)
        return k * np.arctan(m / k) - np.arctan(m)

    def temperature(mach: Any) -> Any:
        return (2 + (g - 1) * 2.4**2) / (2 + (g - 1) * mach**2)

    def shock(mach_below: float) -> tuple[float, float, float]:
        """Its angle, its compression, and by how much it turns the flow."""
        pressure_ratio = temperature(mach_below) ** (g / (g - 1)) / 0.25
        normal_squared = 1 + (pressure_ratio - 1) * (g + 1) / (2 * g)
        angle = math.asin(math.sqrt(normal_squared) / 4)
        compression = (g + 1) * normal_squared / ((g - 1) * normal_squared + 2)
        return angle, compression, angle - math.atan(math.tan(angle) / compression)

    last = root(lambda mach: prandtl_meyer(mach) - prandtl_meyer(2.4) - shock(mach)[2], 2.4, 3.2)
    shock_angle, compression, slip_angle = shock(last)
    machs = np.linspace(2.4, last, 1000)
    fan_angles = prandtl_meyer(machs) - prandtl_meyer(2.4) - np.arcsin(1 / machs)

    def density(x: Any, y: Any) -> Any:
        angle = np.arctan2(y - 0.5, x)
        below = np.interp(angle, fan_angles, temperature(machs) ** (1 / (g - 1)))
        return np.select([angle > shock_angle, angle > slip_angle], [0.5, 0.5 * compression], below)

    return density


def tabulated(x: Any, density: Any) -> Density:
    return lambda *place: np.interp(place[0], x, density)


def fine_run(case: str, table: str) -> Density:
    fine = kept(case, {"Mesh/Cells": 3200, **NO_FILES}).table(table)
    return tabulated(fine["x"], fine["rho"])


def explosion_density(symmetry: str) -> Density:
    """From a fine run along the radius."""
    fine = kept("euler/sod", {
        "Mesh/Symmetry": symmetry, "Mesh/Cells": 2000, "End time": 0.25, **NO_FILES,
        "Initial state/Expression": "if(x < 0.4, 1, 0.125); 0; if(x < 0.4, 1, 0.1)",
        "Exact solution/Type": "none"}).table("final.csv")
    return lambda *place: np.interp(np.linalg.norm(place, axis=0), fine["x"], fine["rho"])


def on_periodic_square(values: Any) -> Density:
    """Bilinear between the centres of the unit square's cells."""
    n = math.isqrt(len(values))
    grid = np.pad(values.reshape(n, n), 1, mode="wrap")

    def density(x: Any, y: Any) -> Any:
        (s, i), (t, j) = np.modf(n * x + 0.5), np.modf(n * y + 0.5)
        return sum(grid[j.astype(int) + b, i.astype(int) + a] * abs(1 - a - s) * abs(1 - b - t)
                   for a in (0, 1) for b in (0, 1))

    return density


@dataclass
class Case:
    file: str
    dim: int
    cells: int  # near the number that the target needs at degree 2
    target: float
    reference: Optional[Callable[[], Density]]  # or else the peer's own run on `fine_cells`
    fine_cells: int = 0
    variable: str = "rho"


CASES = {
    "Sod": Case("euler/sod", 1, 160, 1.12e-3, lambda: fine_run("euler/sod", "exact.csv")),
    "Shu-Osher": Case("euler/shu-osher", 1, 200, 5.28e-3,
                      lambda: fine_run("euler/shu-osher", "final.csv")),
    "Blast waves": Case("euler/blast-waves", 1, 400, 4.32e-3,
                        lambda: fine_run("euler/blast-waves", "final.csv")),
    "Disc": Case("tools/cases/disc.prm", 2, 32, 21e-3,
                 lambda: lambda x, y: np.where(np.hypot(x - 0.5, y - 0.5) < 0.25, 4, 1)),
    "Streams": Case("tools/cases/streams.prm", 2, 48, 9.63e-3, streams_density),
    "Explosion, 2D": Case("tools/cases/explosion-2d.prm", 2, 64, 3e-3,
                          partial(explosion_density, "axial")),
    "Explosion, 3D": Case("tools/cases/explosion-3d.prm", 3, 24, 3e-3,
                          partial(explosion_density, "spherical")),
    "Brio-Wu": Case("tools/cases/brio-wu.prm", 1, 400, 2e-3, None, 16000),
    "Orszag-Tang": Case("mhd/orszag-tang", 2, 48, 2e-2, None, 512),
    "Alfven wave": Case("mhd/alfven", 2, 8, 1e-3,
                        lambda: lambda x, y: 0.1 * np.cos(2 * np.pi * (x + y)), variable="w"),
}


def relative_error(exact: Any, density: Any, weights: Any = None) -> float:
    return float(np.average(abs(density - exact), weights=weights) / np.ptp(exact))


def ours(case: Case, exact: Density, degree: int, cells: int) -> tuple[float, float]:
    result = run(case.file, {"Mesh/Cells": ", ".join([str(cells)] * case.dim), **NO_FILES,
                             "Scheme/Degree": degree, "Output/Table": "true"})
    table = result.table("final.csv")
    values = exact(*(table[axis] for axis in "xyz"[:case.dim]))
    error = relative_error(values, table[case.variable], table["weight"])
    return error, result.summary["stepping_seconds"]


def run_peer(peer: str, name: str, method: str, cells: int) -> tuple[float, Any]:
    """Its seconds, and its columns."""
    seconds, *rows = subprocess.check_output([peer, name, str(cells), method],
                                             text=True).splitlines()
    return float(seconds), np.loadtxt(rows, unpack=True)


def theirs(peer: str, name: str, method: str, exact: Density, cells: int) -> tuple[float, float]:
    seconds, (*place, density) = run_peer(peer, name, method, cells)
    return relative_error(exact(*place), density), seconds


def reference_for(name: str, peer: str, method: str) -> Density:
    case = CASES[name]
    if case.reference:
        return case.reference()
    file = BUILD / "runs" / f"{name}-{case.fine_cells}-{method}.npy"
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        np.save(file, run_peer(peer, name, method, case.fine_cells)[1])
    columns = np.load(file)
    return tabulated(*columns) if case.dim == 1 else on_periodic_square(columns[-1])


def race(solvers: list[Callable[[int], tuple[float, float]]], starts: list[float], target: float,
         rounds: int) -> list[Curve]:
    """Each solver refines until it is below the target. They take turns, and the best time counts.

    Counts are multiples of ten in 1D, so that the initial jumps lie on faces.
    """
    curves: list[Curve] = [[] for _ in solvers]
    while unfinished := [i for i, c in enumerate(curves) if len(c) < 2 or c[-1][0] > target]:
        counts = {i: starts[i] * math.sqrt(2) ** len(curves[i]) for i in unfinished}
        units = {i: 10 if count > 60 else 2 for i, count in counts.items()}
        results = [{i: solvers[i](units[i] * round(counts[i] / units[i])) for i in unfinished}
                   for _ in range(rounds)]
        for i in unfinished:
            curves[i].append(min(result[i] for result in results))
            if curves[i][0][0] < target:
                starts[i], curves[i] = starts[i] / 2, []
    return curves


def seconds_at(curve: Curve, target: float) -> float:
    errors, seconds = np.log(curve[::-1]).T
    if not errors[0] <= math.log(target) <= errors[-1]:
        raise ValueError(f"the errors {np.exp(errors)} do not enclose {target}")
    return float(np.exp(np.interp(math.log(target), errors, seconds)))


def draw(curves: dict[str, list[Curve]], labels: list[str]) -> None:
    figure, panels = plt.subplots(2, len(curves) // 2, figsize=(13, 5.5), layout="constrained")
    panels = panels.ravel()
    for panel, (name, pair) in zip(panels, curves.items()):
        for curve, label in zip(pair, labels):
            errors, seconds = np.transpose(curve)
            panel.loglog(seconds, 1e3 * errors, "o-", label=label)
        panel.axhline(1e3 * CASES[name].target, color="grey", linestyle=":")
        panel.set(title=name, xlabel="seconds")
        for axis in (panel.xaxis, panel.yaxis):
            low, high = axis.get_view_interval()
            digits = (1,) if high > 100 * low else (1, 3) if high > 15 * low else (1, 2, 3, 5)
            axis.set_major_locator(LogLocator(subs=digits, numticks=9))
            axis.set_major_formatter("{x:g}")
            axis.set_ticks([], minor=True)
    figure.supylabel("error, per mille", fontsize="medium")
    figure.legend(panels[0].lines[:len(labels)], labels, loc="center right")
    figure.get_layout_engine().set(rect=(0, 0, 0.87, 1))
    figure.savefig(ROOT / "doc" / "pictures" / "race.png", dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", help="the other code's command")
    parser.add_argument("--name", default="Athena++", help="the other code's name")
    parser.add_argument("--methods", nargs="+", default=["PLM", "PPM"], help="the sooner counts")
    parser.add_argument("--cases", nargs="+", choices=CASES, help="only print the rows of these")
    parser.add_argument("--degree", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--reference", nargs=2, action="append", default=[],
                        metavar=("CASE", "FILE"), help="columns x and density, for a 1D case")
    options = parser.parse_args()

    references = {name: tabulated(*np.loadtxt(Path(file), usecols=(0, 1), unpack=True))
                  for name, file in options.reference}
    curves, rows = {}, []
    for name in options.cases or CASES:
        case = CASES[name]
        exact = references.get(name) or reference_for(name, options.peer, options.methods[0])
        peers = [partial(theirs, options.peer, name, method, exact) for method in options.methods]
        curves[name] = race([partial(ours, case, exact, options.degree), *peers],
                            [1.5 * case.cells / (options.degree + 1), *[case.cells] * len(peers)],
                            case.target, options.rounds)
        own, *others = (seconds_at(curve, case.target) for curve in curves[name])
        rows.append([name, f"{case.target:.2e}", *(f"{x:.3g} s" for x in (own, *others)),
                     f"{min(others) / own:.3g}"])
        print(*rows[-1], flush=True)
    if options.cases:
        return

    labels = [f"noes, k = {options.degree}", *(f"{options.name}, {m}" for m in options.methods)]
    replace_section(ROOT / "doc" / "performance.md", "race",
                    markdown_table(["Case", "Error", *labels, "Ratio"], rows))
    draw(curves, labels)


if __name__ == "__main__":
    main()
