#pragma once

#include <noes/laws/euler.h>
#include <noes/laws/gravity.h>

namespace noes
{
  template <int dim>
  using EulerWithGravity = Composed<Euler<dim>, Gravity>;
} // namespace noes
