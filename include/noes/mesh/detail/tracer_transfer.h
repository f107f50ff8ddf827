#pragma once

// A tracer goes from mesh to mesh as its ratio, so that it stays uniform if it is.

#include <noes/mesh/detail/patch.h>

namespace noes::internal
{
  /// Replaces the tracers among a patch's `values`, which have no fields, by their ratios.
  void take_ratios(const Physics &physics, const Patch &patch, std::vector<double> &values);

  /// Gives `values` these `ratios`, with the mean that the `totals` have, and within the `ranges`.
  void give_ratios(const Physics &physics, const Patch &patch, const double *totals,
                   const std::vector<Interval> &ranges, const std::vector<double> &ratios,
                   std::vector<double> &values);

  /// Those `known`, if any, widened to hold every ratio of the `patch` on any rank. Collective.
  std::vector<Interval> ranges_of_ratios(const Physics &physics, const Patch &patch,
                                         std::vector<Interval> known, MPI_Comm communicator);
} // namespace noes::internal
