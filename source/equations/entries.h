#pragma once

#include <noes/app/detail/entries.h>
#include <noes/app/equation_of.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/base/expression.h>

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

  inline double number_from(const double least, const std::string &text, const Constants &constants)
  {
    const double value = evaluate_constant(text, constants);
    if (value < least)
      throw InputError("it must be at least " + to_text(least) + ", but is " + to_text(value));
    return value;
  }

  /// `number_above` for the Equation section's entry `name`.
  inline double entry_above(const double bound, const std::string &name, const std::string &text,
                            const EquationContext &context)
  {
    return for_entry("Equation/" + name,
                     [&] { return number_above(bound, text, context.constants); });
  }

  /// For a law that was given an entry that only its variant can serve.
  [[noreturn]] inline void ask_for_variant(const std::string &entry, const std::string &variant)
  {
    throw InputError("Equation/" + entry + ": this needs the law " + quote(variant) +
                     ", which runs only in a Solver, with the automatic viscosity or none.");
  }
} // namespace noes::internal
