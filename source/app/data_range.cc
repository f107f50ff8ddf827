#include <noes/app/extremes.h>
#include <noes/app/problem_data.h>
#include <noes/base/errors.h>

namespace noes::internal
{
  namespace
  {
    /// Coarse meshes get about this many samples, which take some milliseconds.
    constexpr double least_samples = 1e5;

    /// The time span is searched in this many slices, so that each holds few extremes.
    constexpr unsigned int n_time_slices = 64;

    Interval hull_over_ranks(const Interval &range, MPI_Comm communicator)
    {
      std::array<double, 2> ends = {-range.lower, range.upper};
      MPI_Allreduce(MPI_IN_PLACE, ends.data(), 2, MPI_DOUBLE, MPI_MAX, communicator);
      return {-ends[0], ends[1]};
    }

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

    /// The range over all ranks' patches. `for_patches(visit)` calls `visit(f, counts)` with a
    /// function on the unit cube and a lattice for each. A patch is searched closely if its
    /// variation could take it past the extremes of all samples, which no partition changes.
    template <typename ForPatches>
    Interval search(const ForPatches &for_patches, MPI_Comm communicator)
    {
      std::vector<Interval> sampled;
      Interval range = empty_interval;
      collectively(communicator,
                   [&]
                   {
                     for_patches([&](const auto &f, const auto &counts)
                                 { sampled.push_back(sampled_range(f, counts)); });
                   });
      for (const Interval &patch : sampled)
        range = {std::min(range.lower, patch.lower), std::max(range.upper, patch.upper)};
      const Interval of_samples = range = hull_over_ranks(range, communicator);

      auto patch = sampled.begin();
      const auto search_closely = [&](const auto &f, const auto &counts)
      {
        const Interval reach = patch->widened(patch->width());
        if (patch->width() > 0. && reach.upper > of_samples.upper)
          range.upper = std::max(range.upper, climb(f, counts));
        if (patch->width() > 0. && reach.lower < of_samples.lower)
          range.lower = std::min(range.lower, -climb([&](const auto &x) { return -f(x); }, counts));
        ++patch;
      };
      collectively(communicator, [&] { for_patches(search_closely); });
      return hull_over_ranks(range, communicator);
    }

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

    template <int dim>
    Interval initial_range(const Problem<dim> &problem, const Mesh<dim> &mesh)
    {
      const auto counts = lattice(problem, mesh, least_samples);
      const auto for_cells = [&, cells = mesh.owned_cells()](const auto &visit)
      {
        for (const auto &cell : cells)
          visit(
              [&, map = CellMap<dim>(mesh, cell)](const std::array<double, dim> &unit)
              {
                double u = 0.;
                problem.initial_state(map(unit), 0., &u);
                return u;
              },
              counts);
      };
      return search(for_cells, mesh.communicator());
    }

    /// On a face, the cube's axis along the normal stands for time.
    template <int dim>
    Interval boundary_range(const Problem<dim> &problem, const Mesh<dim> &mesh)
    {
      const auto sides = sides_of_boundaries(problem, mesh);
      const auto outer_state =
          [&](const dealii::types::boundary_id id, const dealii::Point<dim> &x, const double time)
      {
        double u = NAN;
        for (std::size_t i = sides.size(); i-- > 0;)
          if (const auto &boundary = problem.boundaries[i];
              sides[i].count(id) > 0 && (!boundary.where || boundary.where(x, time)))
          {
            if (boundary.state && boundary.type != BoundaryType::outflow)
              boundary.state(x, time, &u);
            break;
          }
        return u;
      };
      const auto is_unsteady = [&](const dealii::types::boundary_id id)
      {
        for (std::size_t i = 0; i < sides.size(); ++i)
          if (sides[i].count(id) > 0 && problem.boundaries[i].depends_on_time)
            return true;
        return false;
      };

      // In more dimensions a boundary has more points, and so can afford fewer instants.
      constexpr unsigned int instants_per_slice = dim == 1 ? 512 : dim == 2 ? 16 : 3;
      const auto for_faces = [&, cells = mesh.owned_cells()](const auto &visit)
      {
        for (const auto &cell : cells)
          for (const unsigned int f : cell->face_indices())
            if (cell->at_boundary(f) && !cell->has_periodic_neighbor(f))
            {
              const dealii::types::boundary_id id = cell->face(f)->boundary_id();
              const unsigned int n_slices = is_unsteady(id) ? n_time_slices : 1;
              const CellMap<dim> map(mesh, cell);
              auto counts = lattice(problem, mesh, n_slices > 1 ? 0. : least_samples);
              counts[f / 2] = n_slices > 1 ? instants_per_slice : 1;
              for (unsigned int slice = 0; slice < n_slices; ++slice)
                visit(
                    [&](std::array<double, dim> unit)
                    {
                      const double time = problem.end_time * (slice + unit[f / 2]) / n_slices;
                      unit[f / 2] = f % 2;
                      return outer_state(id, map(unit), n_slices > 1 ? time : 0.);
                    },
                    counts);
            }
      };
      return search(for_faces, mesh.communicator());
    }

