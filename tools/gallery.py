#!/usr/bin/python3
"""Runs the examples, draws them, and rewrites doc/gallery.md with the command for each picture."""

import argparse
import shlex
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

from runs import FEW_FILES, ROOT, Settings, arguments, kept

PAGE = ROOT / "doc" / "gallery.md"
PICTURES = ROOT / "doc" / "pictures"
WIDTH = "700"

INTRODUCTION = """# Gallery

The examples of `prm/` at their full size, with the default scheme at degree 2 unless a command says
otherwise. `tools/gallery.py` reruns them and writes this page.
"""


@dataclass
class Picture:
    name: str
    title: str
    runs: list[tuple[str, Settings]]
    options: list[str] = field(default_factory=list)


def single(name: str, title: str, case: str, options: str = "") -> Picture:
    return Picture(name, title, [(case, {})], options.split())


def labels(*names: str) -> list[str]:
    return [word for name in names for word in ("--label", name)]


PUBLISHED: Settings = {"Scheme/Viscosity": "published"}

GALLERY = [
    single("step", "A step, advected once around", "scalar/linear-step"),
    single("burgers", "Burgers' shock", "scalar/burgers-shock"),
    single("burgers-entropy", "Its total entropy", "scalar/burgers-shock", "--entropy"),
    Picture("buckley-leverett-1", "Buckley-Leverett from −3 to 3",
            [("scalar/buckley-leverett-1", {}), ("scalar/buckley-leverett-1", PUBLISHED)],
            labels("automatic", "published")),
    Picture("buckley-leverett-2", "Buckley-Leverett from 2 to −2",
            [("scalar/buckley-leverett-2", {}), ("scalar/buckley-leverett-2", PUBLISHED)],
            labels("automatic", "published")),
    single("burgers-2d", "Burgers in 2D", "scalar/burgers-2d-shock"),
    single("kpp", "The KPP spiral", "scalar/kpp"),
    single("kpp-entropy", "Its total entropy", "scalar/kpp", "--entropy"),
    Picture("sod", "Sod's shock tube", [("euler/sod", {}), ("euler/sod", PUBLISHED)],
            ["-v", "rho", *labels("automatic", "published")]),
    Picture("shu-osher", "Shu and Osher's shock in a density wave",
            [("euler/shu-osher", {"Mesh/Cells": 3200}), ("euler/shu-osher", {})],
            ["-v", "rho", *labels("3200 cells", "200 cells")]),
    single("blast-waves", "Two blast waves", "euler/blast-waves", "-v rho"),
    Picture("leblanc", "Leblanc's shock tube",
            [("euler/leblanc", {}), ("euler/leblanc", {"Mesh/Cells": 6400})],
            ["-v", "rho", "--log", *labels("800 cells", "6400 cells")]),
    single("dam-break", "A dam break onto a nearly dry bed", "shallow-water/dam-break-dry"),
    single("jet", "The Mach 2000 jet", "euler/jet", "--log"),
    single("wedge", "A wedge at Mach 3", "euler/wedge", "--mesh"),
    single("cylinder", "A cylinder at Mach 3", "euler/cylinder", "-v p --contours 20"),
    single("forward-step", "The Mach 3 forward step", "euler/forward-step", "--contours 30"),
    single("blast-3d", "Sedov's blast in 3D", "euler/blast-3d", "--mesh --slice z=0.01"),
    Picture("double-mach-adaptive", "The double Mach reflection on an adaptive mesh",
            [("euler/double-mach-adaptive", {"Output/Table": "true"})],
            "--mesh --zoom 0 3 0 1".split()),
    Picture("double-mach", "The double Mach reflection on 960 × 240 cells",
            [("euler/double-mach", {"Output/Table": "true"})],
            "--contours 30 --zoom 2 2.9 0 0.55".split()),
    single("riemann-2d", "A Riemann problem in 2D", "euler/riemann-2d"),
    single("rayleigh-taylor", "Rayleigh-Taylor", "euler/rayleigh-taylor"),
    single("orszag-tang", "The Orszag-Tang vortex", "mhd/orszag-tang"),
    single("valley", "A flood in a dry valley", "shallow-water/valley", "--mesh"),
    single("naca0012", "NACA 0012 at Mach 0.8", "euler/naca0012",
           "-v mach --contours 30 --zoom -0.3 1.4 -0.4 0.8"),
    single("viscous-tube", "The viscous shock tube", "navier-stokes/shock-tube",
           "--contours 25 --zoom 0.4 1 0 0.3"),
]


def folders(picture: Picture, ranks: int) -> list[Path]:
    return [kept(case, {**settings, **FEW_FILES}, ranks).folder
            for case, settings in picture.runs]


def draw(picture: Picture, ranks: int) -> None:
    PICTURES.mkdir(exist_ok=True)
    options = [*picture.options, "--width", WIDTH, "--title", picture.title]
    if len(picture.runs) == 1:
        options += labels("noes")
    plot = [sys.executable, ROOT / "tools" / "plot.py", *folders(picture, ranks), *options]
    subprocess.run([*map(str, plot), "-o", PICTURES / f"{picture.name}.png"], check=True)


def section(picture: Picture) -> str:
    outputs = "ab"[: len(picture.runs)]
    commands = [
        ["./run", *arguments(*run), "--output", output]
        for run, output in zip(picture.runs, outputs)
    ] + [["./run", "plot", *outputs, *picture.options]]
    lines = "".join(f"    {shlex.join(command)}\n" for command in commands)
    return f"\n## {picture.title}\n\n![{picture.title}](pictures/{picture.name}.png)\n\n{lines}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the pictures to draw (default: all)")
    parser.add_argument("--ranks", type=int, default=1)
    options = parser.parse_args()
    names = options.names
    if unknown := set(names) - {picture.name for picture in GALLERY}:
        parser.error(f"there is no picture {', '.join(unknown)}")

    for picture in GALLERY:
        if picture.name in names or not names:
            draw(picture, options.ranks)
    drawn = [picture for picture in GALLERY if (PICTURES / f"{picture.name}.png").exists()]
    PAGE.write_text(INTRODUCTION + "".join(map(section, drawn)), encoding="utf-8")


if __name__ == "__main__":
    main()
