#pragma once

#include <noes/app/problem.h>
#include <noes/app/run.h>
#include <noes/base/errors.h>
#include <noes/mesh/mesh.h>

namespace noes
{
  template <int dim>
  class Checkpoint;

  namespace internal
  {
    template <int dim>
    class GrowingRange;
  }

  /// A problem with its mesh and its solver. The constructor, `run()` and `check_law()` are
  /// collective, and throw an InputError or a RunError on all ranks.
  ///
  ///     Problem<1> problem;
  ///     problem.equation = make_equation<1>("euler");
  ///     problem.mesh.cells = {200};
  ///     problem.end_time = 0.2;
  ///     problem.initial_state = [](const dealii::Point<1> &x, double, double *primitive) { ... };
  ///     problem.boundaries = {{"all", {}, BoundaryType::outflow}};
  ///     Simulation<1> simulation(MPI_COMM_WORLD, problem);
  ///     simulation.run({"output/tube"});
  template <int dim>
  class Simulation
  {
  public:
    /// Builds the mesh and the law, checks a typed system, and writes nothing.
    Simulation(MPI_Comm communicator, const Problem<dim> &problem);

    /// Goes from the initial state, or from the folder's checkpoint, to the end. Call it once.
    /// If a step fails, the last good state is written before the error is thrown.
    RunResult run(const RunOptions &options = {});

    /// Runs the law checker around states from the initial data.
    LawReport check_law() const;

    /// The same, and a typed system need not be built for it. With `must_pass`, a failure is an
    /// InputError that names the entry.
    static LawReport check_law(MPI_Comm communicator, const Problem<dim> &problem,
                               bool must_pass = false);

    const Mesh<dim> &mesh() const { return *grid; }

    /// It has values once `run()` has been called.
    const Solver<dim> &solver() const { return *scheme; }

    SolutionView<dim> solution() const { return {*scheme, *grid}; }

  private:
    class Run;

    Simulation(MPI_Comm communicator, const Problem<dim> &problem, bool only_checks);

    void require_sound_law() const;

    /// Prepares the law, for a scalar one on `range`, and all that refers to it.
    void make_solver();

    /// Widens a scalar law's range, if need be, for the values that a run goes on from.
    void make_room_for(const Checkpoint<dim> &checkpoint);

    Problem<dim> problem;
    std::unique_ptr<Mesh<dim>> grid;
    std::unique_ptr<Solver<dim>> scheme;
    Interval range;
    std::shared_ptr<internal::GrowingRange<dim>> growing_range; ///< may be null
    StateFunction<dim> initial_state;
    bool has_run = false;
  };

  namespace internal
  {
    /// Calls `work(problem)` with the file's problem, in its dimension. An InputError from it gets
    /// the file's name and the entry's line.
    template <typename Work>
    auto with_problem(MPI_Comm communicator, const ParameterFile &file, const Work &work)
    {
      const auto read_and_work = [&](auto dimension)
      {
        constexpr int dim = decltype(dimension)::value;
        Problem<dim> problem;
        collectively(communicator, [&] { problem = read_problem<dim>(file); });
        try
        {
          return work(problem);
        }
        catch (const InputError &error)
        {
          throw InputError(file.locate(error.what()));
        }
      };
      const int dim = read_dimension(file);
      return dim == 1   ? read_and_work(std::integral_constant<int, 1>())
             : dim == 2 ? read_and_work(std::integral_constant<int, 2>())
                        : read_and_work(std::integral_constant<int, 3>());
    }
  } // namespace internal
} // namespace noes
