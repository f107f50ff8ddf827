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

  /// Those of the `constants` that the text names. A parser takes long to learn many.
  Constants named_in(const std::string &text, const Constants &constants);
} // namespace noes::internal
