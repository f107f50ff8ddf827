#pragma once

#include <noes/scheme/detail/terms/hooks.h>

namespace noes::internal
{
  /// Counts the water that passes the boundary, and that sources add.
  template <typename E, typename Base>
  struct BudgetHooks : Base
  {
    using Law = typename E::Law;
    using Space = typename E::Space;
    using Trace = typename E::Trace;
    using Values = typename E::Values;

    static void prepare_stage(const Law &law, Space &space, const Field &u)
    {
      Base::prepare_stage(law, space, u);
      space.volume_rates = {};
    }

    static NOES_OUTLINE void adjust_boundary_flux(const BoundaryFaces<E> &boundary,
                                                  const Trace &outer, Space &space, Trace &flux)
    {
      Base::adjust_boundary_flux(boundary, outer, space, flux);
      for (unsigned int q = 0; q < E::n_lines; ++q)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          if (const double out = flux[q][0][lane]; out != 0.)
            space.volume_rates[out > 0. ? 1 : 0] +=
                std::abs(out) * space.boundary_area(boundary.faces, q, lane);
    }

    static NOES_INLINE void add_sources(const Law &law, Space &space, const unsigned int batch,
                                        const double time, const double stiff_step, const Values &u,
                                        Values &rate)
    {
      if (!has_own_source<Law> && !space.forcing.source)
        return;
      const Cells<E> cells = {law, space, batch};
      const Lanes before = cells.mean(rate)[0];
      Base::add_sources(law, space, batch, time, stiff_step, u, rate);
      const Lanes added = (cells.mean(rate)[0] - before) * cells.geometry().shape.volume;
      for (unsigned int lane = 0; lane < space.cells.n_filled[batch]; ++lane)
        space.volume_rates[2] += added[lane];
    }
  };
} // namespace noes::internal
