#include "parser.h"

#include <noes/base/detail/data_function.h>
#include <noes/base/detail/lane_expression.h>
#include <noes/base/detail/text.h>
#include <noes/base/vector_functions.h>

namespace noes::internal
{
  namespace
  {
    using LaneStep = LaneExpression::Step;
    using LaneSteps = std::vector<LaneStep>;

    /// So many points keep the registers in the first cache.
    constexpr std::size_t points_at_once = 32;

    /// `function(x)` gives the result at a point, where `x(i)` is an operand there.
    template <typename Function>
    LaneStep at_each_point(const unsigned int n_operands, const Function &function)
    {
      return {[function](const Column *const operands, const std::size_t n, Lanes *const result)
              {
                for (std::size_t p = 0; p < n; ++p)
                  result[p] = function([&](const unsigned int i) { return operands[i][p]; });
              },
              n_operands};
    }

    Lanes if_equal(const Lanes &a, const Lanes &b, const Lanes &then, const Lanes &otherwise)
    {
      return dealii::compare_and_apply_mask<dealii::SIMDComparison::equal>(a, b, then, otherwise);
    }

    Lanes is_at_most(const Lanes &a, const Lanes &b)
    {
      return if_less<Lanes>(a, b, 1., if_equal(a, b, 1., 0.));
    }

    /// Each treats a NaN as muparser does.
    std::optional<LaneStep> operator_step(const mu::ECmdCode code)
    {
      switch (code)
      {
        case mu::cmADD:
          return at_each_point(2, [](const auto x) { return x(0) + x(1); });
        case mu::cmSUB:
          return at_each_point(2, [](const auto x) { return x(0) - x(1); });
        case mu::cmMUL:
          return at_each_point(2, [](const auto x) { return x(0) * x(1); });
        case mu::cmDIV:
          return at_each_point(2, [](const auto x) { return x(0) / x(1); });
        case mu::cmPOW:
          return at_each_point(2, [](const auto x) { return each_to_the(x(0), x(1)); });
        case mu::cmLT:
          return at_each_point(2, [](const auto x) { return if_less<Lanes>(x(0), x(1), 1., 0.); });
        case mu::cmGT:
          return at_each_point(2, [](const auto x) { return if_less<Lanes>(x(1), x(0), 1., 0.); });
        case mu::cmLE:
          return at_each_point(2, [](const auto x) { return is_at_most(x(0), x(1)); });
        case mu::cmGE:
          return at_each_point(2, [](const auto x) { return is_at_most(x(1), x(0)); });
        case mu::cmEQ:
          return at_each_point(2, [](const auto x) { return if_equal(x(0), x(1), 1., 0.); });
        case mu::cmNEQ:
          return at_each_point(2, [](const auto x) { return if_equal(x(0), x(1), 0., 1.); });
        case mu::cmLAND:
          return at_each_point(2, [](const auto x)
                               { return if_equal(x(0), 0., 0., if_equal(x(1), 0., 0., 1.)); });
        case mu::cmLOR:
          return at_each_point(2, [](const auto x)
                               { return if_equal(x(0), 0., if_equal(x(1), 0., 0., 1.), 1.); });
        case mu::cmENDIF:
          return at_each_point(3, [](const auto x) { return if_equal(x(0), 0., x(2), x(1)); });
        default:
          return std::nullopt;
      }
    }

    std::optional<LaneStep> vector_function(const std::string &name, const unsigned int n_operands)
    {
      static const std::map<std::string, LaneStep> known = {
          {"-", at_each_point(1, [](const auto x) { return -1. * x(0); })},
          {"sqrt", at_each_point(1, [](const auto x) { return sqrt(x(0)); })},
          {"exp", at_each_point(1, [](const auto x) { return exp(x(0)); })},
          {"log", at_each_point(1, [](const auto x) { return log(x(0)); })},
          {"sin", at_each_point(1, [](const auto x) { return sin(x(0)); })},
          {"cos", at_each_point(1, [](const auto x) { return cos(x(0)); })},
          {"abs", at_each_point(1, [](const auto x) { return abs(x(0)); })},
          {"pow", *operator_step(mu::cmPOW)},
          {"min", at_each_point(2, [](const auto x) { return if_less(x(1), x(0), x(1), x(0)); })},
          {"max", at_each_point(2, [](const auto x) { return if_less(x(0), x(1), x(1), x(0)); })},
          {"if",
           at_each_point(3, [](const auto x)
                         { return if_equal(x(0), x(0), if_equal(x(0), 0., x(2), x(1)), x(0)); })}};
      const auto found = known.find(name);
      return found != known.end() && found->second.n_operands == n_operands
                 ? std::optional(found->second)
                 : std::nullopt;
    }

