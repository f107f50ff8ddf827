#include <noes/base/detail/entry_values.h>
#include <noes/output/detail/escape.h>
#include <noes/output/detail/frame_list.h>
#include <noes/output/detail/time_series.h>
#include <noes/output/frame.h>
#include <noes/output/maps.h>
#include <noes/output/recorder.h>
#include <noes/output/signals.h>
#include <noes/output/table.h>

#include <chrono>

namespace noes
{
  namespace names = internal::file_names;

  namespace
  {
    using Clock = std::chrono::steady_clock;

    /// Often enough to watch history.csv grow, and seldom enough to cost nothing.
    constexpr double seconds_between_flushes = 1.;

    /// A jump in the exact solution is then narrower than a pixel.
    constexpr unsigned int n_exact_points = 4000;

    double seconds_since(const Clock::time_point start)
    {
      return std::chrono::duration<double>(Clock::now() - start).count();
    }
  } // namespace

  template <int dim>
  struct Recorder<dim>::Parts
  {
    OutputFolder &folder;
    Identity identity;
    SolutionView<dim> solution;
    const Counters &counters;
    double checkpoint_seconds;
    internal::TimeSeries<dim> series;
    std::vector<Surface> surfaces;
    std::vector<OutputField<dim>> fields;

    std::optional<internal::FrameList> frames = {}; ///< on rank 0 only
    std::optional<std::uint64_t> checkpoint_step = {};
    Clock::time_point last_checkpoint = Clock::now(), last_flush = Clock::now();
    bool has_old_results = false;
    int signal = 0;
    std::function<void()> save_more = {};
    std::optional<FloodMaps<dim>> maps = {};
    std::optional<std::uint64_t> maps_step = {};

    /// The step may have come without `finish_step()`.
    void write_maps()
    {
      if (!maps || maps_step == counters.n_steps)
        return;
      maps->add_step();
      maps->write(folder.path() / names::maps);
      maps_step = counters.n_steps;
    }

    void on_first_rank(const std::function<void()> &work) const
    {
      internal::on_first_rank(folder.communicator(), work);
    }
  };

  template <int dim>
  Recorder<dim>::Recorder(OutputFolder &folder, const OutputSettings<dim> &settings,
                          const Identity &identity, const SolutionView<dim> &solution,
                          const Counters &counters)
      : parts(new Parts{folder,
                        identity,
                        solution,
                        counters,
                        settings.checkpoint_seconds,
                        {settings, solution, counters},
                        settings.surfaces,
                        settings.fields})
  {
    internal::check_output_fields(solution.solver.physics(), settings.fields);
    for (const Surface &surface : settings.surfaces)
      internal::require_pressure(solution.solver.physics(),
                                 "the surface " + internal::quote(surface.name));
    if (settings.maps.cell_size != 0.)
      internal::for_entry("Maps/Cell size",
                          [&]
                          {
                            parts->maps.emplace(settings.maps, solution);
                            if (folder.resumes())
                              parts->maps->resume(folder.path() / names::maps);
                            else
                              parts->maps->start();
                          });
    folder.begin();
    parts->has_old_results = folder.resumes();
    parts->on_first_rank([&] { parts->frames.emplace(folder.path(), solution.solver.time()); });
    parts->series.open(folder.path());
    parts->series.add_rows(false);
    parts->series.flush(false);
  }

  template <int dim>
  Recorder<dim>::~Recorder() = default;

  template <int dim>
  void Recorder<dim>::mesh_changed()
  {
    parts->series.mesh_changed();
    if (parts->maps)
      parts->maps->mesh_changed();
  }

  template <int dim>
  void Recorder<dim>::finish_step()
  {
    parts->series.add_rows(false);
    if (parts->maps)
      parts->maps->add_step();

    // The run has moved on from the end that these describe.
    if (std::exchange(parts->has_old_results, false) && parts->frames)
      for (const char *name : {names::summary, names::table, names::surfaces})
        internal::discard(parts->folder.path() / name);

    // The ranks' clocks and signals differ, so they agree on all three questions at once.
    std::array<int, 3> due = {StopSignals::received(),
                              parts->checkpoint_seconds > 0. &&
                                  seconds_since(parts->last_checkpoint) >=
                                      parts->checkpoint_seconds,
                              seconds_since(parts->last_flush) >= seconds_between_flushes};
    MPI_Allreduce(MPI_IN_PLACE, due.data(), 3, MPI_INT, MPI_MAX, parts->folder.communicator());
    const auto [signal, checkpoint_is_due, flush_is_due] = due;

    parts->signal = signal;
    if (checkpoint_is_due != 0)
      write_checkpoint();
    else if (flush_is_due != 0)
    {
      parts->series.flush(false);
      parts->last_flush = Clock::now();
    }
  }

