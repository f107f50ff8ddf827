#include <noes/base/errors.h>
#include <noes/scheme/stepper.h>

#include <deal.II/lac/vector.h>

#include <gtest/gtest.h>

namespace
{
  using OdeState = dealii::Vector<double>;

  /// u' = u^2 + cos(t) - e(t)^2 + 3 e(t) - 3 u has the solution e(t) = 1 + sin(t).
  double error_at_time_one(const noes::Method method, const int n_steps)
  {
    const auto exact = [](const double t) { return 1. + std::sin(t); };
    const noes::Stepper stepper(noes::stepper_table(method));
    OdeState u({exact(0.)});
    for (int step = 0; step < n_steps; ++step)
      stepper.step(
          u, 1. * step / n_steps, 1. / n_steps,
          [&](const double t, const OdeState &x, OdeState &rate)
          { rate[0] = x[0] * x[0] + std::cos(t) + exact(t) * (3. - exact(t)); },
          [](OdeState &x, const double duration) { x *= std::exp(-3. * duration); },
          [](OdeState &) { return true; });
    return std::abs(u[0] - exact(1.));
  }

  double order_of(const noes::Method method)
  {
    return std::log2(error_at_time_one(method, 64) / error_at_time_one(method, 128));
  }
} // namespace

TEST(Stepper, methods_keep_their_order_with_an_integrating_factor)
{
  EXPECT_NEAR(order_of(noes::Method::ssp_3_3), 3., 0.1);
  EXPECT_NEAR(order_of(noes::Method::ssp_4_3), 3., 0.1);
  EXPECT_NEAR(order_of(noes::Method::ssp_5_4), 4., 0.1);
  EXPECT_NEAR(order_of(noes::Method::ssp_8_3), 3., 0.1);
}

TEST(Stepper, a_step_that_gives_up_leaves_the_vector_alone)
{
  OdeState u({2.});
  EXPECT_FALSE(noes::Stepper(noes::SchemeSettings())
                   .step(
                       u, 0., 1., [](double, const OdeState &, OdeState &rate) { rate = 1.; },
                       [](OdeState &, double) {}, [](OdeState &) { return false; }));
  EXPECT_EQ(u[0], 2.);
}

TEST(Stepper, decreasing_abscissas_are_refused)
{
  // Shu and Osher's method visits t + dt before t + dt / 2.
  EXPECT_THROW(noes::Stepper(noes::StepperTable{1., {1., 0.25}, {0., 0., 2. / 3.}, {}}),
               noes::InputError);
}
