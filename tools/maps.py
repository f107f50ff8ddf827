#!/usr/bin/python3
"""Draws the four maps of a flood, from a run's ESRI ASCII grids."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

COLOURS = {"max_depth": "Blues", "max_speed": "magma_r", "max_surface": "terrain",
           "arrival_time": "viridis"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="an output folder")
    parser.add_argument("-o", "--output", type=Path, help="the picture (default: FOLDER/maps.png)")
    options = parser.parse_args()

    figure = Figure(figsize=(12, 5.4), layout="constrained")
    for axes, (name, colours) in zip(figure.subplots(2, 2).flat, COLOURS.items()):
        path = options.folder / "maps" / f"{name}.asc"
        if not path.exists():
            raise SystemExit(f"there is no {path}; a GIS opens the maps of a GeoTIFF")
        columns, rows, x, y, size, no_data = np.loadtxt(path, usecols=1, max_rows=6)
        values = np.loadtxt(path, skiprows=6, ndmin=2)
        is_dry = (values == no_data) | (values == 0) & (name in ("max_depth", "max_speed"))
        image = axes.imshow(np.where(is_dry, np.nan, values), cmap=colours,
                            extent=(x, x + columns * size, y, y + rows * size))
        axes.set(title=name, facecolor="0.85")
        figure.colorbar(image, shrink=0.7)
    figure.savefig(options.output or options.folder / "maps.png", dpi=90)


if __name__ == "__main__":
    main()
