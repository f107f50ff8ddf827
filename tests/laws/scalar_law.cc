#include <noes/base/errors.h>
#include <noes/laws/scalar.h>

#include <gtest/gtest.h>

namespace
{
  using namespace noes;
  using One = std::array<double, 1>;

  double half_square(const double u)
  {
    return 0.5 * u * u;
  }
  double buckley_leverett(const double u)
  {
    return 4 * u * u / (4 * u * u + square(1 - u));
  }
  double buckley_leverett_speed(const double u)
  {
    return 8 * u * (1 - u) / square(4 * u * u + square(1 - u));
  }
  double arctan_entropy(const double u)
  {
    return u * std::atan(20 * u) - log(1 + 400 * u * u) / 40;
  }

  Scalar<2> kpp()
  {
    return {{[](double u) { return std::sin(u); }, [](double u) { return std::cos(u); }},
            [](double u) { return std::cosh(u); },
            {0.25 * M_PI, 3.5 * M_PI}};
  }

  /// The largest difference over the range, as a share of the largest exact value.
  double error_of(const ScalarFunction &fit, const ScalarFunction &exact, const Interval &range)
  {
    double error = 0., size = 0.;
    for (int i = 0; i <= 3001; ++i)
    {
      const double u = range.at(i / 3001.);
      error = std::isnan(fit(u)) ? HUGE_VAL : max(error, abs(fit(u) - exact(u)));
      size = max(size, abs(exact(u)));
    }
    return error / size;
  }

  struct Case
  {
    const char *name;
    ScalarFunction f, speed, entropy, v, curvature;
    Interval range;
  };

  const auto identity = [](const double u) { return u; };
  const auto one = [](double) { return 1.; };
  const auto exponential = [](const double u) { return exp(u); };
} // namespace

TEST(scalar_law, fits_match_functions_and_derivatives_to_near_round_off)
{
  const Case cases[] = {
      {"Burgers", half_square, identity, half_square, identity, one, {-0.5, 1.5}},
      {"in other units", half_square, identity, half_square, identity, one, {1e7, 3e7}},
      {"exp", identity, one, exponential, exponential, exponential, {-2., 3.}},
      {"Buckley-Leverett",
       buckley_leverett,
       buckley_leverett_speed,
       arctan_entropy,
       [](double u) { return std::atan(20 * u); },
       [](double u) { return 20 / (1 + 400 * u * u); },
       {-3., 3.}},
      {"KPP",
       [](double u) { return std::sin(u); },
       [](double u) { return std::cos(u); },
       [](double u) { return std::cosh(u); },
       [](double u) { return std::sinh(u); },
       [](double u) { return std::cosh(u); },
       {0.25 * M_PI, 3.5 * M_PI}}};

  for (const Case &c : cases)
  {
    SCOPED_TRACE(c.name);
    const Scalar<1> law({c.f}, c.entropy, c.range);
    const Interval range = c.range.widened(0.01 * c.range.width());
    const One n = {1.};
    EXPECT_LT(error_of([&](double u) { return law.flux(One{u})[0][0]; }, c.f, range), 1e-13);
    EXPECT_LT(error_of([&](double u) { return law.entropy(One{u}); }, c.entropy, range), 1e-13);
    EXPECT_LT(error_of([&](double u) { return law.entropy_variables(One{u})[0]; }, c.v, range),
              1e-11);
    EXPECT_LT(error_of([&](double u) { return law.wave_speed(One{u}, n); },
                       [&](double u) { return abs(c.speed(u)); }, range),
              1e-11);
    const auto inverse = [&](double u)
    { return law.apply_inverse_hessian(One{u}, {One{1.}})[0][0]; };
    EXPECT_LT(error_of(
                  inverse, [&](double u) { return 1. / c.curvature(u); }, range),
              1e-5);
    EXPECT_LT(law.entropy_round_off(), 1e-10 * abs(c.v(range.upper)) * range.width());
  }
}

