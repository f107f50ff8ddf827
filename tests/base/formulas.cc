#include <noes/base/detail/formula_graph.h>
#include <noes/base/lanes.h>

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
} // namespace noes
