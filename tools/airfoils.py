#!/usr/bin/python3
"""Times noes against SU2 to the drag of a NACA 0012, on one core of an idle machine.

Both refine the example's mesh. A code's limit is extrapolated from its two finest meshes. Its time
is that after which the drag stays so near to the limit, on the coarsest mesh that gets there.
"""

import argparse
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Sequence

import numpy as np

from runs import BUILD, NO_FILES, ROOT, markdown_table, replace_section, run

FOLDER = BUILD / "scratch" / "airfoils"

SU2_ITERATIONS = 400
SU2_COMMON = f"""
MESH_FILENAME= mesh.su2
MARKER_FAR= ( far )
MARKER_MONITORING= ( wing )
REF_AREA= 1
TIME_DISCRE_FLOW= EULER_IMPLICIT
NUM_METHOD_GRAD= GREEN_GAUSS
CFL_NUMBER= 5
CFL_ADAPT= YES
LINEAR_SOLVER= FGMRES
LINEAR_SOLVER_PREC= ILU
LINEAR_SOLVER_ERROR= 1e-2
LINEAR_SOLVER_ITER= 25
ITER= {SU2_ITERATIONS}
CONV_FIELD= DRAG
CONV_CAUCHY_ELEMS= 40
CONV_CAUCHY_EPS= 2e-6
HISTORY_OUTPUT= ( ITER, WALL_TIME, DRAG )
OUTPUT_FILES= NONE
"""


@dataclass
class Case:
    example: str
    geometry: str
    su2: str
    ours: Sequence[float]  # the meshes, by their cells a direction over the example's
    theirs: Sequence[float]


CASES = {
    "Laminar": Case("navier-stokes/naca0012", "naca0012-layer", """
SOLVER= NAVIER_STOKES
MACH_NUMBER= 0.5
REYNOLDS_NUMBER= 5000
VISCOSITY_MODEL= CONSTANT_VISCOSITY
MARKER_HEATFLUX= ( wing, 0 )
CONV_NUM_METHOD_FLOW= ROE
MUSCL_FLOW= YES
SLOPE_LIMITER_FLOW= NONE
""", (0.42, 0.5, 0.7, 1), (1.4, 1.7, 2, 2.8, 4, 5.6)),
    "Inviscid": Case("euler/naca0012", "naca0012", """
SOLVER= EULER
MACH_NUMBER= 0.8
AOA= 1.25
MARKER_EULER= ( wing )
CONV_NUM_METHOD_FLOW= JST
MGLEVEL= 3
""", (0.7, 1, 1.4), (1.4, 2, 2.8)),
}


@dataclass
class History:
    fineness: float
    drag: Any  # after each iteration
    seconds: Callable[[int], float]  # of so many iterations


def make_mesh(case: Case, fineness: float, order: int, file: Path) -> None:
    def refined(match: re.Match[str]) -> str:
        old = int(match[1]) - 1
        new = round(old * fineness)
        growth = f"{match[2]}{float(match[3]) ** (old / new)}" if match[2] else ""
        return f"}} = {new + 1}{growth}"

    text = (ROOT / f"prm/meshes/{case.geometry}.geo").read_text(encoding="utf-8")
    text = re.sub(r"} = (\d+)(?:( Using Progression )([\d.]+))?", refined, text)
    script = file.with_suffix(".geo")
    script.write_text(f"{text}Mesh.ElementOrder = {order}; Mesh.MeshSizeFactor = 1/{fineness};\n")
    subprocess.run(["gmsh", "-2", script, "-o", file], check=True, stdout=subprocess.DEVNULL)


def ours(case: Case, fineness: float) -> History:
    mesh = FOLDER / f"{case.geometry}-{fineness}.msh"
    make_mesh(case, fineness, 2, mesh)
    settings = {**NO_FILES, "Mesh/File": mesh, "Steady/Tolerance": 1e-6, "Maximum steps": 40}
    forces = run(case.example, settings).table("forces.csv")
    return History(fineness, forces["drag_coefficient"][1:],
                   lambda n: float(run(case.example, {**settings, "Maximum steps": n})
                                   .summary["stepping_seconds"]))


def theirs(program: str, case: Case, fineness: float) -> History:
    """With the highest CFL number at which it converges."""
    make_mesh(case, fineness, 1, FOLDER / "mesh.su2")
    for cfl in 1000, 300, 100:
        (FOLDER / "case.cfg").write_text(
            f"{SU2_COMMON}{case.su2}CFL_ADAPT_PARAM= ( 0.1, 2, 5, {cfl} )\n")
        process = subprocess.run([program, "case.cfg"], cwd=FOLDER, capture_output=True,
                                 env={**os.environ, "OMP_NUM_THREADS": "1"}, check=False)
        table: Any = np.genfromtxt(FOLDER / "history.csv", delimiter=",", names=True)
        if process.returncode == 0 and len(table) < SU2_ITERATIONS:
            break
    process.check_returncode()
    return History(fineness, table["CD"], lambda n: float(table["Timesec"][:n].sum()))


def row_of(histories: Sequence[History], order: int) -> list[str]:
    coarse, fine = histories[-2:]
    limit = fine.drag[-1] + ((fine.drag[-1] - coarse.drag[-1])
                             / ((fine.fineness / coarse.fineness)**order - 1))
    print(*(f"{h.fineness}: {h.drag[-1]:.6f} in {len(h.drag)}," for h in histories), flush=True)
    row = [f"{limit:.5f}"]
    for tolerance in 1e-2, 1e-3:
        is_far = [np.abs(h.drag / limit - 1) > tolerance for h in histories]
        first = max((i + 1 for i, far in enumerate(is_far) if far[-1]), default=0)
        if first == len(histories):
            row.append(f"over {fine.seconds(len(fine.drag)):.0f} s")
        else:
            n_iterations = max(np.flatnonzero(is_far[first]), default=-1) + 2
            row.append(f"{histories[first].seconds(n_iterations):.2g} s")
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("su2", help="the path of SU2_CFD")
    options = parser.parse_args()
    FOLDER.mkdir(parents=True, exist_ok=True)
    rows = []
    for name, case in CASES.items():
        rows += [[name, "noes, k = 2", *row_of([ours(case, f) for f in case.ours], 2)],
                 [name, "SU2", *row_of([theirs(options.su2, case, f) for f in case.theirs], 2)]]
        print(*rows[-2:], flush=True)
    replace_section(ROOT / "doc" / "performance.md", "airfoils",
                    markdown_table(["Flow", "Code", "Its limit", "To 1%", "To 0.1%"], rows))


if __name__ == "__main__":
    main()
