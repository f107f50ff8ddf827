#pragma once

// When a steady run ends.

#include <noes/output/solution_view.h>

namespace noes::internal
{
  /// Judges the residuals of a steady run. It trusts only the steps that it has seen, for a resumed
  /// run may have other data than the stored one.
  class SteadyEnding
  {
  public:
    /// It keeps `counters.residuals` up to date.
    SteadyEnding(Counters &counters, double tolerance, bool is_implicit);

    /// Follows `counters.add(step)`.
    void add(const StepReport &step);

    /// Whether the solution has settled enough for the mesh to be fitted to it. That is asked after
    /// each step, and is true about once in a crossing of the mesh.
    bool has_settled(const StepReport &step) const;

    void mesh_changed();

    bool has_converged() const;
    bool has_stalled() const;

    /// What the last residual had to fall to, relative to the first.
    double target() const { return tolerance * reference; }

  private:
    Counters &counters;
    double tolerance;
    bool is_implicit;
    double reference = 1.; ///< over the first residual
    bool has_seen_step = false;
    bool knows_state = false; ///< whether the last residual is of the present solution
  };
} // namespace noes::internal
