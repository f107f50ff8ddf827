#pragma once

#include <noes/scheme/detail/discretization.h>

namespace noes::internal
{
  /// Whether some connected part of the mesh has no boundary point that gives a state or a
  /// pressure. Collective; the boundary must have been updated.
  template <int dim>
  bool has_closed_part(const Discretization<dim> &scheme);
} // namespace noes::internal
