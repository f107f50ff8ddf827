// What a DataSchedule sees of a problem's boundaries and sources.

#include <noes/app/detail/data_schedule.h>
#include <noes/app/detail/sample_points.h>
#include <noes/base/detail/data_function.h>
#include <noes/mesh/detail/coarse_mesh.h>

namespace noes::internal
{
  namespace
  {
    /// A coarse mesh is looked at in about this many points, on its boundary and in its volume.
    constexpr unsigned int least_signal_points = 512;

    template <int dim>
    class DataSignal
    {
      using Point = dealii::Point<dim>;

    public:
      DataSignal(const Problem<dim> &problem, const Mesh<dim> &mesh)
          : problem(problem), physics(problem.equation->physics()),
            communicator(mesh.communicator()), sides(sides_of_boundaries(problem, mesh)),
            n(physics.n_components())
      {
        add_boundary_points(mesh);
        if (has_unsteady_source(problem))
          add_volume_points(mesh);
        for (Sample &sample : samples)
        {
          // Uneven weights keep a wave's crests and troughs from cancelling.
          sample.weight = 2. + std::sin(1e3 * std::log(1e-100 + std::abs(oblique_place(sample.x))));
          evaluate(sample, 0., sample.at_start);
        }
      }

      static bool has_unsteady_source(const Problem<dim> &problem)
      {
        return (problem.source && problem.source_depends_on_time) ||
               problem.equation->physics().has_source();
      }

      std::vector<double> operator()(const double time) const
      {
        std::vector<double> sums(2 * n_channels()), values;
        for (const Sample &sample : samples)
        {
          evaluate(sample, time, values);
          for (std::size_t m = 0; m < values.size(); ++m)
          {
            sums[m] += sample.weight * values[m];
            sums[n_channels() + m] += sample.weight * std::abs(values[m] - sample.at_start[m]);
          }
        }
        MPI_Allreduce(MPI_IN_PLACE, sums.data(), sums.size(), MPI_DOUBLE, MPI_SUM, communicator);
        return sums;
      }

      /// Throws on this rank alone, and only for what lies outside a table or a raster.
      void read_all(const double time) const
      {
        std::vector<double> values;
        for (const Sample &sample : samples)
          evaluate(sample, time, values, true);
      }

    private:
      struct Sample
      {
        dealii::Point<dim> x;
        dealii::types::boundary_id id;
        std::vector<double> primitive = {}, conserved = {}; ///< empty on the boundary
        double weight = 0.;
        std::vector<double> at_start = {};
      };

      /// The outer state, the case's source, the law's, and which boundary section applies.
      std::size_t n_channels() const { return 3 * n + 1; }

      void evaluate(const Sample &sample, const double time, std::vector<double> &values,
                    const bool needs_tables = false) const
      try
      {
        values.assign(n_channels(), 0.);
        if (sample.primitive.empty())
        {
          const std::size_t i = boundary_at(problem, sides, sample.id, sample.x, time);
          values.back() = i;
          if (i < sides.size())
            evaluate_boundary(problem.boundaries[i], first_tracer, sample.x, time, values.data());
          return;
        }
        if (problem.source)
          problem.source(sample.x, time, sample.primitive.data(), &values[n]);
        physics.source(sample.conserved.data(), &Point(sample.x)[0], time, &values[2 * n]);
        std::replace_if(
            values.begin(), values.end(), [](const double x) { return !std::isfinite(x); }, 0.);
      }
      catch (const std::exception &error)
      {
        if (needs_tables && dynamic_cast<const OutsideData *>(&error) != nullptr)
          throw;
        // The run reports bad data when it gets there, and keeps what it has.
        values.assign(n_channels(), 0.);
      }

      void add_boundary_points(const Mesh<dim> &mesh)
      {
        std::vector<std::pair<typename Mesh<dim>::Cell, unsigned int>> faces;
        for (const auto &cell : mesh.owned_cells())
          for (const unsigned int f : cell->face_indices())
            if (cell->at_boundary(f) && !cell->has_periodic_neighbor(f) &&
                depends_on_time(problem, sides, cell->face(f)->boundary_id()))
              faces.emplace_back(cell, f);
        double n_faces = faces.size();
        MPI_Allreduce(MPI_IN_PLACE, &n_faces, 1, MPI_DOUBLE, MPI_SUM, communicator);

        for (const auto &face : faces)
        {
          const unsigned int f = face.second;
          std::array<unsigned int, dim> counts;
          counts.fill(
              std::ceil(std::pow(least_signal_points / n_faces, 1. / std::max(dim - 1, 1))));
          counts[f / 2] = 1;
          for_lattice(counts,
                      [&, map = CellMap<dim>(mesh, face.first)](std::array<double, dim> unit)
                      {
                        unit[f / 2] = f % 2;
                        samples.push_back({map(unit), face.first->face(f)->boundary_id()});
                      });
        }
      }

      void add_volume_points(const Mesh<dim> &mesh)
      {
        const unsigned int n_points = std::max<std::uint64_t>(
            least_signal_points, mesh.triangulation().n_global_active_cells());
        const auto points = spread_points(problem, mesh, n_points);
        const auto add_points = [&]
        {
          for (const Point &x : points)
          {
            Sample &sample =
                samples.emplace_back(Sample{x, 0, std::vector<double>(n), std::vector<double>(n)});
            state_for_probing_sources(problem, x, sample.primitive.data());
            physics.to_conserved(sample.primitive.data(), sample.conserved.data());
          }
        };
        collectively(communicator, add_points);
      }

      const Problem<dim> &problem;
      const Physics &physics;
      MPI_Comm communicator;
      std::vector<std::set<dealii::types::boundary_id>> sides;
      std::size_t n;
      unsigned int first_tracer = first_primitive_tracer(physics);
      std::vector<Sample> samples;
    };
  } // namespace

  template <int dim>
  DataSchedule schedule_for(const Problem<dim> &problem, const Mesh<dim> &mesh)
  {
    const bool has_unsteady_boundary =
        std::any_of(problem.boundaries.begin(), problem.boundaries.end(),
                    [](const NamedBoundary<dim> &boundary) { return boundary.depends_on_time; });
    if (!(problem.end_time > 0.) || problem.scheme.is_steady ||
        !(has_unsteady_boundary || DataSignal<dim>::has_unsteady_source(problem)))
      return {};
    const DataSignal<dim> signal(problem, mesh);
    DataSchedule schedule(std::cref(signal), problem.end_time);
    add_table_events([&](const double time) { signal.read_all(time); }, problem.end_time,
                     mesh.communicator(), schedule);
    return schedule;
  }

  template DataSchedule schedule_for(const Problem<1> &, const Mesh<1> &);
  template DataSchedule schedule_for(const Problem<2> &, const Mesh<2> &);
  template DataSchedule schedule_for(const Problem<3> &, const Mesh<3> &);
} // namespace noes::internal
