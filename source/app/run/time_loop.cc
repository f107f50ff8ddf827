#include <noes/app/detail/case_guide.h>
#include <noes/app/detail/case_notes.h>
#include <noes/app/detail/conclusion.h>
#include <noes/app/detail/data_schedule.h>
#include <noes/app/detail/entries.h>
#include <noes/app/detail/growing_range.h>
#include <noes/app/detail/likely_cause.h>
#include <noes/app/detail/problem_data.h>
#include <noes/app/detail/steady.h>
#include <noes/app/detail/stored_start.h>
#include <noes/app/simulation.h>
#include <noes/base/detail/text.h>
#include <noes/mesh/adaptation.h>
#include <noes/output/progress.h>
#include <noes/output/recorder.h>
#include <noes/output/signals.h>
#include <noes/output/time_average.h>

#include <iostream>

namespace noes
{
  using internal::to_text;

  namespace
  {
    std::string as_sentence(const std::exception &error)
    {
      const std::string message = error.what();
      return message.empty() || message.back() == '.' ? message : message + ".";
    }

    /// A solution between two solvers on one mesh.
    struct Handover
    {
      std::vector<double> numbers; ///< each owned cell's values, and then its memory
      double time;
      Counters counters;
      std::uint64_t n_set_by_source;
    };
  } // namespace

  /// One solver's passage to the end, or until it needs a wider range, with its output.
  template <int dim>
  class Simulation<dim>::Run
  {
  public:
    Run(Simulation &simulation, const RunOptions &options, std::optional<OutputFolder> &folder,
        const std::optional<Checkpoint<dim>> &checkpoint, const std::optional<Handover> &handover)
        : simulation(simulation), problem(simulation.problem), mesh(*simulation.grid),
          folder(folder), solver(*simulation.scheme), guide(problem, simulation.solution()),
          adaptation(internal::for_entry("Adaptation",
                                         [this] {
                                           return std::make_unique<Adaptation<dim>>(
                                               mesh, solver, problem.adaptation, std::ref(guide));
                                         }))
    {
      int rank = 0;
      MPI_Comm_rank(mesh.communicator(), &rank);
      speaks = options.verbose && rank == 0;

      // On the starting mesh, so that it is the same after resuming.
      schedule = internal::schedule_for(problem, mesh);
      if (handover)
        take_over(*handover);
      else if (checkpoint)
        resume(*checkpoint);
      else
        start();
      if (is_steady)
        steady.emplace(counters, problem.steady_tolerance, problem.scheme.is_implicit);
      // After the initial state, whose faults it would report less clearly.
      collectively(mesh.communicator(),
                   [&] { exact = internal::make_exact_solution(problem, mesh); });
      if (options.verbose && !handover)
        for (const std::string &note : internal::notes_on_mesh(problem, simulation.solution()))
          notes.push_back(note);
      if (folder)
        begin_output(!handover && !folder->resumes());
      if (speaks && !handover)
      {
        introduce(options.mode);
        warn(internal::warning_on_facets(problem, mesh));
      }
      if (speaks)
        progress.emplace(std::cout, Progress::output_is_terminal(), solver.time(),
                         problem.end_time);
    }

    /// Nothing if the solution has outgrown the range. `hand_over()` must then follow.
    std::optional<RunResult> to_end()
    {
      RunResult::Ending ending = RunResult::Ending::end_time;
      while (solver.time() < end_time && ending == RunResult::Ending::end_time)
        if (steady && steady->has_converged())
          ending = RunResult::Ending::converged;
        else if (recorder && recorder->stop_signal() != 0)
          ending = RunResult::Ending::signal;
        else if (problem.max_steps > 0 && counters.n_steps >= problem.max_steps)
          ending = RunResult::Ending::step_limit;
        else if (steady && steady->has_stalled())
          ending = RunResult::Ending::stalled;
        else if (needs_wider_range())
          return std::nullopt;
        else
          advance();
      progress.reset();

      RunResult result = {ending, solver.time(), n_cells(), counters, {}};
      if (ending == RunResult::Ending::signal)
      {
        save("stopped");
        recorder->write_surfaces();
      }
      else
        finish(result);
      if (speaks)
        internal::print_conclusion(problem, result,
                                   {steady ? steady->target() : 0.,
                                    recorder ? recorder->stop_signal() : 0, n_set_by_source,
                                    adaptation->limits()});
      return result;
    }

