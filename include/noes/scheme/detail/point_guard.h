#pragma once

#include <noes/scheme/detail/kernels/kernels.h>
#include <noes/scheme/detail/layout/change_of_points.h>

#include <deal.II/base/quadrature.h>

namespace noes::internal
{
  /// The limiter, for the points of another operator's quadrature rules and of their faces. It
  /// looks only at cells whose sensor is open: a resolved cell is as admissible between our points
  /// as at them.
  template <int dim>
  class PointGuard
  {
  public:
    PointGuard(const Kernels<dim> &kernels, const Workspace<dim> &space,
               const std::vector<dealii::Quadrature<1>> &rules);

    void apply(Field &u) const;

  private:
    const Kernels<dim> &kernels;
    const Workspace<dim> &space;
    std::vector<ChangeOfPoints>
        grids; ///< for each rule that the limiter does not cover: its points and both ends
  };
} // namespace noes::internal
