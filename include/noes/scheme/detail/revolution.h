#pragma once

#include <noes/scheme/settings.h>

#include <deal.II/base/point.h>

namespace noes::internal
{
  /// How many directions a symmetry leaves out. The last coordinate is the radius.
  constexpr int n_angles_of(const Symmetry symmetry)
  {
    return static_cast<int>(symmetry);
  }

  /// The size of the circle or the sphere that a point stands for; 1 without a symmetry.
  template <int dim>
  double revolved_size(const Symmetry symmetry, const dealii::Point<dim> &point)
  {
    const double radius = point[dim - 1], circle = 2. * dealii::numbers::PI * radius;
    return symmetry == Symmetry::planar  ? 1.
           : symmetry == Symmetry::axial ? circle
                                         : 2. * radius * circle;
  }

  /// Whether a point of a cell of this size is on the axis, to the digits of a mesh file.
  template <int dim>
  bool is_on_axis(const dealii::Point<dim> &point, const double cell_size)
  {
    return std::abs(point[dim - 1]) <= 1e-9 * cell_size;
  }
} // namespace noes::internal