    /// About `n_points` points that are spread over the mesh; this rank's share of them.
    template <int dim>
    std::vector<dealii::Point<dim>>
    spread_points(const Problem<dim> &problem, const Mesh<dim> &mesh, const unsigned int n_points)
    {
      const auto cells = mesh.owned_cells();
      const auto counts = lattice(problem, mesh, n_points);
      const auto per_cell = static_cast<std::uint64_t>(std::pow(counts[0], dim));
      std::uint64_t n_mine = cells.size() * per_cell, index = 0;
      MPI_Scan(&n_mine, &index, 1, MPI_UINT64_T, MPI_SUM, mesh.communicator());
      index -= n_mine;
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

    /// The most by which the source raises `sign` u, where that is `bound`; at least zero.
    template <int dim>
    double outward_source(const Problem<dim> &problem,
                          const std::vector<dealii::Point<dim>> &points, const double bound,
                          const double time, const double sign, MPI_Comm communicator)
    try
    {
      const double u = sign * bound;
      double greatest = 0., source = 0.;
      const auto sample = [&]
      {
        for (const dealii::Point<dim> &point : points)
        {
          problem.source(point, time, &u, &source);
          greatest = std::max(greatest, sign * source);
        }
      };
      collectively(communicator, sample);
      MPI_Allreduce(MPI_IN_PLACE, &greatest, 1, MPI_DOUBLE, MPI_MAX, communicator);
      return greatest;
    }
    catch (const InputError &error)
    {
      throw InputError(std::string(error.what()) + " That was in the search for bounds on u; " +
                       "if u does stay bounded, give Equation/Range.");
    }

    /// By the comparison principle, u stays below M(t) if M' >= s(x, t, M) everywhere, and
    /// likewise above m(t).
    template <int dim>
    Interval widen_by_source(const Problem<dim> &problem, const Mesh<dim> &mesh,
                             const Interval &data)
    {
      constexpr unsigned int n_points = 4096;
      // The share by which the growth is overestimated, for what lies between the samples.
      constexpr double margin = 0.1;

      const std::vector<dealii::Point<dim>> points = spread_points(problem, mesh, n_points);
      const auto widen = [&](const double start, const double sign)
      {
        const auto push = [&](const double u, const double time)
        { return outward_source(problem, points, u, time, sign, mesh.communicator()); };
        return start +
               (1. + margin) * (follow_bound(push, sign * start, problem.end_time) * sign - start);
      };
      return {widen(data.lower, -1.), widen(data.upper, 1.)};
    }
  } // namespace

  template <int dim>
  Interval find_data_range(const Problem<dim> &problem, const Mesh<dim> &mesh)
  {
    const Interval inside = initial_range(problem, mesh), outside = boundary_range(problem, mesh);
    const Interval data = {std::min(inside.lower, outside.lower),
                           std::max(inside.upper, outside.upper)};
    return problem.source ? widen_by_source(problem, mesh, data) : data;
  }

  template Interval find_data_range(const Problem<1> &, const Mesh<1> &);
  template Interval find_data_range(const Problem<2> &, const Mesh<2> &);
  template Interval find_data_range(const Problem<3> &, const Mesh<3> &);
} // namespace noes::internal