  template <int dim>
  int Recorder<dim>::stop_signal() const
  {
    return parts->signal;
  }

  template <int dim>
  void Recorder<dim>::write_frame()
  {
    const double time = parts->solution.solver.time();
    const std::filesystem::path folder = parts->folder.path() / names::frames;
    int number = -1;
    parts->on_first_rank(
        [&]
        {
          std::error_code error;
          if (!std::filesystem::create_directory(folder, error) && error)
            throw internal::FileError("create", folder, error);
          if (!parts->frames->ends_at(time))
            number = static_cast<int>(parts->frames->next_number());
        });
    MPI_Bcast(&number, 1, MPI_INT, 0, parts->folder.communicator());

    if (number >= 0)
      try
      {
        noes::write_frame(folder, internal::frame_stem(number), parts->solution, parts->fields);
        parts->on_first_rank([&] { parts->frames->add(time); });
      }
      catch (const RunError &)
      {
        if (parts->frames)
          for (const auto &file : internal::frame_files(parts->folder.path(), number))
            internal::discard(file);
        throw;
      }
    write_lines();
  }

  template <int dim>
  void Recorder<dim>::write_lines()
  {
    parts->series.add_rows(true);
    parts->series.flush(false);
  }

  template <int dim>
  void Recorder<dim>::flush()
  {
    parts->series.flush(false);
  }

  template <int dim>
  void Recorder<dim>::write_checkpoint()
  {
    if (parts->checkpoint_step == parts->counters.n_steps)
      return;
    // The logs must reach the checkpoint's step on disk, or a resumed run would leave a gap.
    parts->series.add_rows(false);
    parts->series.flush(true);
    parts->write_maps();
    if (parts->save_more)
      parts->save_more();
    noes::write_checkpoint(parts->folder.path(), parts->solution, parts->counters, parts->identity);
    parts->checkpoint_step = parts->counters.n_steps;
    parts->last_checkpoint = Clock::now();
  }

  template <int dim>
  void Recorder<dim>::with_checkpoints(const std::function<void()> &save)
  {
    parts->save_more = save;
  }

  template <int dim>
  void Recorder<dim>::write_table()
  {
    noes::write_table(parts->folder.path() / names::table, parts->solution);
  }

  template <int dim>
  void Recorder<dim>::write_surfaces()
  {
    if (!parts->surfaces.empty())
      noes::write_surfaces(parts->folder.path() / names::surfaces, parts->solution,
                           parts->surfaces);
  }

  template <int dim>
  void Recorder<dim>::write_exact(
      [[maybe_unused]] const std::function<void(const dealii::Point<dim> &, double *)> &primitive)
  {
    if constexpr (dim == 1)
      parts->on_first_rank(
          [&]
          {
            const auto &vertices = parts->solution.mesh.triangulation().get_vertices();
            const auto [left, right] =
                std::minmax_element(vertices.begin(), vertices.end(),
                                    [](const auto &a, const auto &b) { return a[0] < b[0]; });
            const Physics &physics = parts->solution.solver.physics();
            std::vector<double> values(physics.n_components());
            std::string text = 'x' + internal::csv_fields(physics.primitive_names()) + '\n';
            for (unsigned int p = 0; p < n_exact_points; ++p)
            {
              const dealii::Point<1> x = *left + (p + 0.5) / n_exact_points * (*right - *left);
              primitive(x, values.data());
              text += internal::to_text(x[0]);
              internal::append_numbers(text, values.data(), physics.primitive_names().size());
              text += '\n';
            }
            internal::write_atomically(parts->folder.path() / names::exact, text);
          });
  }

  template <int dim>
  void Recorder<dim>::write_summary(const Summary &summary)
  {
    parts->write_maps();
    parts->series.flush(true);
    parts->folder.write(names::summary, to_json(summary, parts->solution, parts->counters));
  }

  NOES_INSTANTIATE_CLASS(Recorder);
} // namespace noes
