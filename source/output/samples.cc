#include <noes/output/detail/file.h>
#include <noes/output/samples.h>

#include <deal.II/numerics/rtree.h>

namespace noes
{
  namespace
  {
    /// A point on a curved wall may lie just outside the mesh. It counts up to this fraction of a
    /// cell of the starting mesh: the gap between a circle and a polygon of 40 sides.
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
    const std::size_t n_columns = solution.solver.physics().output_names(true).size();
    std::vector<double> values(found.size() * n_columns);
    for (Owned &own : owned)
    {
      own.sampler.evaluate(own.cell);
      std::copy_n(own.sampler.primitive(0), n_columns, &values[own.point * n_columns]);
    }
    internal::sum_over_ranks(solution.mesh.communicator(), values);
    return values;
  }

  NOES_INSTANTIATE_CLASS(PointSamples);
} // namespace noes
