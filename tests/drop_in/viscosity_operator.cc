// With deal.II's own flags and vector width, and noes's laws.

#include "../../doc/tutorials/drop-in/channel.h"

#include <noes/laws/euler.h>
#include <noes/laws/shallow_water_over_bottom.h>
#include <noes/scheme/viscosity_operator.h>

#include <gtest/gtest.h>

namespace
{
  using Place = dealii::Point<2>;

  Channel<Gas>::Formula wave(const double mean, const double phase)
  {
    return [=](const Place &x) { return mean + 0.3 * std::sin(90. * x[0] + 70. * x[1] + phase); };
  }
} // namespace

TEST(ViscosityOperator, with_noess_sigma_it_is_the_drop_ins_term_in_parallel)
{
  for (const bool is_published : {false, true})
  {
    noes::SchemeSettings settings;
    settings.viscosity = is_published ? noes::Viscosity::published : noes::Viscosity::automatic;
    settings.jump_term = is_published;
    Channel<Gas> gas(30, 3, {"euler"}, settings);
    gas.set_state({wave(1., 0.), wave(0., 1.), wave(0., 2.), wave(2., 4.)});
    Solution rate(gas.u), term;
    term.reinit(gas.u);
    gas.find_rate(gas.u, rate);

    auto [jump, sigma] = gas.noes->viscosities(gas.u, rate);
    for (std::size_t cell = 0; cell < sigma.size() && is_published; ++cell)
      sigma[cell] = std::max(sigma[cell], jump[cell]);
    const auto form =
        is_published ? noes::ViscosityForm::published : noes::ViscosityForm::automatic;
    noes::ViscosityOperator<2, noes::Euler<2>>(gas.plain.matrix_free, noes::Euler<2>(), form, 0, 1)
        .add(gas.u, sigma, term);
    gas.plain.apply_inverse_mass(term);
    EXPECT_GT(term.linfty_norm(), 1e-4 * rate.linfty_norm());

    term += rate;
    gas.noes->add_viscosity(gas.u, rate);
    term -= rate;
    EXPECT_LT(term.linfty_norm(), 1e-13 * rate.linfty_norm());
  }
}

TEST(ViscosityOperator, a_tilted_surface_has_its_exact_dissipation_over_any_bottom)
{
  // v = (g (h + b), 0, 0) and A_00 = 1 / g, and the mean of 1 - X^2 is 2/3.
  constexpr double tilt = 0.1;
  using Law = noes::ShallowWaterOverBottom<2>;
  const auto bottom = [](const Place &x) { return 0.5 * x[0] * x[0] + x[1]; };
  Channel<Water> lake(10, 2, {"shallow water"});
  const auto nothing = [](const Place &) { return 0.; };
  lake.set_state({[&](const Place &x) { return 1. + tilt * x[0] - bottom(x); }, nothing, nothing});

  for (const auto &[form, nu] : {std::pair(noes::ViscosityForm::automatic, 2. / 3.),
                                 std::pair(noes::ViscosityForm::published, 4. / 9.)})
  {
    noes::ViscosityOperator<2, Law> viscosity(lake.plain.matrix_free, Law(), form);
    viscosity.fields = [&](const auto &cell, const Place &unit, double *fields)
    { *fields = bottom(lake.mapping.transform_unit_to_real_cell(cell, unit)); };
    Solution rhs(lake.u);
    for (const double dissipation : viscosity.add(lake.u, std::vector(20, 0.), rhs))
      EXPECT_NEAR(dissipation, nu * 9.81 * tilt * tilt * 0.01, 1e-15);
    rhs -= lake.u;
    EXPECT_EQ(rhs.linfty_norm(), 0.);
  }
}
