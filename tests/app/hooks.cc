#include <noes/app/simulation.h>

#include <deal.II/base/mpi.h>

#include <gtest/gtest.h>

namespace
{
  template <int dim>
  noes::Problem<dim> problem_of(const std::string &text)
  {
    noes::ParameterFile file;
    file.parse("set Dimension = " + std::to_string(dim) + "\n" + text);
    return noes::read_problem<dim>(file);
  }

  noes::Problem<1> sod(const std::string &more = "")
  {
    return problem_of<1>("set End time = 0.1\nset Mesh/Cells = 30\nset Boundary all/Type = wall\n"
                         "set Initial state/Expression = if(x < 0.5, 1, 0.125); 0; "
                         "if(x < 0.5, 1, 0.1)\n" +
                         more);
  }

  template <int dim>
  noes::Totals totals_after(const noes::Problem<dim> &problem)
  {
    noes::Simulation<dim> simulation(MPI_COMM_WORLD, problem);
    simulation.run();
    return simulation.solver().totals();
  }

  template <typename Error>
  std::string failure_of(const noes::Problem<1> &problem)
  try
  {
    totals_after(problem);
    return "none";
  }
  catch (const Error &error)
  {
    return error.what();
  }

  /// Of a quadratic that no face interrupts, on a mesh whose left part is finer.
  template <int dim>
  void expect_true_views(const std::string &flux)
  {
    const std::string u = dim == 2 ? "x*x + 2*y" : "x*x + 2*y + 3*z";
    noes::Simulation<dim> simulation(
        MPI_COMM_WORLD,
        problem_of<dim>(
            "set End time = 0\nset Equation/Name = scalar\nset Equation/Flux = " + flux +
            "\nset Equation/Range = -1, 9\nset Mesh/Cells = 3\n"
            "set Adaptation/Levels = 1\nset Adaptation/Tolerance = 0\n"
            "set Region fine/Where = x < 0.3\nset Region fine/Least level = 1\n"
            "set Boundary all/State = " +
            u + "\nset Initial state/Expression = " + u));
    simulation.run();
    const auto check = [](const noes::CellView<dim> &view)
    {
      const dealii::Point<dim> x = view.cell()->center();
      const double h = view.cell()->extent_in_direction(0);
      const double mean = x[0] * x[0] + h * h / 12. + 2. * x[1] + (dim == 3 ? 3. * x[dim - 1] : 0.);
      EXPECT_NEAR(view.mean[0], mean, 1e-13);
      EXPECT_NEAR(view.widths[1], h, 1e-15);
      EXPECT_NEAR(view.speed, 2., 1e-12);
      const std::vector<double> modes = view.modes(0);
      EXPECT_NEAR(modes[0], mean, 1e-13);
      EXPECT_NEAR(modes[2], h * h / (6. * std::sqrt(5.)), 1e-13);
      EXPECT_NEAR(modes[3], h / std::sqrt(3.), 1e-13);
      EXPECT_EQ(view.degree_of_mode(7), 2U);
      for (const auto &face : view.faces)
        for (std::size_t q = 0; q < face.trace.size(); ++q)
          EXPECT_NEAR(face.trace[q][0], face.neighbour_trace[q][0], 1e-12);
      if (!view.cell()->at_boundary(3))
      {
        EXPECT_NEAR(view.faces[3].neighbour_mean[0], mean + 2. * h, 1e-12);
      }
      return 1.;
    };
    const std::vector<double> seen = simulation.solver().measure_cells(check);
    EXPECT_EQ(
        dealii::Utilities::MPI::sum(std::accumulate(seen.begin(), seen.end(), 0.), MPI_COMM_WORLD),
        dim == 2 ? 18. : 90.);
  }
} // namespace

TEST(hooks, a_view_shows_the_cell_and_its_neighbours_in_parallel)
{
  expect_true_views<2>("u; 2*u");
  expect_true_views<3>("u; 2*u; 0");
}

TEST(hooks, a_strength_of_zero_is_no_jump_term_in_parallel)
{
  noes::Problem<1> problem = sod("set Scheme/Entropy term = false\n");
  const double with_jump_term = totals_after(problem).entropy;
  problem.strength = [](const noes::CellView<1> &) { return 0.; };
  const double with_zero = totals_after(problem).entropy;
  problem.strength = {};
  problem.scheme.jump_term = false;
  EXPECT_EQ(with_zero, totals_after(problem).entropy);
  EXPECT_NE(with_zero, with_jump_term);
}

