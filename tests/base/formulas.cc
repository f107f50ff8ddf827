#include <noes/base/detail/formula_graph.h>
#include <noes/base/detail/lane_expression.h>

#include <gtest/gtest.h>

namespace noes
{
  TEST(FormulaGraph, has_the_parsers_values_and_their_derivatives)
  {
    const Constants constants = {{"g", 1.4}, {"two", 2.}};
    for (const char *text :
         {"-a^2 + +b - -a*-b", "a/b/g - 2^-a^2", "a^two*b^-3 + b^1.5 + b^-0.5 + b^a + a^0 + a^17",
          "log(3/b^g) + log(b^g*(2 + a)) + ln(b) + log2(b) + log10(b)", "sqrt(b)*exp(-a)*abs(a)",
          "sin(a) + cos(a*b) + tan(a) + sinh(a) + cosh(b) + tanh(900*a) + hypot(a, b)",
          "min(a, b, 0.2) + max(a, -b) + sum(a, b, 1) + avg(a, b) + sign(a)*b + pow(b, g)",
          "a < 0 ? b < 1 ? a : b : a*b",
          "if(a >= b or not(a > -0.5), a*a, b) + (a <= 0 and b != 1)",
          "(a == a)*b + if(a, a, 1) + if(g > 1, a, b)"})
    {
      internal::FormulaGraph graph;
      const auto a = graph.variable(0);
      auto formulas = graph.read(text, {{"a", a}, {"b", graph.variable(1)}}, constants);
      formulas.push_back(graph.derivatives(formulas, a).at(0));
      const internal::FormulaEvaluator<Lanes> on_lanes(graph, formulas);
      const Expression expression(text, {"a", "b"}, constants);
      for (const double x : {-0.9, -0.3, 0.1, 0.75})
        for (const double y : {0.4, 1.7})
        {
          const auto at = [&](const double shift) {
            return expression.value(std::array{x + shift, y}.data());
          };
          std::array<Lanes, 2> results;
          on_lanes(std::array<Lanes, 2>{x, y}.data(), results.data());
          EXPECT_NEAR(results[0][0], at(0.), 1e-13) << text;
          EXPECT_NEAR(results[1][0], (at(1e-6) - at(-1e-6)) / 2e-6, 1e-7) << text;
        }
    }
  }

  namespace
  {
    /// At all pairs of some ordinary and some special numbers.
    void expect_the_parsers_values(const std::string &text, const double tolerance)
    {
      const std::vector<double> numbers = {
          0.,    -0.,    1.,    -1.,     2.,    0.1, 0.3, -2.5, 0.5,      3.,        7.7,
          -40.1, 1e-300, 1e300, 1. / 3., -0.75, 4.,  10., 0.9,  HUGE_VAL, -HUGE_VAL, std::nan("")};
      const std::size_t n = numbers.size(), n_points = n * n / n_lanes + 1;
      std::vector<Lanes> pairs(2 * n_points);
      for (std::size_t i = 0; i < n_points * n_lanes; ++i)
      {
        pairs[i / n_lanes * 2][i % n_lanes] = numbers[i % n];
        pairs[i / n_lanes * 2 + 1][i % n_lanes] = numbers[i / n % n];
      }
      const std::vector<std::string> variables = {"a", "b", "t"};
      const Constants constants = {{"g", 1.4}};
      const Expression expression(text, variables, constants);
      const auto on_lanes = internal::LaneExpression::of(text, variables, constants);
      ASSERT_TRUE(on_lanes) << text;

      const Lanes time = 0.3;
      const std::array<internal::Column, 3> columns = {
          {{pairs.data(), 2}, {&pairs[1], 2}, {&time, 0}}};
      const std::size_t n_results = expression.n_components();
      std::vector<Lanes> results(n_points * n_results);
      on_lanes->evaluate(columns.data(), n_points, results.data());
      for (std::size_t i = 0; i < n * n; ++i)
        for (unsigned int m = 0; m < n_results; ++m)
        {
          const std::array<double, 3> x = {numbers[i % n], numbers[i / n], time[0]};
          const double expected = expression.value(x.data(), m),
                       found = results[i / n_lanes * n_results + m][i % n_lanes];
          ASSERT_TRUE(found == expected || (std::isnan(found) && std::isnan(expected)) ||
                      std::abs(found - expected) <= tolerance * std::abs(expected))
              << text << " gives " << found << " for " << expected << " in component " << m
              << " at " << x[0] << ", " << x[1];
        }
    }
  } // namespace

  TEST(LaneExpression, has_the_parsers_bits)
  {
    for (const char *text :
         {"a + b; a - b; a*b; a/b; -a; +a; 5/3; t; g", "a^2; a^3; a^4; (a + b)^2; -a^2; 1/-a",
          "a < b; a <= b; a > b; a >= b; a == b; a != b; a and b; a or b; not(a)",
          "if(a, b, t); a ? b : t; a < 0 ? b < 1 ? a : b : a*b; if(sqrt(a) <= 1, 1, 2)",
          "min(a, b); max(a, b); min(a, b, t); max(a); sum(a, b, 1); avg(a, b)",
          "sqrt(a); abs(a); sign(a); floor(a); mod(a, b); atan2(a, b)",
          "hypot(a, b); tanh(a); erf(a)", "a/3 <= 0.1; t/0.1 < 3; 0*a; a/b/g;"})
      expect_the_parsers_values(text, 0.);
  }

  TEST(LaneExpression, has_the_parsers_functions_to_round_off)
  {
    expect_the_parsers_values("exp(a); log(a); sin(a); cos(a); a^b; pow(a, g); 2^a; 3*a + 1",
                              1e-15);
  }
} // namespace noes
