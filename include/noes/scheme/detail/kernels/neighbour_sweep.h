#pragma once

#include <noes/scheme/detail/kernels/face_states.h>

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
      const State mean = E::mean(space.cells.geometry(batch).weights, values);
      for (int face = 0; face < 2 * E::dim; ++face)
        space.template on_face<State>(batch, face, mean_layer) = mean;
    }

    void split(const HangingBatch &faces) override
    {
      split_hanging<E>(law, space, faces, trace_layer);
      State mean;
      space.pool.load(faces.whole, mean, mean_layer);
      for (int part = 0; part < n_face_parts<E>; ++part)
        space.pool.store(faces.parts[part], mean, mean_layer);
    }

    NOES_OUTLINE void face(const FaceBatch &faces) override
    {
      // The mean's layer follows the trace's without a gap.
      using Side = std::array<State, E::n_lines + 1>;
      Side right;
      space.pool.load(faces.right, right);
      const auto swap = [&](Side &left)
      {
        space.pool.store(faces.right, left);
        left = right;
      };
      space.pool.template update<Side>(faces.left, swap);
    }

    /// The neighbour's mean is the outer state of the cell's own.
    void boundary(const BoundaryBatch &faces) override
    {
      State mean;
      Trace inner, outer;
      space.pool.load(faces.left, mean, mean_layer);
      space.pool.load(faces.left, inner, trace_layer);
      find_outer(faces, &u, inner, outer);
      space.pool.store(faces.left, outer, trace_layer);

      inner.fill(mean);
      find_outer(faces, nullptr, inner, outer);
      space.pool.store(faces.left, E::Face::mean(space.face_weights.data(), outer), mean_layer);
    }

    void merge(const HangingBatch &faces) override
    {
      project_parts<E>(space, faces, 1. / n_face_parts<E>);
      average_parts<E, State>(space, faces, mean_layer);
    }

    void finish(const unsigned int batch) override { finish_cells(batch); }

  private:
    /// Against a mirror, the whole slope of a boundary layer would count as an overshoot.
    void find_outer(const BoundaryBatch &faces, const Field *values, const Trace &inner,
                    Trace &outer) const
    {
      outer_state<E>(law, space, faces, values, inner, outer);
      for (int q = 0; q < E::n_lines && has_no_slip_walls<typename E::Law>; ++q)
        std::copy_n(edge_state<E>(law, space.boundary, faces, q, inner[q], outer[q]).begin(),
                    E::n_components, outer[q].begin());
    }

    const typename E::Law &law;
    Workspace<E::dim> &space;
    std::function<void(unsigned int)> finish_cells;
  };
} // namespace noes::internal
