#pragma once

// Each built-in law is a library of its own in each dimension, beside the core's.

#include <string>
#include <vector>

namespace noes::internal
{
  struct BuiltInLaw
  {
    std::string name;
    int dim;
    std::string target; ///< names the library, its CMake target and its one function

    /// A new Equation<dim>. Throws an InputError if the library has not been built.
    void *new_equation() const;
  };

  const std::vector<BuiltInLaw> &built_in_laws();
} // namespace noes::internal
