#include <noes/output/detail/boundary_points.h>
#include <noes/scheme/detail/revolution.h>

#include <deal.II/base/quadrature_lib.h>

namespace noes::internal
{
  template <int dim>
  dealii::Quadrature<dim> face_quadrature(const unsigned int degree, const unsigned int face)
  {
    const dealii::QGauss<1> line(degree + 1);
    const dealii::QGauss<dim> cell(degree + 1);
    std::vector<dealii::Point<dim>> points;
    std::vector<double> weights;
    for (unsigned int q = 0; q < cell.size(); ++q)
      if (cell.point(q)[face / 2] == line.point(0)[0])
      {
        points.push_back(cell.point(q));
        points.back()[face / 2] = face % 2;
        weights.push_back(cell.weight(q) / line.weight(0));
      }
    return {points, weights};
  }

  template <int dim>
  BoundaryPoints<dim>::BoundaryPoints(const SolutionView<dim> &solution,
                                      const std::set<dealii::types::boundary_id> &on)
  {
    const unsigned int degree = solution.solver.degree();
    std::vector<std::unique_ptr<MappedCell<dim>>> geometries(2 * dim);
    for (unsigned int number = 0; number < 2 * dim; ++number)
      geometries[number] = std::make_unique<MappedCell<dim>>(solution.mesh.mapping(),
                                                             face_quadrature<dim>(degree, number));

    for (const auto &cell : solution.mesh.owned_cells())
      for (const unsigned int number : cell->face_indices())
        if (cell->at_boundary(number) && on.count(cell->face(number)->boundary_id()) != 0)
        {
          faces.emplace_back(cell, number);
          MappedCell<dim> &geometry = *geometries[number];
          geometry.reinit(cell);
          for (unsigned int q = 0; q < dealii::Utilities::pow(degree + 1, dim - 1); ++q)
          {
            // Nanson's formula: n dA = det(J) J^-T n_unit dA_unit.
            const dealii::Tensor<1, dim> across =
                geometry.covariant(q, dealii::Point<dim>::unit_vector(number / 2));
            const dealii::Point<dim> &x = geometry.position(q);
            const double area =
                geometry.weight(q) * across.norm() * revolved_size(solution.solver.symmetry(), x);
            points.push_back({x, (number % 2 == 0 ? -1. : 1.) / across.norm() * across, area,
                              cell->face(number)->boundary_id()});
          }
        }
  }

  template dealii::Quadrature<1> face_quadrature(unsigned int, unsigned int);
  template dealii::Quadrature<2> face_quadrature(unsigned int, unsigned int);
  template dealii::Quadrature<3> face_quadrature(unsigned int, unsigned int);
  template struct BoundaryPoints<1>;
  template struct BoundaryPoints<2>;
  template struct BoundaryPoints<3>;
} // namespace noes::internal
