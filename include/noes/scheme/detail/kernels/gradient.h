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

  /// The gradient in space at point q, from the `derivative(d, m)` there in reference coordinates.
  template <typename E, typename Derivative>
  NOES_INLINE std::array<typename E::State, E::dim>
  gradient_from(const CellGeometry<E::dim> &cell, const int q, const Derivative &derivative)
  {
    std::array<typename E::State, E::dim> gradient;
    NOES_UNROLL_STATE
    for (int m = 0; m < E::width; ++m)
    {
      typename E::Vector along;
      for_each_direction<E::dim>([&](auto d) { along[d] = derivative(d, m); });
      NOES_UNROLL
      for (int e = 0; e < E::dim; ++e)
        if (cell.metric == nullptr)
          gradient[e][m] = cell.shape.inverse_width[e] * along[e];
        else
        {
          const Lanes factor = cell.metric[q].inverse_jacobian * cell.face_factor(0);
          gradient[e][m] = cell.metric[q].cofactor[0][e] * factor * along[0];
          for (int d = 1; d < E::dim; ++d)
            gradient[e][m] += cell.metric[q].cofactor[d][e] * factor * along[d];
        }
    }
    return gradient;
  }

  /// The same of the values `u`. The compiler drops the components that a law does not use.
  template <typename E>
  NOES_INLINE std::array<typename E::State, E::dim>
  gradient_at(const Basis &basis, const CellGeometry<E::dim> &cell, const typename E::Values &u,
              const int q)
  {
    return gradient_from<E>(cell, q,
                            [&](const auto d, const int m)
                            {
                              const int i = E::coordinate(d, q), stride = power(E::n, d);
                              Lanes sum = basis.derivative[i][0] * u[q - i * stride][m];
                              NOES_UNROLL
                              for (int j = 1; j < E::n; ++j)
                                sum += basis.derivative[i][j] * u[q + (j - i) * stride][m];
                              return sum;
                            });
  }
} // namespace noes::internal
