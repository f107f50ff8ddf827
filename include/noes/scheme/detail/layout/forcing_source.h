#pragma once

#include <noes/scheme/detail/lane_function.h>

#include <vector>

namespace noes::internal
{
  template <int dim>
  struct Workspace;

  template <int dim>
  class Kernels;

  enum class SourceUse
  {
    stage, ///< a failure is the workspace's error, and the tracers keep their sources
    probe  ///< for differences. A failure gives NaN
  };

  /// The source of the Forcing, at `n` of the cells' points from the `first` on.
  template <int dim>
  class ForcingSource
  {
  public:
    /// Both must outlive this.
    ForcingSource(Workspace<dim> &space, const Kernels<dim> &kernels);

    /// For states of the law's components, which lie `stride` apart. The result lasts until the
    /// next call, and has the law's and any tracers' sources at one point after another.
    /// `amounts` has a density and the tracers for each point.
    const Lanes *evaluate(const Lanes *u, std::size_t stride, const Lanes *amounts,
                          std::size_t first, std::size_t n, double time, SourceUse use);

    /// The same for the flow's states with their fields, and the tracers that go with them.
    const Lanes *evaluate(const Lanes *u, std::size_t first, std::size_t n, double time,
                          SourceUse use);

    /// Of the result at one point.
    std::size_t size() const { return n_components + n_tracers; }

  private:
    void evaluate_on_lanes(const Lanes *u, const Lanes *amounts, LanePoints<dim> points);
    void evaluate_in_lane(const Lanes *u, const Lanes *amounts, const dealii::Point<dim> &x,
                          double time, unsigned int lane, Lanes *source);
    bool is_finite(std::size_t n) const;

    Workspace<dim> &space;
    const Kernels<dim> &kernels;
    LaneFunction<dim> on_lanes;
    std::size_t n_components, n_primitives, n_tracers;
    std::vector<Lanes> primitive, sources;
    std::vector<double> in_one_lane;
  };
} // namespace noes::internal
