#pragma once

// Internal: when a steady run ends.

#include <noes/output/solution_view.h>

namespace noes::internal
{
  /// Notes the residual of step number `step`.
  inline void add_residual(const double residual, const std::uint64_t step, Residuals &residuals)
  {
    if (residuals.first == 0.)
      residuals.first = residual;
    residuals.last = residual > 0. ? residual / residuals.first : 0.;
    if (residuals.last < 0.9 * residuals.record)
    {
      residuals.record = residuals.last;
      residuals.record_step = static_cast<double>(step);
    }
  }

  /// A step that changes only the last digits of the solution has converged at any tolerance.
  inline bool has_converged(const Residuals &residuals, const double tolerance)
  {
    constexpr double round_off = 2. * std::numeric_limits<double>::epsilon();
    return residuals.last <= tolerance ||
           (residuals.first > 0. && residuals.last * residuals.first < round_off);
  }

  /// The residual can stand still while a wave crosses the mesh, so a run gets some patience.
  inline bool has_stalled(const Residuals &residuals, const std::uint64_t step)
  {
    constexpr double least_patience = 20000.;
    return static_cast<double>(step) - residuals.record_step >
           std::max(least_patience, 0.5 * residuals.record_step);
  }
} // namespace noes::internal
