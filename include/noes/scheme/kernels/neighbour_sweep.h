#pragma once

#include <noes/scheme/kernels/face_states.h>

#include <functional>

namespace noes::internal
{
  /// A sweep that shows each cell what lies behind its faces, and then calls `finish_cells`.
  /// Several finer neighbours count as one.
  template <typename E>
  class NeighbourSweep final : public SweepSteps
  {
    using State = typename E::State;
    using Trace = typename E::Trace;

  public:
    static constexpr unsigned int trace_layer = 0, mean_layer = 1;

    NeighbourSweep(const typename E::Law &law, Workspace<E::dim> &space, const Field &u,
                   std::function<void(unsigned int)> finish_cells)
        : SweepSteps(u, {2, 1, 1}), law(law), space(space), finish_cells(std::move(finish_cells))
    {
    }

    NOES_OUTLINE void trace(const unsigned int batch) override
    {
      const auto &values = states_of<E>(law, space, u, batch);
      store_traces<E>(space, batch, trace_layer, values);
      const State mean = E::mean(space.cells.geometry(batch).shares, values);
      for (int face = 0; face < 2 * E::dim; ++face)
        space.pool.store(space.entries(batch, face), mean, mean_layer);
    }

    void split(const HangingBatch &faces) override
    {
      split_hanging<E>(law, space, faces, trace_layer);
      State mean;
      space.pool.load(faces.whole, mean, mean_layer);
      for (int part = 0; part < n_face_parts<E>; ++part)
        space.pool.store(faces.parts[part], mean, mean_layer);
    }

    void face(const FaceBatch &faces) override { space.pool.swap_sides(faces, content.n_layers); }

    /// The neighbour's mean is the outer state of the cell's own.
    void boundary(const BoundaryBatch &faces) override
    {
      State mean;
      Trace inner, outer;
      space.pool.load(faces.left, mean, mean_layer);
      space.pool.load(faces.left, inner, trace_layer);
      outer_state<E>(law, space, faces, &u, inner, outer);
      space.pool.store(faces.left, outer, trace_layer);

      inner.fill(mean);
      outer_state<E>(law, space, faces, nullptr, inner, outer);
      space.pool.store(faces.left, E::Face::mean(space.face_weights.data(), outer), mean_layer);
    }

    void merge(const HangingBatch &faces) override
    {
      project_parts<E>(space, faces, 1. / n_face_parts<E>);
      average_parts<E, State>(space, faces, mean_layer);
    }

    void finish(const unsigned int batch) override { finish_cells(batch); }

  private:
    const typename E::Law &law;
    Workspace<E::dim> &space;
    std::function<void(unsigned int)> finish_cells;
  };
} // namespace noes::internal
