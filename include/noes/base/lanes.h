#pragma once

// The vector type of every kernel. For that, this header must come before all of deal.II's; the
// CMake target noes::noes sees to it. Any other file keeps deal.II's own width, and can still use
// the laws' pointwise functions.

#include <noes/base/config.h>

#include <deal.II/base/config.h>
// From 9.7 on, these name the default width, and must do so before it is redefined below.
#include <deal.II/base/exceptions.h>
#include <deal.II/base/numbers.h>
#include <deal.II/base/template_constraints.h>

#define NOES_WIDENS (NOES_LANES > 1 && DEAL_II_VECTORIZATION_WIDTH_IN_BITS < 64 * NOES_LANES)
#if NOES_WIDENS && (defined(dealii_vectorization_h) || !defined(__AVX2__) ||                       \
                    (NOES_LANES == 8 && !defined(__AVX512F__)))
#define NOES_FILE_LANES 1
#else
#define NOES_FILE_LANES NOES_LANES
#endif

// A deal.II built without vector support hides its wide types. Reading its header with a wider
// setting reveals them, and leaves the default width as the library was built.
#if NOES_WIDENS && NOES_FILE_LANES > 1
#pragma push_macro("DEAL_II_VECTORIZATION_WIDTH_IN_BITS")
#undef DEAL_II_VECTORIZATION_WIDTH_IN_BITS
#if NOES_LANES == 8
#define DEAL_II_VECTORIZATION_WIDTH_IN_BITS 512
#else
#define DEAL_II_VECTORIZATION_WIDTH_IN_BITS 256
#endif
// g++ 12 takes the deliberately undefined registers in its own intrinsics for mistakes.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <x86intrin.h>
#pragma GCC diagnostic pop

#include <deal.II/base/vectorization.h>
#pragma pop_macro("DEAL_II_VECTORIZATION_WIDTH_IN_BITS")
#else
#include <deal.II/base/vectorization.h>
#endif

/// For the small steps of a kernel, which only pay once they are fused.
#define NOES_INLINE inline __attribute__((always_inline))

namespace noes
{
  constexpr unsigned int n_lanes = NOES_FILE_LANES;

  /// One value for each cell, or face, of a batch.
  using Lanes = dealii::VectorizedArray<double, n_lanes>;
} // namespace noes

// deal.II's log and exp go lane by lane. These take glibc's vector versions in their place.
#if NOES_WITH_MVEC && NOES_FILE_LANES > 1
namespace noes::internal
{
  using Register = decltype(Lanes::data);
#if NOES_LANES == 8
  Register vector_log(Register) noexcept __asm__("_ZGVeN8v_log") __attribute__((const));
  Register vector_exp(Register) noexcept __asm__("_ZGVeN8v_exp") __attribute__((const));
#else
  Register vector_log(Register) noexcept __asm__("_ZGVdN4v_log") __attribute__((const));
  Register vector_exp(Register) noexcept __asm__("_ZGVdN4v_exp") __attribute__((const));
#endif
} // namespace noes::internal

template <>
NOES_INLINE noes::Lanes std::log(const noes::Lanes &x)
{
  noes::Lanes result;
  result.data = noes::internal::vector_log(x.data);
  return result;
}

template <>
NOES_INLINE noes::Lanes std::exp(const noes::Lanes &x)
{
  noes::Lanes result;
  result.data = noes::internal::vector_exp(x.data);
  return result;
}
#endif