TEST(hooks, any_strength_keeps_the_totals_and_lets_no_entropy_arise_in_parallel)
{
  for (const char *const law :
       {"set Initial state/Expression = 1; 0; 0; if(x + y < 0.7, 5, 1)\nset Scheme/Degree = 3",
        "set Equation/Name = navier-stokes\nset Equation/Dynamic viscosity = 1e-3\n"
        "set Initial state/Expression = if(x < y, 1, 2); y; 0; 1\nset Adaptation/Levels = 1",
        "set Equation/Name = shallow water\nset Equation/Bottom = x*y\n"
        "set Initial state/Expression = if(x < 0.4, 2.5, 1.5) - bottom; 0; 0"})
  {
    noes::Problem<2> problem =
        problem_of<2>("set End time = 0.05\nset Mesh/Cells = 7, 5\nset Boundary all/Type = wall\n" +
                      std::string(law));
    problem.strength = [](const noes::CellView<2> &view)
    { return view.speed * std::pow(10., 3. * std::sin(1e3 * view.mean[0]) - 1.); };
    std::optional<noes::Totals> last;
    problem.after_step = [&](const noes::Solver<2> &solver, const auto &, const auto &)
    {
      const noes::Totals before = std::exchange(last, solver.totals()).value_or(solver.totals());
      EXPECT_NEAR(last->conserved[0], before.conserved[0], 1e-13) << law;
      EXPECT_LE(last->entropy, before.entropy) << law;
    };
    totals_after(problem);
  }
}

TEST(hooks, a_fault_on_one_rank_ends_the_run_on_all_in_parallel)
{
  noes::Problem<1> problem = sod();
  problem.strength = [](const noes::CellView<1> &view)
  { return view.time > 0.05 && view.cell()->center()[0] > 0.95 ? NAN : 1.; };
  EXPECT_NE(failure_of<noes::InputError>(problem).find("your strength is nan in the cell at"),
            std::string::npos);

  problem = sod();
  problem.after_step = [](const auto &, const auto &, const auto &)
  {
    if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      throw std::out_of_range("enough");
  };
  EXPECT_EQ(failure_of<noes::RunError>(problem), "enough.");
}

TEST(hooks, an_indicator_of_ones_own_leads_the_mesh_in_parallel)
{
  noes::Problem<1> problem =
      sod("set Adaptation/Levels = 2\nset Adaptation/Tolerance = 0\nset Adaptation/Buffer = 1\n");
  problem.indicator = [](const noes::CellView<1> &view)
  { return view.cell()->center()[0] < 0.1 ? 1. : 0.; };
  noes::Simulation<1> simulation(MPI_COMM_WORLD, problem);
  simulation.run();
  const noes::Mesh<1> &mesh = simulation.mesh();
  for (const auto &cell : mesh.owned_cells())
    if (const double x = cell->center()[0]; x < 0.1 || x > 0.25)
    {
      EXPECT_EQ(cell->level() - mesh.starting_level(), x < 0.1 ? 2U : 0U) << x;
    }
}

TEST(hooks, the_call_after_a_step_may_change_the_solution_in_parallel)
{
  noes::Problem<1> problem = sod();
  problem.after_step =
      [](noes::Solver<1> &solver, const noes::Mesh<1> &mesh, const noes::StepReport &step)
  {
    std::array<double, 9> values;
    for (const auto &cell : mesh.owned_cells())
    {
      solver.get_values(cell, values.data());
      for (double &x : values)
        x *= std::exp(-step.dt);
      solver.set_values(cell, values.data());
    }
    solver.resume();
  };
  EXPECT_NEAR(totals_after(problem).conserved[0], 0.5625 * std::exp(-0.1), 1e-13);
}

TEST(hooks, looking_at_the_cells_changes_no_result)
{
  for (const char *const scheme :
       {"Jump term = true", "Jump term = false", "Viscosity = published"})
  {
    noes::Problem<1> problem = sod("set Scheme/" + std::string(scheme));
    const double unseen = totals_after(problem).entropy;
    problem.after_step = [](const noes::Solver<1> &solver, const auto &, const auto &)
    { solver.measure_cells([](const noes::CellView<1> &view) { return view.speed; }); };
    EXPECT_EQ(totals_after(problem).entropy, unseen) << scheme;
  }
}
