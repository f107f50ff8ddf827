#pragma once

// What doubles can do, and deal.II's lanes can't, or only one by one.

#include <noes/base/arithmetic.h>

namespace noes
{
  NOES_INLINE Lanes max(const Lanes &a, const double b)
  {
    return std::max(a, Lanes(b));
  }
  NOES_INLINE Lanes max(const double a, const Lanes &b)
  {
    return std::max(Lanes(a), b);
  }
  NOES_INLINE Lanes min(const Lanes &a, const double b)
  {
    return std::min(a, Lanes(b));
  }
  NOES_INLINE Lanes min(const double a, const Lanes &b)
  {
    return std::min(Lanes(a), b);
  }

  using std::cos;
  using std::sin;

#if NOES_WITH_MVEC && NOES_FILE_LANES > 1
  namespace internal
  {
#if NOES_LANES == 8
    decltype(Lanes::data) vector_pow(decltype(Lanes::data), decltype(Lanes::data)) noexcept
        __asm__("_ZGVeN8vv_pow") __attribute__((const));
#else
    decltype(Lanes::data) vector_pow(decltype(Lanes::data), decltype(Lanes::data)) noexcept
        __asm__("_ZGVdN4vv_pow") __attribute__((const));
#endif
  } // namespace internal

  NOES_INLINE Lanes pow(const Lanes &x, const double exponent)
  {
    Lanes result(exponent);
    result.data = internal::vector_pow(x.data, result.data);
    return result;
  }
#endif
} // namespace noes
