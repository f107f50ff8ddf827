#!/usr/bin/python3
"""Compares a run of the wedge, the cylinder or the 3D blast with theory."""

import argparse
import csv
import math
import sys
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
import numpy.typing as npt

Table = dict[str, npt.NDArray[np.float64]]

# As in the examples, whose free stream has the pressure 1.
GAMMA = 1.4
MACH = 3.0
WEDGE_ANGLE = math.radians(15)


class Figure(NamedTuple):
    name: str
    measured: float
    theory: float
    allowed: float  # the greatest difference that passes

    @property
    def holds(self) -> bool:
        return abs(self.measured - self.theory) <= self.allowed


def within(share: float, name: str, measured: float, theory: float) -> Figure:
    return Figure(name, measured, theory, share * theory)


def read_samples(folder: Path, kind: str, name: str) -> Table:
    """The rows of one probe or line."""
    with open(folder / f"{kind}s.csv", newline="", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row[kind] == name]
    if not rows:
        raise ValueError(f"{folder} has no {kind} '{name}'; is it a run of this example?")
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0] if key != kind}


def last_line(folder: Path, name: str) -> Table:
    table = read_samples(folder, "line", name)
    return {key: column[table["step"] == table["step"][-1]] for key, column in table.items()}


def shock_place(line: Table, coordinate: str, level: float) -> float:
    """Where the pressure first reaches `level`, coming from the line's end with the lower one."""
    order = slice(None, None, 1 if line["p"][0] < line["p"][-1] else -1)
    p, places = line["p"][order], line[coordinate][order]
    behind = int(np.argmax(p >= level))
    if behind == 0:
        raise ValueError("a line does not cross the shock")
    return float(np.interp(level, p[behind - 1:behind + 1], places[behind - 1:behind + 1]))


def pressure_ratio(normal_mach: float) -> float:
    return 1 + 2 * GAMMA / (GAMMA + 1) * (normal_mach**2 - 1)


def oblique_shock_angle() -> float:
    """The weak solution of the theta-beta-Mach relation."""
    beta = np.linspace(math.asin(1 / MACH), math.radians(60), 100_000)
    tan_theta = (2 / np.tan(beta) * ((MACH * np.sin(beta))**2 - 1)
                 / (MACH**2 * (GAMMA + np.cos(2 * beta)) + 2))
    return float(np.interp(math.tan(WEDGE_ANGLE), tan_theta, beta))


def wedge(folder: Path) -> list[Figure]:
    beta = oblique_shock_angle()
    ratio = pressure_ratio(MACH * math.sin(beta))
    near, far = last_line(folder, "near"), last_line(folder, "far")
    y_near, y_far = (shock_place(line, "y", (1 + ratio) / 2) for line in (near, far))
    angle = math.atan2(y_far - y_near, far["x"][0] - near["x"][0])
    inner_half = far["y"] < (far["y"][0] + y_far) / 2
    return [within(0.01, "shock angle in degrees", math.degrees(angle), math.degrees(beta)),
            within(0.01, "pressure ratio", float(far["p"][inner_half].mean()), ratio)]


def pitot_pressure() -> float:
    """Rayleigh's formula: a normal shock, and then an isentropic stop."""
    base = (GAMMA + 1)**2 * MACH**2 / (4 * GAMMA * MACH**2 - 2 * (GAMMA - 1))
    return math.pow(base, GAMMA / (GAMMA - 1)) * pressure_ratio(MACH)


def cylinder(folder: Path) -> list[Figure]:
    nose = read_samples(folder, "probe", "nose")
    settled = nose["p"][nose["time"] > 0.9 * nose["time"][-1]]
    axis, above, below = (last_line(folder, name) for name in ("axis", "above", "below"))
    x_axis, x_above, x_below = (shock_place(line, "x", (1 + pressure_ratio(MACH)) / 2)
                                for line in (axis, above, below))

    # A carbuncle pushes the shock out along the axis, by a good part of a radius, and gas flows
    # backwards behind it. The true shock has the radius of curvature of Billig's correlation.
    curvature_radius = 1.386 * math.exp(1.8 / (MACH - 1)**0.75)
    lead = above["y"][0]**2 / (2 * curvature_radius)
    return [within(0.01, "stagnation pressure", float(settled.mean()), pitot_pressure()),
            Figure("shock's lead on the axis", (x_above + x_below) / 2 - x_axis, lead, 0.03),
            Figure("backflow on the axis", max(0.0, -float(axis["u"].min())), 0, 0.01 * MACH)]


def blast(folder: Path) -> list[Figure]:
    figures = []
    for name in ("axis", "diagonal"):
        line = last_line(folder, name)
        radius = shock_place(line, "distance", float(line["p"].max()) / 2)
        figures.append(within(0.03, f"radius on the {name}", radius, line["time"][0]**0.4))
    return figures


EXAMPLES: dict[str, Callable[[Path], list[Figure]]] = {
    "wedge": wedge, "cylinder": cylinder, "blast-3d": blast}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("example", choices=EXAMPLES)
    parser.add_argument("folder", type=Path, help="the run's output folder")
    options = parser.parse_args()
    try:
        figures = EXAMPLES[options.example](options.folder)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    print(f"{'':26}{'measured':>10}{'theory':>10}{'allowed':>10}")
    for figure in figures:
        print(f"{figure.name:26}{figure.measured:10.4f}{figure.theory:10.4f}{figure.allowed:10.4f}"
              f"  {'ok' if figure.holds else 'FAILED'}")
    return 0 if all(figure.holds for figure in figures) else 1


if __name__ == "__main__":
    sys.exit(main())
