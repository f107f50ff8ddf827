#pragma once

#include <noes/scheme/detail/tracers.h>

namespace noes::internal
{
  /// As of the last review, for explicit steps with this CFL number.
  template <int dim>
  FlowScales flow_scales(const Discretization<dim> &scheme, const double cfl)
  {
    const double across = std::pow(scheme.mesh.triangulation.n_global_active_cells(), 1. / dim);
    return {scheme.motion, scheme.spread, dim * across / cfl};
  }

  /// What takes a run to its steady state sooner: each cell's own step, and restarts from the mean
  /// over some steps, which takes out trapped sound.
  ///
  /// Steps that differ between cells keep no total. Where no boundary could restore it, the steady
  /// state depends on that total, and so all cells take the same step.
  template <int dim>
  class Relaxation
  {
  public:
    /// `tracers` may be null.
    Relaxation(Discretization<dim> &scheme, double cfl, Tracers<dim> *tracers);

    /// Sets the records' step ratios after a review. The shortest step is the CFL
    /// number over `fastest`, of which `of_waves` is due to the waves. No ratio exceeds
    /// `largest_ratio`.
    void prepare_step(double fastest, double of_waves, double largest_ratio);

    /// The root mean square over all points, in the law's scales and the tracers' `ranges`.
    /// Collective.
    double change(const Field &before, const Field &after,
                  const std::vector<Interval> &ranges) const;

    /// Returns whether it has replaced `u`, and the tracers.
    bool finish_step(Field &u);

    /// How many numbers it remembers for each point.
    static unsigned int memory_size(const unsigned int n_components) { return n_components + 2; }

    void get_memory(unsigned int place, double *numbers) const;
    void set_memory(unsigned int place, const double *numbers);

    /// Follows `set_memory()`, for the sake of a rank without cells. Collective.
    void share_age();

  private:
    Discretization<dim> &scheme;
    Tracers<dim> *tracers;
    unsigned int n_own, width; ///< the law's components, and all
    std::uint64_t shortest_window;
    std::optional<bool> is_closed; ///< known once the boundary's types are
    std::uint64_t age = 0;         ///< steps on this mesh
    Field sum;                     ///< of all components
  };
} // namespace noes::internal
