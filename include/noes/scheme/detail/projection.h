#pragma once

#include <noes/scheme/detail/layout/mapped_mesh.h>
#include <noes/scheme/solver.h>

namespace noes::internal
{
  /// Gives each locally owned cell of `solver` the L2 projection of `state`, with the exact mean
  /// on curved cells too. Where the `fields` of a law with an equilibrium vary, a cell takes the
  /// values at its points, as they do. Does not communicate.
  template <int dim>
  void project(const StateFunction<dim> &state, const FieldFunction<dim> &fields, double time,
               const MappedMesh<dim> &mesh, Solver<dim> &solver);
} // namespace noes::internal
