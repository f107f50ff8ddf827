#include <noes/app/detail/problem_data.h>
#include <noes/app/simulation.h>

#include <gtest/gtest.h>

using namespace noes;

namespace
{
  /// Advection along x, with `more` statements.
  template <int dim>
  Problem<dim> scalar_problem(const std::string &more)
  {
    ParameterFile file;
    file.parse("set Dimension = " + std::to_string(dim) + "\nset Equation/Name = scalar\n" +
               "set Equation/Flux = u" + (dim == 2 ? "; 0" : "") + "\nset Mesh/Cells = 7\n" + more);
    return read_problem<dim>(file);
  }

  template <int dim>
  Interval data_range(const std::string &more, MPI_Comm communicator = MPI_COMM_WORLD)
  {
    const Problem<dim> problem = scalar_problem<dim>(more);
    return internal::find_data_range(problem, Mesh<dim>(communicator, problem.mesh));
  }
} // namespace

TEST(data_range, finds_smooth_extremes_whatever_the_rank_count_in_parallel)
{
  const std::string data = "set Mesh/Periodic = x, y\n"
                           "set Initial state/Expression = sin(40*x + 1)*cos(23*y - 9*x)";
  const Interval range = data_range<2>(data), alone = data_range<2>(data, MPI_COMM_SELF);
  EXPECT_NEAR(range.lower, -1., 1e-8);
  EXPECT_NEAR(range.upper, 1., 1e-8);
  EXPECT_EQ(range.lower, alone.lower);
  EXPECT_EQ(range.upper, alone.upper);
}

TEST(data_range, reaches_the_top_of_a_sawtooth)
{
  const Interval range =
      data_range<1>("set Mesh/Periodic = x\nset Initial state/Expression = if(x < 0.3, x, 0)");
  EXPECT_EQ(range.lower, 0.);
  EXPECT_NEAR(range.upper, 0.3, 1e-8);
}

TEST(data_range, covers_the_boundary_data_that_apply_over_all_time_in_parallel)
{
  const Interval range = data_range<2>("set End time = 3\n"
                                       "set Initial state/Expression = 0\n"
                                       "set Boundary all/State = 100\n"
                                       "set Boundary open/On = all\n"
                                       "set Boundary open/Type = outflow\n"
                                       "set Boundary left/State = y*sin(t)\n"
                                       "set Boundary left/Where = y < 0.6\n");
  EXPECT_NEAR(range.lower, 0., 1e-8);
  EXPECT_NEAR(range.upper, 0.6, 1e-5);
}

TEST(data_range, holds_what_a_source_adds_in_parallel)
{
  // u = e^t u_0.
  const Interval range = data_range<1>("set Mesh/Periodic = x\n"
                                       "set Initial state/Expression = 1 + x\n"
                                       "set Source/Expression = u\n");
  EXPECT_NEAR(range.lower, 1., 1e-8);
  EXPECT_GE(range.upper, 2. * M_E);
  EXPECT_LE(range.upper, 1.1 * 2. * M_E);
}

TEST(data_range, stops_at_the_equilibrium_of_a_stiff_source)
{
  const Interval range = data_range<1>("set Mesh/Periodic = x\n"
                                       "set Initial state/Expression = 0\n"
                                       "set Source/Expression = 1e4*(sin(2*pi*x) - u)\n");
  EXPECT_NEAR(range.lower, -1.1, 0.1);
  EXPECT_NEAR(range.upper, 1.1, 0.1);
}

TEST(error_norms, are_means_over_the_domain_in_parallel)
{
  // The solution is x y, so the error is x on [0, 2]^2.
  const Problem<2> problem = scalar_problem<2>("set End time = 0\n"
                                               "set Mesh/Upper corner = 2\n"
                                               "set Boundary all/Type = outflow\n"
                                               "set Initial state/Expression = x*y\n"
                                               "set Exact solution/Expression = x*y + x\n");
  const ErrorNorms error = Simulation<2>(MPI_COMM_WORLD, problem).run().errors.at(0);
  EXPECT_NEAR(error.l1, 1., 1e-12);
  EXPECT_NEAR(error.l2, std::sqrt(4. / 3.), 1e-12);
  // The last of five Gauss points in the last of seven cells.
  EXPECT_NEAR(error.max, 2. - (1. - 0.906179845938664) / 7., 1e-12);
}

TEST(simulation, gravity_given_in_cpp_accelerates_a_uniform_gas_in_parallel)
{
  Problem<1> problem;
  problem.equation = make_equation<1>("euler");
  problem.mesh.cells = {2};
  problem.mesh.periodic = {true};
  problem.end_time = 0.5;
  problem.initial_state = [](const dealii::Point<1> &, double, double *primitive) {
    std::copy_n(std::array{2., 0., 1.}.begin(), 3, primitive);
  };
  problem.source = [](const dealii::Point<1> &, double, const double *primitive, double *source) {
    std::copy_n(std::array{0., -primitive[0], -primitive[0] * primitive[1]}.begin(), 3, source);
  };

  Simulation<1> simulation(MPI_COMM_WORLD, problem);
  EXPECT_EQ(simulation.run().time, 0.5);
  const std::vector<double> &totals = simulation.solver().totals().conserved;
  EXPECT_NEAR(totals[1], -1., 1e-12);
  EXPECT_NEAR(totals[2], 2.5 + 0.25, 1e-12);
}
