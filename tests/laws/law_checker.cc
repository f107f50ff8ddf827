#include <noes/laws/check_law.h>
#include <noes/laws/euler.h>
#include <noes/laws/scalar.h>
#include <noes/laws/shallow_water.h>

#include <gtest/gtest.h>

namespace
{
  using namespace noes;

  template <typename LawType>
  void expect_pass(const LawType &law, std::vector<typename LawType::template State<double>> states)
  {
    for (auto &state : states)
      state = law.to_conserved(state);
    const LawReport report = check_law(law, states);
    EXPECT_TRUE(report.passed()) << report;
  }

  /// Linear acoustics, with one mistake or none.
  struct Acoustics : Law<Acoustics, 1, 2>
  {
    double speed = 2., weight = 4., sign = 1., flux_factor = 4.;

    template <typename Number>
    Flux<Number> flux(const State<Number> &u) const
    {
      return {{{4. * u[1], u[0]}}};
    }
    template <typename Number>
    Number wave_speed(const State<Number> & /*u*/, const Vector<Number> & /*n*/) const
    {
      return speed;
    }
    template <typename Number>
    Number entropy(const State<Number> &u) const
    {
      return 0.5 * sign * (u[0] * u[0] + weight * u[1] * u[1]);
    }
    template <typename Number>
    Vector<Number> entropy_flux(const State<Number> &u) const
    {
      return {sign * flux_factor * u[0] * u[1]};
    }
  };

  struct WrongDerivatives : Acoustics
  {
    State<double> entropy_variables(const State<double> &u) const { return u; }
    Flux<double> apply_inverse_hessian(const State<double> & /*u*/, const Flux<double> &w) const
    {
      return w;
    }
  };

  template <typename LawType>
  bool fails(const LawType &law, const std::string &word)
  {
    for (const LawReport::Check &check : check_law(law, {{1., 0.5}, {0., 0.}}).checks)
      if (check.property.find(word) != std::string::npos)
        return !check.passed();
    return false;
  }

  /// Uses every operation that a law may, on temporaries and mixed with doubles.
  struct EveryOperation : Law<EveryOperation, 1, 2>
  {
    template <typename Number>
    Number entropy(const State<Number> &u) const
    {
      const auto a = u[0] * 1., b = +u[1] / 1.;
      Number sum = 0.;
      sum += a * log(a) + exp(2. * b) - sqrt(a + 1.) + pow(a, 2.5) + 3. / a;
      sum -= 1. - square(a - b) + sin(b) / 8. + cos(b) / 8.;
      sum *= 2.;
      sum /= 2.;
      return sum + pow(abs(b), 3.) + square(max(a * b, 0.)) + min(a / b, Number(-9.)) +
             if_less(b, Number(0.), b * b, 2. * b * b) + square(positive_part(-b));
    }
  };
} // namespace

TEST(law_checker, euler_passes)
{
  for (const RiemannSolver solver :
       {RiemannSolver::hll, RiemannSolver::hllc, RiemannSolver::lax_friedrichs})
  {
    expect_pass(Euler<1>(1.4, solver), {{1., 0., 1e5}, {0.125, -300., 1e4}, {1., 2000., 1e5}});
    expect_pass(Euler<2>(5. / 3., solver), {{0.5, 0., 0., 0.4127}, {5., 800., 0., 0.4127}});
    expect_pass(Euler<3>(1.1, solver), {{1., 0.1, -2., 0.3, 1.}, {1e-6, 0., 0., 0., 1e-9}});
  }
}

TEST(law_checker, shallow_water_passes)
{
  expect_pass(ShallowWater<1>(), {{1., 0.}, {1e-6, 3.}, {4000., -1.}});
  expect_pass(ShallowWater<2>(1.), {{1., 0., 0.}, {0.1, 3., -1.}});
}

