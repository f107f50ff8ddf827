#pragma once

#include "gas.h"

#include <noes/laws/euler.h>

namespace noes::internal
{
  template <int dim>
  using EulerEquation = GasEquation<Euler<dim>>;
} // namespace noes::internal
