#pragma once

#include <noes/output/detail/sampler.h>

namespace noes::internal
{
  /// The Gauss points of a face, as points of the unit cell. The face's orientation plays no part.
  template <int dim>
  dealii::Quadrature<dim> face_quadrature(unsigned int degree, unsigned int face);

  /// The Gauss points of this rank's faces on some sides, in the mesh's order.
  template <int dim>
  struct BoundaryPoints
  {
    struct Point
    {
      dealii::Point<dim> position;
      dealii::Tensor<1, dim> normal; ///< out of the fluid
      double area;
      dealii::types::boundary_id id;
    };

    BoundaryPoints(const SolutionView<dim> &solution,
                   const std::set<dealii::types::boundary_id> &on);

    std::vector<std::pair<typename Mesh<dim>::Cell, unsigned int>> faces;
    std::vector<Point> points;
  };
} // namespace noes::internal
