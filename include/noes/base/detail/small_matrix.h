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

  /// The x with a x = b, by Gauss's elimination. Each lane chooses its own pivots, so the rows
  /// should have one unit.
  template <typename Number, std::size_t n>
  std::array<Number, n> solve_with_pivoting(SquareMatrix<Number, n> a, std::array<Number, n> b)
  {
    for (std::size_t k = 0; k < n; ++k)
      for (std::size_t i = k + 1; i < n; ++i)
      {
        const Number pivot = abs(a[k][k]), rival = abs(a[i][k]);
        const Number factor = if_less(pivot, rival, a[k][k] / a[i][k],
                                      if_less(Number(0.), rival, a[i][k] / a[k][k], Number(0.)));
        const auto eliminate = [&](Number &upper, Number &lower)
        {
          const Number other = if_less(pivot, rival, upper, lower);
          upper = if_less(pivot, rival, lower, upper);
          lower = other - factor * upper;
        };
        for (std::size_t j = k; j < n; ++j)
          eliminate(a[k][j], a[i][j]);
        eliminate(b[k], b[i]);
      }
    for (std::size_t k = n; k-- > 0;)
    {
      for (std::size_t j = k + 1; j < n; ++j)
        b[k] -= a[k][j] * b[j];
      b[k] /= a[k][k];
    }
    return b;
  }
} // namespace noes::internal
