#pragma once

// How the scheme sees the cells of a law with fields: their derived fields, their shores, and
// their departure from equilibrium. For any other law, each function returns its argument.

#include <noes/scheme/detail/kernels/kernels.h>
#include <noes/scheme/detail/kernels/tensor_product.h>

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

  /// A shore is a cell that is dry, or that the limiter has left well below its floor. It acts as
  /// a finite volume, with the level of its water and a flat bottom.
  template <typename E>
  NOES_INLINE void level_shores(const typename E::Law &law, const Basis &basis,
                                const Lanes *weights, typename E::Values &u)
  {
    const typename E::State mean = E::mean(weights, u);
    const Lanes zero = 0.;
    const Lanes margin =
        min(lowest_quantities<E>(law, basis, mean, u)[0] - 0.5 * E::Law::limiter_floor * mean[0],
            mean[0] - law.dry_depth());
    if (!any_less(margin, zero))
      return;
    const typename E::State level = law.levelled(u.data(), weights, E::n_points);
    for (typename E::State &state : u)
      for (int m = 0; m < E::width; ++m)
        state[m] = if_less(margin, zero, level[m], state[m]);
  }

  template <typename E>
  NOES_OUTLINE typename E::Values completed(const typename E::Law &law,
                                            const Workspace<E::dim> &space,
                                            const unsigned int batch, typename E::Values u)
  {
    const Lanes *const weights = space.cells.geometry(batch).weights;
    if constexpr (can_dry<typename E::Law>)
      level_shores<E>(law, space.basis, weights, u);
    if constexpr (derives_fields<typename E::Law>)
      law.derive_fields(u.data(), weights, E::n_points);
    return u;
  }

  /// A batch's values, as all terms of the scheme take them.
  template <typename E>
  NOES_INLINE decltype(auto) states_of([[maybe_unused]] const typename E::Law &law,
                                       [[maybe_unused]] const Workspace<E::dim> &space,
                                       const Field &u, const unsigned int batch)
  {
    if constexpr (can_dry<typename E::Law> || derives_fields<typename E::Law>)
      return completed<E>(law, space, batch, u.as<typename E::Values>(batch));
    else
      return u.as<typename E::Values>(batch);
  }

  template <typename E>
  NOES_OUTLINE typename E::Values
  equilibrium_of(const typename E::Law &law, const CellGeometry<E::dim> &cell, typename E::Values u)
  {
    settle(law, u.data(), cell.weights, E::n_points);
    return u;
  }

  /// What the jump term damps.
  template <typename E>
  NOES_INLINE decltype(auto) departure([[maybe_unused]] const typename E::Law &law,
                                       [[maybe_unused]] const CellGeometry<E::dim> &cell,
                                       const typename E::Values &u)
  {
    if constexpr (has_equilibrium<typename E::Law>)
      return difference(u, equilibrium_of<E>(law, cell, u));
    else
      return (u);
  }

  /// `u` in equilibrium at the fields of `at`, so that the two can be compared.
  template <typename Law, typename State>
  NOES_INLINE State carried([[maybe_unused]] const Law &law, const State &u,
                            [[maybe_unused]] const State &at)
  {
    if constexpr (has_equilibrium<Law>)
      return law.in_equilibrium(u, at);
    return u;
  }
} // namespace noes::internal
