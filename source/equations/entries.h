#pragma once

#include <noes/app/equation_of.h>
#include <noes/base/errors.h>
#include <noes/base/expression.h>
#include <noes/base/text.h>

#include <deal.II/base/parameter_handler.h>

namespace noes::internal
{
  /// The result of `read`, whose InputError is made to name the entry.
  template <typename Read>
  auto in_entry(const std::string &entry, const Read &read)
  {
    try
    {
      return read();
    }
    catch (const InputError &error)
    {
      throw InputError("Equation/" + entry + ": " + error.what());
    }
  }

  inline double number_above(const double bound, const std::string &text,
                             const Constants &constants)
  {
    const double value = evaluate_constant(text, constants);
    if (!(value > bound))
      throw InputError("it must be above " + to_text(bound) + ", but is " + to_text(value));
    return value;
  }
} // namespace noes::internal
