#pragma once

// Zhang and Shu's limiter, on every point where a cell's state is used.

#include <noes/laws/admissible.h>
#include <noes/scheme/kernels/kernels.h>
#include <noes/scheme/kernels/tensor_product.h>

namespace noes::internal
{
  /// The quick test, on the Gauss points and the faces, which nearly every batch passes.
  template <typename E>
  NOES_INLINE bool dips_below_floor(const typename E::Law &law, const Basis &basis,
                                    const typename E::State &mean, const typename E::Values &u)
  {
    const auto at_mean = law.positive_quantities(mean);
    auto lowest = at_mean;
    const auto visit = [&](const typename E::State &state)
    {
      const auto quantities = law.positive_quantities(state);
      for (std::size_t i = 0; i < lowest.size(); ++i)
        lowest[i] = min(lowest[i], quantities[i]);
    };
    for (const typename E::State &state : u)
      visit(state);
    for_each_direction<E::dim>(
        [&](auto d)
        {
          E::template for_each_end<d>(basis.at_end[0], u,
                                      [&](int, const auto &low, const auto &high)
                                      {
                                        visit(low);
                                        visit(high);
                                      });
        });

    bool dips = false;
    for (std::size_t i = 0; i < lowest.size(); ++i)
      dips |= any_less(lowest[i], E::Law::limiter_floor * at_mean[i]);
    return dips;
  }

  /// Shrinks `points` towards `mean` until they are above the floors. Where the margin is so thin
  /// that round-off eats it, they become the mean.
  template <typename Law, typename State>
  NOES_OUTLINE void shrink_to_admissible(const Law &law, const State &mean, State *points,
                                         const int n_points)
  {
    Lanes theta = scaling_factor(law, mean, points, n_points);
    if (!any_less(theta, Lanes(1.)))
      return;
    Lanes is_admissible = 1.;
    for (int q = 0; q < n_points; ++q)
      is_admissible *= admissibility(law, scale_towards(mean, theta, points[q]));
    theta *= is_admissible;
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
  NOES_OUTLINE void shrink_cells(const typename E::Law &law, const Basis &basis,
                                 const bool with_lobatto, const typename E::State &mean,
                                 typename E::Values &u)
  {
    struct
    {
      typename E::Values gauss;
      std::array<typename E::Trace, 2 * E::dim> faces;
      typename E::Values lobatto;
    } points;

    points.gauss = u;
    for_each_direction<E::dim>(
        [&](auto d) {
          E::template traces<d>(basis.at_end[0], u, points.faces[2 * d], points.faces[2 * d + 1]);
        });
    if (with_lobatto)
    {
      points.lobatto = u;
      E::transform_all(basis.to_lobatto, points.lobatto);
    }
    const int n_points = (with_lobatto ? 2 : 1) * E::n_points + 2 * E::dim * E::n_lines;
    shrink_to_admissible(law, mean, reinterpret_cast<typename E::State *>(&points), n_points);
    u = points.gauss;
  }

  template <typename E>
  NOES_OUTLINE void limit_batch(const typename E::Law &law, const Workspace<E::dim> &space,
                                const unsigned int batch, typename E::Values &u, Tally &tally)
  {
    const typename E::State mean = E::mean(space.cells.geometry(batch).shares, u);
    const Lanes is_admissible = admissibility(law, mean);
    if (any_less(is_admissible, Lanes(1.)))
      note_failure(batch, mean, is_admissible, tally);

    // Only the published viscosity uses the state at the Lobatto nodes.
    const bool with_lobatto = space.settings.viscosity == Viscosity::published;
    if constexpr (n_positive_quantities < typename E::Law >> 0)
      if (with_lobatto || dips_below_floor<E>(law, space.basis, mean, u))
        shrink_cells<E>(law, space.basis, with_lobatto, mean, u);
  }
} // namespace noes::internal
