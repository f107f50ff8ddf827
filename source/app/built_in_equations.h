#pragma once

#include <noes/app/registry.h>

namespace noes::internal
{
  /// Only for the dimensions that the library is compiled for.
  template <int dim>
  std::map<std::string, EquationFactory<dim>> built_in_equations();
} // namespace noes::internal
