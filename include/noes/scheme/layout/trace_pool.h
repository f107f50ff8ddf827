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

    /// Gathers an array of lanes, from the start of a layer.
    template <typename Array>
    NOES_INLINE void load(const Entries &entries, Array &array, const unsigned int layer = 0) const
    {
      dealii::vectorized_load_and_transpose(sizeof(Array) / sizeof(Lanes), layer_start(layer),
                                            offsets(entries).data(),
                                            reinterpret_cast<Lanes *>(&array));
    }

    template <typename Array>
    NOES_INLINE void store(const Entries &entries, const Array &array, const unsigned int layer = 0)
    {
      dealii::vectorized_transpose_and_store(false, sizeof(Array) / sizeof(Lanes),
                                             reinterpret_cast<const Lanes *>(&array),
                                             offsets(entries).data(), layer_start(layer));
    }

    NOES_INLINE Lanes load_spare(const Entries &entries) const
    {
      Lanes x;
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        x[lane] = spare[entries[lane]];
      return x;
    }

    NOES_INLINE void store_spare(const Entries &entries, const Lanes &x)
    {
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        spare[entries[lane]] = x[lane];
    }

    /// Point q of each layer takes the state of point `order[q]`; or back again.
    void reorder(unsigned int entry, const std::vector<unsigned int> &order, unsigned int depth,
                 bool back);

    using Routes = std::map<int, std::vector<unsigned int>>;
    void start_exchange(const Routes &sent, const Routes &received, unsigned int depth,
                        MPI_Comm communicator);
    void finish_exchange(const Routes &received, unsigned int depth);

  private:
    NOES_INLINE Entries offsets(Entries entries) const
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
