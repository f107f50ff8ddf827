#pragma once

// The kinds of LawModule. The source of one has its law's headers, and one of these macros.

#include <noes/app/detail/built_in_laws.h>
#include <noes/scheme/detail/solver_factory.h>

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types

/// The Equation of the law `...`, and what programs link to.
#define NOES_LAW_MODULE(name, EquationTemplate, ...)                                               \
  namespace noes                                                                                   \
  {                                                                                                \
    using BuiltIn = __VA_ARGS__;                                                                   \
    template <>                                                                                    \
    std::shared_ptr<const internal::Kernels<BuiltIn::dim>>                                         \
    internal::make_kernels(const BuiltIn &law, const unsigned int degree)                          \
    {                                                                                              \
      require_degree(degree);                                                                      \
      void *const maker = LawModule{*find_built_in(name, BuiltIn::dim), degree}.load();            \
      return reinterpret_cast<std::shared_ptr<const Kernels<BuiltIn::dim>> (*)(const BuiltIn &)>(  \
          maker)(law);                                                                             \
    }                                                                                              \
    template std::unique_ptr<Solver<BuiltIn::dim>>                                                 \
    make_solver(const BuiltIn &, const SchemeSettings &, const Forcing<BuiltIn::dim> &);           \
    extern "C" void *noes_module()                                                                 \
    {                                                                                              \
      return static_cast<Equation<BuiltIn::dim> *>(new internal::EquationTemplate<BuiltIn>());     \
    }                                                                                              \
  }

/// Its kernels of one degree. This needs fused_kernels.h.
#define NOES_KERNEL_MODULE(degree, ...)                                                            \
  namespace noes                                                                                   \
  {                                                                                                \
    extern "C" void *noes_module()                                                                 \
    {                                                                                              \
      const auto maker = internal::make_kernels_of_degree<degree, __VA_ARGS__>;                    \
      return reinterpret_cast<void *>(maker);                                                      \
    }                                                                                              \
  }

/// The same for a typed system, whose Equation the core holds.
#define NOES_TYPED_MODULE(degree, System)                                                          \
  static auto make_typed_kernels(const noes::Constants &constants)                                 \
  {                                                                                                \
    System law;                                                                                    \
    law.read_constants(constants);                                                                 \
    return noes::internal::make_kernels_of_degree<degree>(law);                                    \
  }                                                                                                \
  extern "C" void *noes_module()                                                                   \
  {                                                                                                \
    return reinterpret_cast<void *>(make_typed_kernels);                                           \
  }

// NOLINTEND(bugprone-macro-parentheses)
