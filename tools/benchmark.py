#!/usr/bin/python3
"""Times noes against deal.II's step-67 and step-76, and rewrites the tables of doc/performance.md.

Run it on an idle machine. The contenders of a table take turns, and each figure is a median.
"""

import argparse
import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import median
from typing import Callable, Mapping

from baseline import TUTORIALS, Baseline
from runs import NO_FILES, ROOT, Run, Settings, markdown_table, replace_section, run

PAGE = ROOT / "doc" / "performance.md"
VORTEX, VORTEX_3D = "euler/vortex", "tools/cases/vortex-3d.prm"
Timer = Callable[[], float]


def timed_run(case: str, settings: Settings, steps: int, ranks: int = 1) -> Run:
    bare = {"Exact solution/Type": "none", "Output/Table": "false", "Maximum steps": steps}
    return run(case, {**bare, **NO_FILES, **settings}, ranks)


def ours(case: str, settings: Settings, steps: int, ranks: int = 1) -> Timer:
    return lambda: timed_run(case, settings, steps, ranks).nanoseconds


def theirs(baseline: Baseline, cells: int, end_time: float) -> Timer:
    baseline.build()
    return lambda: baseline.run(cells, end_time).nanoseconds


def square(cells: int) -> Settings:
    return {"Mesh/Cells": f"{cells}, {cells}"}


def in_turn(timers: Mapping[str, Timer], rounds: int) -> dict[str, float]:
    results = [{name: timer() for name, timer in timers.items()} for _ in range(rounds)]
    return {name: median(result[name] for result in results) for name in timers}


def against_baseline(rounds: int) -> str:
    """Each run takes about half a second."""
    rows = []
    for dim, k, case, cells, steps, end_time in ((2, 2, VORTEX, 128, 100, 0.1),
                                                 (3, 3, VORTEX_3D, 16, 20, 0.15)):
        timers = {f"{tutorial} {extra}": theirs(Baseline(tutorial, dim, k, k + extra), cells,
                                                end_time)
                  for extra in (2, 1) for tutorial in TUTORIALS}
        own = ours(case, {"Mesh/Cells": cells, "Scheme/Degree": k}, steps)
        t = in_turn({**timers, "noes": own}, rounds)
        rows.append([f"{dim}D, {cells}{'²³'[dim - 2]}, k = {k}", f"{t['noes']:.1f} ns",
                     *(f"{t[name] / t['noes']:.2f}" for name in timers)])
    return markdown_table(["Vortex", "noes", *TUTORIALS,
                           *(f"{tutorial}, k + 1 points" for tutorial in TUTORIALS)], rows)


def against_first(title: str, times: Mapping[str, float]) -> str:
    (first, unit), *others = times.items()
    rows = [[name, f"{x / unit:.2f}"] for name, x in others]
    return markdown_table([title, f"Over {first}"], rows)


def cost_of_laws(rounds: int) -> str:
    return against_first("128², k = 2", in_turn({
        "the vortex": ours(VORTEX, square(128), 100),
        "With the source `-0.1*rho*u`": ours(
            VORTEX, {**square(128), "Source/Expression": "0; -0.1*rho*u; 0; 0"}, 60),
        "With gravity": ours(VORTEX, {**square(128), "Equation/Potential": "0.1*sin(pi*y/5)"}, 40),
        "With viscosity": ours(VORTEX, {**square(128), "Equation/Name": "navier-stokes"}, 50),
        "MHD: the Alfvén wave": ours("mhd/alfven", square(128), 30),
        "Shallow water on a flat bottom": ours("tools/cases/flat-water.prm", {}, 80),
        "Burgers": ours("scalar/burgers-2d-shock", square(128), 200),
        "KPP": ours("scalar/kpp", square(128), 200),
    }, rounds))


