#pragma once

#include <noes/base/lanes.h>

#include <deal.II/base/aligned_vector.h>

namespace noes::internal
{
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

    std::size_t batch_size() const { return stride; }

    void swap(Field &other) { storage.swap(other.storage); }

  private:
    std::size_t stride = 0;
    dealii::AlignedVector<Lanes> storage;
  };
} // namespace noes::internal
