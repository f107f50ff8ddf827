#!/usr/bin/python3
"""Turns an output folder of noes into a PNG: profiles in 1D, a field in 2D, a slice in 3D."""

import argparse
import csv
import sys
import zlib
from pathlib import Path
from xml.etree.ElementTree import ParseError

import numpy as np
from matplotlib import colors, rcParams
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

import raster
from frames import DIAGNOSTICS, Array, FolderError, Solution, read_csv, read_solution

DPI = 100
MARGINS = 190  # pixels beside a field, for the labels and the colour bar
LOG_DECADES = 8  # the most that a logarithmic colour scale spans unless it is given a range


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folders", nargs="+", type=Path, metavar="FOLDER",
        help="an output folder; several are drawn together in 1D, and as curves")
    add("-o", "--output", type=Path, help="the picture (default: FOLDER/plot.png)")
    add("-v", "--variable", action="append",
        help="rho, u, p, speed, schlieren, level, indicator, ...; in 1D it may be repeated")
    add("--entropy", action="store_true", help="the total entropy over time")
    add("--residual", action="store_true", help="the residual of a steady run over its steps")
    add("--surface", metavar="NAME", help="p, cp, cf, heat_flux, ... along a surface, over x")
    add("--frame", type=int, help="the frame's number, from 0 (default: the last)")
    add("--log", action="store_true", help="a logarithmic scale")
    add("--range", nargs=2, type=float, metavar=("LOW", "HIGH"), help="the ends of the scale")
    add("--zoom", nargs="+", type=float, metavar="X", help="the window: X0 X1, or X0 X1 Y0 Y1")
    add("--contours", type=int, default=0, metavar="N", help="draw N contour lines")
    add("--mesh", action="store_true", help="draw the cells over the solution")
    add("--slice", default="z", metavar="AXIS[=AT]",
        help="the plane in 3D, such as y=0.25 (default: z, in the middle)")
    add("--colormap", help="a name from matplotlib, or 'none' for contours or cells alone")
    add("--label", action="append", help="a folder's name in the legend, once for each")
    add("--title", help="in place of the folder's name and the time")
    add("--width", type=int, default=1000, help="in pixels (default: 1000)")
    options = parser.parse_args()
    if options.zoom and (len(options.zoom) not in (2, 4) or min(np.diff(options.zoom)[::2]) <= 0):
        parser.error("--zoom takes X0 X1, or X0 X1 Y0 Y1, each pair rising")
    if options.slice.partition("=")[0] not in ("x", "y", "z"):
        parser.error("--slice takes x, y or z, or a plane such as y=0.25")
    if not 300 <= options.width <= 10000:
        parser.error("--width must be between 300 and 10000")
    if options.label and len(options.label) != len(options.folders):
        parser.error("give one --label for each folder")
    options.label = options.label or [
        folder.resolve().name.replace("$", r"\$") for folder in options.folders]
    return options


def new_figure(options: argparse.Namespace, height: float) -> Figure:
    return Figure(figsize=(options.width / DPI, height / DPI), dpi=DPI, layout="constrained")


def title(options: argparse.Namespace, time: float) -> str:
    name = f"{options.label[0]}, " if len(options.folders) == 1 else ""
    return str(options.title) if options.title is not None else f"{name}t = {time:.4g}"


def plot_curves(options: argparse.Namespace, curves: list[tuple[Array, Array]], style: str,
                **settings: str) -> Figure:
    """One curve for each folder."""
    figure = new_figure(options, 0.5 * options.width)
    axes = figure.subplots()
    for (x, y), label in zip(curves, options.label):
        axes.plot(x, y, style, markersize=3, label=label)
    axes.set(title=options.title, **settings)
    if options.zoom:
        axes.set_xlim(options.zoom[:2])
    if options.range:
        axes.set_ylim(options.range)
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def plot_history(options: argparse.Namespace) -> Figure:
    histories = [read_csv(folder / "history.csv") for folder in options.folders]
    if options.entropy:
        curves = [(rows["time"], rows["entropy"] - rows["entropy"][0]) for rows in histories]
        return plot_curves(options, curves, "-", xlabel="t",
                           ylabel="total entropy, less that at the start")
    if not all("residual" in rows for rows in histories):
        raise FolderError("only a steady run has a residual")
    curves = [(rows["step"], rows["residual"]) for rows in histories]
    return plot_curves(options, curves, "-", xlabel="step", ylabel="residual", yscale="log")


def plot_surface(options: argparse.Namespace) -> Figure:
    """With dots, for a surface may be in pieces. As is the custom, cp falls upwards."""
    name = options.variable[0] if options.variable else "p"
    curves = []
    for folder in options.folders:
        with open(folder / "surfaces.csv", encoding="utf-8", newline="") as file:
            rows = [row for row in csv.DictReader(file) if row["surface"] == options.surface]
        if not rows or name not in rows[0]:
            raise FolderError(f"{folder} has no {name} on a surface {options.surface}")
        x, y = np.array([(row["x"], row[name]) for row in rows], dtype=float).T
        curves.append((x, y))
    figure = plot_curves(options, curves, ".", xlabel="x", ylabel=f"{name} on {options.surface}")
    if name == "cp":
        figure.axes[0].invert_yaxis()
    return figure


