#include "parser.h"

#include <noes/base/detail/data_function.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/base/expression.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <set>
#include <sstream>

namespace noes
{
  using internal::define_builtins, internal::named_in, internal::quote, internal::respell;

  namespace
  {
    bool is_digit(const char c)
    {
      return c >= '0' && c <= '9';
    }

    bool is_in_name(const char c)
    {
      return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    }

    /// muparser accepts `x = 1` and `0 < x < 1`, with meanings that nobody intends.
    void refuse_misleading_comparisons(const std::string &formula)
    {
      std::vector<bool> has_compared = {false};
      for (std::size_t i = 0; i < formula.size(); ++i)
      {
        const char c = formula[i];
        const bool before_equals = formula[i + 1] == '=';
        if (c == '(')
          has_compared.push_back(false);
        else if (c == ')' && has_compared.size() > 1)
          has_compared.pop_back();
        else if (c == '&' || c == '|' || c == ',' || c == '?' || c == ':')
          has_compared.back() = false;
        else if (c == '=' && !before_equals)
          throw InputError("write == to compare");
        else if (c == '<' || c == '>' || c == '=' || c == '!')
        {
          if (has_compared.back())
            throw InputError("write a < b < c as a < b and b < c");
          has_compared.back() = true;
          i += before_equals ? 1 : 0;
        }
      }
    }

    double minus_sign(const double x)
    {
      return -x;
    }

    double plus_sign(const double x)
    {
      return x;
    }

    /// Exact, and with the sign of `b`.
    double floored_remainder(const double a, const double b)
    {
      const double rest = std::fmod(a, b);
      return rest != 0. && (rest < 0.) != (b < 0.) ? rest + b : rest;
    }

    /// Gives the parser the tables and rasters, and each call of one its number as a first
    /// argument.
    std::string with_data(const std::string &formula, const Constants &constants,
                          mu::Parser &parser)
    {
      std::string result, word;
      for (const char c : formula)
      {
        result += c;
        const auto found =
            c == '(' ? constants.find(internal::function_key(word)) : constants.end();
        if (found != constants.end())
        {
          if (parser.GetFunDef().count(word) == 0)
            parser.DefineFun(word, internal::DataCalls::call, false);
          result += internal::to_text(found->second, 17) + ", ";
        }
        word = is_in_name(c) ? word + c : "";
      }
      return result;
    }

    /// A value from outside its data does no harm where it is not used, as in the other branch of
    /// an if(). Then the result is the same whatever stands in for it.
    double evaluate_with_data(const mu::Parser &parser)
    {
      internal::DataCalls &calls = internal::DataCalls::of_thread();
      calls.fault.clear();
      calls.stand_in = std::nan("");
      const double result = parser.Eval();
      if (calls.fault.empty())
        return result;

      auto *const log = std::exchange(calls.log, nullptr);
      bool is_unused = true;
      for (const double stand_in : {-1e100, 0., 1e100})
      {
        calls.stand_in = stand_in;
        is_unused = is_unused && parser.Eval() == result;
      }
      calls.log = log;
      if (!is_unused)
        throw internal::OutsideData(calls.fault);
      return result;
    }

    bool has_comma_between_digits(const std::string &formula)
    {
      for (std::size_t i = 1; i + 1 < formula.size(); ++i)
        if (formula[i] == ',' && is_digit(formula[i - 1]) && is_digit(formula[i + 1]))
          return true;
      return false;
    }

    std::string explain_commas(const std::string &formula, const std::string &otherwise)
    {
      return has_comma_between_digits(formula) ? "write a decimal point, not a decimal comma"
                                               : otherwise;
    }

