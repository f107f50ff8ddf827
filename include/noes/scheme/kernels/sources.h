#pragma once

#include <noes/laws/admissible.h>
#include <noes/scheme/kernels/tensor_product.h>
#include <noes/scheme/layout/workspace.h>

namespace noes::internal
{
  /// The law's own source, and that of the forcing.
  template <typename Law, typename State, typename Vector>
  __attribute__((noinline)) State source_at([[maybe_unused]] const Law &law,
                                            Workspace<Law::dim> &space, const State &u,
                                            const Vector &point, const double time)
  {
    State sum = {};
    if constexpr (has_own_source<Law>)
      sum = law.source(u, point, time);

    const auto add_forcing = [&]
    {
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        dealii::Point<Law::dim> x;
        for (int d = 0; d < Law::dim; ++d)
          x[d] = point[d][lane];
        std::array<double, Law::n_components> state, source = {};
        for (int m = 0; m < Law::n_components; ++m)
          state[m] = u[m][lane];
        space.forcing.source(x, time, state.data(), source.data());
        for (int m = 0; m < Law::n_components; ++m)
          sum[m][lane] += source[m];
      }
    };
    if (space.forcing.source)
      space.guarded(add_forcing);
    return sum;
  }

  template <typename E>
  void add_sources(const typename E::Law &law, Workspace<E::dim> &space, const unsigned int batch,
                   const double time, const typename E::Values &u, typename E::Values &rate)
  {
    const typename E::Vector *points = &space.cells.points[std::size_t{batch} * E::n_points];
    for (int q = 0; q < E::n_points; ++q)
    {
      const typename E::State source = source_at(law, space, u[q], points[q], time);
      for (int m = 0; m < E::n_components; ++m)
        rate[q][m] += source[m];
    }
  }

  /// About the largest eigenvalue of J = ds/du, from the traces of J and J^2. Unlike a norm of J,
  /// they have no unit but time's, and vanish for a force like gravity.
  template <typename Law, typename State, typename Vector>
  __attribute__((noinline)) Lanes source_stiffness(const Law &law, Workspace<Law::dim> &space,
                                                   const State &u, const Vector &point,
                                                   const double time)
  {
    constexpr double relative_step = 1e-7; // about the root of the round-off error
    const State source = source_at(law, space, u, point, time), scales = law.scales(u);
    std::array<State, Law::n_components> columns;
    for (int m = 0; m < Law::n_components; ++m)
    {
      State moved = u;
      const Lanes step = relative_step * scales[m];
      moved[m] += step;
      moved[m] = if_less(Lanes(0.), admissibility(law, moved), moved[m], u[m]);
      columns[m] = difference(source_at(law, space, moved, point, time), source);
      for (Lanes &entry : columns[m])
        entry = if_less(Lanes(0.), step, entry / step, Lanes(0.));
    }

    Lanes trace = 0., trace_of_square = 0.;
    for (int i = 0; i < Law::n_components; ++i)
    {
      trace += columns[i][i];
      for (int j = 0; j < Law::n_components; ++j)
        trace_of_square += columns[i][j] * columns[j][i];
    }
    return max(abs(trace), sqrt(abs(trace_of_square)));
  }
} // namespace noes::internal
