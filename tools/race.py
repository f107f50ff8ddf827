#!/usr/bin/python3
"""Times noes against another code to a given error, on five cases with shocks and contacts.

It rewrites the table and the picture of doc/performance.md. Run it on an idle machine.

`PEER CASE CELLS` must run that case on so many cells a direction, and print the seconds of its
steps, and then a line "x y density" for each cell's centre.
"""

import argparse
import math
import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any, Callable

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.ticker import LogLocator

from runs import NO_FILES, ROOT, kept, markdown_table, replace_section, run

Density = Callable[[Any, Any], Any]  # of x and y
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
    return lambda place, _: np.interp(place, x, density)


def fine_run(case: str, table: str) -> Density:
    fine = kept(case, {"Mesh/Cells": 3200, **NO_FILES}).table(table)
    return tabulated(fine["x"], fine["rho"])


@dataclass
class Case:
    file: str
    dim: int
    cells: int  # near the number that the target needs at degree 2
    target: float
    reference: Callable[[], Density]


CASES = {
    "Sod": Case("euler/sod", 1, 160, 1.12e-3, lambda: fine_run("euler/sod", "exact.csv")),
    "Shu-Osher": Case("euler/shu-osher", 1, 200, 5.28e-3,
                      lambda: fine_run("euler/shu-osher", "final.csv")),
    "Blast waves": Case("euler/blast-waves", 1, 400, 4.32e-3,
                        lambda: fine_run("euler/blast-waves", "final.csv")),
    "Disc": Case("tools/cases/disc.prm", 2, 32, 21e-3,
                 lambda: lambda x, y: np.where(np.hypot(x - 0.5, y - 0.5) < 0.25, 4, 1)),
    "Streams": Case("tools/cases/streams.prm", 2, 48, 9.63e-3, streams_density),
}


def relative_error(exact: Any, density: Any, weights: Any = None) -> float:
    return float(np.average(abs(density - exact), weights=weights) / np.ptp(exact))


def ours(case: Case, exact: Density, degree: int, cells: int) -> tuple[float, float]:
    result = run(case.file, {"Mesh/Cells": ", ".join([str(cells)] * case.dim), **NO_FILES,
                             "Scheme/Degree": degree, "Output/Table": "true"})
    table = result.table("final.csv")
    values = exact(table["x"], table["y"] if case.dim > 1 else 0)
    return relative_error(values, table["rho"], table["weight"]), result.summary["stepping_seconds"]


def theirs(peer: str, name: str, exact: Density, cells: int) -> tuple[float, float]:
    seconds, *rows = subprocess.check_output([peer, name, str(cells)], text=True).splitlines()
    x, y, density = np.loadtxt(rows, unpack=True)
    return relative_error(exact(x, y), density), float(seconds)


def race(solvers: list[Callable[[int], tuple[float, float]]], starts: list[float], target: float,
         rounds: int) -> list[Curve]:
    """Each solver refines until it is below the target. They take turns, and the best time counts.

    Counts are multiples of ten in 1D, so that the initial jumps lie on faces.
    """
    curves: list[Curve] = [[] for _ in solvers]
    while unfinished := [i for i, c in enumerate(curves) if len(c) < 3 or c[-1][0] > target]:
        counts = {i: starts[i] * math.sqrt(2) ** len(curves[i]) for i in unfinished}
        units = {i: 10 if count > 60 else 2 for i, count in counts.items()}
        results = [{i: solvers[i](units[i] * round(counts[i] / units[i])) for i in unfinished}
                   for _ in range(rounds)]
        for i in unfinished:
            curves[i].append(min(result[i] for result in results))
    return curves


def seconds_at(curve: Curve, target: float) -> float:
    errors, seconds = np.log(curve[::-1]).T
    if not errors[0] <= math.log(target) <= errors[-1]:
        raise ValueError(f"the errors {np.exp(errors)} do not enclose {target}")
    return float(np.exp(np.interp(math.log(target), errors, seconds)))


def draw(curves: dict[str, list[Curve]], labels: list[str]) -> None:
    figure, panels = plt.subplots(1, len(curves), figsize=(13, 3), layout="constrained")
    for panel, (name, pair) in zip(panels, curves.items()):
        for curve, label in zip(pair, labels):
            errors, seconds = np.transpose(curve)
            panel.loglog(seconds, 1e3 * errors, "o-", label=label)
        panel.axhline(1e3 * CASES[name].target, color="grey", linestyle=":")
        panel.set(title=name, xlabel="seconds")
        panel.set_xticks([], minor=True)
        panel.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        for set_format in (panel.xaxis.set_major_formatter, panel.yaxis.set_major_formatter,
                           panel.yaxis.set_minor_formatter):
            set_format("{x:g}")
    panels[0].set_ylabel("density error, per mille")
    figure.legend(panels[0].lines[:2], labels, loc="center right")
    figure.get_layout_engine().set(rect=(0, 0, 0.89, 1))
    figure.savefig(ROOT / "doc" / "pictures" / "race.png", dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", help="the other code's command")
    parser.add_argument("--name", default="Athena++", help="the other code's name")
    parser.add_argument("--degree", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--reference", nargs=2, action="append", default=[],
                        metavar=("CASE", "FILE"), help="columns x and density, for a 1D case")
    options = parser.parse_args()

    references = {name: tabulated(*np.loadtxt(Path(file), usecols=(0, 1), unpack=True))
                  for name, file in options.reference}
    curves, rows, ratios = {}, [], []
    for name, case in CASES.items():
        exact = references.get(name) or case.reference()
        curves[name] = race([lambda cells: ours(case, exact, options.degree, cells),
                             lambda cells: theirs(options.peer, name, exact, cells)],
                            [1.5 * case.cells / (options.degree + 1), 2 * case.cells],
                            case.target, options.rounds)
        own, other = (seconds_at(curve, case.target) for curve in curves[name])
        ratios.append(other / own)
        rows.append([name, f"{case.target:.2e}", f"{own:.3g} s", f"{other:.3g} s",
                     f"{other / own:.2f}"])
        print(*rows[-1], flush=True)

    labels = [f"noes, k = {options.degree}", options.name]
    rows.append(["Geometric mean", "", "", "", f"{geometric_mean(ratios):.2f}"])
    replace_section(ROOT / "doc" / "performance.md", "race",
                    markdown_table(["Case", "Error", *labels, "Ratio"], rows))
    draw(curves, labels)


if __name__ == "__main__":
    main()
