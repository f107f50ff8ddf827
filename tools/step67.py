"""Builds deal.II's tutorial step-67 from the installed examples, as the baseline for speed."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from runs import BUILD

EXAMPLES = Path(os.environ.get("DEAL_II_EXAMPLES", "/usr/share/doc/libdeal.ii-doc/examples"))

PROJECT = """cmake_minimum_required(VERSION 3.22)
find_package(deal.II REQUIRED HINTS $ENV{DEAL_II_DIR})
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
deal_ii_initialize_cached_variables()
project(baseline)
add_executable(baseline baseline.cc)
deal_ii_setup_target(baseline)
target_compile_options(baseline PRIVATE -march=native -g0 -w)
"""

STAGES = 5  # of its low-storage Runge-Kutta method


@dataclass
class Result:
    seconds: float  # in the stages alone
    nanoseconds: float  # per node and stage
    error: float  # L2 of the density, per root of the volume


def edits(dim: int, degree: int) -> list[tuple[str, str]]:
    """Sizes come from the environment, and no picture is written. The solver is left alone."""
    changes = [
        (r"(dimension +=) 2;", rf"\1 {dim};"),
        (r"(fe_degree +=) 5;", rf"\1 {degree};"),
        (r"constexpr (\w+ int n_global_refinements) = 3;", r'\1 = atoi(getenv("REFINEMENTS"));'),
        (r"constexpr (double final_time) .*;", r'\1 = atof(getenv("END_TIME"));'),
        (r"(constexpr double output_tick) .*;", r"\1 = 1e9;"),
        (r'(TimerOutput::Scope t\(timer, "output"\);)', r"return; \1"),
    ]
    if dim == 3:
        # Its vortex is for 2D. Make it a column in a periodic box, as ours is.
        changes += [
            (r"(\(x - x0\)\.norm_square\(\))", r"\1 - x[2] * x[2]"),
            (r"(return density \* v;)", r"\1 else if (component == 3) return 0.;"),
            (
                r"upper_right\);(\s+triangulation.refine_global\(2\);)",
                "upper_right, true); std::vector<GridTools::PeriodicFacePair<typename "
                "Triangulation<dim>::cell_iterator>> p; for (int d = 0; d < dim; ++d) "
                "GridTools::collect_periodic_faces<Triangulation<dim>>(triangulation, 2 * d, "
                r"2 * d + 1, d, p); triangulation.add_periodicity(p);\1",
            ),
            (r"(#include <fstream>)", r"\1\n#include <deal.II/grid/grid_tools.h>"),
        ]
    return changes


def build(dim: int, degree: int) -> Path:
    folder = BUILD / "step-67" / f"{dim}d-degree-{degree}"
    if (folder / "baseline").exists():
        return folder / "baseline"

    original = EXAMPLES / "step-67" / "step-67.cc"
    if not original.exists():
        raise SystemExit(f"{original} is missing: install libdeal.ii-doc, or set DEAL_II_EXAMPLES")
    source = original.read_text(encoding="utf-8")
    for pattern, replacement in edits(dim, degree):
        source, count = re.subn(pattern, replacement, source)
        if count != 1:
            raise SystemExit(f"this version of step-67 has {count} places that match {pattern}")

    folder.mkdir(parents=True, exist_ok=True)
    (folder / "baseline.cc").write_text(source, encoding="utf-8")
    (folder / "CMakeLists.txt").write_text(PROJECT, encoding="utf-8")
    for command in (["cmake", "."], ["cmake", "--build", "."]):
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return folder / "baseline"


def run(dim: int, degree: int, cells: int, end_time: float) -> Result:
    """`cells` a direction must be a power of two, at least 4."""
    sizes = {"REFINEMENTS": str(cells.bit_length() - 3), "END_TIME": str(end_time)}
    log = subprocess.check_output([build(dim, degree)], env={**os.environ, **sizes}, text=True)
    steps, seconds = re.findall(r"rk time stepping total *\| *(\d+) *\| *([\d.e+-]+)s", log)[0]
    error = re.findall(r"error rho: *([^,]+),", log)[-1]
    work = (cells * (degree + 1)) ** dim * int(steps) * STAGES
    return Result(float(seconds), 1e9 * float(seconds) / work, float(error) / 10 ** (dim / 2))