TEST(scalar_law, entropy_flux_is_the_integral_of_v_times_the_speed)
{
  const Scalar<2> law = kpp();
  const Interval range{0.25 * M_PI, 3.5 * M_PI};
  const auto exact = [](double u)
  { return (std::sinh(u) * std::sin(u) + std::cosh(u) * std::cos(u)) / 2; };
  const auto fitted = [&](double u) { return law.entropy_flux(One{u})[0]; };
  EXPECT_LT(error_of([&](double u) { return fitted(u) - fitted(1.) + exact(1.); }, exact, range),
            1e-12);
}

TEST(scalar_law, burgers_keeps_its_relative_accuracy_near_zero)
{
  const Scalar<1> law({half_square}, half_square, {-0.3, 1.});
  EXPECT_NEAR(law.flux(One{1e-20})[0][0] / 5e-41, 1., 1e-14);
  EXPECT_NEAR(law.entropy_flux(One{3e-20})[0] / 9e-60, 1., 1e-14);
}

TEST(scalar_law, speed_between_is_the_largest_over_the_interval)
{
  const Scalar<2> law = kpp();
  using Normal = std::array<double, 2>;
  EXPECT_NEAR(law.speed_between(One{4.}, One{2.}, Normal{1., 0.}), 1., 1e-12);
  EXPECT_NEAR(law.speed_between(One{1.}, One{2.5}, Normal{-1., 0.}), -std::cos(2.5), 1e-12);
  EXPECT_NEAR(law.standing_speed_bound(Normal{0., 1.}), 1., 1e-12);

  const Normal oblique = {0.6, -0.8};
  for (int i = 0; i <= 100; ++i)
    EXPECT_GE(law.speed_between(One{2.}, One{3.}, oblique) + 1e-12,
              law.wave_speed(One{2. + 0.01 * i}, oblique));
  EXPECT_NEAR(law.speed_between(One{2.}, One{2.}, oblique), law.wave_speed(One{2.}, oblique),
              1e-12);
}

TEST(scalar_law, waves_are_composite_only_with_an_inflection_in_the_range)
{
  const auto cube = [](const double u) { return u * u * u; };
  EXPECT_TRUE(kpp().has_composite_waves());
  EXPECT_TRUE(Scalar<1>({buckley_leverett}, half_square, {0., 1.}).has_composite_waves());
  EXPECT_TRUE(Scalar<1>({cube}, half_square, {-1., 1.}).has_composite_waves());
  EXPECT_FALSE(Scalar<1>({cube}, half_square, {0., 1.}).has_composite_waves());
  EXPECT_FALSE(Scalar<1>({identity}, half_square, {0., 1.}).has_composite_waves());
  EXPECT_FALSE(Scalar<1>({exponential}, half_square, {-9., 1.}).has_composite_waves());
}

TEST(scalar_law, a_kink_gives_no_spurious_speed)
{
  for (const Interval range : {Interval{-1., 1.}, Interval{-0.37, 1.}, Interval{0., 1.}})
  {
    const auto f = [](const double u) { return abs(u); };
    const Scalar<1> law({f}, half_square, range);
    EXPECT_LT(error_of([&](double u) { return law.flux(One{u})[0][0]; }, f, range), 3e-4);
    EXPECT_NEAR(law.flux(One{0.01})[0][0], 0.01, 1e-13);
    EXPECT_NEAR(law.standing_speed_bound(One{1.}), 1., 1e-6);
    EXPECT_FALSE(law.has_composite_waves());
  }
}

TEST(scalar_law, functions_need_not_exist_outside_the_range)
{
  const auto manning = [](const double u) { return pow(u, 5. / 3.); };
  const Scalar<1> river({manning}, half_square, {0., 1.});
  EXPECT_NEAR(river.flux(One{0.3})[0][0], manning(0.3), 1e-13);
  EXPECT_NEAR(river.flux(One{-1e-3})[0][0], 0., 1e-5);

  const Scalar<1> near_pole({[](double u) { return 1. / u; }}, [](double u) { return -log(u); },
                            {0.01, 1.});
  EXPECT_NEAR(near_pole.standing_speed_bound(One{1.}) * square(0.01 - 0.00099), 1., 1e-6);
}