    Handover hand_over()
    {
      if (recorder)
        recorder->flush();
      Handover handover = {{}, solver.time(), counters, n_set_by_source};
      for (const auto &cell : mesh.owned_cells())
      {
        const std::size_t first = handover.numbers.size();
        handover.numbers.resize(first + nodes_per_cell * (1 + solver.memory_size()));
        solver.get_values(cell, &handover.numbers[first]);
        solver.get_memory(cell, &handover.numbers[first + nodes_per_cell]);
      }
      return handover;
    }

  private:
    std::uint64_t n_cells() const { return mesh.triangulation().n_global_active_cells(); }

    bool needs_wider_range()
    try
    {
      return simulation.growing_range && simulation.growing_range->make_room(simulation.solution());
    }
    catch (const RunError &error)
    {
      throw RunError(error.what() + save_last_good_state());
    }

    void take_over(const Handover &handover)
    {
      AssertDimension(solver.physics().n_components(), 1);
      solver.attach(mesh.mapping(), mesh.triangulation());
      const double *numbers = handover.numbers.data();
      for (const auto &cell : mesh.owned_cells())
      {
        solver.set_values(cell, numbers);
        solver.set_memory(cell, numbers + nodes_per_cell);
        numbers += nodes_per_cell * (1 + solver.memory_size());
      }
      solver.start(handover.time);
      counters = handover.counters;
      n_set_by_source = handover.n_set_by_source;
    }

    void warn(const std::string &warning) const
    {
      if (speaks && !warning.empty())
        std::cerr << "noes: warning: " + warning + "\n";
    }

    void start()
    {
      if (problem.initial_checkpoint.empty())
      {
        solver.attach(mesh.mapping(), mesh.triangulation());
        guide.search_initial_state(true);
        adaptation->refine_initial_state([&] { solver.project(simulation.initial_state, 0.); });
        return guide.search_initial_state(false);
      }

      const auto stored = internal::open_initial_checkpoint(problem, mesh);
      for (const std::string &note : internal::for_entry(
               "Initial state/Checkpoint",
               [&] { return internal::start_from_checkpoint(problem, *stored, mesh, solver); }))
        notes.push_back("Initial state/Checkpoint: " + note);
      adaptation->fit_present_state();
      if (!stored->warning().empty())
        warn("Initial state/Checkpoint: " + stored->warning());
    }

    void resume(const Checkpoint<dim> &checkpoint)
    {
      if (checkpoint.time() > end_time)
        throw InputError("End time: the checkpoint is at t = " + to_text(checkpoint.time()) +
                         ", which is later.");
      checkpoint.restore(problem.identity, mesh, solver);
      counters = checkpoint.counters();
      warn(checkpoint.warning());
    }

    void begin_output(const bool is_at_start)
    {
      if (problem.average_from)
        internal::for_entry(
            "Output/Average from",
            [&]
            {
              average.emplace(simulation.solution(),
                              problem.equation->make_solver(problem.scheme,
                                                            internal::make_forcing(problem, mesh)),
                              *problem.average_from,
                              folder->path() / internal::file_names::average);
            });
      recorder.emplace(*folder, problem.output, problem.identity, simulation.solution(), counters);
      if (average)
        recorder->with_checkpoints([this] { average->save(); });
      if (!problem.parameter_text.empty())
        folder->write("parameters.prm", problem.parameter_text);
      if (problem.n_frames > 0 && is_at_start)
        recorder->write_frame();
    }

    /// It depends on the time alone, so that a resumed run takes the same steps.
    double next_frame_time() const
    {
      if (is_steady)
        return end_time;
      // After a resume with another end time, a frame could fall within round-off of the last.
      const double now = solver.time() * (1. + 1e-13), n = problem.n_frames;
      for (double i = std::floor(solver.time() / problem.end_time * n); i < n; ++i)
        if (const double time = problem.end_time * i / n; time > now)
          return time;
      return problem.end_time;
    }

    void advance()
    {
      const auto began = std::chrono::steady_clock::now();
      if (problem.adaptation.levels > 0 && !adapts_when_settled &&
          counters.n_steps >= counters.next_adaptation)
        adapt();
      const double until = next_frame_time();
      const bool awaits_average = average && solver.time() < *problem.average_from;
      const StepReport report =
          step(awaits_average ? std::min(until, *problem.average_from) : until);
      counters.add(report);
      if (problem.after_step)
        call_after_step(report);
      if (steady)
        steady->add(report);
      if (adapts_when_settled && steady->has_settled(report))
        adapt();
      if (average)
        average->add_step();
      n_set_by_source += report.is_set_by_source ? 1 : 0;
      counters.stepping_seconds +=
          std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();

      if (recorder)
      {
        if (problem.n_frames > 0 && solver.time() == until)
          recorder->write_frame();
        recorder->finish_step();
      }
      if (progress && is_steady)
        progress->update_steady(counters.residuals.last, counters.n_steps);
      else if (progress)
        progress->update(solver.time(), counters.n_steps,
                         static_cast<double>(n_cells() * nodes_per_cell * report.n_stages));
    }

