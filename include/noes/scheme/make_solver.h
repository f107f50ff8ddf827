#pragma once

// Compiles the scheme for a law that is not built in. Compile with NOES_KERNEL_OPTIONS.

#include <noes/base/errors.h>
#include <noes/laws/differentiate.h>
#include <noes/scheme/kernels/fused_kernels.h>
#include <noes/scheme/solver.h>

namespace noes
{
  namespace internal
  {
    template <typename LawType>
    std::shared_ptr<const Kernels<LawType::dim>> make_kernels(const LawType &law,
                                                              const unsigned int degree)
    {
      static_assert(max_degree == 4);
      switch (degree)
      {
        case 1:
          return std::make_shared<FusedKernels<LawType, 1>>(law);
        case 2:
          return std::make_shared<FusedKernels<LawType, 2>>(law);
        case 3:
          return std::make_shared<FusedKernels<LawType, 3>>(law);
        case 4:
          return std::make_shared<FusedKernels<LawType, 4>>(law);
        default:
          throw InputError("the degree is " + std::to_string(degree) + ", and must be 1 to 4");
      }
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
