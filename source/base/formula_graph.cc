#include <noes/base/detail/formula_graph.h>
#include <noes/base/errors.h>
#include <noes/base/vector_functions.h>

namespace noes::internal
{
  namespace
  {
    using Formula = FormulaGraph::Formula;
    using Formulas = FormulaGraph::Formulas;

    /// Whole powers up to this one are multiplied out.
    constexpr double highest_plain_power = 16.;

    double one_value(const double x)
    {
      return x;
    }
    [[maybe_unused]] double one_value(const Lanes &x)
    {
      return x[0];
    }

    /// `x(i)` is the value of an operand.
    template <typename Number, typename Operands>
    NOES_INLINE Number result_of(const Operation operation, const Operands &x)
    {
      switch (operation)
      {
        case Operation::negative:
          return -x(0);
        case Operation::inverse:
          return 1. / x(0);
        case Operation::sqrt:
          return sqrt(x(0));
        case Operation::exp:
          return exp(x(0));
        case Operation::log:
          return log(x(0));
        case Operation::sin:
          return sin(x(0));
        case Operation::cos:
          return cos(x(0));
        case Operation::abs:
          return abs(x(0));
        case Operation::sum:
          return x(0) + x(1);
        case Operation::difference:
          return x(0) - x(1);
        case Operation::product:
          return x(0) * x(1);
        case Operation::power:
          return pow(x(0), one_value(x(1)));
        case Operation::min:
          return min(x(0), x(1));
        case Operation::max:
          return max(x(0), x(1));
        default:
          Assert(operation == Operation::if_less, dealii::ExcInternalError());
          return if_less<Number>(x(0), x(1), x(2), x(3));
      }
    }
  } // namespace

  Formula FormulaGraph::add(const Node &node)
  {
    const auto key =
        std::tuple(node.operation, node.operands,
                   node.operation == Operation::number ? node.value : 0., node.place, node.name);
    if (const auto found = known.find(key); found != known.end())
      return found->second;
    if (nodes.size() >= capacity)
      throw InputError("the limit is " + std::to_string(capacity) + " operations.");
    nodes.push_back(node);
    return known[key] = nodes.size() - 1;
  }

  Formula FormulaGraph::number(const double value)
  {
    if (!std::isfinite(value))
      throw InputError("a part of it is not a finite number.");
    return add({Operation::number, {}, value});
  }

  Formula FormulaGraph::constant(const std::string &name, const double value)
  {
    return add({Operation::constant, {}, value, 0, name});
  }

  Formula FormulaGraph::variable(const unsigned int place)
  {
    return add({Operation::variable, {}, 0., place, "", true});
  }

  bool FormulaGraph::is(const Formula formula, const double number) const
  {
    return nodes[formula].operation == Operation::number && nodes[formula].value == number;
  }

  Formula FormulaGraph::apply(const Operation operation, Formulas operands)
  {
    if (std::all_of(operands.begin(), operands.end(),
                    [&](const Formula x) { return nodes[x].operation == Operation::number; }))
      return number(
          result_of<double>(operation, [&](const int i) { return nodes[operands[i]].value; }));

    // One order makes a b and b a the same node. A factor that does not vary goes first.
    const auto rank = [&](const Formula x) { return std::pair(nodes[x].varies, x); };
    if (operation == Operation::product && rank(operands[1]) < rank(operands[0]))
      std::swap(operands[0], operands[1]);
    return simplified(operation, operands);
  }

  Formula FormulaGraph::simplified(const Operation operation, const Formulas &operands)
  {
    const Formula a = operands.front(), b = operands.back();
    const auto is_negative = [&](const Formula x)
    { return nodes[x].operation == Operation::negative; };
    const auto opposite = [&](const Formula x) { return apply(Operation::negative, {x}); };
    switch (operation)
    {
      case Operation::negative:
        if (is_negative(a))
          return nodes[a].operands[0];
        break;
      case Operation::sum:
      case Operation::difference:
        if (is(b, 0.))
          return a;
        if (is(a, 0.))
          return operation == Operation::sum ? b : opposite(b);
        if (is_negative(b))
          return apply(operation == Operation::sum ? Operation::difference : Operation::sum,
                       {a, opposite(b)});
        break;
      case Operation::product:
        for (const auto &[factor, other] : {std::pair(a, b), {b, a}})
          if (is(factor, 0.) || is(other, 1.))
            return factor;
          else if (is(factor, -1.))
            return opposite(other);
          else if (is_negative(factor))
            return opposite(apply(operation, {opposite(factor), other}));
        break;
      case Operation::power:
        return power(a, b);
      case Operation::log:
        if (has_power_as_factor(a))
          return logarithm(a);
        break;
      case Operation::if_less:
        if (operands[2] == operands[3])
          return b;
        break;
      default:
        break;
    }
    return add({operation, operands, 0., 0, "",
                std::any_of(operands.begin(), operands.end(),
                            [&](const Formula x) { return nodes[x].varies; })});
  }

  Formula FormulaGraph::power(const Formula base, const Formula exponent)
  {
    if (nodes[exponent].varies)
      return apply(Operation::exp,
                   {apply(Operation::product, {exponent, apply(Operation::log, {base})})});
    const double p = nodes[exponent].value;
    if (nodes[exponent].operation != Operation::number || std::abs(p) > highest_plain_power ||
        2. * p != std::rint(2. * p) || (p > 1. && p != std::rint(p)))
      return add({Operation::power, {base, exponent}, 0., 0, "", nodes[base].varies});
    if (p < 0.)
      return power(apply(Operation::inverse, {base}), number(-p));
    if (p < 1.)
      return p == 0. ? number(1.) : apply(Operation::sqrt, {base});
    const Formula half = power(base, number(std::floor(0.5 * p)));
    return apply(Operation::product, {apply(Operation::product, {half, half}),
                                      std::fmod(p, 2.) == 0. ? number(1.) : base});
  }