TEST(scalar_law, constant_and_nearly_constant_data_work)
{
  const auto cosh = [](const double u) { return std::cosh(u); };
  for (const Interval range :
       {Interval{0., 0.}, Interval{2., 2.}, Interval{-1e-9, 1e-9}, Interval{1., 1. + 1e-12}})
  {
    const Scalar<1> law({half_square}, cosh, range);
    const One u = {range.upper};
    EXPECT_NEAR(law.wave_speed(u, One{1.}), u[0], 1e-9);
    EXPECT_NEAR(law.apply_inverse_hessian(u, {One{1.}})[0][0] * cosh(u[0]), 1., 1e-6);
    EXPECT_GT(min(law.positive_quantities(u)[0], law.positive_quantities(u)[1]), 0.);
  }
}

TEST(scalar_law, unusable_functions_are_refused)
{
  const Interval range{-1., 1.};
  for (const ScalarFunction &entropy :
       std::vector<ScalarFunction>{identity, one, [](double u) { return u * u * u; },
                                   [](double u) { return abs(u); }, [](double u) { return -u * u; },
                                   [](double u) { return -log(u); }})
    EXPECT_THROW(Scalar<1>({identity}, entropy, range), InputError);
  for (const ScalarFunction &flux :
       std::vector<ScalarFunction>{[](double u) { return sqrt(u); },
                                   [](double u) { return 1. / (u - 0.3); },
                                   [](double u) { return u < 0.1 ? 0. : 1.; }})
    EXPECT_THROW(Scalar<1>({flux}, half_square, range), InputError);
  EXPECT_NO_THROW(Scalar<1>(
      {identity}, [](double u) { return square(u * u); }, range));
}

TEST(scalar_law, a_flux_that_its_table_would_miss_is_refused)
{
  const auto half_square = [](const double u) { return 0.5 * u * u; };
  const auto wave = [](const double u) { return std::sin(u); };
  EXPECT_NO_THROW(Scalar<1>({wave}, half_square, {0., 1e3}));
  EXPECT_THROW(Scalar<1>({wave}, half_square, {0., 4e4}), InputError);
}

TEST(scalar_law, a_lane_is_unaffected_by_wild_values_in_others)
{
  const Scalar<1> law({buckley_leverett}, arctan_entropy, {-3., 3.});
  const std::array<Lanes, 1> tame = {Lanes(0.123)};
  for (const double wild : {std::nan(""), HUGE_VAL, -1e300, 3.2, -2.})
  {
    std::array<Lanes, 1> mixed = {Lanes(wild)};
    EXPECT_EQ(std::isnan(law.flux(mixed)[0][0][0]), std::isnan(law.flux(One{wild})[0][0]));
    mixed[0][n_lanes / 2] = 0.123;
    EXPECT_EQ(law.flux(mixed)[0][0][n_lanes / 2], law.flux(tame)[0][0][0]);
  }

  Lanes u;
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    u[lane] = 0.7 * lane - 2.5;
  const Lanes v = law.entropy_variables(std::array<Lanes, 1>{u})[0];
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    EXPECT_NEAR(v[lane], std::atan(20 * u[lane]), 1e-11);
}

TEST(scalar_law, far_field_takes_the_upwind_state)
{
  const Scalar<1> law({half_square}, half_square, {-1., 1.});
  EXPECT_EQ(law.far_field(One{0.5}, One{0.2}, One{1.})[0], 0.5);
  EXPECT_EQ(law.far_field(One{0.5}, One{0.2}, One{-1.})[0], 0.2);
}
