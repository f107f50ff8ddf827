// The law checker, on the states that a case has.

#include <noes/app/detail/sample_points.h>
#include <noes/app/simulation.h>

namespace noes
{
  using namespace internal;

  namespace
  {
    using CheckedStates = std::vector<std::vector<double>>;
    constexpr unsigned int most_checked_cells = 100;

    /// The coarse cells are on every rank, so all ranks check the same states.
    template <int dim>
    CheckedStates initial_states(const Problem<dim> &problem, const Mesh<dim> &mesh)
    {
      const Physics &physics = problem.equation->physics();
      const FieldFunction<dim> fields = problem.equation->fields();
      const StateFunction<dim> initial = checked_conserved<dim>(
          problem.initial_state, *problem.equation, "Initial state/Expression");
      const unsigned int stride = 1 + mesh.triangulation().n_cells(0) / most_checked_cells;
      CheckedStates states;
      for (const auto &cell : mesh.triangulation().cell_iterators_on_level(0))
        if (cell->index() % stride == 0)
          for (const unsigned int v : cell->vertex_indices())
          {
            const dealii::Point<dim> x = cell->center() + 0.5 * (cell->vertex(v) - cell->center());
            double *const state = states.emplace_back(physics.full_size()).data();
            initial(x, 0., state);
            if (fields)
              fields(x, state + physics.n_components());
          }
      return states;
    }

    /// The checkpoint's, from cells that are spread over it.
    template <int dim>
    CheckedStates stored_states(const Problem<dim> &problem, const Mesh<dim> &mesh)
    {
      const CheckedStates states =
          open_initial_checkpoint(problem, mesh)->some_states(most_checked_cells);
      // One of another law is refused when it is read.
      return states.at(0).size() == problem.equation->physics().n_components() ? states
                                                                               : CheckedStates();
    }

    /// On dry land a law has no velocity and no convex entropy.
    void flood(CheckedStates &states)
    {
      const double deepest = std::max_element(states.begin(), states.end())->front();
      for (std::vector<double> &u : states)
        if (u[0] <= 1e-3 * deepest)
          u[0] = deepest > 0. ? deepest : 1.;
    }
  } // namespace

  template <int dim>
  LawReport Simulation<dim>::check_law() const
  {
    if (!problem.initial_state && !problem.equation->is_typed())
      throw InputError("Initial state/Expression: the check takes its states from it.");
    CheckedStates states =
        problem.initial_state ? initial_states(problem, *grid) : stored_states(problem, *grid);
    if (problem.equation->physics().features().can_dry)
      flood(states);
    return problem.equation->check(states);
  }

  template <int dim>
  LawReport Simulation<dim>::check_law(MPI_Comm communicator, const Problem<dim> &problem,
                                       const bool must_pass)
  {
    const Simulation simulation(communicator, problem, true);
    if (must_pass)
      simulation.require_sound_law();
    return simulation.check_law();
  }

  template <int dim>
  void Simulation<dim>::require_sound_law() const
  {
    for (const LawReport::Check &check : check_law().checks)
      if (!check.passed())
      {
        std::vector<std::string> values = problem.equation->physics().conserved_names();
        values.resize(check.state.size());
        for (std::size_t m = 0; m < values.size(); ++m)
          values[m] += " = " + to_text(check.state[m], 6);
        const std::size_t colon = check.property.find(": ");
        throw InputError("Equation/" + check.property.substr(0, colon) +
                         ": the law fails the check that " + check.property.substr(colon + 2) +
                         ", at " + join(values) +
                         ". If no such state can occur, exclude it in Equation/Positive.");
      }
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template LawReport Simulation<dim>::check_law() const;                                           \
  template LawReport Simulation<dim>::check_law(MPI_Comm, const Problem<dim> &, bool);             \
  template void Simulation<dim>::require_sound_law() const;
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes
