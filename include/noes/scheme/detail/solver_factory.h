#pragma once

// Chooses a law's kernels by their degree. They are compiled elsewhere.

#include <noes/base/errors.h>
#include <noes/scheme/detail/kernels/kernels.h>
#include <noes/scheme/solver.h>

namespace noes
{
  namespace internal
  {
    inline void require_degree(const unsigned int degree)
    {
      if (degree < 1 || degree > max_degree)
        throw InputError("the degree is " + std::to_string(degree) + ", and must be 1 to " +
                         std::to_string(max_degree));
    }

    template <typename LawType, int... below>
    std::shared_ptr<const Kernels<LawType::dim>> find_kernels(const LawType &law,
                                                              const unsigned int degree,
                                                              std::integer_sequence<int, below...>)
    {
      return std::array{&make_kernels_of_degree<below + 1, LawType>...}[degree - 1](law);
    }

    template <typename LawType>
    std::shared_ptr<const Kernels<LawType::dim>> make_kernels(const LawType &law,
                                                              const unsigned int degree)
    {
      require_degree(degree);
      return find_kernels(law, degree, std::make_integer_sequence<int, max_degree>());
    }

    template <int dim>
    std::unique_ptr<Solver<dim>> make_solver(std::shared_ptr<const Kernels<dim>> kernels,
                                             const SchemeSettings &settings,
                                             const Forcing<dim> &forcing);
  } // namespace internal

  template <typename LawType>
  std::unique_ptr<Solver<LawType::dim>> make_solver(const LawType &law,
                                                    const SchemeSettings &settings,
                                                    const Forcing<LawType::dim> &forcing)
  {
    return internal::make_solver(internal::make_kernels(law, settings.degree), settings, forcing);
  }
} // namespace noes
