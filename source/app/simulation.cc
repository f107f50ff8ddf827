// The set-up of a simulation. Its time loop is in time_loop.cc.

#include <noes/app/entries.h>
#include <noes/app/memory.h>
#include <noes/app/problem_data.h>
#include <noes/app/simulation.h>

namespace noes
{
  using namespace internal;

  template <int dim>
  Simulation<dim>::Simulation(MPI_Comm communicator, const Problem<dim> &given) : problem(given)
  {
    if (!problem.equation || !problem.initial_state)
      throw InputError("A problem needs an equation and an initial state.");
    Equation<dim> &equation = *problem.equation;
    const bool is_scalar = equation.needs_data_range();
    if (!is_scalar)
      collectively(communicator, [&] { equation.prepare({problem.constants, {}}); });
    const double values_per_cell = std::pow(problem.scheme.degree + 1., dim) *
                                   (is_scalar ? 1 : equation.physics().n_components());
    const char *const mesh_entry = !problem.mesh.file.empty()     ? "Mesh/File"
                                   : problem.mesh.refinements > 0 ? "Mesh"
                                                                  : "Mesh/Cells";
    // Above this order, the Gauss points would not keep uniform flow uniform.
    const unsigned int exact_order =
        dim == 3 ? problem.scheme.degree / 2 + 1 : problem.scheme.degree + 2;
    problem.mesh.highest_order = std::min(problem.mesh.highest_order, exact_order);
    problem.mesh.allow_curved_cells = problem.mesh.allow_curved_cells && exact_order > 1;
    const auto check_size = [&](const MeshSize &size)
    {
      refuse_if_too_large(communicator, size.n_cells, values_per_cell,
                          size.n_coarse_cells * MeshSize::bytes_per_coarse_cell);
    };
    grid =
        for_entry(mesh_entry, [&]
                  { return std::make_unique<Mesh<dim>>(communicator, problem.mesh, check_size); });

    if (is_scalar)
      range = problem.range ? *problem.range : find_data_range(problem, *grid);
    for (const NamedForce &force : problem.forces)
      problem.output.forces.push_back(
          {force.name, find_sides(*grid, "Force", force.name, force.on), force.reference_pressure});
    if (!problem.write_checkpoints)
      problem.output.checkpoint_seconds = 0.;
    make_solver();
  }

  template <int dim>
  void Simulation<dim>::make_solver()
  {
    Equation<dim> &equation = *problem.equation;
    if (equation.needs_data_range())
      collectively(grid->communicator(), [&] { equation.prepare({problem.constants, range}); });
    initial_state = checked_conserved<dim>(problem.initial_state, equation.physics(),
                                           "Initial state/Expression");
    scheme = equation.make_solver(problem.scheme, make_forcing(problem, *grid));
  }

  template <int dim>
  LawReport Simulation<dim>::check_law() const
  {
    // The coarse cells are on every rank, so all ranks check the same states.
    constexpr unsigned int max_states = 100;
    const unsigned int stride = 1 + grid->triangulation().n_cells(0) / max_states;
    std::vector<std::vector<double>> states;
    for (const auto &cell : grid->triangulation().cell_iterators_on_level(0))
      if (cell->index() % stride == 0)
        for (const unsigned int v : cell->vertex_indices())
          initial_state(cell->center() + 0.5 * (cell->vertex(v) - cell->center()), 0.,
                        states.emplace_back(scheme->physics().n_components()).data());
    return problem.equation->check(states);
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template Simulation<dim>::Simulation(MPI_Comm, const Problem<dim> &);                            \
  template void Simulation<dim>::make_solver();                                                    \
  template LawReport Simulation<dim>::check_law() const;

  NOES_INSTANTIATE(1)
  NOES_INSTANTIATE(2)
  NOES_INSTANTIATE(3)
#undef NOES_INSTANTIATE

  RunResult run(MPI_Comm communicator, const ParameterFile &file, const RunOptions &options)
  {
    return with_problem(communicator, file,
                        [&](const auto &problem)
                        { return Simulation(communicator, problem).run(options); });
  }

  LawReport check_law(MPI_Comm communicator, const ParameterFile &file)
  {
    return with_problem(communicator, file,
                        [&](const auto &problem)
                        { return Simulation(communicator, problem).check_law(); });
  }
} // namespace noes
