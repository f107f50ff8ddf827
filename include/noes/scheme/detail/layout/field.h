#pragma once

#include <noes/base/lanes.h>

#include <deal.II/base/aligned_vector.h>

namespace noes::internal
{
  static_assert(n_lanes == NOES_LANES, "A file that holds the scheme must link to noes::noes.");

  /// How many vectors a nested array of them holds.
  template <typename Array>
  constexpr std::size_t lanes_in()
  {
    static_assert(alignof(Array) == alignof(Lanes) && std::is_standard_layout_v<Array>);
    return sizeof(Array) / sizeof(Lanes); // NOLINT(*-sizeof-expression)
  }

  /// For an array that sweeps pass over.
  void allocate_zeros(dealii::AlignedVector<Lanes> &storage, std::size_t n);

  /// Values at the Gauss points, in the order batch, point, component, lane, so that kernels use
  /// them where they lie.
  class Field
  {
  public:
    /// The values are then zero.
    void reinit(std::size_t n_batches, std::size_t n_per_batch);

    Lanes *operator[](const std::size_t batch) { return storage.data() + start_of(batch, stride); }
    const Lanes *operator[](const std::size_t batch) const
    {
      return storage.data() + start_of(batch, stride);
    }

    /// A batch as an array of compile-time size.
    template <typename Values>
    Values &as(const std::size_t batch)
    {
      return *reinterpret_cast<Values *>(storage.data() + start_of(batch, lanes_in<Values>()));
    }

    template <typename Values>
    const Values &as(const std::size_t batch) const
    {
      return *reinterpret_cast<const Values *>(storage.data() +
                                               start_of(batch, lanes_in<Values>()));
    }

    std::size_t batch_size() const { return stride; }

    void swap(Field &other)
    {
      AssertDimension(stride, other.stride);
      storage.swap(other.storage);
    }

  private:
    std::size_t start_of(const std::size_t batch, [[maybe_unused]] const std::size_t n_used) const
    {
      AssertIndexRange(n_used, stride + 1);
      AssertIndexRange(batch * stride, storage.size());
      return batch * stride;
    }

    std::size_t stride = 0;
    dealii::AlignedVector<Lanes> storage;
  };
} // namespace noes::internal
