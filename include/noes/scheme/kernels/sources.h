#pragma once

#include <noes/scheme/kernels/tensor_product.h>
#include <noes/scheme/layout/workspace.h>

namespace noes::internal
{
  template <typename LawType>
  constexpr bool has_own_source = !std::is_void_v<decltype(std::declval<const LawType &>().source(
      std::declval<typename LawType::template State<Lanes>>(),
      std::declval<typename LawType::template Vector<Lanes>>(), 0.))>;

  /// Adds the law's own source, and the one of the forcing.
  template <typename E>
  void add_sources([[maybe_unused]] const typename E::Law &law, Workspace<E::dim> &space,
                   const unsigned int batch, const double time, const typename E::Values &u,
                   typename E::Values &rate)
  {
    const typename E::Vector *points = &space.cells.points[std::size_t{batch} * E::n_points];
    if constexpr (has_own_source<typename E::Law>)
      for (int q = 0; q < E::n_points; ++q)
      {
        const typename E::State source = law.source(u[q], points[q], time);
        for (int m = 0; m < E::n_components; ++m)
          rate[q][m] += source[m];
      }

    const auto add_at = [&](const int q, const unsigned int lane)
    {
      dealii::Point<E::dim> x;
      for (int d = 0; d < E::dim; ++d)
        x[d] = points[q][d][lane];
      std::array<double, E::n_components> state, source = {};
      for (int m = 0; m < E::n_components; ++m)
        state[m] = u[q][m][lane];
      space.forcing.source(x, time, state.data(), source.data());
      for (int m = 0; m < E::n_components; ++m)
        rate[q][m][lane] += source[m];
    };
    if (space.forcing.source)
      space.guarded(
          [&]
          {
            for (int q = 0; q < E::n_points; ++q)
              for (unsigned int lane = 0; lane < n_lanes; ++lane)
                add_at(q, lane);
          });
  }
} // namespace noes::internal
