#pragma once

#include <noes/scheme/layout/face_schedule.h>

#include <deal.II/base/aligned_vector.h>

namespace noes::internal
{
  /// What cells and faces hand each other during a sweep. An entry belongs to one side of one face.
  /// It has `depth` layers of states at the face's points, and one spare number.
  class TracePool
  {
  public:
    TracePool(unsigned int n_entries, unsigned int n_points, unsigned int n_components,
              unsigned int depth);

    /// The transposes move this many doubles at once, and are slow on a remainder.
    static constexpr unsigned int padded_size(const std::size_t size) { return (size + 3) / 4 * 4; }

    /// Gathers an array of lanes, from the start of a layer.
    template <typename Array>
    NOES_INLINE void load(const PoolEntries &entries, Array &array,
                          const unsigned int layer = 0) const
    {
      constexpr unsigned int size = sizeof(Array) / sizeof(Lanes);
      auto *const target = reinterpret_cast<Lanes *>(&array);
      std::array<Lanes, padded_size(size)> buffer;
      dealii::vectorized_load_and_transpose(buffer.size(), layer_start(layer),
                                            offsets(entries).data(),
                                            size == buffer.size() ? target : buffer.data());
      for (unsigned int i = 0; i < size && size != buffer.size(); ++i)
        target[i] = buffer[i];
    }

    template <typename Array>
    NOES_INLINE void store(const PoolEntries &entries, const Array &array,
                           const unsigned int layer = 0)
    {
      constexpr unsigned int size = sizeof(Array) / sizeof(Lanes);
      const auto *const source = reinterpret_cast<const Lanes *>(&array);
      std::array<Lanes, padded_size(size)> buffer;
      for (unsigned int i = 0; i < buffer.size() && size != buffer.size(); ++i)
        buffer[i] = source[std::min(i, size - 1)];
      dealii::vectorized_transpose_and_store(false, buffer.size(),
                                             size == buffer.size() ? source : buffer.data(),
                                             offsets(entries).data(), layer_start(layer));
    }

    NOES_INLINE Lanes load_spare(const PoolEntries &entries) const
    {
      Lanes x;
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        x[lane] = spare[entries[lane]];
      return x;
    }

    /// From consecutive entries.
    NOES_INLINE Lanes load_spare(const unsigned int first_entry) const
    {
      Lanes x;
      x.load(&spare[first_entry]);
      return x;
    }

    NOES_INLINE void store_spare(const PoolEntries &entries, const Lanes &x)
    {
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        spare[entries[lane]] = x[lane];
    }

    /// Gives each side of the faces what the other one holds.
    void swap_sides(const FaceBatch &faces, unsigned int depth);

    /// Point q of each layer takes the state of point `order[q]`; or back again.
    void reorder(unsigned int entry, const std::vector<unsigned int> &order, unsigned int depth,
                 bool back);

    using Routes = std::map<int, std::vector<unsigned int>>;
    void start_exchange(const Routes &sent, const Routes &received, unsigned int depth,
                        MPI_Comm communicator);
    void finish_exchange(const Routes &received, unsigned int depth);

  private:
    NOES_INLINE PoolEntries offsets(PoolEntries entries) const
    {
      for (unsigned int &entry : entries)
        entry *= stride;
      return entries;
    }

    double *layer_start(const std::size_t layer) { return storage.data() + layer * layer_size; }
    const double *layer_start(const std::size_t layer) const
    {
      return storage.data() + layer * layer_size;
    }

    std::size_t n_components, layer_size;
    unsigned int stride;
    dealii::AlignedVector<double> storage;
    std::vector<double> spare, outbox, inbox, scratch;
    std::vector<MPI_Request> requests;
  };
} // namespace noes::internal
