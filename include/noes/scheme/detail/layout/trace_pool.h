#pragma once

#include <noes/scheme/detail/layout/face_schedule.h>
#include <noes/scheme/detail/layout/field.h>
#include <noes/scheme/detail/layout/prefetch_queue.h>

#include <deal.II/base/aligned_vector.h>

#include <optional>

namespace noes::internal
{
  /// The layers of an entry. A cell writes what a sweep reads, and a face then what it answers.
  namespace layer
  {
    constexpr unsigned int state = 0;          ///< the cell's trace, in every sweep
    constexpr unsigned int answer = 0;         ///< each sweep says what
    constexpr unsigned int diffusive_flux = 1; ///< outwards, in the FluxSweep
    constexpr unsigned int mean =
        1; ///< the cell's, and then its neighbour's, in the NeighbourSweep
  }        // namespace layer

  /// Those of the tracers' own pool. All but the first have one number for each tracer.
  namespace tracer_layer
  {
    constexpr unsigned int ratio = 0, flux = 0;
    constexpr unsigned int lower = 1, upper = 2; ///< of the cell's ratios, and then its neighbour's
    constexpr unsigned int variation = 3, jump = 3; ///< the means of their squares
    constexpr unsigned int count = 4;
  } // namespace tracer_layer

  /// An entry's single numbers.
  enum class FaceNumber
  {
    // In the FluxSweep.
    entropy_flux = 0, ///< outwards, from the face
    steepness = 1,    ///< 1 / h, from the cell

    // In `share_shocks`. See Shock.
    bluntness = 0,
    nearby_strength = 1,

    /// In every sweep of a law that can dry: 1 for a partly wet cell. It stays on its rank.
    is_partly_wet = 2
  };

  /// What cells and faces hand each other during a sweep. An entry belongs to one side of one face.
  /// It has `depth` layers of states at the face's points, and the FaceNumbers.
  ///
  /// Entries are the lanes of rows. Cells use their rows where they lie, and a batch of faces
  /// shuffles its lanes from a few of them.
  class TracePool
  {
  public:
    TracePool(unsigned int n_rows, const std::vector<RowPart> &parts, unsigned int n_points,
              unsigned int n_components, unsigned int depth);

    /// An array of lanes at the start of a row's layer.
    template <typename Array>
    NOES_INLINE Array &at(const unsigned int row, const unsigned int layer)
    {
      return *reinterpret_cast<Array *>(&storage[start(row, layer, lanes_in<Array>())]);
    }

    template <typename Array>
    NOES_INLINE const Array &at(const unsigned int row, const unsigned int layer) const
    {
      return *reinterpret_cast<const Array *>(&storage[start(row, layer, lanes_in<Array>())]);
    }

    NOES_INLINE Lanes &at(const unsigned int row, const FaceNumber which)
    {
      return storage[start(row, which)];
    }
    NOES_INLINE const Lanes &at(const unsigned int row, const FaceNumber which) const
    {
      return storage[start(row, which)];
    }

    /// Gathers an array of lanes from the start of a layer, or a FaceNumber.
    template <typename Array, typename Slot>
    NOES_INLINE void load(const PoolEntries &entries, Array &array, const Slot slot) const
    {
      constexpr unsigned int size = lanes_in<Array>();
      auto *const target = reinterpret_cast<Lanes *>(&array);
      AssertIndexRange(entries.begin, entries.end);
      const RowPart *part = parts + entries.begin;
      part->from_row.apply<size, false>(&storage[start(part->row, slot, size)], target);
      while (++part != parts + entries.end)
        part->from_row.apply<size>(&storage[start(part->row, slot, size)], target);
    }

    NOES_INLINE Lanes load(const PoolEntries &entries, const FaceNumber which) const
    {
      Lanes x;
      load(entries, x, which);
      return x;
    }

    template <typename Array, typename Slot>
    NOES_INLINE void store(const PoolEntries &entries, const Array &array, const Slot slot)
    {
      constexpr unsigned int size = lanes_in<Array>();
      const auto *const source = reinterpret_cast<const Lanes *>(&array);
      for (const RowPart *part = parts + entries.begin; part != parts + entries.end; ++part)
        part->to_row.apply<size>(source, &storage[start(part->row, slot, size)]);
    }

    /// For a size that is only known at run time.
    void load(const PoolEntries &entries, Lanes *target, std::size_t size,
              unsigned int layer) const;
    void store(const PoolEntries &entries, const Lanes *source, std::size_t size,
               unsigned int layer);

    /// Calls `change` on as many leading layers as an `Array` covers. A whole row is changed where
    /// it lies.
    template <typename Array, typename Change>
    NOES_INLINE void update(const PoolEntries &entries, const Change &change)
    {
      const RowPart &first = parts[entries.begin];
      const bool is_row = first.from_row.is_identity();
      Array copy;
      if (!is_row)
        load(entries, copy, layer::state);
      change(is_row ? at<Array>(first.row, layer::state) : copy);
      if (!is_row)
        store(entries, copy, layer::answer);
    }

    std::size_t n_bytes() const { return storage.size() * sizeof(Lanes); }

    /// Starts fetching the first layer and the entropy flux.
    NOES_INLINE void prefetch(const PoolEntries &entries) const
    {
      for (const RowPart *part = parts + entries.begin; part != parts + entries.end; ++part)
      {
        prefetch_array(&at<Lanes>(part->row, layer::state), layer_size);
        prefetch_array(&at(part->row, FaceNumber::entropy_flux), 1);
      }
    }

    /// Gives a row's unused lanes the entry of the last one in use.
    void pad(unsigned int row, unsigned int n_filled);

    /// Point q of each layer takes the state of point `order[q]`; or back again.
    void reorder(unsigned int entry, const std::vector<unsigned int> &order, unsigned int n_layers,
                 bool back);

    using Routes = std::map<int, std::vector<unsigned int>>;
    void start_exchange(const Routes &sent, const Routes &received, unsigned int n_layers,
                        MPI_Comm communicator);
    void finish_exchange(const Routes &received, unsigned int n_layers);

    /// Keeps what the next exchanges bring. After each `replay()` they bring the same again, and
    /// nothing is sent, until `go_live()`. So a rank can vary its own cells at its own pace.
    void record() { tape.emplace(); }
    void replay() { n_replayed = 0; }
    void go_live()
    {
      tape.reset();
      n_replayed.reset();
    }

  private:
    NOES_INLINE std::size_t start(const std::size_t row, const std::size_t layer,
                                  [[maybe_unused]] const std::size_t n_used = 1) const
    {
      AssertIndexRange(layer * layer_size + n_used, row_size + 1);
      return row * row_size + layer * layer_size;
    }

    NOES_INLINE std::size_t start(const std::size_t row, const FaceNumber which,
                                  std::size_t /*n_used*/ = 1) const
    {
      return start(row, depth) + static_cast<std::size_t>(which);
    }

    /// The i-th of an entry's numbers, through all its layers.
    double &number(const unsigned int entry, const std::size_t i)
    {
      return storage[start(entry / n_lanes, 0) + i][entry % n_lanes];
    }

    const RowPart *parts;
    unsigned int n_components, depth;
    std::size_t layer_size, row_size;
    dealii::AlignedVector<Lanes> storage;
    std::vector<double> outbox, inbox, scratch;
    std::vector<MPI_Request> requests;
    std::optional<std::vector<std::vector<double>>> tape;
    std::optional<std::size_t> n_replayed;
  };
} // namespace noes::internal
