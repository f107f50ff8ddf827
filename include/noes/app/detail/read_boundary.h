#pragma once

#include <noes/app/detail/entries.h>
#include <noes/app/problem.h>

namespace noes::internal
{
  /// The section `Boundary name`, for a law with these `primitive` variables.
  template <int dim>
  NamedBoundary<dim> read_boundary(const Entries &entries, const Equation<dim> &equation,
                                   const std::string &name,
                                   const std::vector<std::string> &primitive);
} // namespace noes::internal
