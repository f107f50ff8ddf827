#pragma once

// Points at which a problem's data is looked at before the run.

#include <noes/app/detail/extremes.h>
#include <noes/app/detail/problem_data.h>
#include <noes/base/detail/basis.h>
#include <noes/output/detail/file.h>

namespace noes::internal
{
  /// Maps the unit cube to a cell. Straight cells are spared the mapping's cost.
  template <int dim>
  class CellMap
  {
  public:
    CellMap(const Mesh<dim> &mesh, const typename Mesh<dim>::Cell &cell) : mesh(mesh), cell(cell)
    {
      for (unsigned int v = 0; v < vertices.size(); ++v)
        vertices[v] = cell->vertex(v);
    }

    dealii::Point<dim> operator()(const std::array<double, dim> &unit) const
    {
      if (mesh.is_curved())
      {
        dealii::Point<dim> point;
        for (int d = 0; d < dim; ++d)
          point[d] = unit[d];
        return mesh.mapping().transform_unit_to_real_cell(cell, point);
      }
      auto corners = vertices;
      for (int d = dim - 1; d >= 0; --d)
        for (int v = 0; v < 1 << d; ++v)
          corners[v] += unit[d] * (corners[v + (1 << d)] - corners[v]);
      return corners[0];
    }

  private:
    const Mesh<dim> &mesh;
    typename Mesh<dim>::Cell cell;
    std::array<dealii::Point<dim>, 1 << dim> vertices;
  };

  /// Samples along each axis of a cell: more than the solution has points.
  template <int dim>
  std::array<unsigned int, dim> lattice(const Problem<dim> &problem, const Mesh<dim> &mesh,
                                        const double n_samples)
  {
    const double per_cell =
        n_samples / static_cast<double>(mesh.triangulation().n_global_active_cells());
    std::array<unsigned int, dim> counts;
    counts.fill(std::max(problem.scheme.degree + 2,
                         static_cast<unsigned int>(std::pow(per_cell, 1. / dim))));
    return counts;
  }

  /// A cell's Gauss point `q`, in the unit cube.
  template <int dim>
  std::array<double, dim> gauss_point(const Basis &basis, std::size_t q)
  {
    std::array<double, dim> unit;
    for (int d = 0; d < dim; ++d, q /= basis.n)
      unit[d] = basis.points[q % basis.n];
    return unit;
  }

  /// About `n_points` points that are spread over the mesh; this rank's share of them.
  template <int dim>
  std::vector<dealii::Point<dim>> spread_points(const Problem<dim> &problem, const Mesh<dim> &mesh,
                                                const unsigned int n_points)
  {
    const auto cells = mesh.owned_cells();
    const auto counts = lattice(problem, mesh, n_points);
    const auto per_cell = static_cast<std::uint64_t>(std::pow(counts[0], dim));
    std::uint64_t index = sum_over_lower_ranks(mesh.communicator(), cells.size() * per_cell);
    const std::uint64_t stride =
        (mesh.triangulation().n_global_active_cells() * per_cell / n_points) | 1U;

    std::vector<dealii::Point<dim>> points;
    for (const auto &cell : cells)
      for_lattice(counts,
                  [&, map = CellMap<dim>(mesh, cell)](const auto &unit)
                  {
                    if (index++ % stride == 0)
                      points.push_back(map(unit));
                  });
    return points;
  }

  /// The initial state, but with no zero in it: a drag would not show in gas at rest.
  template <int dim>
  void state_for_probing_sources(const Problem<dim> &problem, const dealii::Point<dim> &x,
                                 double *primitive)
  {
    const unsigned int n = problem.equation->physics().n_components();
    std::fill_n(primitive, n, 0.);
    if (problem.initial_state)
      problem.initial_state(x, 0., primitive);
    std::replace(primitive, primitive + n, 0., 0.01);
  }

  /// The last of the boundaries that applies at a point of a side, or their number if none does.
  template <int dim>
  std::size_t boundary_at(const Problem<dim> &problem,
                          const std::vector<std::set<dealii::types::boundary_id>> &sides,
                          const dealii::types::boundary_id id, const dealii::Point<dim> &x,
                          const double time)
  {
    for (std::size_t i = sides.size(); i-- > 0;)
      if (sides[i].count(id) > 0 &&
          (!problem.boundaries[i].where || problem.boundaries[i].where(x, time)))
        return i;
    return sides.size();
  }

  /// Writes a boundary's primitive state, or its data and then any tracers that it gives.
  template <int dim>
  void evaluate_boundary(const NamedBoundary<dim> &boundary, const unsigned int first_tracer,
                         const dealii::Point<dim> &x, const double time, double *values)
  {
    if (boundary.state)
      boundary.state(x, time, values);
    if (boundary.tracers)
      boundary.tracers(x, time, values + first_tracer);
  }

  /// Where the tracers begin among the primitive variables.
  inline unsigned int first_primitive_tracer(const Physics &physics)
  {
    return physics.primitive_names().size() - physics.features().n_tracers;
  }

  template <int dim>
  bool depends_on_time(const Problem<dim> &problem,
                       const std::vector<std::set<dealii::types::boundary_id>> &sides,
                       const dealii::types::boundary_id id)
  {
    for (std::size_t i = 0; i < sides.size(); ++i)
      if (const NamedBoundary<dim> &boundary = problem.boundaries[i];
          sides[i].count(id) > 0 && boundary.depends_on_time &&
          (boundary.state || boundary.where || boundary.tracers))
        return true;
    return false;
  }
} // namespace noes::internal
