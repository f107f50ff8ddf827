#include <noes/laws/characteristics.h>
#include <noes/laws/riemann.h>

#include <gtest/gtest.h>

namespace
{
  using namespace noes;
  using Values = std::array<double, 3>;

  const double pi = std::acos(-1.);
  double burgers(const double u)
  {
    return 0.5 * u * u;
  }

  /// A weak solution in x / t has the integral s (u_L + u_R) + f_L - f_R over [-s, s].
  /// `conserved_and_flux` gives both at a speed.
  template <typename Function>
  void expect_weak_solution(const Function &conserved_and_flux, const double s)
  {
    constexpr int n = 200000;
    const auto [u_left, f_left] = conserved_and_flux(-HUGE_VAL);
    const auto [u_right, f_right] = conserved_and_flux(HUGE_VAL);
    Values sum = {}, largest = {};
    for (int i = 0; i < n; ++i)
    {
      const Values u = conserved_and_flux(s * ((2. * i + 1.) / n - 1.)).first;
      for (int m = 0; m < 3; ++m)
      {
        sum[m] += u[m] * 2. * s / n;
        largest[m] = std::max(largest[m], std::abs(u[m]));
      }
    }
    // Each of three jumps can be off by half an interval.
    for (int m = 0; m < 3; ++m)
      EXPECT_NEAR(sum[m], s * (u_left[m] + u_right[m]) + f_left[m] - f_right[m],
                  6. * s / n * largest[m]);
  }

  void expect_weak_gas(const double gamma, const Values &left, const Values &right, const double s)
  {
    const EulerRiemannSolution solution(gamma, left, right);
    expect_weak_solution(
        [&](const double speed)
        {
          const auto [rho, u, p] = solution(speed);
          const double energy = p / (gamma - 1.) + 0.5 * rho * u * u;
          return std::pair{Values{rho, rho * u, energy},
                           Values{rho * u, rho * u * u + p, (energy + p) * u}};
        },
        s);
  }

  void expect_weak_water(const std::array<double, 2> &left, const std::array<double, 2> &right)
  {
    const ShallowWaterRiemannSolution solution(2., left, right);
    expect_weak_solution(
        [&](const double speed)
        {
          const auto [h, u] = solution(speed);
          return std::pair{Values{h, h * u, 0.}, Values{h * u, h * u * u + h * h, 0.}};
        },
        8.);
  }
} // namespace

TEST(exact_solutions, sod_matches_the_table_of_toro)
{
  const EulerRiemannSolution sod(1.4, {1., 0., 1.}, {0.125, 0., 0.1});
  EXPECT_NEAR(sod.star_pressure(), 0.30313, 1e-5);
  EXPECT_NEAR(sod.contact_speed(), 0.92745, 1e-5);
  EXPECT_NEAR(sod(0.5)[0], 0.42632, 1e-5);
  EXPECT_NEAR(sod(1.5)[0], 0.26557, 1e-5);
}

TEST(exact_solutions, a_reflected_shock_has_its_closed_form_pressure)
{
  // p* = p + rho u ((gamma + 1) u / 4 + sqrt(((gamma + 1) u / 4)^2 + c^2)).
  const double p_star = 1. + 3. * (1.8 + std::sqrt(1.8 * 1.8 + 1.4));
  EXPECT_NEAR(EulerRiemannSolution(1.4, {1., 3., 1.}, {1., -3., 1.}).star_pressure(), p_star,
              1e-14 * p_star);
}

TEST(exact_solutions, gas_solutions_conserve_mass_momentum_and_energy)
{
  expect_weak_gas(5. / 3., {1., 0., 2e-1 / 3.}, {1e-3, 0., 2e-10 / 3.}, 1.); // Leblanc
  expect_weak_gas(1.4, {2., 0., 1e9}, {1e-3, 0., 1.}, 1e5);
  expect_weak_gas(1.4, {1., -2., 0.4}, {1., 2., 0.3}, 3.); // two rarefactions
  expect_weak_gas(1.4, {1., -5., 0.4}, {2., 6., 0.4}, 7.); // a vacuum opens
  expect_weak_gas(3., {0., 0., 0.}, {1., 0.5, 1.}, 4.);
  expect_weak_gas(1.01, {1., 10., 1e-6}, {3., -10., 1e-2}, 11.);
}

TEST(exact_solutions, water_solutions_conserve_mass_and_momentum)
{
  expect_weak_water({1., 0.}, {0.1, 0.});
  expect_weak_water({1e-10, 0.}, {1., 0.});
  expect_weak_water({1., 2.}, {0.5, -1.});
  expect_weak_water({1., -1.}, {2., 1.});
  expect_weak_water({1., -4.}, {0.5, 4.});
}

TEST(exact_solutions, a_dry_dam_break_is_the_parabola_of_ritter)
{
  const ShallowWaterRiemannSolution solution(4., {1., 0.}, {0., 0.});
  EXPECT_NEAR(solution(0.)[0], 4. / 9., 1e-15);
  EXPECT_NEAR(solution(1.)[1], 2., 1e-15);
  EXPECT_EQ(solution(4.01)[0], 0.);
}

TEST(exact_solutions, osher_gives_fans_shocks_and_composite_waves)
{
  EXPECT_NEAR(scalar_riemann_solution(burgers, -1., 2.)(0.3), 0.3, 1e-15);
  EXPECT_EQ(scalar_riemann_solution(burgers, 2., -1.)(0.499), 2.);
  EXPECT_EQ(scalar_riemann_solution(burgers, 2., -1.)(0.501), -1.);

  // For u^3, a shock from 1 to -1/2 at the speed 3/4 is attached to a fan.
  const auto cubic = scalar_riemann_solution([](double u) { return u * u * u; }, 1., -1.);
  EXPECT_EQ(cubic(0.749), 1.);
  EXPECT_NEAR(cubic(0.751), -std::sqrt(0.751 / 3.), 1e-14);
  EXPECT_EQ(cubic(HUGE_VAL), -1.);
}

TEST(exact_solutions, characteristics_carry_their_values)
{
  const auto initial = [](const std::array<double, 2> &x) { return 0.5 + std::sin(x[0] + x[1]); };
  const auto solution = characteristic_solution<2>({burgers, [](double u) { return std::sin(u); }},
                                                   initial, {-0.5, 1.5});
  for (int i = 0; i < 20; ++i)
  {
    const double x = 0.3 * i, y = 0.1 * i, u = initial({x, y}), t = 0.3;
    EXPECT_NEAR(solution({x + u * t, y + std::cos(u) * t}, t), u, 1e-13);
  }
}

TEST(exact_solutions, crossed_characteristics_give_the_shock_in_one_dimension)
{
  // By symmetry, the shock of 1/2 + sin x is at pi + t / 2.
  const auto initial = [](const std::array<double, 1> &x) { return 0.5 + std::sin(x[0]); };
  const auto convex = characteristic_solution<1>({burgers}, initial, {-0.5, 1.5});
  const double t = 2., before = convex({pi + 1. - 1e-6}, t), after = convex({pi + 1. + 1e-6}, t);
  EXPECT_GT(before, 1.4);
  EXPECT_NEAR(before + after, 1., 1e-12);

  const auto concave =
      characteristic_solution<1>({[](double u) { return -burgers(u); }}, initial, {-0.5, 1.5});
  EXPECT_NEAR(concave({-1. + 1e-6}, t), before, 1e-12);
}
