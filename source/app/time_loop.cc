#include <noes/app/data_schedule.h>
#include <noes/app/entries.h>
#include <noes/app/problem_data.h>
#include <noes/app/simulation.h>
#include <noes/app/steady.h>
#include <noes/base/text.h>
#include <noes/mesh/adaptation.h>
#include <noes/output/progress.h>
#include <noes/output/recorder.h>
#include <noes/output/signals.h>
#include <noes/output/time_average.h>
#include <noes/scheme/stepper.h>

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

    /// A sentence on why a step has failed, and on the entry that cures it.
    template <int dim>
    std::string likely_cause(const Problem<dim> &problem)
    {
      const SchemeSettings &scheme = problem.scheme;
      if (const double stable = Stepper(scheme).cfl(scheme.degree);
          scheme.cfl > stable || (scheme.cfl > 0. && scheme.cfl < 1e-3 * stable))
        return " The likely cause is Scheme/CFL: " + to_text(stable, 3) +
               " is stable, and 0 takes that.";
      if (problem.equation->needs_data_range())
        return " The solution has likely left the range that the law was prepared for: give a "
               "wider Equation/Range.";
      if (problem.source)
        return " The likely cause is Source/Expression: check that it can't drain a quantity that "
               "must stay positive, and that it stays bounded.";
      if (scheme.viscosity != Viscosity::automatic || !scheme.jump_term || !scheme.entropy_term)
        return " The likely cause is too little viscosity: leave Scheme/Viscosity and its two "
               "terms at their defaults.";
      return " The likely cause is in the data: check that the Boundary sections and the Initial "
             "state use the units of End time, and ask for no vacuum.";
    }
  } // namespace

  /// One passage from the start to the end, with its output.
  template <int dim>
  class Simulation<dim>::Run
  {
  public:
    Run(Simulation &simulation, const RunOptions &options, std::optional<OutputFolder> &folder,
        const std::optional<Checkpoint<dim>> &checkpoint)
        : simulation(simulation), problem(simulation.problem), mesh(*simulation.grid),
          folder(folder), solver(*simulation.scheme), adaptive_solution(solver),
          adaptation(internal::for_entry("Adaptation",
                                         [this] {
                                           return std::make_unique<Adaptation<dim>>(
                                               mesh, adaptive_solution, problem.adaptation);
                                         }))
    {
      int rank = 0;
      MPI_Comm_rank(mesh.communicator(), &rank);
      speaks = options.verbose && rank == 0;

      // On the starting mesh, so that it is the same after resuming.
      schedule = internal::schedule_for(problem, mesh);
      if (checkpoint)
        resume(*checkpoint);
      else
        start();
      // After the initial state, whose faults it would report less clearly.
      collectively(mesh.communicator(),
                   [&] { exact = internal::make_exact_solution(problem, mesh); });
      if (folder)
        begin_output();
      if (speaks)
        introduce(options.mode);
    }

    RunResult to_end()
    {
      RunResult::Ending ending = RunResult::Ending::end_time;
      while (solver.time() < end_time && ending == RunResult::Ending::end_time)
        if (is_steady && internal::has_converged(counters.residuals, problem.steady_tolerance))
          ending = RunResult::Ending::converged;
        else if (recorder && recorder->stop_signal() != 0)
          ending = RunResult::Ending::signal;
        else if (problem.max_steps > 0 && counters.n_steps >= problem.max_steps)
          ending = RunResult::Ending::step_limit;
        else if (is_steady && internal::has_stalled(counters.residuals, counters.n_steps))
          ending = RunResult::Ending::stalled;
        else
          advance();
      progress.reset();

      RunResult result = {ending, solver.time(), n_cells(), counters, {}};
      if (ending == RunResult::Ending::signal)
        save("stopped");
      else
        finish(result);
      if (speaks)
        conclude(result);
      return result;
    }

  private:
    std::uint64_t n_cells() const { return mesh.triangulation().n_global_active_cells(); }

    void start()
    {
      solver.attach(mesh.mapping(), mesh.triangulation());
      if (problem.initial_checkpoint.empty())
        return adaptation->refine_initial_state([&]
                                                { solver.project(simulation.initial_state, 0.); });

      const auto stored = internal::open_initial_checkpoint(problem, mesh);
      const auto interpolate = [&]
      {
        stored->interpolate(mesh, solver);
        solver.limit();
      };
      adaptation->refine_initial_state(
          [&]
          {
            internal::for_entry("Initial state/Checkpoint", interpolate);
            solver.start(0.);
          });
    }

    void resume(const Checkpoint<dim> &checkpoint)
    {
      if (checkpoint.time() > end_time)
        throw InputError("End time: the checkpoint is at t = " + to_text(checkpoint.time()) +
                         ", which is later.");
      checkpoint.restore(problem.identity, mesh, solver);
      counters = checkpoint.counters();
      // To resume a run that has stalled is to give it more patience.
      if (internal::has_stalled(counters.residuals, counters.n_steps))
        counters.residuals.record_step = static_cast<double>(counters.n_steps);
      if (speaks && !checkpoint.warning().empty())
        std::cerr << "noes: warning: " + checkpoint.warning() + "\n";
    }

    void begin_output()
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
      if (problem.n_frames > 0 && !folder->resumes())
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
      if (problem.adaptation.levels > 0 && counters.n_steps >= counters.next_adaptation)
      {
        const auto outcome = adaptation->adapt(counters.n_steps);
        counters.next_adaptation = outcome.next_step;
        if (outcome.mesh_changed && recorder)
          recorder->mesh_changed();
      }
      const double until = next_frame_time();
      const bool awaits_average = average && solver.time() < *problem.average_from;
      const StepReport report =
          step(awaits_average ? std::min(until, *problem.average_from) : until);
      counters.add(report);
      if (is_steady)
        internal::add_residual(report.residual, counters.n_steps, counters.residuals);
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
        const StepReport report = solver.bounded_step(until, schedule.largest_step(solver.time()));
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
        throw RunError(as_sentence(error) + likely_cause(problem) + save_last_good_state());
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
      if (is_steady)
      {
        summary.more.emplace_back("residual", counters.residuals.last);
        summary.converged = internal::has_converged(counters.residuals, problem.steady_tolerance);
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
      if (folder && mode == FolderMode::resume)
        std::cout << (folder->resumes()
                          ? "Resuming at t = " + to_text(solver.time(), 6) + ".\n"
                          : "There is no checkpoint yet, so the run starts at t = 0.\n");
      if (folder)
        std::cout << "Output goes to " << folder->path().string() << "\n";
      std::cout.flush();
      progress.emplace(std::cout, Progress::output_is_terminal(), solver.time(), problem.end_time);
    }

    /// How a steady run has ended.
    std::string steady_ending(const RunResult::Ending ending) const
    {
      const std::string fall = "the residual has fallen to " + to_text(counters.residuals.last, 3);
      if (ending == RunResult::Ending::converged)
        return "Converged: " + fall + ",";
      return (ending == RunResult::Ending::stalled ? "Stalled" : "Reached the step limit") +
             (", and not converged: " + fall) + " and not to " + to_text(problem.steady_tolerance) +
             ",";
    }

    void conclude(const RunResult &result) const
    {
      if (is_steady && result.ending != RunResult::Ending::signal)
        std::cout << steady_ending(result.ending);
      else
        std::cout << (result.ending == RunResult::Ending::signal
                          ? "Stopped by " + StopSignals::name(recorder->stop_signal()) + " at"
                      : result.ending == RunResult::Ending::step_limit ? "Reached the step limit at"
                                                                       : "Reached")
                  << " t = " << to_text(result.time, 6);
      std::cout << " after " << counters.n_steps << " steps, which took "
                << to_text(counters.stepping_seconds, 3) << " s.\n";
      if (n_set_by_source > 0)
        std::cout << "The source is stiff, and set the size of " << n_set_by_source << " steps.\n";
      if (result.ending == RunResult::Ending::signal && problem.write_checkpoints)
        std::cout << "Add --resume to go on.\n";
      for (const ErrorNorms &error : result.errors)
        std::cout << "Error of " << error.variable << ": L1 " << to_text(error.l1, 4) << ", L2 "
                  << to_text(error.l2, 4) << ", max " << to_text(error.max, 4) << "\n";
      std::cout.flush();
    }

    Simulation &simulation;
    const Problem<dim> &problem;
    const bool is_steady = problem.scheme.is_steady;
    const double end_time = is_steady ? HUGE_VAL : problem.end_time;
    Mesh<dim> &mesh;
    std::optional<OutputFolder> &folder;
    Solver<dim> &solver;
    const std::uint64_t nodes_per_cell = dealii::Utilities::fixed_power<dim>(solver.degree() + 1);
    SolutionOf<dim> adaptive_solution;
    std::unique_ptr<Adaptation<dim>> adaptation;
    PrimitiveFunction<dim> exact;
    internal::DataSchedule schedule;
    Counters counters;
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
      checkpoint.emplace(communicator, folder->path());
    if (checkpoint && problem.equation->needs_data_range())
    {
      checkpoint->require_match(problem.identity, solution());
      const Interval stored = checkpoint->value_range(communicator);
      // The law of a flux in space has made room beyond the range of its data by itself.
      const Physics &physics = scheme->physics();
      const bool has_room = problem.equation->fields() && !problem.source &&
                            physics.violation(&stored.lower).empty() &&
                            physics.violation(&stored.upper).empty();
      const Interval wider =
          has_room ? range
                   : internal::range_on_resuming(problem, *grid, range, stored, checkpoint->time());
      if (wider.width() > range.width())
      {
        range = wider;
        make_solver();
      }
    }
    Run run(*this, options, folder, checkpoint);
    checkpoint.reset();
    return run.to_end();
  }

  template RunResult Simulation<1>::run(const RunOptions &);
  template RunResult Simulation<2>::run(const RunOptions &);
  template RunResult Simulation<3>::run(const RunOptions &);
} // namespace noes
