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

# The mesh follows the jumps, and then noes follows the mesh.
ADAPTATION: list[Edit] = [
    (r"#include <fstream>", r"\g<0>\n#include <deal.II/distributed/solution_transfer.h>"),
    (r"\n +\+\+timestep_number;", r"""
        if (timestep_number % 20 == 0)
          {
            const std::vector<double> jumps = noes.jump_indicators(solution);
            for (const auto &cell : triangulation.active_cell_iterators())
              if (cell->is_locally_owned() && jumps[cell->active_cell_index()] < 0.03)
                cell->set_coarsen_flag();
              else if (jumps[cell->active_cell_index()] > 0.1 && cell->level() < int(finest_level))
                cell->set_refine_flag();
            auto old = solution;
            old.update_ghost_values();
            parallel::distributed::SolutionTransfer<dim, decltype(old)> transfer(dof_handler);
            triangulation.prepare_coarsening_and_refinement();
            transfer.prepare_for_coarsening_and_refinement(old);
            triangulation.execute_coarsening_and_refinement();
            dof_handler.distribute_dofs(fe);
            euler_operator.reinit(mapping, dof_handler);
            euler_operator.initialize_vector(solution);
            transfer.interpolate(solution);
            noes.reinit(euler_operator.matrix_free(), solution);
          }\g<0>"""),
]

# With sigma = 0, it does all its work and changes nothing.
TIMED_OPERATOR: list[Edit] = [
    (r"#include <fstream>",
     r"\g<0>\n#include <noes/laws/euler.h>\n#include <noes/scheme/viscosity_operator.h>"),
    (r"(const auto rate = .*du_dt\);) };", r"""
    const noes::ViscosityOperator<dim, noes::Euler<dim>, fe_degree, n_q_points_1d> viscosity(
      euler_operator.matrix_free(), noes::Euler<dim>(gamma));
    \1
      TimerOutput::Scope scope(timer, "viscosity operator");
      viscosity.add(u, [](const auto &, double) { return 0.; }, du_dt);
    };"""),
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
    parser.add_argument("--time-operator", action="store_true", help="time ViscosityOperator too")
    parser.add_argument("--degree", type=int, default=2, help="in the flow at Mach 3")
    parser.add_argument("--levels", type=int, default=4, help="of adaptation")
    parser.add_argument("--end-time", type=float, default=0.2, help="of the flow at Mach 3")
    options = parser.parse_args()

    sizes = [(r"(n_global_refinements =) 3;", rf"\1 0, finest_level = {options.levels};"),
             (r"(fe_degree +=) 5;", rf"\1 {options.degree};"),
             (r"(final_time +=.*:) 2\.0;", rf"\1 {options.end_time};")]
    edits = SHOCK_CAPTURING + ([] if options.vortex else ADAPTATION + MACH_3 + sizes)
    edits += TIMED_OPERATOR if options.time_operator else []
    options.copy.write_text(apply(options.original.read_text(encoding="utf-8"), edits), "utf-8")


if __name__ == "__main__":
    main()