def cost_of_cases(rounds: int) -> str:
    uniform: Settings = {"Mesh/Cells": 24, "Adaptation/Levels": 0}
    return against_first("Euler, at k = 2 unless it says", in_turn({
        "the vortex on 128²": ours(VORTEX, square(128), 100),
        **{f"Vortex, 128², k = {k}": ours(VORTEX, {**square(128), "Scheme/Degree": k},
                                          700 // (k + 1) ** 2) for k in (1, 3, 4)},
        "Vortex, 512²": ours(VORTEX, square(512), 8),
        "Double Mach, 120 × 30, to the end": ours(
            "euler/double-mach", {"Mesh/Cells": "120, 30"}, 0),
        "Cylinder, 80 × 256 curved cells": ours("euler/cylinder", {"Mesh/Refinements": 4}, 40),
        "Vortex, 24³": ours(VORTEX_3D, uniform, 20),
        "Blast, 24³": ours("euler/blast-3d", uniform, 40),
    }, rounds))


def longer_steps(rounds: int) -> str:
    def solve(case: str, cells: int, stepper: str) -> Run:
        return run(case, {"Mesh/Cells": cells, "Scheme/Stepper": stepper, **NO_FILES})

    rows = []
    for name, case, cells in (("Vortex, 64²", VORTEX, 64), ("Sod, 1000 cells", "euler/sod", 1000),
                              ("Lax, 1000 cells", "euler/lax", 1000)):
        pairs = [[solve(case, cells, stepper) for stepper in ("ssp43", "ssp83")]
                 for _ in range(rounds)]
        time = median(b.summary["stepping_seconds"] / a.summary["stepping_seconds"]
                      for a, b in pairs)
        rows.append([name, f"{time:.2f}", f"{pairs[0][1].error() / pairs[0][0].error():.2f}"])
    return markdown_table(["`ssp83` over `ssp43`, k = 2", "Time", "Error"], rows)


def two_ranks(rounds: int) -> str:
    """Two separate runs show how much the cores slow each other, with nothing to exchange."""
    settings, steps = square(512), 15

    def side_by_side() -> float:
        with ProcessPoolExecutor(2) as pool:
            runs = [pool.submit(timed_run, VORTEX, settings, steps) for _ in range(2)]
            return max(each.result().nanoseconds for each in runs) / 2

    t = in_turn({"One rank": ours(VORTEX, settings, steps),
                 "Two ranks": ours(VORTEX, settings, steps, ranks=2),
                 "Two runs of one rank, side by side": side_by_side}, rounds)
    one = t.pop("One rank")
    return markdown_table(["Vortex, 512², k = 2", "Efficiency"],
                          [[name, f"{one / x / 2:.0%}"] for name, x in t.items()])


def adaptive_on_two_ranks(_rounds: int) -> str:
    one, two = (timed_run("euler/double-mach-adaptive", {}, 0, ranks) for ranks in (1, 2))
    times = {"In steps": [each.summary["stepping_seconds"] for each in (one, two)],
             "From start to exit": [one.seconds, two.seconds]}
    rows = [[name, f"{a:.0f} s", f"{b:.0f} s", f"{a / b / 2:.0%}"]
            for name, (a, b) in times.items()]
    return markdown_table(["Adaptive double Mach", "One rank", "Two ranks", "Efficiency"], rows)


def cost_of_viscosity(rounds: int) -> str:
    setups: dict[str, tuple[str, Settings, int]] = {
        "Linear sine, 512 cells, k = 2": (
            "scalar/linear-sine", {"Mesh/Cells": 512, "End time": 60}, 0),
        "Vortex, 128², k = 2": (VORTEX, square(128), 50),
        "Vortex, 16³, k = 3": (VORTEX_3D, {"Scheme/Degree": 3}, 15),
    }
    rows = []
    for name, (case, settings, steps) in setups.items():
        t = in_turn({
            viscosity: ours(case, {**settings, "Scheme/Viscosity": viscosity, "Scheme/c0": 1e-4},
                            steps)
            for viscosity in ("none", "automatic", "published")
        }, rounds)
        rows.append([name, *(f"+{t[key] / t['none'] - 1:.0%}"
                             for key in ("automatic", "published"))])
    return markdown_table(["Over `none`", "`automatic`", "`published`"], rows)


def sizes(rounds: int) -> str:
    small, large = (timed_run(VORTEX, square(n), 1) for n in (128, 512))
    nodes = large.summary["nodes"]
    growth = (large.peak_bytes - small.peak_bytes) / (nodes - small.summary["nodes"])
    set_up = median(4 * (each.seconds / each.summary["stepping_seconds"] - 1)
                    for each in (timed_run(VORTEX, square(768), 4) for _ in range(rounds)))
    sod = median(run("euler/sod", {}).seconds for _ in range(rounds))
    return markdown_table(["Quantity", "Measured"], [
        ["Peak memory of the vortex at 512², k = 2", f"{large.peak_bytes / nodes:.0f} B a node"],
        ["Its growth from 128² to 512²", f"{growth:.0f} B a node"],
        ["The vortex at 768²: all but its steps, from start to exit", f"{set_up:.0f} steps"],
        ["`sod.prm` from start to exit, with all its output", f"{sod:.2f} s"],
    ])


def seconds_to_reach(target: float, solve: Callable[[int], tuple[float, float]]) -> float:
    """Doubles the cells until the error is below `target`, and interpolates in log-log."""
    cells, (seconds, error) = 16, solve(16)
    while True:
        cells *= 2
        finer_seconds, finer_error = solve(cells)
        if finer_error <= target:
            share = math.log(error / target) / math.log(error / finer_error)
            return float(seconds * (finer_seconds / seconds) ** share)
        seconds, error = finer_seconds, finer_error


def time_to_accuracy(_rounds: int) -> str:
    def solve(degree: int, cells: int) -> tuple[float, float]:
        result = run(VORTEX, {**square(cells), "Scheme/Degree": degree, "End time": 1, **NO_FILES})
        return result.summary["stepping_seconds"], result.error("L2")

    def solve_with_baseline(degree: int, cells: int) -> tuple[float, float]:
        result = Baseline("step-76", 2, degree, degree + 1).run(cells, 1)
        return result.seconds, result.error

    rows = [
        [name, degree, f"{seconds_to_reach(1e-6, partial(solver, degree)):.2f} s"]
        for name, solver, degrees in (("noes", solve, (4, 6)),
                                      ("step-76", solve_with_baseline, (4, 6)))
        for degree in degrees
    ]
    return markdown_table(["Solver", "k", "Time in steps"], rows)


def adaptive_time_to_error(_rounds: int) -> str:
    def solve(case: str, more: Settings, start: float, cells: int) -> tuple[float, float]:
        levels = max(round(math.log2(cells / min(start, cells))), 0)
        mesh = {"Mesh/Cells": cells >> levels, "Adaptation/Levels": levels}
        result = run(case, {**more, **mesh, **NO_FILES, "Output/Table": "false"})
        return result.summary["stepping_seconds"], result.error()

    cases: dict[str, tuple[str, Settings, int, float]] = {
        "1D: Sod's tube": ("euler/sod", {}, 64, 3e-5),
        "2D: the vortex at t = 1": (VORTEX, {"End time": 1}, 16, 5e-7),
        "3D: a ball of a scalar": ("tools/cases/ball-3d.prm", {}, 8, 2.5e-3),
    }
    rows = []
    for name, (case, more, start, target) in cases.items():
        uniform, adaptive = (seconds_to_reach(target, partial(solve, case, more, cells))
                             for cells in (math.inf, start))
        rows.append([name, f"{target:.1e}", start, f"{uniform:.1f} s", f"{adaptive:.1f} s",
                     f"{uniform / adaptive:.1f}"])
    return markdown_table(
        ["Case", "L1 error", "Starting cells a side", "Uniform", "Adaptive", "Ratio"], rows)


def double_mach_in_turns(rounds: int) -> str:
    def seconds(case: str) -> float:
        return float(timed_run(f"euler/{case}", {}, 0, ranks=2).summary["stepping_seconds"])

    t = in_turn({case: partial(seconds, case) for case in ("double-mach", "double-mach-adaptive")},
                rounds)
    share = t["double-mach-adaptive"] / t["double-mach"]
    return markdown_table(["Double Mach, two ranks", "Share of the uniform mesh's time"],
                          [["120 × 30 with three levels, against 960 × 240", f"{share:.2f}"]])


TABLES: dict[str, Callable[[int], str]] = {
    "baseline": against_baseline,
    "laws": cost_of_laws,
    "cases": cost_of_cases,
    "steppers": longer_steps,
    "ranks": two_ranks,
    "adaptive": adaptive_on_two_ranks,
    "to-error": adaptive_time_to_error,
    "double-mach": double_mach_in_turns,
    "viscosity": cost_of_viscosity,
    "sizes": sizes,
    "accuracy": time_to_accuracy,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"of {', '.join(TABLES)} (default: all)")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"there is no table {', '.join(unknown)}")
    for name in options.tables or TABLES:
        table = TABLES[name](options.rounds)
        print(table, flush=True)
        replace_section(PAGE, name, table)


if __name__ == "__main__":
    main()
