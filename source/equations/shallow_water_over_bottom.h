#pragma once

#include "shallow_water.h"

namespace noes::internal
{
  template <int dim>
  using ShallowWaterOverBottomEquation = WaterEquation<ShallowWaterOverBottom<dim>>;
} // namespace noes::internal
