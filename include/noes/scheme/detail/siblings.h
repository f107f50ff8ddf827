#pragma once

#include <noes/scheme/detail/discretization.h>

namespace noes::internal
{
  /// A polynomial is admissible only at the points that the limiter has seen, so a transfer that is
  /// not ours may give a child a mean that is not. The children of that parent then shrink towards
  /// their common mean, which keeps the totals.
  template <int dim>
  void limit_siblings(const Discretization<dim> &scheme, Field &u);
} // namespace noes::internal
