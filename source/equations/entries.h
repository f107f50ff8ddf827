#pragma once

#include <noes/app/entries.h>
#include <noes/app/equation_of.h>
#include <noes/base/errors.h>
#include <noes/base/expression.h>
#include <noes/base/text.h>

#include <deal.II/base/parameter_handler.h>

namespace noes::internal
{
  inline double number_above(const double bound, const std::string &text,
                             const Constants &constants)
  {
    const double value = evaluate_constant(text, constants);
    if (!(value > bound))
      throw InputError("it must be above " + to_text(bound) + ", but is " + to_text(value));
    return value;
  }
} // namespace noes::internal
