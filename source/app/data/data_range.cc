#include <noes/app/detail/sample_points.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/laws/detail/scalar_fits.h>

namespace noes::internal
{
  namespace
  {
    /// Coarse meshes get about this many samples, which take some milliseconds.
    constexpr double least_samples = 1e5;

    /// The time span is searched in this many slices, so that each holds few extremes.
    constexpr unsigned int n_time_slices = 64;

    /// One of `count` primitive variables. Those from `first_tracer` on are tracers.
    struct Variable
    {
      unsigned int place = 0, count = 1, first_tracer = 1;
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
        range = range.hull(patch);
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

    template <int dim>
    Interval initial_range(const Problem<dim> &problem, const Mesh<dim> &mesh,
                           const Variable &variable = {})
    {
      if (!problem.initial_checkpoint.empty())
        return open_initial_checkpoint(problem, mesh)->value_range(mesh.communicator());
      std::vector<double> state(variable.count);
      const auto counts = lattice(problem, mesh, least_samples);
      const auto for_cells = [&, cells = mesh.owned_cells()](const auto &visit)
      {
        for (const auto &cell : cells)
          visit(
              [&, map = CellMap<dim>(mesh, cell)](const std::array<double, dim> &unit)
              {
                problem.initial_state(map(unit), 0., state.data());
                return state[variable.place];
              },
              counts);
      };
      return search(for_cells, mesh.communicator());
    }

