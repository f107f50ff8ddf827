#!/usr/bin/python3
"""Measures the bow shock in one of step-67's VTU files, and draws the density on the mesh."""

import argparse
import base64
import xml.etree.ElementTree as ElementTree
import zlib
from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

Array = NDArray[np.float64]

CENTRE, RADIUS = 0.2, 0.05  # of the cylinder
FREE_PRESSURE = 1.3**2 / 1.4


def decode(element: ElementTree.Element, kind: str = "<f4") -> Array:
    """After 24 characters of sizes comes one block of zlib."""
    data = zlib.decompress(base64.b64decode((element.text or "").strip()[24:]))
    return np.asarray(np.frombuffer(data, kind), float)


def read(path: Path) -> dict[str, Array]:
    """x, y, the density and the pressure, by cell and by row and column of its points."""
    root = ElementTree.parse(path)
    n = round(decode(root.findall(".//DataArray[@Name='offsets']")[0], "<i4")[0] ** 0.5)

    def joined(pattern: str) -> Array:
        return np.concatenate([decode(element) for element in root.findall(pattern)])

    points = joined(".//Points/DataArray")
    fields = {"x": points[0::3], "y": points[1::3]}
    for name in ("density", "pressure"):
        fields[name] = joined(f".//DataArray[@Name='{name}']")
    return {name: values.reshape(-1, n, n) for name, values in fields.items()}


def stagnation_line(fields: dict[str, Array]) -> tuple[Array, Array]:
    """The distance from the nose in radii, ascending, and the pressure over the free stream's."""
    ahead = (abs(fields["y"] - CENTRE) < 0.03 * RADIUS) & (fields["x"] < CENTRE)
    distance = (CENTRE - fields["x"][ahead]) / RADIUS - 1
    order = np.argsort(distance)
    return distance[order], fields["pressure"][ahead][order] / FREE_PRESSURE


def stand_off(distance: Array, pressure: Array) -> float:
    """Where the pressure is half way up the normal shock's jump, from 1 to 31 / 3."""
    last = np.flatnonzero(pressure > 17 / 3)[-1]
    return float(np.interp(17 / 3, pressure[[last + 1, last]], distance[[last + 1, last]]))


def draw(fields: dict[str, Array], path: Path) -> None:
    figure = Figure(figsize=(11, 4.2), layout="constrained")
    x, y = fields["x"], fields["y"]
    corners = np.arange(x.size).reshape(x.shape)
    a, b, c, d = (corners[:, i:x.shape[1] - 1 + i, j:x.shape[1] - 1 + j].ravel()
                  for i in (0, 1) for j in (0, 1))
    triangles = np.concatenate([np.stack([a, b, d], 1), np.stack([a, d, c], 1)])
    whole, nose = figure.subplots(1, 2, width_ratios=[3, 1])
    for axes, box in ((whole, (0, 0.8, 0, 0.41)), (nose, (0.08, 0.24, 0.08, 0.32))):
        shown = axes.tripcolor(x.ravel(), y.ravel(), triangles, fields["density"].ravel(),
                               shading="gouraud", cmap="inferno", vmin=0, vmax=4.4)
        axes.axis(box)
        axes.set_aspect("equal")
    points = np.stack([x, y], -1)
    edges = [edge for i in (0, -1) for edge in (*points[:, i], *points[:, :, i])]
    nose.add_collection(LineCollection(edges, colors="white", linewidths=0.1))
    figure.colorbar(shown, label="density", shrink=0.8)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=Path("bow-shock.png"))
    options = parser.parse_args()
    fields = read(options.file)
    distance, pressure = stagnation_line(fields)
    print(f"stand-off {stand_off(distance, pressure):.3f} radii, "
          f"nose pressure {pressure[distance < 1e-3].mean():.2f}")
    draw(fields, options.output)


if __name__ == "__main__":
    main()
