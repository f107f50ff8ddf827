#pragma once

#include <noes/app/problem.h>

namespace noes::internal
{
  /// A sentence, after a space, on why a step has failed and on the entry that cures it.
  template <int dim>
  std::string likely_cause(const Problem<dim> &problem);
} // namespace noes::internal
