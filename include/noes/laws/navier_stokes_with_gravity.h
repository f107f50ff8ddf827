#pragma once

#include <noes/laws/gravity.h>
#include <noes/laws/navier_stokes.h>

namespace noes
{
  template <int dim>
  using NavierStokesWithGravity = Composed<Euler<dim>, Viscosity, Gravity>;
} // namespace noes
