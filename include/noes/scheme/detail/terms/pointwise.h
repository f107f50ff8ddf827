#pragma once

// The terms that need no more than a call of the law in each cell.

#include <noes/scheme/detail/terms/hooks.h>

namespace noes::internal
{
  template <typename E, typename Base>
  struct DerivedFieldHooks : Base
  {
    using Values = typename E::Values;

    static NOES_OUTLINE Values states(const Cells<E> &cells, const Values &stored)
    {
      // A copy of the whole would be a slow string instruction.
      Values u;
      for (int q = 0; q < E::n_points; ++q)
        for (int m = 0; m < E::width; ++m)
          u[q][m] = stored[q][m];
      cells.law.derive_fields(u.data(), cells.geometry().weights, E::n_points);
      return u;
    }

    static NOES_INLINE Values marked_states(const Cells<E> &cells, const Values &stored)
    {
      return states(cells, stored);
    }
  };

  template <typename E, typename Base>
  struct StiffSourceHooks : Base
  {
    static void add_last_source(const Cells<E> &cells, const double euler_step,
                                const typename E::Values &u, typename E::Values &rate)
    {
      for (int q = 0; q < E::n_points; ++q)
        cells.law.add_stiff_source(u[q], euler_step * cells.record().step_ratio, rate[q]);
    }
  };

  template <typename E, typename Base>
  struct MonitorHooks : Base
  {
    using S = Signature<typename E::Law>;
    static constexpr int n_monitors =
        std::tuple_size_v<decltype(S::law.monitors(S::u, S::gradient))>;
    static_assert(Base::n_monitors == 0, "The law's own come first.");

    static NOES_INLINE void add_monitors(const Cells<E> &cells, const typename E::Values &u,
                                         Lanes *means)
    {
      const CellGeometry<E::dim> cell = cells.geometry();
      for (int q = 0; q < E::n_points; ++q)
      {
        const auto monitors = cells.law.monitors(
            u[q], E::Law::monitors_use_gradient ? gradient_at<E>(cells.space.basis, cell, u, q)
                                                : typename S::Flux());
        for (int i = 0; i < n_monitors; ++i)
          means[i] += cell.weights[q] * monitors[i];
      }
    }
  };
} // namespace noes::internal
