#pragma once

// Zhang and Shu's limiter, on every point where a cell's state is used.

#include <noes/laws/admissible.h>
#include <noes/scheme/kernels/kernels.h>
#include <noes/scheme/kernels/tensor_product.h>

namespace noes::internal
{
  /// The quick test, which nearly every batch passes.
  template <typename Law, typename State>
  NOES_INLINE bool dips_below_floor(const Law &law, const State &mean, const State *points,
                                    const int n_points)
  {
    const auto at_mean = law.positive_quantities(mean);
    auto lowest = at_mean;
    for (int q = 0; q < n_points; ++q)
    {
      const auto quantities = law.positive_quantities(points[q]);
      for (std::size_t i = 0; i < lowest.size(); ++i)
        lowest[i] = min(lowest[i], quantities[i]);
    }
    bool dips = false;
    for (std::size_t i = 0; i < lowest.size(); ++i)
      dips |= any_less(lowest[i], Law::limiter_floor * at_mean[i]);
    return dips;
  }

  /// Shrinks `points` towards `mean` until they are above the floors. Where the margin is so thin
  /// that round-off eats it, they become the mean.
  template <typename Law, typename State>
  NOES_OUTLINE void shrink_to_admissible(const Law &law, const State &mean, State *points,
                                         const int n_points)
  {
    Lanes theta = scaling_factor(law, mean, points, n_points);
    for (int q = 0; q < n_points; ++q)
      theta *= admissibility(law, scale_towards(mean, theta, points[q]));
    for (int q = 0; q < n_points; ++q)
      points[q] = scale_towards(mean, theta, points[q]);
  }

  template <typename State>
  NOES_OUTLINE void note_failure(const unsigned int batch, const State &mean,
                                 const Lanes &is_admissible, Tally &tally)
  {
    for (unsigned int lane = 0; lane < n_lanes && !tally.failed_place; ++lane)
      if (is_admissible[lane] == 0.)
      {
        tally.failed_place = batch * n_lanes + lane;
        for (const Lanes &component : mean)
          tally.failed_mean.push_back(component[lane]);
      }
  }

  template <typename E>
  NOES_OUTLINE void limit_batch(const typename E::Law &law, const Workspace<E::dim> &space,
                                const unsigned int batch, typename E::Values &u, Tally &tally)
  {
    using State = typename E::State;
    const State mean = E::mean(space.cells.geometry(batch).shares, u);
    const Lanes is_admissible = admissibility(law, mean);
    if (any_less(is_admissible, Lanes(1.)))
      note_failure(batch, mean, is_admissible, tally);
    if constexpr (n_positive_quantities<typename E::Law> == 0)
      return;

    struct
    {
      typename E::Values gauss;
      std::array<typename E::Trace, 2 * E::dim> faces;
      typename E::Values lobatto; // only the published viscosity uses these
    } points;
    int n_outer = 2 * E::dim * E::n_lines;

    for_each_direction<E::dim>(
        [&](auto d) {
          E::template traces<d>(space.basis.at_end[0], u, points.faces[2 * d],
                                points.faces[2 * d + 1]);
        });
    if (space.settings.viscosity == Viscosity::published)
    {
      points.lobatto = u;
      E::transform_all(space.basis.to_lobatto, points.lobatto);
      n_outer += E::n_points;
    }

    auto *const all = reinterpret_cast<State *>(&points);
    if (dips_below_floor(law, mean, u.data(), E::n_points) ||
        dips_below_floor(law, mean, all + E::n_points, n_outer))
    {
      points.gauss = u;
      shrink_to_admissible(law, mean, all, E::n_points + n_outer);
      u = points.gauss;
    }
  }
} // namespace noes::internal
