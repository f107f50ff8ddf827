"""Builds deal.II's tutorials step-67 and step-76 from the installed examples, on noes's vector
lanes, as the baseline for speed. It needs the targets noes_matrix_free and noes_program."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from runs import PROGRAM

EXAMPLES = Path(os.environ.get("DEAL_II_EXAMPLES", "/usr/share/doc/libdeal.ii-doc/examples"))
TUTORIALS = ("step-67", "step-76")

PROJECT = """cmake_minimum_required(VERSION 3.22)
project(baseline C CXX)
find_package(noes REQUIRED)
find_library(matrix_free noes_matrix_free HINTS ${noes_DIR}/../..)
add_executable(baseline baseline.cc)
target_link_libraries(baseline noes::noes_core $<$<BOOL:${matrix_free}>:${matrix_free}>)
target_compile_options(baseline PRIVATE -O2 -funroll-loops -march=native -w)
"""

STAGES = 5  # of their low-storage Runge-Kutta method


@dataclass
class Result:
    seconds: float  # in the stages alone
    nanoseconds: float  # per node and stage
    error: float  # L2 of the density, per root of the volume


@dataclass(frozen=True)
class Baseline:
    tutorial: str
    dim: int
    degree: int
    points: int  # of its quadrature, in each direction. It comes with degree + 2

    def edits(self) -> list[tuple[str, str]]:
        """The vortex in a periodic box, with sizes from the environment and no pictures."""
        changes = [
            (r"(testcase +=) \d;", r"\1 0;"),
            (r"(dimension +=) 2;", rf"\1 {self.dim};"),
            (r"(fe_degree +=) 5;", rf"\1 {self.degree};"),
            (r"(n_q_points_1d +=) fe_degree \+ 2;", rf"\1 {self.points};"),
            (r"constexpr (\w+ int n_global_refinements) = \d;", r'\1 = atoi(getenv("LEVELS"));'),
            (r"constexpr (double final_time) .*;", r'\1 = atof(getenv("END_TIME"));'),
            (r"(constexpr double output_tick) .*;", r"\1 = 1e9;"),
            (r'(TimerOutput::Scope t\(timer, "output"\);)', r"return; \1"),
            (
                r"upper_right\);(\s+triangulation.refine_global\(2\);)",
                "upper_right, true); std::vector<GridTools::PeriodicFacePair<typename "
                "Triangulation<dim>::cell_iterator>> p; for (int d = 0; d < dim; ++d) "
                "GridTools::collect_periodic_faces<Triangulation<dim>>(triangulation, 2 * d, "
                r"2 * d + 1, d, p); triangulation.add_periodicity(p);\1",
            ),
            (r"(#include <fstream>)", r"\1\n#include <deal.II/grid/grid_tools.h>"),
        ]
        if self.dim == 3:
            # Its vortex is for 2D. Make it a column, as ours is.
            changes += [
                (r"(\(x - x0\)\.norm_square\(\))", r"\1 - x[2] * x[2]"),
                (r"(return density \* v;)", r"\1 else if (component == 3) return 0.;"),
            ]
        return changes

    def source(self) -> str:
        original = EXAMPLES / self.tutorial / f"{self.tutorial}.cc"
        if not original.exists():
            raise SystemExit(f"{original} is missing: install libdeal.ii-doc, or set "
                             "DEAL_II_EXAMPLES")
        source = original.read_text(encoding="utf-8")
        for pattern, replacement in self.edits():
            source, count = re.subn(pattern, replacement, source)
            if count != 1:
                raise SystemExit(f"this {self.tutorial} has {count} places that match {pattern}")
        source = source.replace("VectorizedArray<Number>", "VectorizedArray<Number, NOES_LANES>")
        return re.sub(r"((?:MatrixFree|Evaluation|InverseMassMatrix)<[^<>]*Number)>",
                      r"\1, noes::Lanes>", source)

    def build(self) -> Path:
        build = PROGRAM.parent
        folder = build / "baseline" / f"{self.tutorial}-{self.dim}d-{self.degree}-{self.points}"
        if not (folder / "baseline").exists():
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "baseline.cc").write_text(self.source(), encoding="utf-8")
            (folder / "CMakeLists.txt").write_text(PROJECT, encoding="utf-8")
            for command in (["cmake", ".", "-DCMAKE_BUILD_TYPE=Release",
                             f"-Dnoes_DIR={build}/source/cmake/noes"], ["cmake", "--build", "."]):
                subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        return folder / "baseline"

    def run(self, cells: int, end_time: float) -> Result:
        """`cells` a direction must be a power of two, at least 4."""
        sizes = {"LEVELS": str(cells.bit_length() - 3), "END_TIME": str(end_time)}
        log = subprocess.check_output([self.build()], env={**os.environ, **sizes}, text=True)
        steps, seconds = re.findall(r"rk time stepping total *\| *(\d+) *\| *([\d.e+-]+)s", log)[0]
        error = re.findall(r"error rho: *([^,]+),", log)[-1]
        work = (cells * (self.degree + 1)) ** self.dim * int(steps) * STAGES
        return Result(float(seconds), 1e9 * float(seconds) / work,
                      float(error) / 10 ** (self.dim / 2))
