#pragma once

#include "gas.h"

#include <noes/laws/navier_stokes.h>

namespace noes::internal
{
  template <int dim>
  using NavierStokesEquation = GasEquation<NavierStokes<dim>>;
} // namespace noes::internal
