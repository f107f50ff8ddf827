#include <noes/laws/admissible.h>
#include <noes/laws/gravity.h>
#include <noes/laws/mhd.h>

#include <gtest/gtest.h>

#include <random>

namespace
{
  using Plasma = noes::MHD<2>;
  using PlasmaState = Plasma::State<double>;
  using Direction = std::array<double, 2>;

  const Direction oblique = {0.6, -0.8};

  /// From rho, u, v, w, p, bx, by, bz, with x along `oblique`.
  PlasmaState plasma(PlasmaState w)
  {
    for (const int m : {1, 5})
      std::tie(w[m], w[m + 1]) = std::pair(oblique[0] * w[m] - oblique[1] * w[m + 1],
                                           oblique[1] * w[m] + oblique[0] * w[m + 1]);
    return noes::internal::with_derived_fields(Plasma(), Plasma().to_conserved(w));
  }

  /// Over `decades` of density and pressure. One in three components is zero.
  PlasmaState random_plasma(std::mt19937 &engine, const double decades)
  {
    std::uniform_real_distribution<double> uniform(-1., 1.);
    PlasmaState w = {};
    for (int m = 0; m < 9; ++m)
      w[m] = m == 0 || m == 4    ? std::pow(10., 0.5 * decades * uniform(engine))
             : engine() % 3 == 0 ? 0.
                                 : 3. * uniform(engine);
    return plasma(w);
  }

  void expect_same_flux(const PlasmaState &found, const PlasmaState &expected)
  {
    const double size = std::sqrt(noes::dot(expected, expected));
    for (int m = 0; m < Plasma::n_components; ++m)
      ASSERT_NEAR(found[m], expected[m], 1e-12 * size) << "component " << m;
  }

  /// The exact flux of a single wave is that of the side that holds the face.
  void expect_exact(const PlasmaState &left, const PlasmaState &right, const double speed)
  {
    const Plasma law;
    expect_same_flux(law.numerical_flux(plasma(left), plasma(right), oblique),
                     law.normal_flux(plasma(speed > 0. ? left : right), oblique));
  }

  /// Calls `check(law, a, b)` for each flux, on `count` pairs of states or until one fails.
  template <typename Check>
  void for_random_pairs(const unsigned int seed, const int count, const double decades,
                        const Check &check)
  {
    std::mt19937 engine(seed);
    for (const noes::RiemannSolver solver :
         {noes::RiemannSolver::hlld, noes::RiemannSolver::hll, noes::RiemannSolver::lax_friedrichs})
      for (int i = 0; i < count; ++i)
      {
        const PlasmaState a = random_plasma(engine, decades), b = random_plasma(engine, decades);
        ASSERT_NO_FATAL_FAILURE(check(Plasma(5. / 3., 1., solver), a, b)) << "pair " << i;
      }
  }
} // namespace

TEST(HLLD, is_exact_for_contacts_and_tangential_discontinuities)
{
  for (const double u : {0., 0.2, -0.7, 9.})
  {
    expect_exact({1., u, 0.3, 0.1, 2., 0.8, 1., -0.4}, {7., u, 0.3, 0.1, 2., 0.8, 1., -0.4}, u);
    expect_exact({1., u, 0.3, 0.1, 2., 0., 1., 0.}, {0.2, u, -2., 1., 0.5, 0., 0., 2.}, u);
  }
}

TEST(HLLD, is_exact_for_rotational_discontinuities)
{
  // With rho = 4, [u] = -+[b] / 2 for the wave that runs at +-b_n / 2.
  for (const double u : {0., 0.3, -0.3, 0.5, -0.5, 0.6, -5.})
    for (const double b_n : {1., -1.})
      for (const double side : {1., -1.})
        expect_exact({4., u, -0.5 * side, 0., 1., b_n, 1., 0.},
                     {4., u, 0.3 * side, -0.4 * side, 1., b_n, -0.6, 0.8}, u + 0.5 * side * b_n);
}

TEST(PlasmaFluxes, are_consistent_and_conservative)
{
  const auto check = [](const Plasma &law, const PlasmaState &a, const PlasmaState &b)
  {
    expect_same_flux(law.numerical_flux(a, a, oblique), law.normal_flux(a, oblique));
    expect_same_flux(
        noes::internal::opposite(law.numerical_flux(b, a, noes::internal::opposite(oblique))),
        law.numerical_flux(a, b, oblique));
  };
  for_random_pairs(1, 5000, 2., check);
}

TEST(PlasmaFluxes, keep_a_finite_volume_positive)
{
  const auto check = [](const Plasma &law, const PlasmaState &a, const PlasmaState &b)
  {
    const PlasmaState flux = law.numerical_flux(a, b, oblique), own = law.normal_flux(a, oblique),
                      term = noes::internal::face_term(law, a, b, oblique);
    const double step = 1e-4 / law.speed_between(a, b, oblique);
    PlasmaState next = a;
    for (int m = 0; m < Plasma::n_components; ++m)
      next[m] -= step * (flux[m] + term[m] - own[m]);
    ASSERT_EQ(noes::internal::violation_of(law, next), "");
  };
  for_random_pairs(2, 50000, 4., check);
}

TEST(PlasmaFluxes, have_the_entropy_potential_of_the_flux)
{
  std::mt19937 engine(3);
  const Plasma law;
  for (int i = 0; i < 1000; ++i)
  {
    const PlasmaState u = random_plasma(engine, 1.);
    EXPECT_NEAR(law.entropy_potential(u, oblique),
                noes::dot(law.entropy_variables(u), law.normal_flux(u, oblique)) -
                    noes::dot(law.entropy_flux(u), oblique),
                1e-9);
  }
}

TEST(NumericalFlux, of_a_whole_face_is_that_of_its_points)
{
  using Law = noes::WithGravity<noes::Euler<2>>;
  using States = std::array<Law::State<noes::Lanes>, 2>;
  const Law law;
  const auto at = [&](const Law::State<noes::Lanes> &u)
  { return noes::internal::with_derived_fields(law, u); };
  const States left = {at({1., 0.3, -0.2, 2.5, 0.1}), at({0.5, -1., 0.4, 3., 0.9})},
               right = {at({0.8, 0.1, 0.5, 2., 0.4}), at({2., 0.2, 0., 4., 0.2})};
  const std::array<noes::Lanes, 2> n = {oblique[0], oblique[1]};
  States f;
  std::array<States, 2> terms;
  law.numerical_flux(
      left, right, [&](std::size_t) { return n; }, f, terms);
  for (int q = 0; q < 2; ++q)
    for (int m = 0; m < Law::n_components; ++m)
    {
      EXPECT_NEAR(f[q][m][0], law.numerical_flux(left[q], right[q], n)[m][0], 1e-14);
      EXPECT_NEAR(terms[0][q][m][0], law.face_term(left[q], right[q], n)[m][0], 1e-14);
      EXPECT_NEAR(terms[1][q][m][0],
                  law.face_term(right[q], left[q], noes::internal::opposite(n))[m][0], 1e-14);
    }
}
