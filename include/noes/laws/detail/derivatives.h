#pragma once

// What follows from a law's entropy by differentiation.

#include <array>

namespace noes::internal
{
  /// U'(u).
  template <typename LawType, typename State>
  State entropy_gradient(const LawType &law, const State &u);

  /// U''(u)^-1 w[i] for each i.
  template <typename LawType, typename State, std::size_t n>
  std::array<State, n> solve_with_entropy_hessian(const LawType &law, const State &u,
                                                  const std::array<State, n> &w);

  /// sqrt(A_mm u . U'' u) for each component m: a size that has the component's own unit.
  template <typename LawType, typename State>
  State scales_from_entropy(const LawType &law, const State &u);
} // namespace noes::internal