    /// Any other function is called lane by lane. One with a negative `count` takes an array.
    std::optional<LaneStep> scalar_function(void *const address, const int count)
    {
      constexpr unsigned int most_operands = 16;
      const unsigned int n = std::abs(count);
      if (count == 0 || count > 2 || n > most_operands)
        return std::nullopt;
      const auto call = [=](const auto x)
      {
        Lanes result;
        std::array<double, most_operands> a = {};
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
        {
          for (unsigned int i = 0; i < n; ++i)
            a[i] = x(i)[lane];
          result[lane] = count == 1 ? reinterpret_cast<mu::fun_type1>(address)(a[0])
                         : count == 2
                             ? reinterpret_cast<mu::fun_type2>(address)(a[0], a[1])
                             : reinterpret_cast<mu::multfun_type>(address)(a.data(), -count);
        }
        return result;
      };
      return at_each_point(n, call);
    }

    /// From the bytecode of a parser that finds its variables at `arguments`.
    std::optional<LaneSteps> translate(const mu::Parser &parser, const double *const arguments)
    {
      std::map<void *, std::string> names = function_names(parser);
      LaneSteps steps;
      const auto push_value = [&](const double value) { steps.push_back({{}, 0, {}, value}); };
      for (const mu::SToken *token = parser.GetByteCode().GetBase(); token->Cmd != mu::cmEND;
           ++token)
      {
        const mu::ECmdCode code = token->Cmd;
        if (code == mu::cmVAL)
          push_value(token->Val.data2);
        else if (code == mu::cmVAR || (code >= mu::cmVARPOW2 && code <= mu::cmVARMUL))
        {
          const LaneStep variable = {{}, 0, token->Val.ptr - arguments};
          steps.push_back(variable);
          for (int power = mu::cmVARPOW2; code != mu::cmVARMUL && power <= code; ++power)
            steps.insert(steps.end(), {variable, *operator_step(mu::cmMUL)});
          if (code == mu::cmVARMUL)
          {
            push_value(token->Val.data);
            steps.push_back(*operator_step(mu::cmMUL));
            push_value(token->Val.data2);
            steps.push_back(*operator_step(mu::cmADD));
          }
        }
        else if (code == mu::cmPOW && !steps.back().operation && steps.back().value[0] == 2.)
          steps.back() = at_each_point(1, [](const auto x) { return square(x(0)); });
        else if (code != mu::cmIF && code != mu::cmELSE)
        {
          std::optional<LaneStep> step = operator_step(code);
          if (code == mu::cmFUNC)
          {
            void *const address = reinterpret_cast<void *>(token->Fun.cb._pRawFun);
            step = vector_function(names[address], std::abs(token->Fun.argc));
            step = step ? step : scalar_function(address, token->Fun.argc);
          }
          if (!step)
            return std::nullopt;
          steps.push_back(*step);
        }
      }
      return steps;
    }
  } // namespace

  std::optional<LaneExpression> LaneExpression::of(const std::string &text,
                                                   const std::vector<std::string> &variables,
                                                   const Constants &constants)
  {
    if (!functions_in(text, constants).empty())
      return std::nullopt;
    LaneExpression result;
    std::vector<double> arguments(variables.size());
    for (const std::string &component : split(text, ';'))
      if (!component.empty())
      {
        const std::string formula = respell(component);
        mu::Parser parser;
        define_names(parser, formula, variables, arguments.data(), constants);
        parser.SetExpr(formula);
        parser.Eval();
        const std::optional<LaneSteps> steps = translate(parser, arguments.data());
        if (!steps)
          return std::nullopt;
        std::size_t depth = 0;
        for (const Step &step : result.components.emplace_back(*steps))
        {
          depth = depth + 1 - step.n_operands;
          result.stack.resize(std::max(result.stack.size(), depth));
        }
        AssertDimension(depth, 1);
      }
    result.registers.assign(result.stack.size() * points_at_once, Lanes(0.));
    return result;
  }

  Column LaneExpression::run(const std::vector<Step> &steps, const Column *const arguments,
                             const std::size_t first, const std::size_t n) const
  {
    std::size_t top = 0;
    for (const Step &step : steps)
    {
      top -= step.n_operands;
      if (Lanes *const result = &registers[top * points_at_once]; step.operation)
      {
        step.operation(&stack[top], n, result);
        stack[top] = {result, 1};
      }
      else if (step.variable)
        stack[top] = {&arguments[*step.variable][first], arguments[*step.variable].stride};
      else
        stack[top] = {&step.value, 0};
      ++top;
    }
    return stack[0];
  }

  void LaneExpression::evaluate(const Column *const arguments, const std::size_t n_points,
                                Lanes *const results) const
  {
    const std::size_t n_components = components.size();
    for (std::size_t first = 0; first < n_points; first += points_at_once)
      for (std::size_t m = 0; m < n_components; ++m)
      {
        const std::size_t n = std::min(points_at_once, n_points - first);
        const Column values = run(components[m], arguments, first, n);
        for (std::size_t p = 0; p < n; ++p)
          results[(first + p) * n_components + m] = values[p];
      }
  }
} // namespace noes::internal
