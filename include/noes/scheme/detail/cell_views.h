#pragma once

// Users' functions of a cell.

#include <noes/scheme/detail/layout/workspace.h>

namespace noes::internal
{
  /// From then on, measurements with the indicator keep what the neighbours show.
  template <int dim>
  void make_room_for_neighbours(Workspace<dim> &space);

  /// By active cell index. It follows such a measurement of `u`. Collective.
  template <int dim>
  std::vector<double> evaluate_in_cells(const Workspace<dim> &space, const Field &u, double time,
                                        double indicator_unit, const CellFunction<dim> &function);

  /// Throws an InputError where `function`, which must outlive the result, is negative or not
  /// finite.
  template <int dim>
  CellFunction<dim> not_negative(const CellFunction<dim> &function, const std::string &name);
} // namespace noes::internal
