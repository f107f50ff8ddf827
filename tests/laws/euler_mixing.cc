#include <noes/laws/euler.h>

#include <gtest/gtest.h>

#include <random>

namespace
{
  using Gas = noes::Euler<2>;
  using State = Gas::State<double>;

  /// Calls `check(law, left, right, expansions)` on pairs that are from nearly equal to wildly
  /// different.
  template <typename Check>
  void for_random_pairs(const Check &check)
  {
    std::mt19937 generator(1);
    std::uniform_real_distribution<double> random(-1., 1.);
    for (const double gamma : {1.1, 1.4, 3.})
      for (const double width : {0.01, 1., 8.})
        for (int trial = 0; trial < 1000; ++trial)
        {
          const Gas law(gamma);
          const auto draw = [&] { return width * random(generator); };
          const auto state = [&] {
            return law.to_conserved({std::exp(draw()), draw(), draw(), std::exp(draw())});
          };
          const State left = state(), right = state();
          check(law, left, right, std::array<double, 2>{std::abs(draw()), std::abs(draw())});
        }
  }

  double pressure_after(const Gas &law, State u, const double duration, const State &inflow)
  {
    for (std::size_t m = 0; m < u.size(); ++m)
      u[m] += duration * inflow[m];
    return u[0] > 0. ? law.to_primitive(u).back() : -1.;
  }
} // namespace

TEST(euler_mixing, is_the_same_from_both_sides_and_produces_no_entropy)
{
  int n_mixed = 0;
  for_random_pairs(
      [&](const Gas &law, const State &left, const State &right, const std::array<double, 2> &y)
      {
        const State flux = law.mixing_flux(left, right, y);
        const State back = law.mixing_flux(right, left, {y[1], y[0]});
        for (std::size_t m = 0; m < flux.size(); ++m)
          ASSERT_EQ(flux[m], -back[m]);
        ASSERT_LE(noes::dot(law.entropy_variables(right), flux),
                  noes::dot(law.entropy_variables(left), flux));
        n_mixed += static_cast<int>(flux[0] != 0.);
      });
  EXPECT_GT(n_mixed, 1000);
}

TEST(euler_mixing, keeps_both_cells_admissible_for_a_step)
{
  for_random_pairs(
      [](const Gas &law, const State &left, const State &right, const std::array<double, 2> &y)
      {
        const State flux = law.mixing_flux(left, right, y);
        const double step =
            0.4 / std::max(law.wave_speed(left, {1., 0.}), law.wave_speed(right, {1., 0.}));
        ASSERT_GT(pressure_after(law, left, -step, flux), 0.);
        ASSERT_GT(pressure_after(law, right, step, flux), 0.);
      });
}

TEST(euler_mixing, spares_resolved_and_isentropic_flow)
{
  const Gas law;
  const State dense = law.to_conserved({2., 0., 0., 1.});
  const State hot = law.to_conserved({1., 0.1, 0., 1.});
  const State expanded = law.to_conserved({1., 0.1, 0., std::pow(0.5, 1.4)});
  EXPECT_GT(law.mixing_flux(dense, hot, {1., 1.})[0], 0.1);
  EXPECT_EQ(law.mixing_flux(dense, hot, {0., 0.}), State{});
  EXPECT_NEAR(law.mixing_flux(dense, expanded, {1., 1.})[0], 0., 1e-14);
}

TEST(euler_mixing, is_the_same_in_a_moving_frame)
{
  const Gas law;
  const auto flux_in = [&](const double wind)
  {
    return law.mixing_flux(law.to_conserved({2., wind, 0.2, 1.}),
                           law.to_conserved({1., wind + 0.3, 0., 0.9}), {0.5, 1.});
  };
  const State still = flux_in(0.), moving = flux_in(3.);
  EXPECT_NEAR(moving[0], still[0], 1e-13);
  EXPECT_NEAR(moving[1], still[1] + 3. * still[0], 1e-13);
  EXPECT_NEAR(moving[3], still[3] + 3. * still[1] + 4.5 * still[0], 1e-13);
}
