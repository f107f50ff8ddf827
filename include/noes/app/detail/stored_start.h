#pragma once

#include <noes/app/problem.h>
#include <noes/output/checkpoint.h>

namespace noes::internal
{
  /// Attaches the solver, and starts it from the problem's initial checkpoint, which is `stored`.
  /// Returns notes for the user. Collective.
  template <int dim>
  std::vector<std::string> start_from_checkpoint(const Problem<dim> &problem,
                                                 const Checkpoint<dim> &stored, Mesh<dim> &mesh,
                                                 Solver<dim> &solver);
} // namespace noes::internal
