#include "stored_solution.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/numerics/rtree.h>

namespace noes::internal
{
  namespace
  {
    /// Finds the cell of a serial mesh that holds a point, or else one that is near it.
    template <int dim>
    class PointLocator
    {
      using Cell = typename Mesh<dim>::Cell;

    public:
      struct Found
      {
        Cell cell;
        dealii::Point<dim> unit;
        double distance = HUGE_VAL; ///< from the point to that place
      };

      explicit PointLocator(const Mesh<dim> &mesh) : mesh(mesh), cells(mesh.owned_cells())
      {
        std::vector<Box> list;
        for (unsigned int c = 0; c < cells.size(); ++c)
          list.emplace_back(cells[c]->bounding_box(), c);
        boxes = dealii::pack_rtree(list);
      }

      /// A curved cell reaches beyond the box of its corners, so the next nearest are tried too.
      Found locate(const dealii::Point<dim> &x)
      {
        constexpr unsigned int n_candidates = 64;
        Found best;
        const auto holds = [&](const Cell &cell)
        {
          if (const Found found = in_cell(cell, x); found.distance < best.distance)
            best = found;
          return best.distance == 0.;
        };
        if (!last || !holds(*last))
          for (auto box = boxes.qbegin(boost::geometry::index::nearest(x, n_candidates));
               box != boxes.qend() && !holds(cells[box->second]);)
            ++box;
        last = best.cell;
        return best;
      }

    private:
      using Box = std::pair<dealii::BoundingBox<dim>, unsigned int>;

      Found in_cell(const Cell &cell, const dealii::Point<dim> &x) const
      {
        dealii::Point<dim> unit;
        mesh.mapping().transform_points_real_to_unit_cell(cell, {&x, 1}, {&unit, 1});
        const bool is_found = std::isfinite(unit[0]);
        if (!is_found)
          unit = cell->real_to_unit_cell_affine_approximation(x);
        constexpr double round_off = 1e-9;
        const bool is_inside =
            is_found && dealii::GeometryInfo<dim>::is_inside_unit_cell(unit, round_off);
        for (int d = 0; d < dim; ++d)
          unit[d] = std::isfinite(unit[d]) ? std::clamp(unit[d], 0., 1. - round_off) : 0.5;
        return {cell, unit,
                is_inside ? 0.
                          : x.distance(mesh.mapping().transform_unit_to_real_cell(cell, unit))};
      }

      const Mesh<dim> &mesh;
      std::vector<Cell> cells;
      dealii::RTree<Box> boxes;
      std::optional<Cell> last;
    };
  } // namespace

  template <int dim>
  std::uint64_t interpolate_unrelated(CheckpointReader &reader, const Mesh<dim> &stored_mesh,
                                      const Mesh<dim> &mesh, Solver<dim> &solver)
  {
    const dealii::FE_Nothing<dim> nothing;
    dealii::FEValues<dim> points(mesh.mapping(), nothing, dealii::QGauss<dim>(solver.degree() + 1),
                                 dealii::update_quadrature_points);
    const std::size_t n = solver.physics().n_components();
    std::vector<double> values(points.n_quadrature_points * n);
    PointLocator<dim> locator(stored_mesh);
    StoredSolution<dim> stored(reader);
    std::uint64_t n_far = 0;
    for (const auto &cell : mesh.owned_cells())
    {
      points.reinit(cell);
      for (const unsigned int q : points.quadrature_point_indices())
      {
        const auto found = locator.locate(points.quadrature_point(q));
        n_far += found.distance > found.cell->diameter() ? 1 : 0;
        std::array<double, dim> unit;
        for (int d = 0; d < dim; ++d)
          unit[d] = found.unit[d];
        stored.evaluate(stored_mesh.key(found.cell), unit, solver.physics(), &values[q * n]);
      }
      solver.set_values(cell, values.data());
    }
    return n_far;
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template std::uint64_t interpolate_unrelated(CheckpointReader &, const Mesh<dim> &,              \
                                               const Mesh<dim> &, Solver<dim> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