    /// On a face, the cube's axis along the normal stands for time.
    template <int dim>
    Interval boundary_range(const Problem<dim> &problem, const Mesh<dim> &mesh,
                            const Variable &variable = {})
    {
      std::vector<double> state(variable.count);
      const auto sides = sides_of_boundaries(problem, mesh);
      const auto outer_state =
          [&](const dealii::types::boundary_id id, const dealii::Point<dim> &x, const double time)
      {
        state[variable.place] = NAN;
        if (const std::size_t i = boundary_at(problem, sides, id, x, time);
            i < sides.size() &&
            (takes_state(problem.boundaries[i].type) || problem.boundaries[i].tracers))
          evaluate_boundary(problem.boundaries[i], variable.first_tracer, x, time, state.data());
        return state[variable.place];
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
              const unsigned int n_slices = depends_on_time(problem, sides, id) ? n_time_slices : 1;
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

    /// The fraction by which a source is overestimated, for what lies between the samples.
    constexpr double source_margin = 0.1;

    /// By the comparison principle, u stays below M(t) if M' >= s(x, t, M) everywhere, and
    /// likewise above m(t).
    template <int dim>
    Interval widen_by_source(const Problem<dim> &problem, const Mesh<dim> &mesh,
                             const Interval &data, const double from)
    {
      const std::vector<dealii::Point<dim>> points = source_points(problem, mesh, data);
      const auto widen = [&](const double start, const double sign)
      {
        const auto push = [&](const double u, const double time)
        { return outward_source(problem, points, u, from + time, sign, mesh.communicator()); };
        return start +
               (1. + source_margin) *
                   (follow_bound(push, sign * start, problem.end_time - from) * sign - start);
      };
      return {widen(data.lower, -1.), widen(data.upper, 1.)};
    }
  } // namespace

  /// Adaptation finds sources that lie between these points, so the peaks of those are added.
  template <int dim>
  std::vector<dealii::Point<dim>> source_points(const Problem<dim> &problem, const Mesh<dim> &mesh,
                                                const Interval &data)
  {
    constexpr unsigned int n_spread = 4096, most_samples = 1U << 22U;
    std::vector<dealii::Point<dim>> points = spread_points(problem, mesh, n_spread);
    if (problem.adaptation.levels == 0 || !problem.source_depends_on_place)
      return points;

    const unsigned int n_times = problem.source_depends_on_time ? 32 : 1;
    const double n_finest = std::ldexp(mesh.triangulation().n_global_active_cells(),
                                       dim * static_cast<int>(problem.adaptation.levels + 1));
    const auto closer = spread_points(
        problem, mesh, static_cast<unsigned int>(std::min(n_finest, 1. * most_samples / n_times)));
    std::vector<dealii::Point<dim>> peaks;
    for (unsigned int i = 0; i < n_times; ++i)
    {
      const double time = problem.end_time * (i + 0.5) / n_times, u = data.middle();
      const auto seen = [&](const double sign)
      {
        return (1. + source_margin) *
               outward_source(problem, points, sign * u, time, sign, mesh.communicator());
      };
      const Interval covered = {-seen(-1.), seen(1.)};
      const auto add_peaks = [&]
      {
        for (const dealii::Point<dim> &x : closer)
        {
          double source = 0.;
          problem.source(x, time, &u, &source);
          if (!covered.contains(source))
            peaks.push_back(x);
        }
      };
      collectively(mesh.communicator(), add_peaks);
    }
    points.insert(points.end(), peaks.begin(), peaks.end());
    return points;
  }

  template <int dim>
  double outward_source(const Problem<dim> &problem, const std::vector<dealii::Point<dim>> &points,
                        const double bound, const double time, const double sign,
                        MPI_Comm communicator)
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

  template <int dim>
  Interval range_without_source(const Problem<dim> &problem, const Mesh<dim> &mesh)
  {
    const Interval inside = initial_range(problem, mesh);
    return inside.hull(boundary_range(problem, mesh));
  }

  template <int dim>
  Interval range_of_tracer(const Problem<dim> &problem, const Mesh<dim> &mesh,
                           const unsigned int tracer)
  {
    const Physics &physics = problem.equation->physics();
    const unsigned int first = first_primitive_tracer(physics);
    const Variable variable = {first + tracer, physics.n_components(), first};
    const Interval inside = problem.initial_checkpoint.empty()
                                ? initial_range(problem, mesh, variable)
                                : empty_interval;
    return inside.hull(boundary_range(problem, mesh, variable));
  }

  template <int dim>
  Interval find_data_range(const Problem<dim> &problem, const Mesh<dim> &mesh)
  {
    const Interval data = range_without_source(problem, mesh);
    return problem.source ? widen_by_source(problem, mesh, data, 0.) : data;
  }

  template <int dim>
  Interval range_on_resuming(const Problem<dim> &problem, const Mesh<dim> &mesh,
                             const Interval &range, const Interval &stored, const double time)
  {
    const auto holds = [&](const double margin, const Interval &part)
    {
      const Interval whole = range.widened(margin * range.width());
      return whole.lower <= part.lower && part.upper <= whole.upper;
    };
    if (problem.range && !holds(ScalarFits::slack, stored))
      throw InputError("Equation/Range: it must hold the checkpoint's values, from " +
                       to_text(stored.lower, 6) + " to " + to_text(stored.upper, 6) + ".");
    const Interval later = problem.source && !problem.range && time < problem.end_time
                               ? widen_by_source(problem, mesh, stored, time)
                               : stored;
    // An unchanged run must keep its range, to go on bit for bit. Its values may use the limiter's
    // margin, and the source's bound starts from there.
    if (holds(ScalarFits::slack, stored) && holds(10. * ScalarFits::slack, later))
      return range;
    return range.hull(later);
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template double outward_source(const Problem<dim> &, const std::vector<dealii::Point<(dim)>> &,  \
                                 double, double, double, MPI_Comm);                                \
  template std::vector<dealii::Point<(dim)>> source_points(const Problem<dim> &,                   \
                                                           const Mesh<dim> &, const Interval &);   \
  template Interval range_without_source(const Problem<dim> &, const Mesh<dim> &);                 \
  template Interval range_of_tracer(const Problem<dim> &, const Mesh<dim> &, unsigned int);        \
  template Interval find_data_range(const Problem<dim> &, const Mesh<dim> &);                      \
  template Interval range_on_resuming(const Problem<dim> &, const Mesh<dim> &, const Interval &,   \
                                      const Interval &, double);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
