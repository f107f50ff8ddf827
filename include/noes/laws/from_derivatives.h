#pragma once

// A law's optional functions, from derivatives that it has written out.

#include <noes/base/detail/small_matrix.h>
#include <noes/base/vector_functions.h>
#include <noes/laws/law.h>

namespace noes
{
  /// U''^-1 w[d] for each direction d.
  template <typename Number, std::size_t n, typename Flux>
  NOES_INLINE Flux solve_with_hessian(const internal::SquareMatrix<Number, n> &hessian,
                                      const Flux &w)
  {
    const auto inverse = internal::inverse_of(hessian);
    Flux result = {};
    for (std::size_t d = 0; d < w.size(); ++d)
      for (std::size_t m = 0; m < n; ++m)
        result[d][m] = dot(inverse[m], internal::resized<n>(w[d]));
    return result;
  }

  /// sqrt(A_mm u . U'' u) for each component m: a size that has the component's own unit.
  template <typename Number, std::size_t n, typename State>
  NOES_INLINE State scales_from_hessian(const internal::SquareMatrix<Number, n> &hessian,
                                        const State &u)
  {
    const auto inverse = internal::inverse_of(hessian);
    Number norm(0.);
    for (std::size_t m = 0; m < n; ++m)
      norm += u[m] * dot(hessian[m], internal::resized<n>(u));

    // The scheme divides by a scale, and the state of some laws can be zero.
    constexpr double least_square = 1e-200;
    State scales = {};
    for (std::size_t m = 0; m < n; ++m)
      scales[m] = sqrt(max(inverse[m][m] * norm, Number(least_square)));
    return scales;
  }
} // namespace noes
