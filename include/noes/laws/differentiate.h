#pragma once

// The definitions for derivatives.h, which the built-in laws do without. Include this before the
// class of a law of your own.

#include <noes/laws/detail/dual.h>
#include <noes/laws/from_derivatives.h>

namespace noes::internal
{
  /// The first `n` entries of `u` as the independent variables of first derivatives.
  template <int n, typename Number, std::size_t size>
  NOES_INLINE auto independent(const std::array<Number, size> &u)
  {
    std::array<ad::Dual<ad::Fad<Number, n>>, size> x;
    for (int m = 0; m < int{size}; ++m)
      x[m].fad = m < n ? ad::Fad<Number, n>(n, m, u[m]) : ad::Fad<Number, n>(n, u[m]);
    return x;
  }

  template <std::size_t n, typename DualType>
  NOES_INLINE auto gradient_of(const DualType &y)
  {
    std::array<typename DualType::Plain, n> gradient;
    for (std::size_t m = 0; m < n; ++m)
      gradient[m] = y.fad.fastAccessDx(static_cast<int>(m));
    return gradient;
  }

  template <typename LawType, typename State>
  __attribute__((flatten)) State entropy_gradient(const LawType &law, const State &u)
  {
    constexpr int n = LawType::n_components;
    return resized<std::tuple_size_v<State>>(gradient_of<n>(law.entropy(independent<n>(u))));
  }

  template <typename LawType, typename Number, std::size_t width>
  __attribute__((flatten)) auto entropy_hessian(const LawType &law,
                                                const std::array<Number, width> &u)
  {
    constexpr int n = LawType::n_components;
    using Inner = ad::Fad<Number, n>;
    using Outer = ad::Fad<Inner, n>;
    std::array<ad::Dual<Outer>, width> x;
    for (int m = 0; m < int{width}; ++m)
      x[m].fad = m < n ? Outer(n, m, Inner(n, m, u[m])) : Outer(n, Inner(n, u[m]));

    const ad::Dual<Outer> entropy = law.entropy(x);
    SquareMatrix<Number, n> hessian;
    for (int i = 0; i < n; ++i)
      for (int j = 0; j <= i; ++j)
        hessian[i][j] = hessian[j][i] = entropy.fad.fastAccessDx(i).fastAccessDx(j);
    return hessian;
  }

  template <typename LawType, typename State, std::size_t n>
  std::array<State, n> solve_with_entropy_hessian(const LawType &law, const State &u,
                                                  const std::array<State, n> &w)
  {
    return solve_with_hessian(entropy_hessian(law, u), w);
  }

  template <typename LawType, typename State>
  State scales_from_entropy(const LawType &law, const State &u)
  {
    return scales_from_hessian(entropy_hessian(law, u), u);
  }
} // namespace noes::internal
