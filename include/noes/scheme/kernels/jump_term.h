#pragma once

// How the automatic viscosity turns a cell's jumps into damping.

#include <noes/scheme/kernels/kernels.h>

namespace noes::internal
{
  /// z: how much the cell means differ across the domain, relative to the law's scales. Dividing by
  /// it lets the shocks of a nearly uniform flow count.
  double contrast(const Survey &survey);

  /// Sets each record's indicator from its jump and variation.
  void set_indicators(double contrast, std::vector<CellRecord> &records);

  /// Sets each record's jump strength and damping from its indicator.
  void set_jump_strengths(unsigned int degree, bool has_composite_waves, double contrast,
                          std::vector<CellRecord> &records);
} // namespace noes::internal