    std::string explain(const mu::ParserError &error, const mu::Parser &parser,
                        const std::string &formula, const Constants &constants)
    {
      const std::string token = internal::trim(error.GetToken());
      const std::string name(token.begin(),
                             std::find_if_not(token.begin(), token.end(), is_in_name));
      switch (error.GetCode())
      {
        case mu::ecUNASSIGNABLE_TOKEN:
        {
          if (name.empty() || is_digit(name[0]))
            return "can't read " + quote(token);
          if (parser.GetFunDef().count(name) > 0)
            return "the function " + name + " needs parentheses";
          std::vector<std::string> names;
          const auto add = [&](const auto &definitions)
          {
            for (const auto &definition : definitions)
              names.push_back(definition.first);
          };
          if (formula.find(name + "(") != std::string::npos)
            add(parser.GetFunDef());
          add(parser.GetVar());
          add(constants);
          names.emplace_back("pi");
          return quote(name) + " is unknown here; the nearest valid name is " +
                 quote(internal::nearest_name(name, names));
        }
        case mu::ecMISSING_PARENS:
          return "a ')' is missing";
        case mu::ecUNEXPECTED_EOF:
          return "the formula ends too early";
        case mu::ecTOO_FEW_PARAMS:
          return "too few arguments for " + token;
        case mu::ecTOO_MANY_PARAMS:
          return explain_commas(formula, "too many arguments for " + token);
        case mu::ecUNEXPECTED_ARG:
        case mu::ecUNEXPECTED_ARG_SEP:
          return explain_commas(formula, "a comma is out of place");
        case mu::ecUNEXPECTED_VAL:
        case mu::ecUNEXPECTED_VAR:
        case mu::ecUNEXPECTED_FUN:
          return "an operator is missing before " + quote(token);
        case mu::ecUNEXPECTED_OPERATOR:
        case mu::ecUNEXPECTED_PARENS:
          return quote(token) + " is out of place";
        case mu::ecUNTERMINATED_STRING:
        case mu::ecUNEXPECTED_STR:
        case mu::ecSTR_RESULT:
          return "quotation marks are out of place";
        default:
          return error.GetMsg().substr(0, error.GetMsg().find_last_not_of(". ") + 1);
      }
    }
  } // namespace

  std::string internal::respell(const std::string &formula)
  {
    static const std::vector<std::pair<std::string, std::string>> spellings = {
        {"and", "&&"}, {"or", "||"}, {"&&", "&&"}, {"||", "||"},
        {"&", "&&"},   {"|", "||"},  {"**", "^"},  {"\xE2\x88\x92", "-"}};
    std::string result;
    for (std::size_t i = 0; i < formula.size();)
    {
      const auto matches = [&](const auto &spelling)
      {
        const std::string &word = spelling.first;
        return formula.compare(i, word.size(), word) == 0 &&
               !(is_in_name(word[0]) &&
                 ((i > 0 && is_in_name(formula[i - 1])) || is_in_name(formula[i + word.size()])));
      };
      const auto found = std::find_if(spellings.begin(), spellings.end(), matches);
      if (formula[i] == '(')
        result.erase(result.find_last_not_of(' ') + 1);
      result += found != spellings.end() ? found->second : formula.substr(i, 1);
      i += found != spellings.end() ? found->first.size() : 1;
    }
    return result;
  }

  void internal::define_builtins(mu::Parser &parser)
  {
    using One = double (*)(double);
    using Two = double (*)(double, double);
    using Three = double (*)(double, double, double);
    parser.DefineInfixOprt("-", minus_sign);
    parser.DefineInfixOprt("+", plus_sign);
    parser.ClearConst();
    parser.DefineConst("pi", M_PI);
    parser.DefineFun("if", Three(
                               [](double condition, double a, double b) {
                                 return std::isnan(condition) ? condition : condition != 0. ? a : b;
                               }));
    parser.DefineFun("not", One([](double a) { return a == 0. ? 1. : 0.; }));
    parser.DefineFun("pow", Two(std::pow));
    parser.DefineFun("hypot", Two(std::hypot));
    parser.DefineFun("atan2", Two(std::atan2));
    parser.DefineFun("mod", Two(floored_remainder));

    // muparser has some of these, but by formulas that cancel or overflow.
    static const std::map<std::string, One> of_the_c_library = {
        {"asinh", std::asinh}, {"acosh", std::acosh}, {"atanh", std::atanh}, {"log2", std::log2},
        {"log10", std::log10}, {"log", std::log},     {"cbrt", std::cbrt},   {"erf", std::erf},
        {"erfc", std::erfc},   {"floor", std::floor}, {"ceil", std::ceil},   {"rint", std::rint}};
    for (const auto &[name, function] : of_the_c_library)
      parser.DefineFun(name, function);
  }

