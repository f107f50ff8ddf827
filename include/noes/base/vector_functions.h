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
#if NOES_LANES == 8
#define NOES_IN_GLIBC(name) __asm__("_ZGVeN8" name) __attribute__((const))
#else
#define NOES_IN_GLIBC(name) __asm__("_ZGVdN4" name) __attribute__((const))
#endif
  namespace internal
  {
    Register vector_pow(Register, Register) noexcept NOES_IN_GLIBC("vv_pow");
    Register vector_sin(Register) noexcept NOES_IN_GLIBC("v_sin");
    Register vector_cos(Register) noexcept NOES_IN_GLIBC("v_cos");

    NOES_INLINE Lanes each_to_the(Lanes x, const Lanes &exponent)
    {
      x.data = vector_pow(x.data, exponent.data);
      return x;
    }
  } // namespace internal
#undef NOES_IN_GLIBC

  NOES_INLINE Lanes pow(const Lanes &x, const double exponent)
  {
    return internal::each_to_the(x, exponent);
  }

  NOES_INLINE Lanes sin(Lanes x)
  {
    x.data = internal::vector_sin(x.data);
    return x;
  }

  NOES_INLINE Lanes cos(Lanes x)
  {
    x.data = internal::vector_cos(x.data);
    return x;
  }
#else
  namespace internal
  {
    NOES_INLINE Lanes each_to_the(Lanes x, const Lanes &exponent)
    {
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        x[lane] = std::pow(x[lane], exponent[lane]);
      return x;
    }
  } // namespace internal
#endif
} // namespace noes
