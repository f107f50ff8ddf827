#pragma once

// All that the source file of a plugin needs.

#include <noes/app/detail/plugin_label.h>
#include <noes/app/equation_of.h>
#include <noes/scheme/make_solver.h>

namespace noes::internal
{
  /// A new Equation<dim> if `dim` is one of `dims`.
  template <template <int> class LawTemplate, int... dims>
  void *new_equation(const int dim)
  {
    void *equation = nullptr;
    ((dim == dims ? equation = static_cast<Equation<dims> *>(new EquationOf<LawTemplate<dims>>())
                  : nullptr),
     ...);
    return equation;
  }
} // namespace noes::internal

/// Makes a shared library the plugin of one law. Write it once, outside any namespace:
///
///     NOES_PLUGIN("isothermal", Isothermal, 1, 2)
///
/// gives the class template Isothermal<dim> a name, and compiles it for one and two dimensions.
#define NOES_PLUGIN(name, LawTemplate, ...)                                                        \
  extern "C"                                                                                       \
  {                                                                                                \
    __attribute__((visibility("default"))) const char *noes_plugin_label()                         \
    {                                                                                              \
      return NOES_PLUGIN_LABEL(name, __VA_ARGS__);                                                 \
    }                                                                                              \
    __attribute__((visibility("default"))) void *noes_plugin_equation(const int dim)               \
    {                                                                                              \
      return noes::internal::new_equation<LawTemplate, __VA_ARGS__>(dim);                          \
    }                                                                                              \
  }