  void internal::define_names(mu::Parser &parser, const std::string &formula,
                              const std::vector<std::string> &variables, double *const arguments,
                              const Constants &constants)
  {
    define_builtins(parser);
    for (const auto &[name, value] : named_in(formula, constants))
      if (std::count(variables.begin(), variables.end(), name) == 0 && name.back() != ')')
        parser.DefineConst(name, value);
    for (std::size_t i = 0; i < variables.size(); ++i)
      parser.DefineVar(variables[i], &arguments[i]);
  }

  std::map<void *, std::string> internal::function_names(const mu::Parser &parser)
  {
    std::map<void *, std::string> names = {{reinterpret_cast<void *>(minus_sign), "-"},
                                           {reinterpret_cast<void *>(plus_sign), "+"}};
    for (const auto &[name, callback] : parser.GetFunDef())
      names[callback.GetAddr()] = name;
    return names;
  }

  Constants internal::named_in(const std::string &text, const Constants &constants)
  {
    Constants named;
    for (auto end = text.begin(); end != text.end();)
    {
      const auto begin = std::find_if(end, text.end(), is_in_name);
      end = std::find_if_not(begin, text.end(), is_in_name);
      // In 2a, the constant lacks its operator.
      if (const auto found = constants.find({std::find_if_not(begin, end, is_digit), end});
          found != constants.end())
        named.insert(*found);
      if (const auto found = constants.find(internal::function_key({begin, end}));
          found != constants.end())
        named.insert(*found);
    }
    return named;
  }

  struct Expression::Implementation
  {
    std::string text;
    std::vector<std::string> variables;
    Constants constants;
    std::set<std::string> used;

    /// The parsers read the variables from here.
    std::vector<double> arguments;
    std::deque<mu::Parser> parsers;
    bool has_data = false;

    double evaluate(const mu::Parser &parser) const
    {
      return has_data ? evaluate_with_data(parser) : parser.Eval();
    }

    void add_component(const std::string &typed, const Constants &all_constants)
    {
      if (parsers.size() == max_components)
        throw InputError("the limit is " + std::to_string(max_components) + " components.");
      if (typed.size() > max_formula_length)
        throw InputError(quote(typed) + " has " + std::to_string(typed.size()) +
                         " characters, and the limit is " + std::to_string(max_formula_length) +
                         ".");
      const std::string formula = respell(typed);
      mu::Parser &parser = parsers.emplace_back();
      try
      {
        internal::define_names(parser, formula, variables, arguments.data(), constants);
        refuse_misleading_comparisons(formula);
        for (const internal::DataFunction *data : internal::functions_in(formula, constants))
        {
          if (parser.GetVar().count(data->name) > 0)
            throw InputError(quote(data->name) +
                             " is a variable here, so no data may have that name");
          has_data = true;
        }
        parser.SetExpr(has_data ? with_data(formula, constants, parser) : formula);
        parser.Eval();
        if (parser.GetNumResults() != 1)
          throw InputError(explain_commas(formula, "separate components by ';', not by ','"));
        for (const auto &variable : parser.GetUsedVar())
          used.insert(variable.first);
      }
      catch (const mu::ParserError &error)
      {
        throw InputError("in " + quote(typed) + ", " +
                         explain(error, parser, formula, all_constants) + ".");
      }
      catch (const InputError &error)
      {
        throw InputError("in " + quote(typed) + ", " + error.what() + ".");
      }
      for (const std::string &name : used)
        if (constants.count(name) > 0)
          throw InputError(quote(name) + " is a variable here, so no constant may have that name.");
    }
  };

