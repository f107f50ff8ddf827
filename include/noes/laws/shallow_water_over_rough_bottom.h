#pragma once

#include <noes/laws/shallow_water_over_bottom.h>

namespace noes
{
  template <int dim>
  using ShallowWaterOverRoughBottom = ShallowWaterOverBottom<dim, true>;
} // namespace noes
