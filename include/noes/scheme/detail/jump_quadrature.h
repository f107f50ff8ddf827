#pragma once

#include <deal.II/base/quadrature.h>

namespace noes::internal
{
  /// A fine rule for a cell that holds a jump. It has all the symmetries of the cube. It is made of
  /// pieces that no plane through the cell's corners cuts, so a jump along such a plane meets no
  /// point and is integrated exactly. In 1D, the pieces have the rule `line`.
  template <int dim>
  dealii::Quadrature<dim> jump_quadrature(const dealii::Quadrature<1> &line);
} // namespace noes::internal
