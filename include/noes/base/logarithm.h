#pragma once

// The elementary functions that a gas's kernels spend their time in. On vector lanes they are made
// of multiplications and additions, which a core does many at a time, and err by an ulp or two.

#include <noes/base/arithmetic.h>

#include <cstdint>
#include <cstring>

namespace noes
{
#if NOES_LANES > 1
  /// Unlike the C library's, it reads no table, and its caller keeps its registers.
  NOES_INLINE Lanes log(const Lanes &x)
  {
    using Bits = std::uint64_t __attribute__((vector_size(sizeof(Lanes))));
    const auto number = [](const Bits &bits)
    {
      Lanes result;
      std::memcpy(&result.data, &bits, sizeof(bits));
      return result;
    };
    constexpr std::uint64_t one = 0x3ff0000000000000, root_of_half = 0x3fe6a09e667f3bcd,
                            two_to_52 = 0x4330000000000000, fraction = (1ULL << 52) - 1;

    // x = 2^exponent m, with m from sqrt(1/2) to sqrt(2).
    Bits bits;
    std::memcpy(&bits, &x.data, sizeof(bits));
    bits += one - root_of_half;
    const Lanes exponent = number(bits >> 52 | two_to_52) - (0x1p52 + 1023.);
    const Lanes m = number((bits & fraction) + root_of_half);

    // ln m = 2 (z + z^3 / 3 + z^5 / 5 + ...), in two chains that don't wait for each other.
    const Lanes z = (m - 1.) / (m + 1.), z2 = z * z, z4 = z2 * z2;
    const Lanes odd = 2. / 3. + z4 * (2. / 7. + z4 * (2. / 11. + z4 * (2. / 15. + z4 * (2. / 19.))));
    const Lanes even = 2. / 5. + z4 * (2. / 9. + z4 * (2. / 13. + z4 * (2. / 17.)));
    const Lanes result = exponent * M_LN2 + z * (2. + z2 * (odd + z2 * even));

    // Zero, subnormal, negative and infinite numbers, and NaN, have other bits.
    return __builtin_expect(any_less(Lanes(1021.), abs(exponent)), 0)
               ? if_less(Lanes(1021.), abs(exponent), std::log(x), result)
               : result;
  }
#endif
} // namespace noes
