#pragma once

#include "gas.h"

#include <noes/laws/navier_stokes_with_gravity.h>

namespace noes::internal
{
  template <int dim>
  using NavierStokesWithGravityEquation = GasEquation<NavierStokesWithGravity<dim>>;
} // namespace noes::internal
