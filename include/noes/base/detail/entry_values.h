#pragma once

// The values of entries, with errors that name the entry.

#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/base/expression.h>

namespace noes::internal
{
  /// Calls `work`, and puts "`path`: " before the message of an InputError from it.
  template <typename Work>
  auto for_entry(const std::string &path, const Work &work)
  {
    try
    {
      return work();
    }
    catch (const InputError &error)
    {
      throw InputError(path + ": " + error.what());
    }
  }

  /// The number in the Equation section's entry `name`. It may equal `bound` only if `may_equal`.
  inline double entry_above(const double bound, const std::string &name, const std::string &text,
                            const Constants &constants, const bool may_equal = false)
  {
    const double value =
        for_entry("Equation/" + name, [&] { return evaluate_constant(text, constants); });
    if (value < bound || (value == bound && !may_equal))
      throw InputError("Equation/" + name + ": it must be " + (may_equal ? "at least " : "above ") +
                       to_text(bound) + ", but is " + to_text(value));
    return value;
  }

  /// For a law that was given an entry that only its variant can serve.
  [[noreturn]] inline void ask_for_variant(const std::string &entry, const std::string &variant)
  {
    throw InputError("Equation/" + entry + ": this needs the law " + quote(variant) +
                     ", which runs only in a Solver, with the automatic viscosity or none.");
  }
} // namespace noes::internal
