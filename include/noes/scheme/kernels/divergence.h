#pragma once

// The terms of plain DG within a cell.

#include <noes/scheme/kernels/tensor_product.h>
#include <noes/scheme/layout/workspace.h>

namespace noes::internal
{
  template <typename E>
  using Directions = std::array<typename E::Values, E::dim>;

  /// The flux through the coordinate planes, in the units of `CellGeometry::face_factor`.
  template <typename E>
  NOES_INLINE void reference_fluxes(const typename E::Law &law, const CellGeometry<E::dim> &cell,
                                    const typename E::Values &u, Directions<E> &fluxes)
  {
    const auto fill = [&](const auto &project)
    {
      for (int q = 0; q < E::n_points; ++q)
      {
        const auto f = law.flux(u[q]);
        for (int m = 0; m < E::n_components; ++m)
        {
          typename E::Vector component;
          for (int d = 0; d < E::dim; ++d)
            component[d] = f[d][m];
          for (int d = 0; d < E::dim; ++d)
            fluxes[d][q][m] = project(q, d, component);
        }
      }
    };
    if (cell.metric == nullptr)
      fill([](int, const int d, const typename E::Vector &f) { return f[d]; });
    else
      fill([&](const int q, const int d, const typename E::Vector &f)
           { return dot(cell.metric[q].cofactor[d], f); });
  }

  /// Divides by the Jacobian, relative to the cell's volume.
  template <typename E>
  NOES_INLINE void dilute(const CellGeometry<E::dim> &cell, typename E::Values &rate)
  {
    if (cell.metric != nullptr)
      for (int q = 0; q < E::n_points; ++q)
        for (Lanes &component : rate[q])
          component *= cell.metric[q].dilution;
  }

  /// rate = M^-1 [(f(u), grad w) - <fhat, w>], with the outward fluxes fhat from the pool.
  template <typename E>
  NOES_OUTLINE void weak_divergence(const typename E::Law &law, const Workspace<E::dim> &space,
                                    const unsigned int batch, const typename E::Values &u,
                                    typename E::Values &rate)
  {
    const CellGeometry<E::dim> cell = space.cells.geometry(batch);
    Directions<E> fluxes;
    reference_fluxes<E>(law, cell, u, fluxes);

    const std::array<Basis::Row, 2> lift = space.basis.lift;
    for_each_direction<E::dim>(
        [&](auto d)
        {
          typename E::Trace low, high;
          space.pool.load(space.entries(batch, 2 * d), low);
          space.pool.load(space.entries(batch, 2 * d + 1), high);
          const Lanes factor = cell.face_factor(d);
          E::template apply<d>(space.basis.weak_derivative, fluxes[d],
                               [&](const int line, const int i, const int m, Lanes x)
                               {
                                 x -= lift[0][i] * low[line][m];
                                 x -= lift[1][i] * high[line][m];
                                 Lanes &sum = rate[E::point(d, line, i)][m];
                                 sum = d == 0 ? factor * x : sum + factor * x;
                               });
        });
    dilute<E>(cell, rate);
  }
} // namespace noes::internal
