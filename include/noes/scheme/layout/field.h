#pragma once

#include <noes/base/lanes.h>

#include <deal.II/base/aligned_vector.h>

namespace noes::internal
{
  template <typename T>
  NOES_INLINE void prefetch_array(const T *array, const std::size_t size)
  {
    constexpr std::size_t cache_line = 64;
    for (std::size_t offset = 0; offset < size * sizeof(T); offset += cache_line)
      __builtin_prefetch(reinterpret_cast<const char *>(array) + offset, 0, 2);
  }

  /// Values at the Gauss points, in the order batch, point, component, lane, so that kernels use
  /// them where they lie.
  class Field
  {
  public:
    /// Leaves the values unset.
    void reinit(std::size_t n_batches, std::size_t n_per_batch);

    Lanes *operator[](const std::size_t batch) { return storage.data() + batch * stride; }
    const Lanes *operator[](const std::size_t batch) const
    {
      return storage.data() + batch * stride;
    }

    /// A batch as an array of compile-time size.
    template <typename Values>
    Values &as(const std::size_t batch)
    {
      return *reinterpret_cast<Values *>((*this)[batch]);
    }

    template <typename Values>
    const Values &as(const std::size_t batch) const
    {
      return *reinterpret_cast<const Values *>((*this)[batch]);
    }

    /// Starts fetching a batch from memory.
    NOES_INLINE void prefetch(const std::size_t batch) const
    {
      prefetch_array((*this)[batch], stride);
    }

    void swap(Field &other) { storage.swap(other.storage); }

  private:
    std::size_t stride = 0;
    dealii::AlignedVector<Lanes> storage;
  };
} // namespace noes::internal
