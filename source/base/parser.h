#pragma once

// How every expression is given to muparser.

#include <noes/base/expression.h>

#include <muParser.h>

namespace noes::internal
{
  /// Rewrites the other common spellings of operators as muparser's, and joins a function's
  /// name to its parenthesis, as muparser demands.
  std::string respell(const std::string &formula);

  void define_builtins(mu::Parser &parser);

  /// The built-in names, the constants that `formula` names, and variables that lie at `arguments`.
  void define_names(mu::Parser &parser, const std::string &formula,
                    const std::vector<std::string> &variables, double *arguments,
                    const Constants &constants);

  /// By the addresses that bytecode has of them. The signs are "-" and "+".
  std::map<void *, std::string> function_names(const mu::Parser &parser);

  /// Those of the `constants` that the text names. A parser takes long to learn many.
  Constants named_in(const std::string &text, const Constants &constants);
} // namespace noes::internal
