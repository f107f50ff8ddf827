#pragma once

#include <noes/base/lanes.h>

#include <cstdint>
#include <cstring>

namespace noes::internal
{
  /// For each lane of one vector, the lane of another that it takes, if any.
  class LaneShuffle
  {
    static constexpr unsigned int bits_per_lane = 4, takes_one = 8;
    using Indices = std::uint64_t __attribute__((vector_size(sizeof(Lanes))));
    using Numbers = double __attribute__((vector_size(sizeof(Lanes))));

  public:
    /// A lane keeps the first source that it is given.
    void add(const unsigned int lane, const unsigned int source)
    {
      if ((digits >> bits_per_lane * lane & takes_one) == 0)
        digits |= (takes_one | source) << bits_per_lane * lane;
    }

    /// Whether each lane takes its own.
    bool is_identity() const
    {
      constexpr std::uint64_t counting = 0xfedcba98;
      return digits == counting % (std::uint64_t{1} << bits_per_lane * n_lanes);
    }

    /// Shuffles `size` vectors. Unless `keeps_others`, the lanes without a source get any value.
    template <unsigned int size, bool keeps_others = true>
    NOES_INLINE void apply(const Lanes *const source, Lanes *const target) const
    {
      Indices shifts = {};
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        shifts[lane] = std::uint64_t{bits_per_lane} * lane;
      const Indices indices = (Indices{} + digits) >> shifts;
#pragma GCC unroll 16
      for (unsigned int i = 0; i < size; ++i)
      {
        Numbers result = pick(numbers_of(source[i]), indices);
        if constexpr (keeps_others)
          result = (indices & takes_one) != 0 ? result : numbers_of(target[i]);
        std::memcpy(&target[i].data, &result, sizeof(result));
      }
    }

  private:
    static NOES_INLINE Numbers numbers_of(const Lanes &x)
    {
      Numbers numbers;
      std::memcpy(&numbers, &x.data, sizeof(numbers));
      return numbers;
    }

    /// One instruction, with either compiler.
    static NOES_INLINE Numbers pick(const Numbers &x, const Indices &indices)
    {
#ifdef __clang__
      Numbers result = {};
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        result[lane] = x[indices[lane] % n_lanes];
      return result;
#else
      return __builtin_shuffle(x, indices);
#endif
    }

    std::uint32_t digits = 0;
  };
} // namespace noes::internal
