#include <noes/base/detail/reproducible_sum.h>
#include <noes/base/detail/small_matrix.h>

#include <gtest/gtest.h>

#include <limits>

TEST(arithmetic, the_logarithm_is_right_to_two_ulps)
{
  const auto check = [](const double x)
  {
    const long double exact = std::log(static_cast<long double>(x));
    const long double error = std::abs(noes::log(noes::Lanes(x))[0] - exact);
    ASSERT_LE(error, 2. * std::numeric_limits<double>::epsilon() * std::abs(exact)) << x;
  };
  for (int i = -32000; i <= 30800; ++i)
    check(std::pow(10., i / 100.));
  for (int i = -5000; i <= 10000; ++i)
  {
    check(1. + 1e-4 * i);
    check(1. + 1e-15 * i);
  }
}

TEST(arithmetic, the_bounded_exponential_is_right_to_two_ulps)
{
  EXPECT_EQ(noes::bounded_exp(noes::Lanes(0.))[0], 1.);
  for (int i = -70000; i <= 70000; ++i)
    for (const double x : {0.0101 * i, 1e-9 * i})
    {
      const long double exact = std::exp(static_cast<long double>(x));
      ASSERT_LE(std::abs(noes::bounded_exp(noes::Lanes(x))[0] - exact),
                2. * std::numeric_limits<double>::epsilon() * exact)
          << x;
    }
}

TEST(arithmetic, a_lane_without_a_logarithm_leaves_the_others_alone)
{
  const double expected = noes::log(noes::Lanes(3.))[0];
  for (const double x : {0., -0., -1., -1e-320, HUGE_VAL, -HUGE_VAL, std::nan(""), -std::nan("")})
  {
    noes::Lanes lanes = 3.;
    lanes[0] = x;
    const noes::Lanes result = noes::log(lanes);
    EXPECT_TRUE(std::isnan(std::log(x)) ? std::isnan(result[0]) : result[0] == std::log(x)) << x;
    for (unsigned int lane = 1; lane < noes::n_lanes; ++lane)
      EXPECT_EQ(result[lane], expected) << x;
  }
}

TEST(arithmetic, each_lane_pivots_for_itself)
{
  // The first lane has a zero where the others have their pivot. The solution is 1, 2, 3.
  noes::Lanes corner = 4.;
  corner[0] = 0.;
  const auto row = [](const noes::Lanes &a, const double b, const double c) {
    return std::array<noes::Lanes, 3>{a, b, c};
  };
  const auto x = noes::internal::solve_with_pivoting<noes::Lanes, 3>(
      {row(corner, 1., 0.), row(1., 1e-20, 1.), row(2., 0., -1.)}, row(corner + 2., 4., -1.));
  for (unsigned int lane = 0; lane < noes::n_lanes; ++lane)
    for (int i = 0; i < 3; ++i)
      EXPECT_NEAR(x[i][lane], i + 1., 1e-14);
}

TEST(ReproducibleSum, has_the_same_bits_in_any_order_in_parallel)
{
  int rank = 0, n_ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &n_ranks);
  std::vector<double> all, share;
  for (int i = 1; i <= 1000; ++i)
    all.push_back(1. / i / (i + 1));
  for (int i = 999 - rank; i >= 0; i -= n_ranks)
    share.push_back(all[i]);
  const double sum = noes::internal::reproducible_sum(all, MPI_COMM_SELF);
  EXPECT_NEAR(sum, 1000. / 1001., 1e-15);
  EXPECT_EQ(noes::internal::reproducible_sum(share, MPI_COMM_WORLD), sum);
}
