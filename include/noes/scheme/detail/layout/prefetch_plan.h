#pragma once

// What a sweep fetches from memory ahead of its use.

#include <noes/scheme/detail/layout/sweep.h>

namespace noes::internal
{
  template <typename List, typename Step>
  void for_range(const List &list, unsigned int begin, const unsigned int end, const Step &step)
  {
    for (; begin < end; ++begin)
      step(list[begin]);
  }

  /// What is smaller than this stays in a core's own cache. Fetching it would only cost time.
  constexpr std::size_t bytes_that_stay_in_cache = 1U << 19U;

  /// Whether a batch and its traces leave the cache while the sweep's front passes over it.
  template <int dim>
  bool has_wide_front(const Workspace<dim> &space)
  {
    return space.pool.n_bytes() > bytes_that_stay_in_cache;
  }

  /// The lists of the schedule are read too slowly for the processor to see them as streams.
  template <typename Item>
  NOES_INLINE void prefetch_list(const std::vector<Item> &list, const std::size_t begin,
                                 const std::size_t size)
  {
    if (begin + size <= list.size())
      prefetch_array(list.data() + begin, size);
  }

  /// Queues what the chunk between `from` and `to` will read, in the order of its use.
  template <int dim>
  void queue_chunk(Workspace<dim> &space, const typename FaceSchedule<dim>::Chunk &from,
                   const typename FaceSchedule<dim>::Chunk &to, const SweepSteps &steps)
  {
    const FaceSchedule<dim> &plan = space.schedule;
    const std::size_t n_faces = to.faces - from.faces, batch_size = steps.u.batch_size();
    constexpr std::size_t one_line = cache_line / sizeof(unsigned int);
    prefetch_list(plan.chunks, &to - plan.chunks.data() + 3, 1);
    prefetch_list(plan.faces, to.faces, n_faces);
    prefetch_list(plan.traced, to.traced + one_line, 1);
    prefetch_list(plan.finished, to.finished + one_line, 1);
    prefetch_list(space.cells.n_filled, to.finished + one_line, 1);

    PrefetchQueue &queue = space.upcoming;
    for_range(plan.traced, from.traced, to.traced,
              [&](const unsigned int batch)
              {
                prefetch_list(plan.slots, batch, 1);
                queue.add(steps.u[batch], batch_size);
              });
    if (n_faces > 0)
    {
      const FaceBatch &first = plan.faces[from.faces], &last = plan.faces[to.faces - 1];
      queue.add(&plan.row_parts[first.left.begin], last.right.end - first.left.begin);
      if (plan.point_stride > 0)
        queue.add(&plan.point(first, 0), n_faces * space.face_weights.size());
    }
    for_range(plan.finished, from.finished, to.finished,
              [&](const unsigned int batch)
              {
                const CellGeometry<dim> cell = space.cells.geometry(batch);
                queue.add(&space.records[batch], 1);
                queue.add(&cell.shape, 1);
                if (cell.metric != nullptr)
                {
                  queue.add(cell.weights, space.cells.n_points);
                  queue.add(cell.metric, space.cells.n_points);
                }
                if (has_wide_front(space))
                  queue.add(steps.u[batch], batch_size);
                for (const Field *field : steps.others)
                  if (field != nullptr)
                    queue.add((*field)[batch], batch_size);
              });
  }
} // namespace noes::internal
