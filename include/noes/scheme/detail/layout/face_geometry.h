#pragma once

#include <noes/scheme/detail/layout/face_schedule.h>
#include <noes/scheme/detail/layout/face_topology.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <memory>

namespace noes::internal
{
  /// Evaluates the mapping at the points of a face, in the cell's own order of them. That order
  /// ignores the face's orientation in the triangulation, which FEFaceValues would follow.
  template <int dim>
  class FaceGeometry
  {
  public:
    FaceGeometry(const dealii::Mapping<dim> &mapping, const unsigned int degree)
    {
      const dealii::QGauss<dim - 1> gauss(degree + 1);
      n_points = gauss.size();
      for (unsigned int face = 0; face < 2 * dim; ++face)
      {
        std::vector<dealii::Point<dim>> points(n_points);
        for (unsigned int q = 0; q < n_points; ++q)
          for (unsigned int d = 0, e = 0; d < dim; ++d)
            points[q][d] = d == face / 2 ? face % 2 : gauss.point(q)[e++];
        values[face] = std::make_unique<dealii::FEValues<dim>>(
            mapping, nothing, dealii::Quadrature<dim>(points, gauss.get_weights()),
            dealii::update_jacobians | dealii::update_quadrature_points);
      }
    }

    void reinit(const CellSide<dim> &side)
    {
      face = side.face;
      values[face]->reinit(side.cell);
    }

    const dealii::Point<dim> &point(const unsigned int q) const
    {
      return values[face]->quadrature_point(q);
    }

    /// The outward normal, times the area per reference area.
    dealii::Tensor<1, dim> area_vector(const unsigned int q) const
    {
      const dealii::Tensor<2, dim> jacobian = values[face]->jacobian(q);
      return (face % 2 == 0 ? -1. : 1.) * determinant(jacobian) * invert(jacobian)[face / 2];
    }

    unsigned int n_points;

  private:
    dealii::FE_Nothing<dim> nothing;
    std::array<std::unique_ptr<dealii::FEValues<dim>>, 2 * dim> values;
    unsigned int face = 0;
  };
} // namespace noes::internal