TEST(law_checker, scalar_laws_pass)
{
  const auto half_square = [](double u) { return 0.5 * u * u; };
  expect_pass(
      Scalar<3>({half_square, half_square, [](double) { return 0.; }}, half_square, {0., 1.}),
      {{0.}, {1.}});
  expect_pass(Scalar<1>({[](double u) { return abs(u); }}, half_square, {-0.3, 1.}), {{0.}, {1.}});
  expect_pass(Scalar<1>({half_square}, half_square, {2., 2.}), {{2.}});
  expect_pass(Scalar<2>({[](double u) { return sin(u); }, [](double u) { return cos(u); }},
                        [](double u) { return std::cosh(u); }, {0.78, 11.}),
              {{0.78}, {11.}});
  expect_pass(Scalar<1>({[](double u) { return 4 * u * u / (4 * u * u + square(1 - u)); }},
                        [](double u) { return u * std::atan(20 * u) - log(1 + 400 * u * u) / 40; },
                        {-3., 3.}),
              {{-3.}, {0.}, {3.}});
}

TEST(law_checker, finds_each_mistake)
{
  expect_pass(Acoustics(), {{1., 0.5}, {0., 0.}});
  EXPECT_TRUE(fails(Acoustics{{}, 1.99}, "wave_speed"));
  EXPECT_TRUE(fails(Acoustics{{}, 2., 3.9}, "symmetrizes"));
  EXPECT_TRUE(fails(Acoustics{{}, 2., 4., -1.}, "convex"));
  EXPECT_TRUE(fails(Acoustics{{}, 2., 4., 1., 4.01}, "entropy_flux satisfies"));
  EXPECT_TRUE(fails(WrongDerivatives(), "entropy_variables"));
  EXPECT_TRUE(fails(WrongDerivatives(), "apply_inverse_hessian"));
  EXPECT_FALSE(fails(WrongDerivatives(), "convex"));
}

TEST(derivatives, every_operation_is_differentiated_on_lanes)
{
  const EveryOperation law;
  std::array<Lanes, 2> u;
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
  {
    u[0][lane] = 0.5 + 0.1 * lane;
    u[1][lane] = 0.2 * lane - 0.65;
  }
  const std::array<Lanes, 2> v = law.entropy_variables(u);
  const Lanes entropy = law.entropy(u);

  // Central differences of U give v, and A turns those of v back into the step.
  const double step = 1e-6;
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    for (int m = 0; m < 2; ++m)
    {
      std::array<double, 2> below = {u[0][lane], u[1][lane]}, above = below;
      EXPECT_NEAR(entropy[lane], law.entropy(below), 1e-13);
      below[m] -= step;
      above[m] += step;
      EXPECT_NEAR(v[m][lane], (law.entropy(above) - law.entropy(below)) / (2. * step), 1e-6);

      std::array<Lanes, 2> change;
      for (int i = 0; i < 2; ++i)
        change[i] =
            (law.entropy_variables(above)[i] - law.entropy_variables(below)[i]) / (2. * step);
      const std::array<Lanes, 2> unit = law.apply_inverse_hessian(u, {change})[0];
      EXPECT_NEAR(unit[m][lane], 1., 1e-6);
      EXPECT_NEAR(unit[1 - m][lane], 0., 1e-6);
    }
}

TEST(shallow_water, far_field_keeps_the_outgoing_and_sets_the_incoming_invariant)
{
  const ShallowWater<2> law(4.);
  const std::array<double, 2> n = {0., 1.};
  const auto far = law.to_conserved({0.81, 0.3, 0.1});
  const auto [h, u, v] = law.to_primitive(law.far_field(law.to_conserved({1., -0.2, 0.5}), far, n));
  EXPECT_NEAR(v + 4. * sqrt(h), 0.5 + 4., 1e-14);
  EXPECT_NEAR(v - 4. * sqrt(h), 0.1 - 3.6, 1e-14);
  EXPECT_NEAR(u, -0.2, 1e-14);

  const auto fast = law.to_conserved({1., 0., 3.});
  EXPECT_EQ(law.far_field(fast, far, n), fast);
}
