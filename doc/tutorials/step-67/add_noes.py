#!/usr/bin/env python3
"""Writes a copy of deal.II's step-67 that captures shocks with noes."""

import argparse
import re
from pathlib import Path

Edit = tuple[str, str]  # a pattern that must match once, and what replaces it

SHOCK_CAPTURING: list[Edit] = [
    (r"#include <fstream>", r"\g<0>\n#include <noes/app/shock_capturing.h>"),
    (r"\n  private:\s+MatrixFree<dim, Number> data;",
     r"\n    const auto &matrix_free() const { return data; }\g<0>"),
    (r"\n +euler_operator\.project\(.*, solution\);", r"""\g<0>
    noes::ShockCapturing<dim> noes(euler_operator.matrix_free(), {"euler", {{"Gamma", gamma}}});
    const auto rate = [&](double t, auto &u, auto &du_dt) { euler_operator.apply(t, u, du_dt); };
    double taken = 0;"""),
    (r"integrator\.perform_time_step\([^;]*;",
     "taken = noes.step(solution, time, time_step, rate);"),
    (r"time \+= time_step;", "time += taken;"),
    (r"\(time - time_step\)", "(time - taken)"),
]

# The gas keeps its sound speed of 1.3. The example's Lax-Friedrichs flux takes half the wave speed,
# which does not keep the pressure positive behind the cylinder. The outlet is supersonic.
MACH_3: list[Edit] = [
    (r"(testcase +=) 0;", r"\1 1;"),
    (r"(return) 0\.4;", r"\1 3.9;"),
    (r"(return) 3\.0978\d+;", r"\1 10.622857142857143;"),
    (r"0\.5 \* (std::sqrt\(std::max)", r"1.1 * \1"),
    (r"(euler_operator\.)set_subsonic_outflow_boundary", r"\1set_inflow_boundary"),
]


def apply(source: str, edits: list[Edit]) -> str:
    for pattern, replacement in edits:
        source, count = re.subn(pattern, replacement, source)
        if count != 1:
            raise SystemExit(f"this version of step-67 has {count} places that match {pattern}")
    return source


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("original", type=Path)
    parser.add_argument("copy", type=Path)
    parser.add_argument("--vortex", action="store_true", help="keep the example's smooth vortex")
    parser.add_argument("--refinements", type=int, default=1, help="of the cylinder's mesh")
    parser.add_argument("--end-time", type=float, default=0.5, help="of the flow at Mach 3")
    options = parser.parse_args()

    sizes = [(r"(n_global_refinements =) 3;", rf"\1 {options.refinements};"),
             (r"(final_time +=.*:) 2\.0;", rf"\1 {options.end_time};")]
    edits = SHOCK_CAPTURING + ([] if options.vortex else MACH_3 + sizes)
    options.copy.write_text(apply(options.original.read_text(encoding="utf-8"), edits), "utf-8")


if __name__ == "__main__":
    main()
