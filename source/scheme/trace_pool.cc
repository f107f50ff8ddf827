#include <noes/scheme/detail/layout/trace_pool.h>

namespace noes::internal
{
  namespace
  {
    constexpr int trace_tag = 7341;

    std::size_t n_entries_of(const TracePool::Routes &routes)
    {
      std::size_t count = 0;
      for (const auto &route : routes)
        count += route.second.size();
      return count;
    }
  } // namespace

  TracePool::TracePool(const unsigned int n_rows, const std::vector<RowPart> &parts,
                       const unsigned int n_points, const unsigned int n_components,
                       const unsigned int depth)
      : parts(parts.data()), n_components(n_components), depth(depth),
        layer_size(std::size_t{n_points} * n_components), row_size(depth * layer_size + 3),
        scratch(layer_size)
  {
    allocate_zeros(storage, n_rows * row_size);
  }

  void TracePool::load(const PoolEntries &entries, Lanes *const target, const std::size_t size,
                       const unsigned int layer) const
  {
    for (const RowPart *part = parts + entries.begin; part != parts + entries.end; ++part)
    {
      const RowPart own = *part;
      const Lanes *const row = &storage[start(own.row, layer, size)];
      for (std::size_t i = 0; i < size; ++i)
        own.from_row.apply<1>(row + i, target + i);
    }
  }

  void TracePool::store(const PoolEntries &entries, const Lanes *const source,
                        const std::size_t size, const unsigned int layer)
  {
    for (const RowPart *part = parts + entries.begin; part != parts + entries.end; ++part)
    {
      const RowPart own = *part;
      Lanes *const row = &storage[start(own.row, layer, size)];
      for (std::size_t i = 0; i < size; ++i)
        own.to_row.apply<1>(source + i, row + i);
    }
  }

  void TracePool::pad(const unsigned int row, const unsigned int n_filled)
  {
    for (std::size_t i = start(row, 0); i < start(row + 1, 0); ++i)
      storage[i] = padded(storage[i], n_filled);
  }

  void TracePool::reorder(const unsigned int entry, const std::vector<unsigned int> &order,
                          const unsigned int n_layers, const bool back)
  {
    for (std::size_t first = 0; first < n_layers * layer_size; first += layer_size)
    {
      for (std::size_t i = 0; i < layer_size; ++i)
        scratch[i] = number(entry, first + i);
      for (std::size_t q = 0; q < order.size(); ++q)
        for (std::size_t m = 0; m < n_components; ++m)
          number(entry, first + (back ? order[q] : q) * n_components + m) =
              scratch[(back ? q : order[q]) * n_components + m];
    }
  }

  void TracePool::start_exchange(const Routes &sent, const Routes &received,
                                 const unsigned int n_layers, MPI_Comm communicator)
  {
    if (n_replayed)
      return;
    const std::size_t size = n_layers * layer_size + 2; // with two FaceNumbers
    inbox.resize(n_entries_of(received) * size);
    outbox.resize(n_entries_of(sent) * size);
    requests.clear();

    double *next = inbox.data();
    for (const auto &[rank, entries] : received)
    {
      MPI_Irecv(next, static_cast<int>(entries.size() * size), MPI_DOUBLE, rank, trace_tag,
                communicator, &requests.emplace_back());
      next += entries.size() * size;
    }

    next = outbox.data();
    for (const auto &[rank, entries] : sent)
    {
      double *const message = next;
      for (const unsigned int entry : entries)
      {
        for (std::size_t i = 0; i + 2 < size; ++i)
          *next++ = number(entry, i);
        *next++ = number(entry, depth * layer_size);
        *next++ = number(entry, depth * layer_size + 1);
      }
      MPI_Isend(message, static_cast<int>(next - message), MPI_DOUBLE, rank, trace_tag,
                communicator, &requests.emplace_back());
    }
  }

  void TracePool::finish_exchange(const Routes &received, const unsigned int n_layers)
  {
    if (!n_replayed)
      MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    if (tape && !n_replayed)
      tape->push_back(inbox);
    const double *next = n_replayed ? tape->at((*n_replayed)++).data() : inbox.data();
    for (const auto &route : received)
      for (const unsigned int entry : route.second)
      {
        for (std::size_t i = 0; i < n_layers * layer_size; ++i)
          number(entry, i) = *next++;
        number(entry, depth * layer_size) = *next++;
        number(entry, depth * layer_size + 1) = *next++;
      }
  }
} // namespace noes::internal
