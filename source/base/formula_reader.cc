// From muparser's bytecode, which is in postfix order, to a FormulaGraph.

#include "parser.h"

#include <noes/base/detail/data_function.h>
#include <noes/base/detail/formula_graph.h>
#include <noes/base/detail/text.h>

#include <deal.II/base/exceptions.h>

namespace noes::internal
{
  namespace
  {
    [[noreturn]] void refuse_function(const std::string &name)
    {
      throw InputError(
          "the function " + name + " has no vector form. A law can use sqrt, exp, " +
          "log, log2, log10, pow, sin, cos, tan, sinh, cosh, tanh, hypot, abs, sign, " +
          "min, max and if. Any other may give one of the Constants.");
    }

    class BytecodeReader
    {
      using Formula = FormulaGraph::Formula;
      using Formulas = FormulaGraph::Formulas;
      using Op = Operation;

    public:
      BytecodeReader(FormulaGraph &graph, const FormulaGraph::Names &names)
          : graph(graph), values(names.size())
      {
        define_builtins(parser);
        parser.EnableOptimizer(false);
        functions = function_names(parser);
        for (const auto &[name, formula] : names)
        {
          parser.DefineVar(name, &values[variables.size()]);
          variables.push_back(formula);
        }
      }

      Formula read(const std::string &text)
      {
        parser.SetExpr(respell(text));
        parser.Eval();
        for (const mu::SToken *token = parser.GetByteCode().GetBase(); token->Cmd != mu::cmEND;
             ++token)
          if (token->Cmd == mu::cmVAL)
            stack.push_back(graph.number(token->Val.data2));
          else if (token->Cmd == mu::cmVAR)
            stack.push_back(variables.at(token->Val.ptr - values.data()));
          else if (token->Cmd == mu::cmFUNC)
            stack.push_back(call(functions.at(reinterpret_cast<void *>(token->Fun.cb._pRawFun)),
                                 take(std::abs(token->Fun.argc))));
          else if (token->Cmd == mu::cmENDIF)
            stack.push_back(call("if", take(3)));
          else if (token->Cmd != mu::cmIF && token->Cmd != mu::cmELSE)
            stack.push_back(combine(token->Cmd, take(2)));
        AssertDimension(stack.size(), 1);
        return take(1)[0];
      }

    private:
      Formulas take(const int count)
      {
        AssertIndexRange(count, stack.size() + 1);
        Formulas top(stack.end() - count, stack.end());
        stack.resize(stack.size() - count);
        return top;
      }

      Formula of(const Op operation, const Formula x) { return graph.apply(operation, {x}); }
      Formula of(const Op operation, const Formula x, const Formula y)
      {
        return graph.apply(operation, {x, y});
      }
      Formula times(const double factor, const Formula x)
      {
        return of(Op::product, graph.number(factor), x);
      }
      Formula quotient(const Formula x, const Formula y)
      {
        return of(Op::product, x, of(Op::inverse, y));
      }
      Formula is_less(const Formula x, const Formula y)
      {
        return graph.apply(Op::if_less, {x, y, graph.number(1.), graph.number(0.)});
      }
      Formula is_false(const Formula x) { return choose(x, graph.number(0.), graph.number(1.)); }
      Formula is_true(const Formula x) { return choose(x, graph.number(1.), graph.number(0.)); }

      Formula choose(const Formula condition, const Formula then, const Formula otherwise)
      {
        const Formulas x = graph[condition].operands;
        if (graph[condition].operation == Op::if_less)
          for (const int side : {0, 1})
            if (graph.is(x[2 + side], 1.) && graph.is(x[3 - side], 0.))
              return graph.apply(Op::if_less, {x[0], x[1], side == 0 ? then : otherwise,
                                               side == 0 ? otherwise : then});
        return graph.apply(Op::if_less,
                           {graph.number(0.), of(Op::abs, condition), then, otherwise});
      }

