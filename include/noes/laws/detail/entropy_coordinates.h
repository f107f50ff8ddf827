#pragma once

#include <noes/laws/detail/states.h>

#include <limits>

namespace noes::internal
{
  /// x -> L^-1 x, where L L^T is Cholesky's factorization of A = U''(u)^-1.
  template <typename Number, int n>
  class EntropyCoordinates
  {
  public:
    using State = std::array<Number, n>;

    template <typename LawType>
    NOES_INLINE EntropyCoordinates(const LawType &law,
                                   const typename LawType::template State<Number> &u)
    {
      for (int first = 0; first < n; first += LawType::dim)
      {
        typename LawType::template Flux<Number> units = {};
        for (int d = 0; d < LawType::dim && first + d < n; ++d)
          units[d][first + d] = 1.;
        const auto rows = law.apply_inverse_hessian(u, units);
        for (int d = 0; d < LawType::dim && first + d < n; ++d)
          add_row(first + d, resized<n>(rows[d]));
      }
    }

    /// Fields do not count.
    template <std::size_t size>
    NOES_INLINE std::array<Number, size> operator()(const std::array<Number, size> &x) const
    {
      return resized<size>(solve(resized<n>(x), n));
    }

  private:
    NOES_INLINE State solve(State x, const int n_rows) const
    {
      for (int i = 0; i < n_rows; ++i)
      {
        for (int j = 0; j < i; ++j)
          x[i] -= factor[i][j] * x[j];
        x[i] *= factor[i][i];
      }
      return x;
    }

    NOES_INLINE void add_row(const int i, const State &row)
    {
      factor[i] = solve(row, i);
      Number pivot = row[i];
      for (int j = 0; j < i; ++j)
        pivot -= square(factor[i][j]);
      factor[i][i] = 1. / sqrt(max(pivot, std::numeric_limits<double>::epsilon() * row[i]));
    }

    std::array<State, n> factor; ///< L, with its diagonal inverted
  };
} // namespace noes::internal
