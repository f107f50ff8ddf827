#pragma once

#include <noes/base/arithmetic.h>

namespace noes::internal
{
  template <typename Number, std::size_t n>
  using SquareMatrix = std::array<std::array<Number, n>, n>;

  /// Gauss-Jordan elimination without pivoting, which a positive definite matrix does not need.
  template <typename Number, std::size_t n>
  NOES_INLINE SquareMatrix<Number, n> inverse_of(SquareMatrix<Number, n> a)
  {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < n; ++k)
    {
      const Number inverse_pivot = 1. / a[k][k];
      a[k][k] = Number(1.);
      for (Number &entry : a[k])
        entry *= inverse_pivot;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < n; ++i)
        if (i != k)
        {
          const Number factor = a[i][k];
          a[i][k] = Number(0.);
          for (std::size_t j = 0; j < n; ++j)
            a[i][j] -= factor * a[k][j];
        }
    }
    return a;
  }
} // namespace noes::internal
