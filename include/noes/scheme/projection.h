#pragma once

#include <noes/scheme/solver.h>

namespace noes::internal
{
  /// Gives each locally owned cell of `solver` the L2 projection of `state`, with the exact mean
  /// on curved cells too. Does not communicate.
  template <int dim>
  void project(const StateFunction<dim> &state, double time, const dealii::Mapping<dim> &mapping,
               const dealii::Triangulation<dim> &triangulation, Solver<dim> &solver);
} // namespace noes::internal