    void call_after_step(const StepReport &report)
    try
    {
      collectively(mesh.communicator(), [&] { problem.after_step(solver, mesh, report); });
    }
    catch (const InputError &error)
    {
      throw InputError(as_sentence(error) + save_last_good_state());
    }
    catch (const RunError &error)
    {
      throw RunError(as_sentence(error) + save_last_good_state());
    }

    void adapt()
    try
    {
      bool mesh_changed = false;
      if (adapts_when_settled)
      {
        mesh_changed = adaptation->adapt_steady(counters.next_adaptation);
        counters.next_adaptation += mesh_changed ? 1 : 0;
      }
      else
      {
        const auto outcome = adaptation->adapt(counters.n_steps);
        counters.next_adaptation = outcome.next_step;
        mesh_changed = outcome.mesh_changed;
      }
      if (mesh_changed && recorder)
        recorder->mesh_changed();
      if (mesh_changed && adapts_when_settled)
        steady->mesh_changed();
    }
    catch (const internal::GuideError &error)
    {
      // The mesh may have changed, but the solution has come along.
      if (recorder)
        recorder->mesh_changed();
      throw InputError(as_sentence(error) + save_last_good_state());
    }

    StepReport step(const double until)
    {
      // A point blast starts with tiny steps, but leaves them behind within hundreds.
      constexpr double most_steps_ahead = 1e10;
      constexpr unsigned int patience = 1000;
      try
      {
        if (n_tiny_steps == patience && problem.max_steps == 0)
          throw RunError("The time step has collapsed to " + to_text(counters.last_dt, 3) +
                         " at t = " + to_text(solver.time(), 6) + ": the end is more than " +
                         to_text(most_steps_ahead) + " steps away.");
        const StepReport report = solver.bounded_step(
            until, simulation.growing_range ? simulation.growing_range->largest_step()
                                            : schedule.largest_step(solver.time()));
        if (!std::isfinite(report.residual))
          throw RunError("The residual of step " + std::to_string(counters.n_steps + 1) +
                         " is not a number.");
        const bool is_tiny =
            !is_steady && report.dt * most_steps_ahead < problem.end_time - solver.time();
        n_tiny_steps = is_tiny ? n_tiny_steps + 1 : 0;
        return report;
      }
      catch (const InputError &error)
      {
        throw InputError(as_sentence(error) + save_last_good_state());
      }
      catch (const RunError &error)
      {
        throw RunError(as_sentence(error) + internal::likely_cause(problem) +
                       save_last_good_state());
      }
    }

    /// Returns a sentence for the error's message.
    std::string save_last_good_state()
    {
      if (!recorder)
        return "";
      try
      {
        save("failed");
        recorder->write_frame();
        if (problem.write_table)
          recorder->write_table();
        recorder->write_surfaces();
        return " The last good state is in " + folder->path().string() + ".";
      }
      catch (const RunError &error)
      {
        return std::string(" The last good state could not be saved: ") + error.what();
      }
    }

    void save(const std::string &status, const std::vector<ErrorNorms> &errors = {})
    {
      if (!recorder)
        return;
      if (problem.write_checkpoints)
        recorder->write_checkpoint();
      Summary summary = {status};
      summary.more.emplace_back("steps_set_by_source", n_set_by_source);
      if (problem.adaptation.levels > 0)
      {
        const AdaptationLimits limits = adaptation->limits();
        summary.more.emplace_back("cells_over_tolerance", limits.by_levels.over_tolerance);
        summary.more.emplace_back("held_by_maximum_cells", limits.by_budget);
      }
      if (steady)
      {
        summary.more.emplace_back("residual", counters.residuals.last);
        summary.more.emplace_back("residual_target", steady->target());
        summary.converged = steady->has_converged();
      }
      for (const ErrorNorms &e : errors)
        summary.errors.emplace_back(e.variable,
                                    NamedNumbers{{"L1", e.l1}, {"L2", e.l2}, {"max", e.max}});
      recorder->write_summary(summary);
    }

