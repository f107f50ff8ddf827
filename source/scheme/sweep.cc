#include <noes/scheme/detail/layout/prefetch_plan.h>
#include <noes/scheme/detail/tracers.h>

namespace noes::internal
{
  namespace
  {
    template <int dim>
    void work_on_chunk(Workspace<dim> &space, const typename FaceSchedule<dim>::Chunk &from,
                       const typename FaceSchedule<dim>::Chunk &to, SweepSteps &steps)
    {
      const FaceSchedule<dim> &plan = space.schedule;
      TracePool &pool = steps.own_pool != nullptr ? *steps.own_pool : space.pool;
      const bool is_wide = has_wide_front(space);
      const auto turn = [&](const unsigned int n_layers, const bool back)
      {
        for_range(plan.turned, from.turned, to.turned,
                  [&](const auto &side)
                  { pool.reorder(side.entry, plan.orders[side.order], n_layers, back); });
      };

      for_range(plan.traced, from.traced, to.traced,
                [&](auto batch)
                {
                  space.upcoming.fetch_portion();
                  steps.trace(batch);
                });
      for_range(plan.hanging, from.hanging, to.hanging, [&](auto &faces) { steps.split(faces); });
      turn(steps.content.n_asked_pointwise, false);
      for (unsigned int f = from.faces; f < to.faces; ++f)
      {
        space.upcoming.fetch_portion();
        if (f + 1 < to.faces && is_wide)
        {
          pool.prefetch(plan.faces[f + 1].left);
          pool.prefetch(plan.faces[f + 1].right);
        }
        steps.face(plan.faces[f]);
      }
      for_range(plan.boundaries, from.boundaries, to.boundaries,
                [&](auto &faces) { steps.boundary(faces); });
      turn(steps.content.n_answered_pointwise, true);
      for_range(plan.hanging, from.hanging, to.hanging, [&](auto &faces) { steps.merge(faces); });
      for_range(plan.finished, from.finished, to.finished,
                [&](auto batch)
                {
                  space.upcoming.fetch_portion();
                  const unsigned int n_filled = space.cells.n_filled[batch];
                  for (unsigned int face = 0; face < 2 * dim && n_filled < n_lanes; ++face)
                    pool.pad(plan.row(batch, face), n_filled);
                  steps.finish(batch);
                });
    }
  } // namespace

  template <int dim>
  void sweep(Workspace<dim> &space, SweepSteps &steps)
  {
    if (steps.has_mass_fluxes && space.tracers.values != nullptr)
      return sweep_and_keep_mass_fluxes(space, steps);
    const FaceSchedule<dim> &plan = space.schedule;
    TracePool &pool = steps.own_pool != nullptr ? *steps.own_pool : space.pool;
    for (const unsigned int batch : plan.traced_first)
      steps.trace(batch);
    pool.start_exchange(plan.sent, plan.received, steps.content.n_layers, space.cells.communicator);

    const bool looks_ahead =
        space.cells.size() * steps.u.batch_size() * sizeof(Lanes) > bytes_that_stay_in_cache;
    typename FaceSchedule<dim>::Chunk from = {};
    for (unsigned int c = 0; c < plan.chunks.size(); from = plan.chunks[c++])
    {
      if (c == plan.first_border_chunk)
        pool.finish_exchange(plan.received, steps.content.n_layers);
      space.upcoming.start_round();
      if (looks_ahead && c + 1 < plan.chunks.size())
        queue_chunk(space, plan.chunks[c], plan.chunks[c + 1], steps);
      work_on_chunk(space, from, plan.chunks[c], steps);
    }
  }

  template void sweep(Workspace<1> &, SweepSteps &);
  template void sweep(Workspace<2> &, SweepSteps &);
  template void sweep(Workspace<3> &, SweepSteps &);
} // namespace noes::internal
