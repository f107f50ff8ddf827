#pragma once

// The definitions for derivatives.h, which the built-in laws do without. Include this before the
// class of a law of your own.

#include <noes/base/small_matrix.h>
#include <noes/laws/dual.h>
#include <noes/laws/law.h>

namespace noes::internal
{
  /// The state `u` as the independent variables of first derivatives.
  template <typename Number, std::size_t n>
  NOES_INLINE auto independent(const std::array<Number, n> &u)
  {
    std::array<ad::Dual<ad::Fad<Number, n>>, n> x;
    for (std::size_t m = 0; m < n; ++m)
      x[m].fad = ad::Fad<Number, n>(n, static_cast<int>(m), u[m]);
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
    return gradient_of<LawType::n_components>(law.entropy(independent(u)));
  }

  template <typename LawType, typename Number, std::size_t n>
  __attribute__((flatten)) SquareMatrix<Number, n> entropy_hessian(const LawType &law,
                                                                   const std::array<Number, n> &u)
  {
    constexpr int size = n;
    using Inner = ad::Fad<Number, size>;
    using Outer = ad::Fad<Inner, size>;
    std::array<ad::Dual<Outer>, n> x;
    for (int m = 0; m < size; ++m)
      x[m].fad = Outer(size, m, Inner(size, m, u[m]));

    const ad::Dual<Outer> entropy = law.entropy(x);
    SquareMatrix<Number, n> hessian;
    for (int i = 0; i < size; ++i)
      for (int j = 0; j <= i; ++j)
        hessian[i][j] = hessian[j][i] = entropy.fad.fastAccessDx(i).fastAccessDx(j);
    return hessian;
  }

  template <typename LawType, typename State, std::size_t n>
  std::array<State, n> solve_with_entropy_hessian(const LawType &law, const State &u,
                                                  const std::array<State, n> &w)
  {
    const auto inverse = inverse_of(entropy_hessian(law, u));
    std::array<State, n> result;
    for (std::size_t d = 0; d < n; ++d)
      for (std::size_t m = 0; m < u.size(); ++m)
        result[d][m] = dot(inverse[m], w[d]);
    return result;
  }

  template <typename LawType, typename State>
  State scales_from_entropy(const LawType &law, const State &u)
  {
    using Number = typename State::value_type;
    const auto hessian = entropy_hessian(law, u);
    const auto inverse = inverse_of(hessian);
    Number norm(0.);
    for (std::size_t m = 0; m < u.size(); ++m)
      norm += u[m] * dot(hessian[m], u);

    // The scheme divides by a scale, and the state of some laws can be zero.
    constexpr double least_square = 1e-200;
    State scales;
    for (std::size_t m = 0; m < u.size(); ++m)
      scales[m] = sqrt(max(inverse[m][m] * norm, Number(least_square)));
    return scales;
  }
} // namespace noes::internal
