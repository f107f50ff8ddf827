#!/usr/bin/python3
"""Measures how far runs on a box, adaptive or not, are from a reference run, and their cost.

All of them need `Output/Table = true`. The difference is that of the first variable, as a mean of
absolute values over the reference's Gauss points.
"""

import argparse
import json
from pathlib import Path

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]


class Run:
    def __init__(self, folder: Path) -> None:
        self.summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        self.dim = self.summary["dimension"]
        table = np.loadtxt(folder / "final.csv", delimiter=",", skiprows=1,
                           usecols=range(1, self.dim + 3))
        self.points, self.weights, self.values = table[:, :-2], table[:, -2], table[:, -1]

    def at(self, points: Array) -> Array:
        """The cells' polynomials at `points`, each inside the box."""
        n = self.summary["degree"] + 1
        gauss = (np.polynomial.legendre.leggauss(n)[0] + 1) / 2
        cells = self.points.reshape(-1, n**self.dim, self.dim)
        widths = (cells[:, -1] - cells[:, 0]) / (gauss[-1] - gauss[0])
        corners = cells[:, 0] - gauss[0] * widths
        origin, finest = corners.min(axis=0), widths.min(axis=0)

        # A lattice of the finest cells says which cell covers each place.
        first = np.rint((corners - origin) / finest).astype(int)
        last = first + np.rint(widths / finest).astype(int)
        covering = np.zeros(last.max(axis=0), dtype=int)
        for cell, (lower, upper) in enumerate(zip(first, last)):
            covering[tuple(map(slice, lower, upper))] = cell
        found = covering[tuple(((points - origin) / finest).astype(int).T)]

        unit = (points - corners[found]) / widths[found]
        to_lagrange = np.linalg.inv(np.vander(gauss))
        values: Array = self.values.reshape(len(cells), -1)[found]
        for axis in range(self.dim):
            shapes = np.vander(unit[:, axis], n) @ to_lagrange
            values = np.einsum("pji,pi->pj", values.reshape(len(points), -1, n), shapes)
        return values[:, 0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Path)
    parser.add_argument("folders", type=Path, nargs="+")
    options = parser.parse_args()
    try:
        reference, *runs = (Run(folder) for folder in [options.reference, *options.folders])
    except OSError as error:
        parser.error(str(error))
    print(f"{'difference':>12}{'time share':>12}{'cells':>10}  folder")
    for folder, run in zip(options.folders, runs):
        difference = np.average(np.abs(run.at(reference.points) - reference.values),
                                weights=reference.weights)
        share = run.summary["stepping_seconds"] / reference.summary["stepping_seconds"]
        print(f"{difference:12.3e}{share:12.3f}{run.summary['cells']:10}  {folder}")


if __name__ == "__main__":
    main()
