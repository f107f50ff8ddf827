#pragma once

// The linear viscous term C u = -sum_d (s_d / h_d) M^-1 (nu_d d_d u, d_d w), in reference
// coordinates. It is diagonal in the Legendre basis. On a curved cell, a constant shift restores
// the true mean.

#include <noes/scheme/detail/kernels/element.h>

namespace noes::internal
{
  template <typename E>
  NOES_INLINE void shift(const typename E::State &from, const typename E::State &to,
                         typename E::Values &u)
  {
    for (int q = 0; q < E::n_points; ++q)
      for (int m = 0; m < E::n_components; ++m)
        u[q][m] += to[m] - from[m];
  }

  /// s_d / h_d.
  template <int dim>
  NOES_INLINE Lanes decay_rate(const CellGeometry<dim> &cell, const Damping &damping, const int d)
  {
    const Lanes rate = damping.strength * cell.shape.inverse_width[d];
    return dim == 1 ? rate : rate * damping.direction_weights[d];
  }

  /// result = C u.
  template <typename E>
  NOES_OUTLINE void damping_rate(const Basis &basis, const CellGeometry<E::dim> &cell,
                                 const Damping &damping, const typename E::Values &u,
                                 typename E::Values &result)
  {
    E::set_zero(result);
    for_each_direction<E::dim>(
        [&](auto d)
        { E::template add_applied<d>(basis.stiffness, -decay_rate(cell, damping, d), u, result); });
    if (cell.metric != nullptr)
      shift<E>(E::mean(cell.weights, result), typename E::State{}, result);
  }

  /// exp(duration C) - 1 in one direction, where `rate` is s_d / h_d. It is zero where that is.
  template <int n>
  NOES_INLINE std::array<std::array<Lanes, n>, n>
  decay_matrix(const Basis &basis, const Lanes &rate, const double duration)
  {
    // Mode l decays by exp(-4 l (l + 1) rate duration), which is the mode before it times base^l.
    // The bound keeps the highest mode from underflowing.
    const Lanes base = bounded_exp(max(-8. * duration * rate, Lanes(-20.)));
    Lanes ratio = 1., decay = 1.;
    std::array<std::array<Lanes, n>, n> matrix = {};
    for (int l = 1; l < n; ++l)
    {
      ratio *= base;
      decay *= ratio;
      for (int i = 0; i < n; ++i)
        for (int j = 0; j < n; ++j)
          matrix[i][j] += (decay - 1.) * basis.legendre_part[l][i][j];
    }
    return matrix;
  }

  /// u = exp(duration C) u.
  template <typename E>
  NOES_OUTLINE void damp_batch(const Cells<E> &cells, const double duration, typename E::Values &u)
  {
    const CellGeometry<E::dim> cell = cells.geometry();
    typename E::State mean = {};
    if (cell.metric != nullptr)
      mean = E::mean(cell.weights, u);

    for_each_direction<E::dim>(
        [&](auto d)
        {
          const Lanes rate =
              cells.record().step_ratio * decay_rate(cell, cells.record().damping, d);
          E::template apply<d>(decay_matrix<E::n>(cells.space.basis, rate, duration), u,
                               [&](const int line, const int i, const int m, const Lanes &x)
                               { u[E::point(d, line, i)][m] += x; });
        });

    if (cell.metric != nullptr)
      shift<E>(E::mean(cell.weights, u), mean, u);
  }

  /// What Stage::combine does to vectors, for one batch of cells.
  template <typename E>
  struct BatchAlgebra
  {
    using Values = typename E::Values;

    const Cells<E> &cells;

    NOES_INLINE bool is_damped(const double duration) const
    {
      return duration > 0. && any_less(Lanes(0.), cells.record().damping.strength);
    }

    NOES_INLINE void damp(Values &u, const double duration) const
    {
      if (is_damped(duration))
        damp_batch(cells, duration, u);
    }

    static NOES_OUTLINE void blend(const Values &from, const double weight, const Values &u,
                                   const double dt, const Values &rate, Values &result)
    {
      for (int q = 0; q < E::n_points; ++q)
        for (int m = 0; m < E::n_components; ++m)
          result[q][m] = from[q][m] + weight * (u[q][m] - from[q][m] + dt * rate[q][m]);
    }
  };

} // namespace noes::internal
