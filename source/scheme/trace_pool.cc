#include <noes/scheme/layout/trace_pool.h>

#include <algorithm>
#include <utility>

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

  TracePool::TracePool(const unsigned int n_entries, const unsigned int n_points,
                       const unsigned int n_components, const unsigned int depth)
      : n_components(n_components), layer_size(padded_size(std::size_t{n_points} * n_components)),
        stride(depth * layer_size), storage(std::size_t{n_entries} * stride), spare(n_entries),
        scratch(layer_size)
  {
  }

  void TracePool::swap_sides(const FaceBatch &faces, const unsigned int depth)
  {
    using Block = std::array<double, padded_size(1)>;
    const auto blocks = [&](const std::size_t entry)
    { return reinterpret_cast<Block *>(&storage[entry * stride]); };
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      if (lane == 0 || faces.left[lane] != faces.left[lane - 1])
      {
        Block *const left = blocks(faces.left[lane]), *const right = blocks(faces.right[lane]);
        for (std::size_t b = 0; b < depth * layer_size / padded_size(1); ++b)
          right[b] = std::exchange(left[b], right[b]);
      }
  }

  void TracePool::reorder(const unsigned int entry, const std::vector<unsigned int> &order,
                          const unsigned int depth, const bool back)
  {
    for (unsigned int layer = 0; layer < depth; ++layer)
    {
      double *const states = layer_start(layer) + std::size_t{entry} * stride;
      std::copy_n(states, layer_size, scratch.begin());
      for (std::size_t q = 0; q < order.size(); ++q)
        std::copy_n(&scratch[(back ? q : order[q]) * n_components], n_components,
                    states + (back ? order[q] : q) * n_components);
    }
  }

  void TracePool::start_exchange(const Routes &sent, const Routes &received,
                                 const unsigned int depth, MPI_Comm communicator)
  {
    const std::size_t size = depth * layer_size + 1; // with the spare number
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
      for (const std::size_t entry : entries)
      {
        next = std::copy_n(&storage[entry * stride], size - 1, next);
        *next++ = spare[entry];
      }
      MPI_Isend(message, static_cast<int>(next - message), MPI_DOUBLE, rank, trace_tag,
                communicator, &requests.emplace_back());
    }
  }

  void TracePool::finish_exchange(const Routes &received, const unsigned int depth)
  {
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    const std::size_t size = depth * layer_size;
    const double *next = inbox.data();
    for (const auto &route : received)
      for (const std::size_t entry : route.second)
      {
        std::copy_n(next, size, &storage[entry * stride]);
        spare[entry] = next[size];
        next += size + 1;
      }
  }
} // namespace noes::internal
