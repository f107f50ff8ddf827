#include <noes/scheme/layout/sweep.h>

namespace noes::internal
{
  namespace
  {
    template <typename List, typename Step>
    void for_range(const List &list, unsigned int begin, const unsigned int end, const Step &step)
    {
      for (; begin < end; ++begin)
        step(list[begin]);
    }

    /// Starts fetching what `finish` will need. The compiler would drop a call that only does that.
    template <int dim>
    NOES_INLINE void prefetch(const Workspace<dim> &space, const SweepSteps &steps,
                              const unsigned int batch)
    {
      const CellGeometry<dim> cell = space.cells.geometry(batch);
      prefetch_array(&space.records[batch], 1);
      prefetch_array(&cell.shape, 1);
      if (cell.metric != nullptr)
      {
        prefetch_array(cell.shares, space.cells.n_points);
        prefetch_array(cell.metric, space.cells.n_points);
      }
      for (const Field *field : steps.others)
        if (field != nullptr)
          field->prefetch(batch);
    }

    template <int dim>
    void work_on_chunk(Workspace<dim> &space, const typename FaceSchedule<dim>::Chunk &from,
                       const typename FaceSchedule<dim>::Chunk &to, SweepSteps &steps)
    {
      const FaceSchedule<dim> &plan = space.schedule;
      const auto turn = [&](const unsigned int n_layers, const bool back)
      {
        for_range(plan.turned, from.turned, to.turned,
                  [&](const auto &side)
                  { space.pool.reorder(side.entry, plan.orders[side.order], n_layers, back); });
      };

      prefetch_array(plan.faces.data() + from.faces, to.faces - from.faces);
      for_range(plan.traced, from.traced, to.traced, [&](auto batch) { steps.trace(batch); });
      for_range(plan.hanging, from.hanging, to.hanging, [&](auto &faces) { steps.split(faces); });
      turn(steps.content.n_asked_pointwise, false);
      for_range(plan.faces, from.faces, to.faces, [&](auto &faces) { steps.face(faces); });
      for_range(plan.boundaries, from.boundaries, to.boundaries,
                [&](auto &faces) { steps.boundary(faces); });
      turn(steps.content.n_answered_pointwise, true);
      for_range(plan.hanging, from.hanging, to.hanging, [&](auto &faces) { steps.merge(faces); });

      // The order of the batches is too irregular for the processor to foresee.
      unsigned int upcoming = to.traced;
      for_range(plan.finished, from.finished, to.finished,
                [&](auto batch)
                {
                  if (upcoming < plan.traced.size())
                    steps.u.prefetch(plan.traced[upcoming++]);
                  if (batch + 1 < space.cells.size())
                    prefetch(space, steps, batch + 1);
                  const unsigned int n_filled = space.cells.n_filled[batch];
                  for (unsigned int face = 0; face < 2 * dim && n_filled < n_lanes; ++face)
                    space.pool.pad(plan.row(batch, face), n_filled);
                  steps.finish(batch);
                });
    }
  } // namespace

  template <int dim>
  void sweep(Workspace<dim> &space, SweepSteps &steps)
  {
    const FaceSchedule<dim> &plan = space.schedule;
    for (const unsigned int batch : plan.traced_first)
      steps.trace(batch);
    space.pool.start_exchange(plan.sent, plan.received, steps.content.n_layers,
                              space.cells.communicator);

    typename FaceSchedule<dim>::Chunk from = {};
    for (unsigned int c = 0; c < plan.chunks.size(); from = plan.chunks[c++])
    {
      if (c == plan.first_border_chunk)
        space.pool.finish_exchange(plan.received, steps.content.n_layers);
      work_on_chunk(space, from, plan.chunks[c], steps);
    }
  }

  template void sweep(Workspace<1> &, SweepSteps &);
  template void sweep(Workspace<2> &, SweepSteps &);
  template void sweep(Workspace<3> &, SweepSteps &);
} // namespace noes::internal
