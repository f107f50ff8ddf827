#pragma once

#include <noes/base/lanes.h>

#include <algorithm>
#include <vector>

namespace noes::internal
{
  constexpr std::size_t cache_line = 64;

  /// Starts fetching from memory. The compiler would drop a call that does nothing else.
  template <typename T>
  NOES_INLINE void prefetch_array(const T *array, const std::size_t size)
  {
    for (std::size_t offset = 0; offset < size * sizeof(T); offset += cache_line)
      __builtin_prefetch(reinterpret_cast<const char *>(array) + offset, 0, 2);
  }

  /// Fetches what the next round of work will read, in portions, between the steps of this round.
  /// A core can wait for only a few dozen cache lines at once, so all in one go would stall it.
  class PrefetchQueue
  {
  public:
    /// Drops what is left. The new round is taken to have as many steps as the last that had any.
    void start_round()
    {
      n_steps_expected = n_steps > 0 ? n_steps : n_steps_expected;
      n_steps = n_bytes = first = 0;
      ranges.clear();
    }

    template <typename T>
    void add(const T *array, const std::size_t size)
    {
      Range &range = ranges.emplace_back();
      range.begin = reinterpret_cast<const char *>(array);
      range.size = size * sizeof(T);
      n_bytes += range.size;
    }

    NOES_INLINE void fetch_portion()
    {
      if (ranges.empty())
        return;
      if (n_steps++ == 0)
        portion = (n_bytes / n_steps_expected / cache_line + 1) * cache_line;
      for (std::size_t wanted = portion; wanted > 0 && first < ranges.size();)
      {
        Range &range = ranges[first];
        const std::size_t size = std::min(wanted, range.size);
        prefetch_array(range.begin, size);
        wanted -= size;
        range = {range.begin + size, range.size - size};
        first += static_cast<std::size_t>(range.size == 0);
      }
    }

  private:
    struct Range
    {
      const char *begin;
      std::size_t size;
    };

    std::vector<Range> ranges;
    std::size_t first = 0, n_bytes = 0, portion = 0;
    std::size_t n_steps = 0, n_steps_expected = 1;
  };
} // namespace noes::internal
