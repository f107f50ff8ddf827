#pragma once

// Small operations that read the same for doubles and for vector lanes.

#include <noes/base/lanes.h>

#include <array>
#include <cmath>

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
#if NOES_LANES == 8
    return _mm512_cmp_pd_mask(a.data, b.data, _CMP_LT_OQ) != 0;
#elif NOES_LANES == 4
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
