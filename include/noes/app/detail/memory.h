#pragma once

#include <mpi.h>

namespace noes::internal
{
  /// Throws an InputError on all ranks if a run of this size can't fit in memory.
  /// Every rank holds `shared_bytes`, and its share of the cells. Collective.
  void refuse_if_too_large(MPI_Comm communicator, double n_cells, double values_per_cell,
                           double shared_bytes, double implicit_bytes_per_cell = 0.);
} // namespace noes::internal
