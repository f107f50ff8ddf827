#pragma once

#include "block_ilu.h"

#include <noes/scheme/detail/discretization.h>

namespace noes::internal
{
  /// Of this rank's cells in their batches.
  template <int dim>
  std::vector<unsigned int> places_in_use(const CellBatches<dim> &cells);

  /// By their indices among those `places`.
  template <int dim>
  Neighbours face_neighbours(const Discretization<dim> &scheme,
                             const std::vector<unsigned int> &places);

  /// The cells of each colour. Two of them are more than `reach` faces apart.
  std::vector<std::vector<unsigned int>> colour_cells(const Neighbours &neighbours, int reach);
} // namespace noes::internal