    /// The solution is saved first, so that a faulty exact solution loses nothing.
    void finish(RunResult &result)
    {
      const std::string status = result.ending == RunResult::Ending::step_limit ? "step limit"
                                 : result.ending == RunResult::Ending::stalled  ? "stalled"
                                                                                : "finished";
      if (recorder)
      {
        if (problem.write_checkpoints)
          recorder->write_checkpoint();
        if (problem.n_frames > 0)
          recorder->write_frame();
        recorder->write_lines();
        recorder->write_surfaces();
        if (average)
          average->write();
        if (problem.write_table)
          recorder->write_table();
      }
      save(status);
      if (!exact)
        return;
      result.errors = measure_errors<dim>(simulation.solution(), exact);
      save(status, result.errors);
      if (recorder)
        recorder->write_exact([&](const dealii::Point<dim> &x, double *primitive)
                              { exact(x, solver.time(), primitive); });
    }

    void introduce(const FolderMode mode)
    {
      int n_ranks = 1;
      MPI_Comm_size(mesh.communicator(), &n_ranks);
      std::cout << n_cells() << " cells of degree " << solver.degree() << " in " << dim << "D, on "
                << n_ranks << (n_ranks == 1 ? " rank with " : " ranks with ") << n_lanes
                << (n_lanes == 1 ? " vector lane.\n" : " vector lanes.\n");
      for (const std::string &note : mesh.notes())
        std::cout << note << '\n';
      internal::print_notes(notes);
      if (folder && mode == FolderMode::resume)
        std::cout << (folder->resumes()
                          ? "Resuming at t = " + to_text(solver.time(), 6) + ".\n"
                          : "There is no checkpoint yet, so the run starts at t = 0.\n");
      if (folder)
        std::cout << "Output goes to " << folder->path().string() << "\n";
      std::cout.flush();
    }

    Simulation &simulation;
    const Problem<dim> &problem;
    const bool is_steady = problem.scheme.is_steady;
    const bool adapts_when_settled = is_steady && problem.adaptation.interval == 0;
    const double end_time = is_steady ? HUGE_VAL : problem.end_time;
    Mesh<dim> &mesh;
    std::optional<OutputFolder> &folder;
    Solver<dim> &solver;
    const std::uint64_t nodes_per_cell = dealii::Utilities::fixed_power<dim>(solver.degree() + 1);
    internal::CaseGuide<dim> guide;
    std::unique_ptr<Adaptation<dim>> adaptation;
    PrimitiveFunction<dim> exact;
    internal::DataSchedule schedule;
    Counters counters;
    std::optional<internal::SteadyEnding> steady;
    std::vector<std::string> notes = problem.notes;
    std::uint64_t n_set_by_source = 0; ///< since this run began or resumed
    unsigned int n_tiny_steps = 0;
    bool speaks = false;
    std::optional<TimeAverage<dim>> average;
    std::optional<Recorder<dim>> recorder;
    std::optional<Progress> progress;
  };

  template <int dim>
  RunResult Simulation<dim>::run(const RunOptions &options)
  {
    if (std::exchange(has_run, true))
      throw std::logic_error("A Simulation runs only once.");

    MPI_Comm communicator = grid->communicator();
    std::optional<OutputFolder> folder;
    std::optional<Checkpoint<dim>> checkpoint;
    if (!options.folder.empty())
      folder.emplace(communicator, options.folder, options.mode);
    if (folder && folder->resumes())
    {
      checkpoint.emplace(communicator, folder->path(), problem.default_identity);
      if (problem.average_from)
        TimeAverage<dim>::match(communicator, folder->path() / internal::file_names::average,
                                *problem.average_from, *checkpoint);
      if (const std::optional<bool> stored = checkpoint->is_implicit();
          problem.scheme.is_steady && stored && *stored != problem.scheme.is_implicit)
      {
        problem.scheme.is_implicit = *stored;
        problem.notes.push_back(std::string("Steady/Method: the checkpoint's is ") +
                                (*stored ? "implicit" : "explicit") +
                                ", and the run goes on with that. To change it, start a new run "
                                "from Initial state/Checkpoint.");
        make_solver();
      }
      if (problem.equation->needs_data_range())
        make_room_for(*checkpoint);
    }
    for (std::optional<Handover> handover;; make_solver())
    {
      Run run(*this, options, folder, checkpoint, handover);
      checkpoint.reset();
      if (const std::optional<RunResult> result = run.to_end())
        return *result;
      handover = run.hand_over();
      range = growing_range->range();
    }
  }

  template RunResult Simulation<1>::run(const RunOptions &);
  template RunResult Simulation<2>::run(const RunOptions &);
  template RunResult Simulation<3>::run(const RunOptions &);
} // namespace noes
