#include "walled.h"

#include <noes/base/errors.h>

#include <gtest/gtest.h>

namespace
{
  using namespace walled;

  /// The error of the difference quotient in `Walled::rate`.
  constexpr double quotient_error = 1e-7;

  template <int dim>
  double largest_production(const Shape shape, const unsigned int degree, const bool jump_term,
                            const bool entropy_term)
  {
    noes::SchemeSettings settings;
    settings.degree = degree;
    settings.jump_term = jump_term;
    settings.entropy_term = entropy_term;
    // The judge takes the law's flux, and the jump term blunts any but that of Lax and Friedrichs.
    Walled<dim> problem(shape, settings,
                        jump_term ? noes::RiemannSolver::lax_friedrichs
                                  : noes::RiemannSolver::hllc);
    problem.randomize(0.6);
    const std::vector<double> production = problem.entropy_production();
    return *std::max_element(production.begin(), production.end());
  }

  template <int dim>
  void expect_entropy_inequality(const Shape shape)
  {
    double without = 0.;
    for (unsigned int degree = shape == Shape::curved ? 2 : 1; degree <= (dim == 3 ? 2 : 4);
         ++degree)
    {
      SCOPED_TRACE("dimension " + std::to_string(dim) + ", degree " + std::to_string(degree));
      EXPECT_LT(largest_production<dim>(shape, degree, true, true), quotient_error);
      EXPECT_LT(largest_production<dim>(shape, degree, false, true), quotient_error);
      without = std::max(without, largest_production<dim>(shape, degree, false, false));
    }
    EXPECT_GT(without, 1e3 * quotient_error) << "the states are too tame to need the entropy term";
  }

  template <int dim>
  void expect_conservation(const Shape shape)
  {
    Walled<dim> problem(shape, {});
    problem.randomize(0.6);
    const auto before = problem.integral(problem.u);
    const noes::Stepper stepper{noes::SchemeSettings()};
    noes::Operator<dim> &scheme = *problem.scheme;
    for (int step = 0; step < 3; ++step)
      ASSERT_TRUE(stepper.step(
          problem.u, 0., 0.5 * stepper.cfl(2) / scheme.begin_step(0., problem.u),
          [&](const double t, const DofVector &x, DofVector &rate) { scheme.evaluate(t, x, rate); },
          [&](DofVector &x, const double duration) { scheme.damp(x, duration); },
          [&](DofVector &x) { return scheme.limit(x); }));
    for (const int m : {0, dim + 1})
      EXPECT_NEAR(problem.integral(problem.u)[m] / before[m], 1., 1e-13);
  }

  template <int dim>
  double rate_of_gas_at_rest()
  {
    Walled<dim> problem(Shape::curved, {});
    problem.randomize(0.);
    DofVector rate(problem.u);
    const double speed_over_h = problem.scheme->begin_step(0., problem.u);
    problem.scheme->evaluate(0., problem.u, rate);
    return rate.linfty_norm() / speed_over_h;
  }
} // namespace

TEST(Operator, no_cell_of_a_box_produces_entropy)
{
  expect_entropy_inequality<1>(Shape::box);
  expect_entropy_inequality<2>(Shape::box);
  expect_entropy_inequality<3>(Shape::box);
}

TEST(Operator, no_cell_with_hanging_faces_produces_entropy)
{
  expect_entropy_inequality<2>(Shape::hanging_box);
  expect_entropy_inequality<3>(Shape::hanging_box);
}

TEST(Operator, no_curved_cell_produces_entropy)
{
  expect_entropy_inequality<2>(Shape::curved);
  expect_entropy_inequality<3>(Shape::curved);
}

TEST(Operator, walls_keep_mass_and_energy)
{
  expect_conservation<1>(Shape::hanging_box);
  expect_conservation<2>(Shape::curved);
  expect_conservation<3>(Shape::hanging_box);
  expect_conservation<3>(Shape::curved);
}

TEST(Operator, gas_at_rest_stays_at_rest_on_curved_cells)
{
  EXPECT_LT(rate_of_gas_at_rest<2>(), 1e-12);
  EXPECT_LT(rate_of_gas_at_rest<3>(), 1e-12);
}

TEST(Operator, fused_solver_takes_the_same_step_as_the_pieces)
{
  for (const noes::Method method :
       {noes::Method::ssp_3_3, noes::Method::ssp_4_3, noes::Method::ssp_5_4, noes::Method::ssp_8_3})
  {
    noes::SchemeSettings settings;
    settings.method = method;
    Walled<2> problem(Shape::curved, settings);
    problem.randomize(0.6);

    FEValues<2> values(problem.mapping, problem.fe, Quadrature<2>(problem.gauss), update_values);
    const auto values_in = [&](const auto &cell)
    {
      std::vector<Vector<double>> states(values.n_quadrature_points, Vector<double>(4));
      values.reinit(cell);
      values.get_function_values(problem.u, states);
      std::vector<double> result;
      for (const Vector<double> &state : states)
        result.insert(result.end(), state.begin(), state.end());
      return result;
    };

    const auto solver = noes::make_solver(problem.law, settings, problem.forcing);
    solver->attach(problem.mapping, problem.triangulation);
    for (const auto &cell : problem.dof_handler.active_cell_iterators())
      solver->set_values(cell, values_in(cell).data());
    solver->start(0.);
    const double dt = solver->step(1.).dt;

    noes::Operator<2> &scheme = *problem.scheme;
    scheme.begin_step(0., problem.u);
    noes::Stepper(settings).step(
        problem.u, 0., dt,
        [&](const double t, const DofVector &x, DofVector &rate) { scheme.evaluate(t, x, rate); },
        [&](DofVector &x, const double duration) { scheme.damp(x, duration); },
        [&](DofVector &x) { return scheme.limit(x); });
    scheme.end_step(problem.u);

    for (const auto &cell : problem.dof_handler.active_cell_iterators())
    {
      const std::vector<double> expected = values_in(cell);
      std::vector<double> fused(expected.size());
      solver->get_values(cell, fused.data());
      for (std::size_t i = 0; i < fused.size(); ++i)
        ASSERT_NEAR(fused[i], expected[i], 1e-11);
    }
  }
}

TEST(Operator, another_degree_than_the_element_is_refused)
{
  const Walled<1> problem(Shape::box, {});
  noes::SchemeSettings settings;
  settings.degree = 3;
  EXPECT_THROW(noes::Operator<1>(problem.law, problem.matrix_free, settings), noes::InputError);
}
