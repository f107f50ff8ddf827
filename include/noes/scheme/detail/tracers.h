#pragma once

// Tracers take each stage after the flow has taken it, on the mass fluxes that it has left. So one
// implementation serves every law, and the flow never waits for them.
//
// A point holds the density, and then the density times each tracer's ratio. That first number goes
// through a stage as a tracer whose ratio is 1. What it then lacks of the flow's own density, the
// viscosity and the limiters have moved within the cell, and that mass carries the cell's mean
// ratio.

#include <noes/scheme/detail/discretization.h>
#include <noes/scheme/detail/layout/sweep.h>

namespace noes::internal
{
  /// The ratios of one tracer in a batch of cells.
  struct RatioBounds
  {
    Lanes lower, upper;           ///< for every cell, but where a source passes them
    Lanes lower_near, upper_near; ///< from the cell and its neighbours
    Lanes sensor;                 ///< how far the latter count: 0 where the tracer is resolved
  };

  /// A cell's Gauss points, as lines in each direction.
  template <int dim>
  struct PointLines
  {
    explicit PointLines(const Basis &basis);

    /// The i-th point of a line in direction d.
    unsigned int point(const int d, const unsigned int line, const unsigned int i) const
    {
      return firsts[d][line] + i * strides[d];
    }

    /// The value at one end of a line, from one `value` for each of the cell's points.
    Lanes at_end(const Lanes *values, unsigned int face, unsigned int line) const;

    const Basis &basis;
    unsigned int n_lines = 1;
    std::array<std::vector<unsigned int>, dim> firsts;
    std::array<unsigned int, dim> strides;
  };

  template <int dim>
  class Tracers
  {
  public:
    using Ranges = std::vector<Interval>;

    explicit Tracers(Discretization<dim> &scheme);

    /// Follows the flow's stage, whose result is `flow`. `ranges` are those of the step's review.
    void advance(const Stage &stage, double dt, const Field &flow, const Ranges &ranges);

    /// Gives `start` the density of the `flow`. The ratios then keep to the data's range, to these
    /// `earlier` ones, if any, and to that of the cells' means. Collective.
    void limit(const Field &flow, const Ranges &earlier);

    /// Adds the tracers' totals, ranges and stiffness to the `review` of the `flow`. Collective.
    void review(const Field &flow, const Field &values, double time,
                typename Discretization<dim>::Review &review) const;

    const unsigned int width; ///< of a point
    Field start, current;

  private:
    class Sweep;

    /// Clips the ratios of one tracer `m`, and scales those on the other side of the mean towards
    /// it, so that it stays (Lohmann, Kuzmin, Shadid and Mabuza).
    void limit(unsigned int batch, unsigned int m, const RatioBounds &bounds, const Field &flow,
               Lanes *values) const;
    Lanes mean_ratio(unsigned int batch, unsigned int m, const RatioBounds &bounds,
                     const Lanes *values) const;
    void take_density(unsigned int batch, const Field &flow, Lanes *values) const;

    /// Of component `m`, over a batch's cells.
    Lanes mean(unsigned int batch, const Lanes *values, unsigned int m) const;

    Ranges ranges_of_data() const;
    double reaction_rate(const Field &flow, const Field &values, double time,
                         const Ranges &ranges) const;

    Discretization<dim> &scheme;
    Workspace<dim> &space;
    PointLines<dim> lines;
    Field memory, bounds_in_step;
    TracePool pool;
    mutable std::vector<Lanes> deviations;
  };

  /// Runs a FluxSweep, and leaves its mass fluxes in the workspace.
  template <int dim>
  void sweep_and_keep_mass_fluxes(Workspace<dim> &space, SweepSteps &steps);
} // namespace noes::internal
