#pragma once

#include <noes/scheme/solver.h>

namespace noes::internal
{
  /// Gives each locally owned cell of `solver` the L2 projection of `state`, with the exact mean
  /// on curved cells too. With `keeps_expansions_cold`, a cell in which the flow parts at a jump
  /// does not get its inner motion as heat, and so lacks that energy. Does not communicate.
  template <int dim>
  void project(const StateFunction<dim> &state, double time, const dealii::Mapping<dim> &mapping,
               const dealii::Triangulation<dim> &triangulation, bool keeps_expansions_cold,
               Solver<dim> &solver);
} // namespace noes::internal
