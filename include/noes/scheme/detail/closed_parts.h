#pragma once

#include <noes/scheme/detail/discretization.h>

namespace noes::internal
{
  /// Whether some connected part of the mesh has no boundary point that gives a state or a
  /// pressure. Collective; the boundary must have been updated.
  template <int dim>
  bool has_closed_part(const Discretization<dim> &scheme);

  /// For each coarse cell, the number of such a part that it is in, or -1. Collective.
  template <int dim>
  std::vector<int> closed_parts(const Discretization<dim> &scheme);

  /// Of the coarse cell that holds this one.
  template <typename Cell>
  int coarse_index(Cell cell)
  {
    while (cell->level() > 0)
      cell = cell->parent();
    return cell->index();
  }
} // namespace noes::internal
