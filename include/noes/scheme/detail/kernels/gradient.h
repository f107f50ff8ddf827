#pragma once

#include <noes/scheme/detail/kernels/element.h>

namespace noes::internal
{
  template <typename E>
  using Directions = std::array<typename E::Values, E::dim>;

  /// The derivatives of `u` in reference coordinates. With `Product = E`, its fields are left out.
  template <typename E, typename Product = typename E::WithFields>
  NOES_INLINE void differentiate(const Basis &basis, const typename E::Values &u,
                                 Directions<E> &derivatives)
  {
    for_each_direction<E::dim>(
        [&](auto d)
        {
          Product::template apply<d>(basis.derivative, u,
                                     [&](const int line, const int i, const int m, const Lanes &x)
                                     { derivatives[d][E::point(d, line, i)][m] = x; });
        });
  }

  /// The gradient in space at point q, from those derivatives.
  template <typename E>
  NOES_INLINE std::array<typename E::State, E::dim>
  gradient_at(const CellGeometry<E::dim> &cell, const Directions<E> &derivatives, const int q)
  {
    std::array<typename E::State, E::dim> gradient;
    if (cell.metric == nullptr)
    {
      for (int d = 0; d < E::dim; ++d)
        for (int m = 0; m < E::width; ++m)
          gradient[d][m] = cell.shape.inverse_width[d] * derivatives[d][q][m];
      return gradient;
    }
    const Lanes factor = cell.metric[q].inverse_jacobian * cell.face_factor(0);
    for (int e = 0; e < E::dim; ++e)
    {
      typename E::Vector weights;
      for (int d = 0; d < E::dim; ++d)
        weights[d] = cell.metric[q].cofactor[d][e] * factor;
      for (int m = 0; m < E::width; ++m)
      {
        gradient[e][m] = weights[0] * derivatives[0][q][m];
        for (int d = 1; d < E::dim; ++d)
          gradient[e][m] += weights[d] * derivatives[d][q][m];
      }
    }
    return gradient;
  }
} // namespace noes::internal
