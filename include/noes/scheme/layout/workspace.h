#pragma once

#include <noes/scheme/layout/basis.h>
#include <noes/scheme/layout/boundary_values.h>
#include <noes/scheme/layout/trace_pool.h>

#include <exception>

namespace noes::internal
{
  /// What the scheme remembers of a batch of cells. A viscosity is kept as a strength s, which is a
  /// speed: sigma = s h_d in direction d.
  struct CellRecord
  {
    // Every stage uses these.
    Lanes rate = 0.; ///< sum_d speed_d / h_d
    Lanes entropy_strength = 0.;
    Lanes largest_damping = 0.;

    std::array<Lanes, 3> damping = {};     ///< the strength in the integrating factor, by direction
    Lanes least_damping = 0.;              ///< in every direction, but not for the slope
    std::array<Lanes, 3> sonic = {};       ///< by direction; see sonic_convergence()
    std::array<Lanes, 3> compression = {}; ///< by direction; see compression()
    Lanes speed = 0.;                      ///< of the fastest wave
    Lanes sound_speed = 0.;                ///< at the mean, for a law with a mixing flux
    Lanes jump = 0.;                       ///< j
    Lanes variation = 0.;                  ///< V
    Lanes indicator = 0.;
    Lanes jump_strength = 0.;
  };

  /// Everything that belongs to one mesh, but the solution.
  template <int dim>
  struct Workspace
  {
    Workspace(const MappedMesh<dim> &mesh, const SchemeSettings &settings,
              const Forcing<dim> &forcing, unsigned int n_components, bool with_points);

    /// The entries of one face of all cells in a batch.
    NOES_INLINE Entries entries(const unsigned int batch, const unsigned int face) const
    {
      const unsigned int first = schedule.entry(batch, face, 0),
                         last_lane = cells.n_filled[batch] - 1;
      Entries result;
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        result[lane] = first + std::min(lane, last_lane);
      return result;
    }

    /// The spare numbers of those entries.
    NOES_INLINE Lanes load_spare(const unsigned int batch, const unsigned int face) const
    {
      const Lanes x = pool.load_spare(schedule.entry(batch, face, 0));
      return cells.n_filled[batch] == n_lanes ? x : padded(x, cells.n_filled[batch]);
    }

    /// Starts fetching what is known of a batch.
    NOES_INLINE void prefetch(const unsigned int batch) const
    {
      const CellRecord &record = records[batch];
      for (const Lanes *item : {&record.rate, &record.entropy_strength, &record.largest_damping})
        prefetch_array(item, 1);
      if (batch + 1 < cells.size())
        prefetch_array(&cells.geometry(batch + 1).shape, 1);
    }

    /// Runs the steps of `work` in the schedule's order. Collective among neighbouring ranks.
    template <typename Work>
    void sweep(Work &work);

    /// Runs users' code within a sweep. What it throws must wait until the ranks next meet.
    template <typename Call>
    void guarded(const Call &call)
    {
      try
      {
        call();
      }
      catch (const std::exception &)
      {
        if (!error)
          error = std::current_exception();
      }
    }

    void allocate(Field &field) const { field.reinit(cells.size(), cells.n_points * n_components); }

    const SchemeSettings &settings;
    const Forcing<dim> &forcing;
    unsigned int n_components;

    Basis basis;
    std::vector<double> face_weights;
    CellBatches<dim> cells;
    FaceSchedule<dim> schedule;
    TracePool pool;
    BoundaryValues<dim> boundary;
    std::vector<CellRecord> records;

    /// By batch, what the mixing term takes out of each cell, per volume: of each component, then
    /// of the entropy. It is only set for the batches in `is_mixed`.
    Field mixing;
    std::vector<bool> is_mixed;

    std::exception_ptr error;
  };

  template <int dim>
  template <typename Work>
  void Workspace<dim>::sweep(Work &work)
  {
    const auto for_range =
        [](const auto &list, unsigned int begin, const unsigned int end, const auto &step)
    {
      for (; begin < end; ++begin)
        step(list[begin]);
    };

    for (const unsigned int batch : schedule.traced_first)
      work.trace(batch);
    pool.start_exchange(schedule.sent, schedule.received, work.depth(), cells.communicator);

    typename FaceSchedule<dim>::Chunk from = {};
    for (unsigned int c = 0; c < schedule.chunks.size(); ++c)
    {
      if (c == schedule.first_border_chunk)
        pool.finish_exchange(schedule.received, work.depth());

      const auto &to = schedule.chunks[c];
      const auto turn = [&](const bool back)
      {
        for_range(schedule.turned, from.turned, to.turned,
                  [&](const auto &side)
                  { pool.reorder(side.first, schedule.orders[side.second], work.depth(), back); });
      };

      prefetch_array(schedule.faces.data() + from.faces, to.faces - from.faces);
      for_range(schedule.traced, from.traced, to.traced, [&](auto batch) { work.trace(batch); });
      for_range(schedule.hanging, from.hanging, to.hanging,
                [&](auto &batch) { work.split(batch); });
      if (Work::asks_pointwise)
        turn(false);
      for_range(schedule.faces, from.faces, to.faces, [&](auto &batch) { work.face(batch); });
      for_range(schedule.boundaries, from.boundaries, to.boundaries,
                [&](auto &batch) { work.boundary(batch); });
      if (Work::answers_pointwise)
        turn(true);
      for_range(schedule.hanging, from.hanging, to.hanging,
                [&](auto &batch) { work.merge(batch); });

      // The order of the batches is too irregular for the processor to foresee.
      unsigned int upcoming = to.traced;
      for_range(schedule.finished, from.finished, to.finished,
                [&](auto batch)
                {
                  if (upcoming < schedule.traced.size())
                    work.u.prefetch(schedule.traced[upcoming++]);
                  work.finish(batch);
                });
      from = to;
    }
  }
} // namespace noes::internal
