#pragma once

// Small operations that read the same for doubles and for vector lanes.

#include <noes/base/lanes.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace noes
{
  using std::abs;
  using std::exp;
  using std::log;
  using std::max;
  using std::min;
  using std::pow;
  using std::sqrt;

  /// `a < b ? then : otherwise`, lane by lane. A NaN in `a` or `b` gives `otherwise`.
  template <typename Number>
  NOES_INLINE Number if_less(const Number &a, const Number &b, const Number &then,
                             const Number &otherwise)
  {
    return dealii::compare_and_apply_mask<dealii::SIMDComparison::less_than>(a, b, then, otherwise);
  }

  /// Whether `a < b` in some lane.
  NOES_INLINE bool any_less(const Lanes &a, const Lanes &b)
  {
#if NOES_FILE_LANES == 8
    return _mm512_cmp_pd_mask(a.data, b.data, _CMP_LT_OQ) != 0;
#elif NOES_FILE_LANES == 4
    return _mm256_movemask_pd(_mm256_cmp_pd(a.data, b.data, _CMP_LT_OQ)) != 0;
#else
    bool result = false;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      result = result || a[lane] < b[lane];
    return result;
#endif
  }

  NOES_INLINE bool any_less(const double a, const double b)
  {
    return a < b;
  }

  template <typename Number>
  NOES_INLINE Number positive_part(const Number &x)
  {
    return max(x, Number(0.));
  }

  template <typename Number>
  NOES_INLINE Number square(const Number &x)
  {
    return x * x;
  }

  template <typename Number, std::size_t n>
  NOES_INLINE Number dot(const std::array<Number, n> &a, const std::array<Number, n> &b)
  {
    Number sum = a[0] * b[0];
#pragma GCC unroll 16
    for (std::size_t i = 1; i < n; ++i)
      sum += a[i] * b[i];
    return sum;
  }

  /// A number whose logarithm is smaller in size is normal: neither subnormal nor infinite.
  constexpr double largest_log = 707.;

#if NOES_FILE_LANES > 1
  namespace internal
  {
    using LaneBits = std::uint64_t __attribute__((vector_size(sizeof(Lanes))));

    NOES_INLINE LaneBits bits_of(const Lanes &x)
    {
      LaneBits bits;
      std::memcpy(&bits, &x.data, sizeof(bits));
      return bits;
    }

    NOES_INLINE Lanes number_of(const LaneBits &bits)
    {
      Lanes x;
      std::memcpy(&x.data, &bits, sizeof(bits));
      return x;
    }
  } // namespace internal

  /// The exponential of a number within `largest_log` of zero, to two ulps, and without a call.
  NOES_INLINE Lanes bounded_exp(const Lanes &x)
  {
    // x = exponent ln 2 + z. The shift rounds, and leaves the exponent in the last bits.
    constexpr double shift = 0x1.8p52 + 1023., ln2_head = 0x1.62e42feep-1,
                     ln2_tail = 0x1.a39ef35793c76p-33;
    const Lanes shifted = x * M_LOG2E + shift, exponent = shifted - shift;
    const Lanes z = (x - exponent * ln2_head) - exponent * ln2_tail, z2 = z * z;

    // Taylor's series, in two chains.
    Lanes even = 1. / 479001600., odd = 1. / 6227020800.;
    for (const double factorial : {3628800., 40320., 720., 24., 2.})
      even = even * z2 + 1. / factorial;
    for (const double factorial : {39916800., 362880., 5040., 120., 6.})
      odd = odd * z2 + 1. / factorial;
    return (1. + (z + z2 * (even + z * odd))) *
           internal::number_of(internal::bits_of(shifted) << 52);
  }

  /// The logarithm of a normal, positive number, to two ulps. Any other gives more than
  /// `largest_log` in size.
  NOES_INLINE Lanes log_of_normal(const Lanes &x)
  {
    using internal::LaneBits, internal::number_of;
    constexpr std::uint64_t one = 0x3ff0000000000000, root_of_half = 0x3fe6a09e667f3bcd,
                            two_to_52 = 0x4330000000000000, fraction = (1ULL << 52) - 1;

    // x = 2^exponent m, with m from sqrt(1/2) to sqrt(2).
    const LaneBits bits = internal::bits_of(x) + (one - root_of_half);
    const Lanes exponent = number_of(bits >> 52 | two_to_52) - (0x1p52 + 1023.);
    const Lanes m = number_of((bits & fraction) + root_of_half);

    // ln m = 2 (z + z^3 / 3 + z^5 / 5 + ...), in two chains that don't wait for each other.
    const Lanes z = (m - 1.) / (m + 1.), z2 = z * z, z4 = z2 * z2;
    const Lanes odd =
        2. / 3. + z4 * (2. / 7. + z4 * (2. / 11. + z4 * (2. / 15. + z4 * (2. / 19.))));
    const Lanes even = 2. / 5. + z4 * (2. / 9. + z4 * (2. / 13. + z4 * (2. / 17.)));
    return exponent * M_LN2 + z * (2. + z2 * (odd + z2 * even));
  }

  /// Unlike the C library's, it lets its caller keep its registers.
  NOES_INLINE Lanes log(const Lanes &x)
  {
    const Lanes result = log_of_normal(x), bound = largest_log;
    return __builtin_expect(any_less(bound, abs(result)), 0)
               ? if_less(bound, abs(result), std::log(x), result)
               : result;
  }
#endif

  template <typename Number>
  NOES_INLINE Number log_of_normal(const Number &x)
  {
    return log(x);
  }

  template <typename Number>
  NOES_INLINE Number bounded_exp(const Number &x)
  {
    return exp(x);
  }
} // namespace noes

namespace noes::internal
{
  /// a - b, for numbers and for arrays of them to any depth.
  template <typename Number>
  NOES_INLINE Number difference(const Number &a, const Number &b)
  {
    return a - b;
  }

  template <typename Item, std::size_t n>
  NOES_INLINE std::array<Item, n> difference(const std::array<Item, n> &a,
                                             const std::array<Item, n> &b)
  {
    std::array<Item, n> result;
    for (std::size_t i = 0; i < n; ++i)
      result[i] = difference(a[i], b[i]);
    return result;
  }
} // namespace noes::internal
