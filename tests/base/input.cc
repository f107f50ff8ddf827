#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/base/expression.h>

#include <gtest/gtest.h>

#include <cmath>
#include <locale>

using namespace noes;
using namespace noes::internal;
using namespace std::string_literals;

namespace
{
  double at(const double x, const std::string &formula)
  {
    return Expression(formula, {"x"}, {{"order", 3.}}).value(&x);
  }

  std::string complaint_about(const std::string &formula)
  try
  {
    at(0., formula);
    return "no complaint";
  }
  catch (const InputError &error)
  {
    return error.what();
  }

  struct DecimalComma : std::numpunct<char>
  {
    char do_decimal_point() const override { return ','; }
  };
} // namespace

TEST(expression, operators_bind_as_in_mathematics)
{
  EXPECT_EQ(at(3., "-x^2"), -9.);
  EXPECT_EQ(at(2., "x^3^2"), 512.);
  EXPECT_EQ(at(2., "x**-1 + pow(x, 3)"), 8.5);
  EXPECT_EQ(at(0., "1/4"), 0.25);
  EXPECT_EQ(at(-1., "mod(x, 4)"), 3.);
  EXPECT_DOUBLE_EQ(at(1., "log (exp(x)) + sin(pi/6)"), 1.5);
}

TEST(expression, conditions_combine_with_and_before_or)
{
  const std::string formula = "if(x > 5 or x >= 0 and x < 1, order, 0)";
  EXPECT_EQ(at(6., formula), 3.);
  EXPECT_EQ(at(0., formula), 3.);
  EXPECT_EQ(at(2., formula), 0.);
  EXPECT_EQ(at(2., "not(x != 2) & (x == 2)"), 1.);
}

TEST(expression, a_nan_in_the_branch_not_taken_does_no_harm)
{
  EXPECT_EQ(at(-1., "if(x > 0, sqrt(x), 2)"), 2.);
  EXPECT_TRUE(std::isnan(at(-1., "if(x < 0, sqrt(x), 2)")));
}

TEST(expression, a_copy_outlives_its_original_and_knows_its_variables)
{
  auto original = std::make_unique<Expression>("x + 1; max(x, 7);", std::vector{"x"s, "t"s});
  const Expression copy = *original;
  original.reset();
  const std::array<double, 2> arguments = {2., 5.};
  std::array<double, 2> results = {};
  ASSERT_EQ(copy.n_components(), 2U);
  copy.evaluate(arguments.data(), results.data());
  EXPECT_EQ(results, (std::array{3., 7.}));
  EXPECT_TRUE(copy.uses("x"));
  EXPECT_FALSE(copy.uses("t"));
}

TEST(expression, mistakes_are_named)
{
  for (const auto &[formula, cause] :
       std::map<std::string, std::string>{{"0,5", "decimal comma"},
                                          {"if(x < 0,5, 1, 2)", "decimal comma"},
                                          {"2*(1,5 + x)", "decimal comma"},
                                          {"1, x", "';'"},
                                          {"if(x = 1, 2, 3)", "=="},
                                          {"0 < x < 1", "a < b and b < c"},
                                          {"sqr(x)", "'sqrt'"},
                                          {"odrer", "'order'"},
                                          {"2 x", "operator is missing"},
                                          {"sin(x", "')' is missing"},
                                          {"x +", "ends too early"},
                                          {"1;;2", "empty"}})
    EXPECT_NE(complaint_about(formula).find(cause), std::string::npos) << complaint_about(formula);
}

TEST(expression, constants_build_on_earlier_ones)
{
  EXPECT_EQ(parse_constants("a = 1/4, b = max(8*a, 1)"), (Constants{{"a", 0.25}, {"b", 2.}}));
  for (const char *const text : {"a = b, b = 1", "a = 1,5", "pi = 3", "a = 1, a = 2", "a = 1/0"})
    EXPECT_THROW(parse_constants(text), InputError) << text;
}

TEST(expression, numbers_do_not_depend_on_the_locale)
{
  const std::locale before = std::locale::global({std::locale::classic(), new DecimalComma});
  EXPECT_EQ(evaluate_constant("1.5e-1"), 0.15);
  EXPECT_EQ(to_text(0.15), "0.15");
  std::locale::global(before);
}

TEST(text, every_encoding_gives_the_same_utf8)
{
  for (const std::string &bytes : {"a \xC3\xA9\nb\n"s, "\xEF\xBB\xBF\x61\xC2\xA0\xC3\xA9\r\nb"s,
                                   "a\xA0\xE9\rb\r"s, "\xFF\xFE\x61\0\t\0\xE9\0\r\0\n\0b\0"s,
                                   "\xFE\xFF\0a\0 \0\xE9\0\n\0b"s, "a\0 \0\xE9\0\n\0b\0"s})
    EXPECT_EQ(decode_text(bytes), "a \xC3\xA9\nb\n");
}

TEST(text, a_surrogate_pair_is_one_character)
{
  // U+1D70C, the mathematical italic rho.
  EXPECT_EQ(decode_text("\xFF\xFE\x35\xD8\x0C\xDF"), "\xF0\x9D\x9C\x8C\n");
}

TEST(text, splitting_respects_parentheses)
{
  EXPECT_EQ(split(" max(1, 2) , 3", ','), (std::vector{"max(1, 2)"s, "3"s}));
  EXPECT_TRUE(split("  ", ',').empty());
}

TEST(text, the_nearest_name_ignores_case)
{
  EXPECT_EQ(nearest_name("LOWR  corner", {"Upper corner", "Lower corner", "Cells"}),
            "Lower corner");
}

TEST(errors, an_error_on_one_rank_reaches_all_in_parallel)
{
  int rank = 0, n_ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &n_ranks);
  const auto fail_on_last = [&]
  {
    if (rank == n_ranks - 1)
      throw InputError("only here");
  };
  EXPECT_THROW(collectively(MPI_COMM_WORLD, fail_on_last), InputError);
}
