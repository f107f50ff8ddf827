#pragma once

#include "gas.h"

#include <noes/laws/euler_with_gravity.h>

namespace noes::internal
{
  template <int dim>
  using EulerWithGravityEquation = GasEquation<EulerWithGravity<dim>>;
} // namespace noes::internal