def plot_profiles(options: argparse.Namespace, solutions: list[Solution]) -> Figure:
    first = solutions[0]
    names = options.variable or [name for name in first.fields if name not in DIAGNOSTICS]
    exact_file = options.folders[0] / "exact.csv"
    exact = read_csv(exact_file) if first.is_final and exact_file.exists() else {}
    left, right = options.zoom[:2] if options.zoom else (first.points.min(), first.points.max())

    figure = new_figure(options, options.width * (0.55 if len(names) == 1 else 0.25 * len(names)))
    panels = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(panels, names):
        def draw(x: Array, y: Array, **style: object) -> None:
            # Only what is in the window may set the vertical scale.
            start, stop = np.searchsorted(x, [left, right])
            window = slice(max(start - 1, 0), stop + 1)
            axes.plot(x[window], y[window], **style)

        if name in exact:
            draw(exact["x"], exact[name], color="black", linewidth=0.8, label="exact", zorder=3)
        for solution, label in zip(solutions, options.label):
            draw(solution.points[:, 0], solution.field(name), linewidth=1.8, label=label)
        axes.set(ylabel=name, yscale="log" if options.log else "linear", xlim=(left, right))
        if limits := options.range or (options.zoom or [])[2:]:
            axes.set_ylim(limits)
        if options.mesh:
            axes.vlines(first.faces(), 0, 1, transform=axes.get_xaxis_transform(), color="black",
                        linewidth=0.15)
        else:
            axes.grid(alpha=0.3)
    panels[0].set_title(title(options, first.time))
    panels[0].legend()
    panels[-1].set_xlabel("x")
    return figure


def colour_scale(options: argparse.Namespace, image: Array) -> colors.Normalize:
    low, high = options.range or (np.nanmin(image), np.nanmax(image))
    if not options.log:
        # Frames hold 7 digits, so a smaller spread is noise.
        spread = max(high - low, 1e-5 * abs(high)) or 1.0
        return colors.Normalize(low, low + spread)
    if not options.range:
        low = max(low, high * 10.0 ** -LOG_DECADES)
    if low <= 0:
        raise FolderError("--log needs positive values")
    return colors.LogNorm(low, high)


def plot_field(options: argparse.Namespace, solution: Solution) -> Figure:
    name = options.variable[0] if options.variable else next(iter(solution.fields))
    values = solution.field(name)
    cells = raster.cells_of(solution, values)
    axis_names, heading = "xy", title(options, solution.time)
    if solution.dimension == 2:
        patches = raster.flat_patches(cells)
    else:
        normal, _, at = options.slice.partition("=")
        heights = solution.points[:, "xyz".index(normal)]
        position = float(at) if at else float(heights.min() + heights.max()) / 2
        patches = raster.slice_patches(cells, "xyz".index(normal), position)
        axis_names = "xyz".replace(normal, "")
        heading += f", {normal} = {position:.4g}" if options.title is None else ""

    lower, upper = patches[..., :2].min(axis=(0, 1, 2)), patches[..., :2].max(axis=(0, 1, 2))
    for axis, ends in enumerate(np.reshape(options.zoom or [], (-1, 2))):
        lower[axis], upper[axis] = ends
    true_aspect = float((upper[1] - lower[1]) / (upper[0] - lower[0]))
    aspect = min(max(true_aspect, 0.1), 4.0)  # a thinner window is stretched
    width = round((options.width - MARGINS) / max(1.0, aspect))
    image = raster.rasterize(patches, lower, upper, (width, round(width * aspect)))
    if np.isnan(image).all():
        raise FolderError("the window holds no part of the mesh")
    image = image.clip(values.min(), values.max())

    figure = new_figure(options, width * aspect + 85)
    figure.set_figwidth((width + MARGINS) / DPI)
    axes = figure.subplots()
    extent = (lower[0], upper[0], lower[1], upper[1])
    scale = colour_scale(options, image)
    if options.colormap != "none":
        colormap = options.colormap or ("gray" if name == "schlieren" else "viridis")
        shown = axes.imshow(image.clip(scale.vmin), colormap, scale, origin="lower", extent=extent)
        bar = axes.inset_axes([1 + 15 / width, 0, 20 / width, 1])
        figure.colorbar(shown, cax=bar, label=name)
    if options.contours > 0:
        levels = scale.inverse((np.arange(options.contours) + 0.5) / options.contours)
        axes.contour(image, levels, colors="black", linewidths=0.5, linestyles="solid",
                     origin="lower", extent=extent)
    if options.mesh:
        edges = raster.edges_of(raster.visible(patches, lower, upper))
        axes.plot(edges[:, 0], edges[:, 1], color="black", linewidth=0.15)
    axes.set(xlim=extent[:2], ylim=extent[2:], xlabel=axis_names[0], ylabel=axis_names[1],
             title=heading, aspect=aspect / true_aspect)
    return figure


def plot(options: argparse.Namespace) -> Figure:
    if options.entropy or options.residual:
        return plot_history(options)
    if options.surface:
        return plot_surface(options)
    solutions = [read_solution(folder, options.frame) for folder in options.folders]
    if all(solution.dimension == 1 for solution in solutions):
        return plot_profiles(options, solutions)
    if len(solutions) > 1 or len(options.variable or []) > 1:
        raise FolderError("in 2D and 3D, a picture shows one variable of one folder")
    return plot_field(options, solutions[0])


def save(figure: Figure, path: Path) -> None:
    """With a palette, the file is about a third as large."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    picture.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(
        path, "PNG", optimize=True)


def main() -> int:
    options = parse_arguments()
    rcParams["agg.path.chunksize"] = 20000
    path = options.output or options.folders[0] / "plot.png"
    try:
        save(plot(options), path)
    except (FolderError, OSError, ValueError, ParseError, zlib.error) as error:
        print(f"plot: {error}", file=sys.stderr)
        return 2
    print(path)
    return 0


if __name__ == "__main__":
    sys.exit(main())
