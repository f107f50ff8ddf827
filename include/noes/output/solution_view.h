#pragma once

#include <noes/mesh/mesh.h>
#include <noes/scheme/solver.h>

namespace noes
{
  /// A solver and the mesh that it is attached to: all that output needs to see.
  template <int dim>
  struct SolutionView
  {
    const Solver<dim> &solver;
    const Mesh<dim> &mesh;
  };

  /// The way of a steady run. But for `first`, residuals are relative to it.
  struct Residuals
  {
    double first = 0.; ///< of the first step; zero before it
    double last = 1.;
    double record = 1.; ///< the last residual that was a tenth below the record before it
    double record_step = 0.;
  };

  /// What a run has done since its start, over all the times that it was resumed.
  struct Counters
  {
    std::uint64_t n_steps = 0;
    std::uint64_t n_stages = 0;
    std::uint64_t n_redone = 0;
    std::uint64_t n_cell_evaluations = 0;
    std::uint64_t n_capped = 0;
    /// The step before which the mesh is next adapted. A steady run that adapts when it has settled
    /// counts its changes of the mesh here.
    std::uint64_t next_adaptation = 0;
    double last_dt = 0.;
    double stepping_seconds = 0.; ///< wall time without set-up and file output
    Residuals residuals = {};
    Volumes last_volumes = {}; ///< no checkpoint holds them

    void add(const StepReport &step)
    {
      ++n_steps;
      n_stages += step.n_stages;
      n_redone += step.n_redone;
      n_cell_evaluations += step.n_cell_evaluations;
      n_capped += step.n_capped;
      last_dt = step.dt;
      last_volumes = step.volumes;
    }
  };
} // namespace noes
