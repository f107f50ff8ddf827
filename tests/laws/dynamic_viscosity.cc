#include <noes/laws/dynamic_viscosity.h>

#include <gtest/gtest.h>

TEST(viscosity_table, is_not_clamped)
{
  const auto root = [](const double t) { return std::sqrt(t); };
  EXPECT_NEAR(noes::DynamicViscosity(root)(1e20), 1e10, 1.);
  EXPECT_TRUE(std::isnan(noes::DynamicViscosity(root)(1e40)));
  EXPECT_DOUBLE_EQ(noes::DynamicViscosity(root, true)(1e40), 1e20);
}
