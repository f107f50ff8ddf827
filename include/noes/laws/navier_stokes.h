#pragma once

#include <noes/laws/euler.h>
#include <noes/laws/viscosity.h>

namespace noes
{
  template <int dim>
  using NavierStokes = Composed<Euler<dim>, Viscosity>;
} // namespace noes