      Formula combine(const mu::ECmdCode code, const Formulas &operands)
      {
        const Formula a = operands[0], b = operands[1];
        switch (code)
        {
          case mu::cmADD:
            return of(Op::sum, a, b);
          case mu::cmSUB:
            return of(Op::difference, a, b);
          case mu::cmMUL:
            return of(Op::product, a, b);
          case mu::cmDIV:
            return quotient(a, b);
          case mu::cmPOW:
            return of(Op::power, a, b);
          case mu::cmLT:
            return is_less(a, b);
          case mu::cmGT:
            return is_less(b, a);
          case mu::cmLE:
            return is_false(is_less(b, a));
          case mu::cmGE:
            return is_false(is_less(a, b));
          case mu::cmEQ:
            return is_false(of(Op::difference, a, b));
          case mu::cmNEQ:
            return is_true(of(Op::difference, a, b));
          case mu::cmLAND:
            return choose(a, is_true(b), graph.number(0.));
          case mu::cmLOR:
            return choose(a, graph.number(1.), is_true(b));
          default:
            throw InputError("one of its operators has no vector form.");
        }
      }

      Formula call(const std::string &name, const Formulas &x)
      {
        static const std::map<std::string, Op> plain = {
            {"-", Op::negative}, {"sqrt", Op::sqrt}, {"exp", Op::exp},
            {"log", Op::log},    {"ln", Op::log},    {"sin", Op::sin},
            {"cos", Op::cos},    {"abs", Op::abs},   {"pow", Op::power}};
        static const std::map<std::string, Op> folds = {
            {"+", Op::sum}, {"sum", Op::sum}, {"avg", Op::sum}, {"min", Op::min}, {"max", Op::max}};
        if (plain.count(name) > 0)
          return graph.apply(plain.at(name), x);
        if (folds.count(name) > 0)
        {
          Formula result = x[0];
          for (std::size_t i = 1; i < x.size(); ++i)
            result = of(folds.at(name), result, x[i]);
          return times(name == "avg" ? 1. / static_cast<double>(x.size()) : 1., result);
        }
        if (name == "if")
          return choose(x[0], x[1], x[2]);
        if (name == "not")
          return is_false(x[0]);
        if (name == "sign")
          return of(Op::difference, is_less(graph.number(0.), x[0]),
                    is_less(x[0], graph.number(0.)));
        if (name == "log2" || name == "log10")
          return times(name == "log2" ? M_LOG2E : M_LOG10E, of(Op::log, x[0]));
        if (name == "hypot")
          return of(Op::sqrt,
                    of(Op::sum, of(Op::product, x[0], x[0]), of(Op::product, x[1], x[1])));
        if (name == "tan")
          return quotient(of(Op::sin, x[0]), of(Op::cos, x[0]));
        if (name == "sinh" || name == "cosh")
          return times(0.5, of(name == "sinh" ? Op::difference : Op::sum, of(Op::exp, x[0]),
                               of(Op::exp, of(Op::negative, x[0]))));
        if (name == "tanh")
          return hyperbolic_tangent(x[0]);
        refuse_function(name);
      }

      /// In a form that does not overflow, and whose derivatives don't.
      Formula hyperbolic_tangent(const Formula x)
      {
        const Formula one = graph.number(1.), e = of(Op::exp, times(-2., of(Op::abs, x)));
        const Formula size = quotient(of(Op::difference, one, e), of(Op::sum, one, e));
        return graph.apply(Op::if_less, {x, graph.number(0.), of(Op::negative, size), size});
      }

      FormulaGraph &graph;
      mu::Parser parser;
      std::vector<double> values; ///< the bytecode knows a variable by its address here
      Formulas variables, stack;
      std::map<void *, std::string> functions;
    };
  } // namespace

  FormulaGraph::Formulas FormulaGraph::read(const std::string &text, const Names &names,
                                            const Constants &constants)
  {
    for (const DataFunction *function : functions_in(text, constants))
      refuse_function(function->name);
    std::vector<std::string> variables;
    for (const auto &named : names)
      variables.push_back(named.first);
    const Expression expression(text, variables, constants); // for its messages

    Names all = names;
    for (const auto &[name, value] : named_in(text, constants))
      if (all.count(name) == 0 && name.back() != ')')
        all[name] = constant(name, value);
    BytecodeReader reader(*this, all);
    Formulas formulas;
    const std::vector<std::string> components = split(text, ';');
    for (unsigned int i = 0; i < expression.n_components(); ++i)
      formulas.push_back(reader.read(components.at(i)));
    return formulas;
  }
} // namespace noes::internal
