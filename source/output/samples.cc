#include <noes/base/errors.h>
#include <noes/base/text.h>
#include <noes/output/samples.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/numerics/rtree.h>

namespace noes
{
  namespace
  {
    /// A point on a curved wall may lie just outside the mesh. It counts up to this share of a cell
    /// of the starting mesh: the gap between a circle and a polygon of 40 sides.
    constexpr double outside_tolerance = 0.02;

    /// Well above the error of the inverse mapping, in the unit cell's coordinates.
    constexpr double face_tolerance = 1e-9;

    template <int dim>
    struct Location
    {
      double distance = HUGE_VAL; ///< from the cell, in cells of the starting mesh
      typename Mesh<dim>::Cell cell;
      dealii::Point<dim> unit_point;
    };

    /// For each point, the first of this rank's cells among those nearest to it.
    /// GridTools::find_active_cell_around_point would leave a point on a face to the rank count.
    template <int dim>
    std::vector<Location<dim>> locate(const Mesh<dim> &mesh,
                                      const std::vector<dealii::Point<dim>> &points)
    {
      std::vector<std::pair<dealii::Point<dim>, std::size_t>> numbered, near;
      for (const dealii::Point<dim> &point : points)
        numbered.emplace_back(point, numbered.size());
      const auto tree = dealii::pack_rtree(numbered);

      std::vector<Location<dim>> locations(points.size());
      for (const auto &cell : mesh.owned_cells())
      {
        const double size = std::ldexp(1., int(mesh.starting_level()) - cell->level());
        dealii::BoundingBox<dim> box = mesh.mapping().get_bounding_box(cell);
        // A curved cell can bulge beyond the box of its nodes.
        box.extend(cell->diameter() * (0.25 + outside_tolerance / size));
        near.clear();
        tree.query(boost::geometry::index::intersects(box), std::back_inserter(near));
        for (const auto &[point, p] : near)
        {
          if (locations[p].distance == 0.)
            continue;
          dealii::Point<dim> unit;
          mesh.mapping().transform_points_real_to_unit_cell(cell, {&point, 1}, {&unit, 1});
          if (!std::isfinite(unit.norm_square()))
            continue;
          const auto nearest = dealii::GeometryInfo<dim>::project_to_unit_cell(unit);
          const double gap = nearest.distance(unit);
          const double distance = gap < face_tolerance ? 0. : gap * size;
          if (distance < std::min(outside_tolerance, locations[p].distance))
            locations[p] = {distance, cell, nearest};
        }
      }
      return locations;
    }

    /// The Gauss points of a face, as points of the unit cell; the face's orientation plays no
    /// part.
    template <int dim>
    dealii::Quadrature<dim> face_quadrature(const unsigned int n_points_1d, const unsigned int face)
    {
      const dealii::QGauss<1> line(n_points_1d);
      const dealii::QGauss<dim> cell(n_points_1d);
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

    void sum_over_ranks(MPI_Comm communicator, std::vector<double> &values)
    {
      if (!values.empty())
        MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                      MPI_SUM, communicator);
    }
  } // namespace

  template <int dim>
  PointSamples<dim>::PointSamples(const SolutionView<dim> &solution,
                                  const std::vector<dealii::Point<dim>> &points)
      : solution(solution)
  {
    if (points.empty())
      return;
    const std::vector<Location<dim>> locations = locate(solution.mesh, points);

    struct Claim
    {
      double distance;
      int rank;
    };
    int rank = 0;
    MPI_Comm_rank(solution.mesh.communicator(), &rank);
    std::vector<Claim> claims(points.size());
    for (std::size_t p = 0; p < points.size(); ++p)
      claims[p] = {locations[p].distance, rank};
    MPI_Allreduce(MPI_IN_PLACE, claims.data(), static_cast<int>(claims.size()), MPI_DOUBLE_INT,
                  MPI_MINLOC, solution.mesh.communicator());

    for (std::size_t p = 0; p < points.size(); ++p)
    {
      found.push_back(claims[p].distance < HUGE_VAL);
      if (found[p] && claims[p].rank == rank)
        owned.push_back({p, locations[p].cell, {solution.solver, {locations[p].unit_point}}});
    }
  }

  template <int dim>
  std::vector<double> PointSamples<dim>::evaluate()
  {
    const std::size_t n_components = solution.solver.physics().n_components();
    std::vector<double> values(found.size() * n_components);
    for (Owned &own : owned)
    {
      own.sampler.evaluate(own.cell);
      std::copy_n(own.sampler.primitive(0), n_components, &values[own.point * n_components]);
    }
    sum_over_ranks(solution.mesh.communicator(), values);
    return values;
  }

  template <int dim>
  PressureForces<dim>::PressureForces(const SolutionView<dim> &solution,
                                      const std::vector<Force> &forces)
      : communicator(solution.mesh.communicator()), forces(forces)
  {
    if (forces.empty())
      return;
    const std::vector<std::string> names = solution.solver.physics().primitive_names();
    pressure = std::find(names.begin(), names.end(), "p") - names.begin();
    if (pressure == names.size())
      throw InputError("the force " + internal::quote(forces[0].name) +
                       " needs a law with a pressure p; this one has " + internal::join(names));

    const auto cells = solution.mesh.owned_cells();
    for (unsigned int number = 0; number < 2 * dim; ++number)
    {
      const auto quadrature = face_quadrature<dim>(solution.solver.degree() + 1, number);
      samplers.emplace_back(solution.solver, quadrature.get_points());
      internal::MappedCell<dim> geometry(solution.mesh.mapping(), quadrature);
      dealii::Tensor<1, dim> unit_normal;
      unit_normal[number / 2] = number % 2 == 0 ? -1. : 1.;

      for (const auto &cell : cells)
        for (std::size_t f = 0; f < forces.size() && cell->at_boundary(number); ++f)
          if (forces[f].on.count(cell->face(number)->boundary_id()) != 0)
          {
            // Nanson's formula: n dA = det(J) J^-T n_unit dA_unit.
            geometry.reinit(cell);
            faces.push_back({f, cell, number, {}});
            for (unsigned int q = 0; q < quadrature.size(); ++q)
              faces.back().areas.push_back(geometry.weight(q) * geometry.covariant(q, unit_normal));
          }
    }
  }

  template <int dim>
  std::vector<double> PressureForces<dim>::evaluate()
  {
    std::vector<double> sums(forces.size() * dim);
    for (const Face &face : faces)
    {
      internal::CellSampler<dim> &sampler = samplers[face.number];
      sampler.evaluate(face.cell);
      for (unsigned int q = 0; q < face.areas.size(); ++q)
        for (int d = 0; d < dim; ++d)
          sums[face.force * dim + d] +=
              (sampler.primitive(q)[pressure] - forces[face.force].reference_pressure) *
              face.areas[q][d];
    }
    sum_over_ranks(communicator, sums);
    return sums;
  }

  template class PointSamples<1>;
  template class PointSamples<2>;
  template class PointSamples<3>;
  template class PressureForces<1>;
  template class PressureForces<2>;
  template class PressureForces<3>;
} // namespace noes
