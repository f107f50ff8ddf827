#pragma once

// Zhang and Shu's limiter, on every point where a cell's state is used.

#include <noes/laws/admissible.h>
#include <noes/scheme/detail/kernels/element.h>

namespace noes::internal
{
  /// The least of each positive quantity: at the mean, on the Gauss points and on the faces.
  template <typename E>
  NOES_INLINE auto lowest_quantities(const typename E::Law &law, const Basis &basis,
                                     const typename E::State &mean, const typename E::Values &u)
  {
    auto lowest = law.positive_quantities(mean);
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
    return lowest;
  }

  /// The quick test, which a batch passes if its states vary little. All of them lie in a box round
  /// the mean, and that lies between the states that move one component n times as far. The
  /// quantities are concave, so they are least at one of those.
  template <typename E>
  NOES_INLINE bool is_far_above_floor(const typename E::Law &law, const Basis &basis,
                                      const typename E::State &mean, const typename E::Values &u)
  {
    constexpr double round_off = 1e-14; // of a trace
    typename E::State lowest = mean, highest = mean;
    for (const typename E::State &state : u)
      for (int m = 0; m < E::n_components; ++m)
      {
        lowest[m] = min(lowest[m], state[m]);
        highest[m] = max(highest[m], state[m]);
      }

    const auto at_mean = law.positive_quantities(mean);
    Lanes is_above = 1.;
    NOES_UNROLL_STATE
    for (int m = 0; m < E::n_components; ++m)
    {
      const Lanes reach = max(highest[m] - mean[m], mean[m] - lowest[m]) +
                          basis.overreach * (highest[m] - lowest[m]) + round_off * abs(mean[m]);
      NOES_UNROLL
      for (const double side : {-1., 1.})
      {
        typename E::State corner = mean;
        corner[m] += side * E::n_components * reach;
        const auto quantities = law.positive_quantities(corner);
        for (std::size_t i = 0; i < at_mean.size(); ++i)
          is_above =
              if_less(E::Law::limiter_floor * at_mean[i], quantities[i], is_above, Lanes(0.));
      }
    }
    return !any_less(is_above, Lanes(1.));
  }

  template <typename E>
  NOES_INLINE bool dips_below_floor(const typename E::Law &law, const Basis &basis,
                                    const typename E::State &mean, const typename E::Values &u)
  {
    if (E::dim > 1 && is_far_above_floor<E>(law, basis, mean, u))
      return false;
    const auto at_mean = law.positive_quantities(mean);
    const auto lowest = lowest_quantities<E>(law, basis, mean, u);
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
    Assert(!any_less(Lanes(1.), theta), dealii::ExcMessage("A limiter must not amplify."));
    Lanes is_admissible = 1.;
    for (int q = 0; q < n_points; ++q)
      is_admissible *= admissibility(law, scale_towards(mean, theta, points[q]));
    theta *= is_admissible;
    for (int q = 0; q < n_points; ++q)
      points[q] = scale_towards(mean, theta, points[q]);
  }

  template <typename State>
  NOES_OUTLINE void note_failure(const unsigned int batch, const State &mean,
                                 const Lanes &is_admissible, Incidents &incidents)
  {
    for (unsigned int lane = 0; lane < n_lanes && !incidents.failed_place; ++lane)
      if (is_admissible[lane] == 0.)
      {
        incidents.failed_place = batch * n_lanes + lane;
        for (const Lanes &component : mean)
          incidents.failed_mean.push_back(component[lane]);
      }
  }

  /// A cell's states at all points where the scheme uses them.
  template <typename E>
  struct UsedPoints
  {
    UsedPoints(const Basis &basis, const bool with_lobatto, const typename E::Values &u)
        : gauss(u), size((with_lobatto ? 2 : 1) * E::n_points + 2 * E::dim * E::n_lines)
    {
      for_each_direction<E::dim>(
          [&](auto d)
          { E::template traces<d>(basis.at_end[0], u, faces[2 * d], faces[2 * d + 1]); });
      if (with_lobatto)
      {
        lobatto = u;
        E::transform_all(basis.to_lobatto, lobatto);
      }
    }

    /// The members follow each other without a gap, as `size` states.
    typename E::State *data()
    {
      static_assert(offsetof(UsedPoints, gauss) == 0 &&
                    offsetof(UsedPoints, faces) == sizeof(gauss) &&
                    offsetof(UsedPoints, lobatto) == sizeof(gauss) + sizeof(faces));
      AssertIndexRange(size * sizeof(typename E::State), offsetof(UsedPoints, size) + 1);
      return reinterpret_cast<typename E::State *>(this);
    }

    typename E::Values gauss;
    std::array<typename E::Trace, 2 * E::dim> faces;
    typename E::Values lobatto;
    int size;
  };

  template <typename E>
  NOES_OUTLINE void shrink_cells(const typename E::Law &law, const Basis &basis,
                                 const bool with_lobatto, const typename E::State &mean,
                                 typename E::Values &u)
  {
    UsedPoints<E> points(basis, with_lobatto, u);
    shrink_to_admissible(law, mean, points.data(), points.size);
    for (int q = 0; q < E::n_points; ++q)
      std::copy_n(points.gauss[q].begin(), E::n_components, u[q].begin());
  }

  /// The same, but towards `anchors` that vary over the cell, and from the factor `theta` on. A
  /// floor follows the anchor down if it `is_local`. Where an anchor is below it, the cell becomes
  /// the anchors.
  template <typename E>
  NOES_OUTLINE void shrink_to_anchors(const Cells<E> &cells, const typename E::State &mean,
                                      UsedPoints<E> &anchors, const bool is_local, Lanes theta,
                                      typename E::Values &u)
  {
    const typename E::Law &law = cells.law;
    UsedPoints<E> points(cells.space.basis, false, u);
    typename E::State *const x = points.data(), *const anchor = anchors.data();
    const auto at_mean = law.positive_quantities(mean);
    for (std::size_t i = 0; i < at_mean.size(); ++i)
    {
      Lanes factor = 1.;
      for (int p = 0; p < points.size; ++p)
      {
        const Lanes safe = law.positive_quantities(anchor[p])[i];
        const Lanes value = law.positive_quantities(scale_towards(anchor[p], theta, x[p]))[i];
        const Lanes floor = E::Law::limiter_floor * (is_local ? min(at_mean[i], safe) : at_mean[i]);
        const Lanes enough = if_less(floor, safe, (safe - floor) / (safe - value), Lanes(0.));
        factor = if_less(value, floor, min(factor, enough), factor);
      }
      theta *= factor;
    }
    for (int q = 0; q < E::n_points; ++q)
      std::copy_n(scale_towards(anchor[q], theta, x[q]).begin(), E::n_components, u[q].begin());
  }

  template <typename E>
  NOES_OUTLINE void limit_batch(const Cells<E> &cells, typename E::Values &u, Incidents &incidents)
  {
    const typename E::State mean = cells.mean(u);
    const Lanes is_admissible = admissibility(cells.law, mean);
    if (any_less(is_admissible, Lanes(1.)))
      note_failure(cells.batch, mean, is_admissible, incidents);
    Terms<E>::limit(cells, mean, u);
  }
} // namespace noes::internal