  Expression::Expression() : Expression("", {}) {}

  Expression::Expression(const std::string &text, const std::vector<std::string> &variables,
                         const Constants &constants)
      : implementation(new Implementation{text,
                                          variables,
                                          named_in(text, constants),
                                          {},
                                          std::vector<double>(variables.size()),
                                          {}})
  {
    std::istringstream components(internal::trim(text));
    for (std::string component; std::getline(components, component, ';');)
    {
      if (internal::trim(component).empty())
        throw InputError("a component of " + quote(text) + " is empty.");
      implementation->add_component(internal::trim(component), constants);
    }
  }

  Expression::Expression(const Expression &other)
      : Expression(other.text(), other.implementation->variables, other.implementation->constants)
  {
  }

  Expression::Expression(Expression &&other) noexcept = default;
  Expression::~Expression() = default;

  Expression &Expression::operator=(Expression other) noexcept
  {
    implementation.swap(other.implementation);
    return *this;
  }

  const std::string &Expression::text() const
  {
    return implementation->text;
  }

  unsigned int Expression::n_components() const
  {
    return implementation->parsers.size();
  }

  bool Expression::uses(const std::string &variable) const
  {
    return implementation->used.count(variable) > 0;
  }

  void Expression::evaluate(const double *arguments, double *results) const
  {
    std::copy_n(arguments, implementation->arguments.size(), implementation->arguments.begin());
    for (const mu::Parser &parser : implementation->parsers)
      *results++ = implementation->evaluate(parser);
  }

  double Expression::value(const double *arguments, const unsigned int component) const
  {
    AssertIndexRange(component, n_components());
    std::copy_n(arguments, implementation->arguments.size(), implementation->arguments.begin());
    return implementation->evaluate(implementation->parsers[component]);
  }

  double evaluate_constant(const std::string &text, const Constants &constants)
  {
    const Expression expression(text, {}, constants);
    if (expression.n_components() != 1)
      throw InputError("one number is needed, not " + quote(text) + ".");
    const double no_argument = 0.;
    const double value = expression.value(&no_argument);
    if (!std::isfinite(value))
      throw InputError(quote(text) + " is not a finite number.");
    return value;
  }

  double constant_named(const std::string &name, const Constants &constants)
  {
    if (constants.count(name) == 0)
      throw InputError("Constants: the law needs " + quote(name) + ".");
    return constants.at(name);
  }

  bool internal::can_name_function(const std::string &name)
  {
    mu::Parser parser;
    define_builtins(parser);
    return !name.empty() && !is_digit(name[0]) &&
           std::all_of(name.begin(), name.end(), is_in_name) &&
           parser.GetFunDef().count(name) == 0 && respell(name) == name && name != "pi";
  }

  Constants parse_constants(const std::string &text)
  {
    const std::vector<std::string> definitions = internal::split(text, ',');
    if (definitions.size() > max_constants)
      throw InputError("there are " + std::to_string(definitions.size()) +
                       " constants, and the limit is " + std::to_string(max_constants) + ".");
    Constants constants;
    for (const std::string &definition : definitions)
    {
      if (definition.empty())
        continue;
      const std::size_t equals = definition.find('=');
      const std::string name = internal::trim(definition.substr(0, equals));
      if (equals == std::string::npos && is_digit(definition[0]))
        throw InputError("write a decimal point, not a decimal comma, before " + quote(name) + ".");
      if (equals == std::string::npos || name.empty() || is_digit(name[0]) ||
          !std::all_of(name.begin(), name.end(), is_in_name))
        throw InputError(quote(definition) + " is not of the form 'name = value'.");
      if (name == "pi" || constants.count(name) > 0)
        throw InputError(quote(name) + " is defined already.");
      const double value = evaluate_constant(definition.substr(equals + 1), constants);
      constants[name] = value;
    }
    return constants;
  }
} // namespace noes
