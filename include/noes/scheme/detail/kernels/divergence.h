#pragma once

// The terms of plain DG within a cell.

#include <noes/scheme/detail/kernels/gradient.h>

namespace noes::internal
{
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
  NOES_INLINE void divide_by_jacobian(const CellGeometry<E::dim> &cell, typename E::Values &rate)
  {
    if (cell.metric != nullptr)
      for (int q = 0; q < E::n_points; ++q)
        for (Lanes &component : rate[q])
          component *= cell.metric[q].inverse_jacobian;
  }

  /// M^-1 [(f, w') - <fhat, w>] on a line, times a `factor`. It turns what is even about the line's
  /// middle into something odd, and the other way round, which halves the products.
  template <int n>
  class LineDivergence
  {
    static constexpr int n_pairs = n / 2, n_even = n - n_pairs;

  public:
    NOES_INLINE LineDivergence(const Basis &basis, const Lanes &factor)
    {
      for (int i = 0; i < n_even; ++i)
      {
        const Basis::Row &row = basis.weak_derivative[i];
        for (int j = 0; j < n_pairs; ++j)
          of_odd[i][j] = 0.5 * (row[j] - row[n - 1 - j]) * factor;
        of_odd[i][n_pairs] = -0.5 * (basis.lift[0][i] + basis.lift[1][i]) * factor;
        for (int j = 0; j < n_even && i < n_pairs; ++j)
          of_even[i][j] = (j < n_pairs ? 0.5 * (row[j] + row[n - 1 - j]) : row[j]) * factor;
        if (i < n_pairs)
          of_even[i][n_even] = -0.5 * (basis.lift[0][i] - basis.lift[1][i]) * factor;
      }
    }

    /// From the flux at the points, and the outward fluxes at the ends.
    NOES_INLINE std::array<Lanes, n> operator()(const std::array<Lanes, n> &f, const Lanes &low,
                                                const Lanes &high) const
    {
      std::array<Lanes, n_pairs + 1> odd;
      std::array<Lanes, n_even + 1> even;
      for (int j = 0; j < n_even; ++j)
        even[j] = j < n_pairs ? f[j] + f[n - 1 - j] : f[j];
      for (int j = 0; j < n_pairs; ++j)
        odd[j] = f[j] - f[n - 1 - j];
      even.back() = low - high;
      odd.back() = low + high;

      std::array<Lanes, n> result;
      for (int i = 0; i < n_pairs; ++i)
      {
        const Lanes shared = dot(of_odd[i], odd), opposite = dot(of_even[i], even);
        result[i] = shared + opposite;
        result[n - 1 - i] = shared - opposite;
      }
      if (n_even > n_pairs)
        result[n_pairs] = dot(of_odd.back(), odd);
      return result;
    }

  private:
    std::array<std::array<Lanes, n_pairs + 1>, n_even> of_odd;
    std::array<std::array<Lanes, n_even + 1>, n_pairs> of_even;
  };

  /// rate = M^-1 [(fluxes, grad w) - <fhat, w>], with the outward fluxes fhat from the pool.
  template <typename E>
  NOES_INLINE void weak_divergence(const Workspace<E::dim> &space, const unsigned int batch,
                                   const Directions<E> &fluxes, typename E::Values &rate)
  {
    const CellGeometry<E::dim> cell = space.cells.geometry(batch);
    for_each_direction<E::dim>(
        [&](auto d)
        {
          const auto &low = space.template on_face<typename E::Trace>(batch, 2 * d, layer::answer);
          const auto &high =
              space.template on_face<typename E::Trace>(batch, 2 * d + 1, layer::answer);
          const LineDivergence<E::n> divergence(space.basis, cell.face_factor(d));
          for (int line = 0; line < E::n_lines; ++line)
          {
            NOES_UNROLL
            for (int m = 0; m < E::n_components; ++m)
            {
              const auto x =
                  divergence(E::read(fluxes[d], d, line, m), low[line][m], high[line][m]);
              NOES_UNROLL
              for (int i = 0; i < E::n; ++i)
              {
                Lanes &sum = rate[E::point(d, line, i)][m];
                sum = d == 0 ? x[i] : sum + x[i];
              }
            }
          }
        });
    divide_by_jacobian<E>(cell, rate);
  }

  /// In a body of revolution, the `pressure(q)` on a sector's sides pushes it outwards.
  template <typename E, typename Pressure>
  NOES_INLINE void add_hoop_force([[maybe_unused]] const CellBatches<E::dim> &cells,
                                  [[maybe_unused]] const unsigned int batch,
                                  [[maybe_unused]] const Pressure &pressure,
                                  [[maybe_unused]] typename E::Values &rate)
  {
    if constexpr (E::dim < 3 && E::Law::momentum >= 0 && E::Law::can_revolve)
      for (int q = 0; q < E::n_points && cells.n_angles > 0; ++q)
        rate[q][E::Law::momentum + E::dim - 1] +=
            static_cast<double>(cells.n_angles) * pressure(q) / cells.radius(batch, q);
  }

  /// Sets `rate` to all the DG terms but the sources. Returns the mean of the entropy source.
  template <typename E>
  NOES_OUTLINE Lanes dg_terms(const Cells<E> &cells, const typename E::Values &u,
                              typename E::Values &rate)
  {
    if (E::Law::n_fields > 0)
      E::set_zero(rate);
    Directions<E> fluxes;
    reference_fluxes<E>(cells.law, cells.geometry(), u, fluxes);
    Terms<E>::adjust_cell_fluxes(cells, fluxes);
    weak_divergence<E>(cells.space, cells.batch, fluxes, rate);
    add_hoop_force<E>(
        cells.space.cells, cells.batch, [&](const auto q) { return cells.law.hoop_pressure(u[q]); },
        rate);
    return Terms<E>::add_cell_terms(cells, u, rate);
  }
} // namespace noes::internal