  bool FormulaGraph::has_power_as_factor(const Formula x) const
  {
    const auto is_power = [&](const Formula y)
    {
      const Node &node = nodes[nodes[y].operation == Operation::inverse ? nodes[y].operands[0] : y];
      return node.operation == Operation::power && node.varies;
    };
    const Formulas &operands = nodes[x].operands;
    return is_power(x) || (nodes[x].operation == Operation::product &&
                           std::any_of(operands.begin(), operands.end(), is_power));
  }

  /// An entropy's ln(p / rho^gamma) then costs no power, and neither do its derivatives.
  Formula FormulaGraph::logarithm(const Formula x)
  {
    const Node node = nodes[x];
    const Formula first = apply(Operation::log, {node.operands[0]});
    if (node.operation == Operation::inverse)
      return apply(Operation::negative, {first});
    return node.operation == Operation::power
               ? apply(Operation::product, {node.operands[1], first})
               : apply(Operation::sum, {first, apply(Operation::log, {node.operands[1]})});
  }

  Formulas FormulaGraph::parts_of(const Formulas &formulas) const
  {
    std::vector<bool> is_needed(nodes.size());
    for (const Formula formula : formulas)
      is_needed[formula] = true;
    Formulas parts;
    for (Formula x = nodes.size(); x-- > 0;)
      if (is_needed[x])
      {
        parts.push_back(x);
        for (const Formula operand : nodes[x].operands)
          is_needed[operand] = true;
      }
    return {parts.rbegin(), parts.rend()};
  }

  Formulas FormulaGraph::derivatives(const Formulas &formulas, const Formula variable)
  {
    const Formula zero = number(0.), one = number(1.);
    Formulas slopes(nodes.size(), zero), result;
    for (const Formula x : parts_of(formulas))
      if (x == variable)
        slopes[x] = one;
      else if (std::any_of(nodes[x].operands.begin(), nodes[x].operands.end(),
                           [&](const Formula operand) { return slopes[operand] != zero; }))
        slopes[x] = derivative(x, slopes);
    for (const Formula formula : formulas)
      result.push_back(slopes[formula]);
    return result;
  }

  /// The chain rule, from the `slopes` of the operands.
  Formula FormulaGraph::derivative(const Formula formula, const Formulas &slopes)
  {
    const Node node = nodes[formula];
    const Formula a = node.operands.front(), b = node.operands.back();
    const Formula da = slopes[a], db = slopes[b];
    const auto of = [&](const Operation operation, const Formula x)
    { return apply(operation, {x}); };
    const auto times = [&](const Formula x, const Formula y) {
      return apply(Operation::product, {x, y});
    };
    switch (node.operation)
    {
      case Operation::negative:
        return of(Operation::negative, da);
      case Operation::inverse:
        return of(Operation::negative, times(times(formula, formula), da));
      case Operation::sqrt:
        return times(times(number(0.5), of(Operation::inverse, formula)), da);
      case Operation::exp:
        return times(formula, da);
      case Operation::log:
        return times(of(Operation::inverse, a), da);
      case Operation::sin:
        return times(of(Operation::cos, a), da);
      case Operation::cos:
        return of(Operation::negative, times(of(Operation::sin, a), da));
      case Operation::abs:
        return apply(Operation::if_less, {a, number(0.), of(Operation::negative, da), da});
      case Operation::sum:
      case Operation::difference:
        return apply(node.operation, {da, db});
      case Operation::product:
        return a == b ? times(times(number(2.), a), da)
                      : apply(Operation::sum, {times(da, b), times(a, db)});
      case Operation::power:
        return times(times(b, power(a, apply(Operation::difference, {b, number(1.)}))), da);
      case Operation::min:
        return apply(Operation::if_less, {b, a, db, da});
      case Operation::max:
        return apply(Operation::if_less, {a, b, db, da});
      default:
        Assert(node.operation == Operation::if_less, dealii::ExcInternalError());
        return apply(Operation::if_less, {a, node.operands[1], slopes[node.operands[2]], db});
    }
  }

  template <typename Number>
  FormulaEvaluator<Number>::FormulaEvaluator(const FormulaGraph &graph, const Formulas &formulas)
  {
    std::vector<unsigned int> register_of(graph.size());
    for (const Formula x : graph.parts_of(formulas))
    {
      const FormulaGraph::Node &node = graph[x];
      Step step = {node.operation, register_of[x] = registers.size(), {node.place}};
      for (std::size_t i = 0; i < node.operands.size(); ++i)
        step.operands.at(i) = register_of[node.operands[i]];
      const auto operand = [&](const int i) { return registers[step.operands[i]]; };
      registers.push_back(node.varies || node.operands.empty()
                              ? Number(node.value)
                              : result_of<Number>(node.operation, operand));
      if (node.varies)
        steps.push_back(step);
    }
    for (const Formula formula : formulas)
      results.push_back(register_of[formula]);
  }

  template <typename Number>
  void FormulaEvaluator<Number>::operator()(const Number *const arguments, Number *values) const
  {
    Number *const x = registers.data();
    for (const Step &step : steps)
      x[step.target] =
          step.operation == Operation::variable
              ? arguments[step.operands[0]]
              : result_of<Number>(step.operation, [&](const int i) { return x[step.operands[i]]; });
    for (const unsigned int result : results)
      *values++ = x[result];
  }

  template class FormulaEvaluator<double>;
  template class FormulaEvaluator<Lanes>;
} // namespace noes::internal
