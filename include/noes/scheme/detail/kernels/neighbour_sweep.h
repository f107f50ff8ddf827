#pragma once

#include <noes/scheme/detail/kernels/boundary_faces.h>
#include <noes/scheme/detail/kernels/face_states.h>

#include <functional>

namespace noes::internal
{
  /// A sweep that answers each cell with its neighbours' traces and means, and then calls
  /// `finish_cells`. Several finer neighbours count as one.
  template <typename E>
  class NeighbourSweep final : public SweepSteps
  {
    using State = typename E::State;
    using Trace = typename E::Trace;

  public:
    NeighbourSweep(const typename E::Law &law, Workspace<E::dim> &space, const Field &u,
                   std::function<void(unsigned int)> finish_cells)
        : SweepSteps(u, {2, 1, 1}), law(law), space(space), finish_cells(std::move(finish_cells))
    {
    }

    NOES_OUTLINE void trace(const unsigned int batch) override
    {
      Terms<E>::mark(law, space, batch, u);
      const auto &values = Cells<E>{law, space, batch}.marked_states(u);
      Terms<E>::store_states(law, space, batch, values);
      const State mean = E::mean(space.cells.geometry(batch).weights, values);
      for (int face = 0; face < 2 * E::dim; ++face)
        space.template on_face<State>(batch, face, layer::mean) = mean;
    }

    void split(const HangingBatch &faces) override
    {
      Terms<E>::split_states(law, space, faces);
      State mean;
      space.pool.load(faces.whole, mean, layer::mean);
      for (int part = 0; part < n_face_parts<E>; ++part)
        space.pool.store(faces.parts[part], mean, layer::mean);
    }

    NOES_OUTLINE void face(const FaceBatch &faces) override
    {
      // The mean's layer follows the trace's without a gap.
      using Side = std::array<State, E::n_lines + 1>;
      Side right;
      space.pool.load(faces.right, right, layer::state);
      const auto swap = [&](Side &left)
      {
        space.pool.store(faces.right, left, layer::answer);
        left = right;
      };
      space.pool.template update<Side>(faces.left, swap);
    }

    /// The neighbour's mean is the outer state of the cell's own.
    void boundary(const BoundaryBatch &faces) override
    {
      State mean;
      Trace inner;
      space.pool.load(faces.left, mean, layer::mean);
      space.pool.load(faces.left, inner, layer::state);
      space.pool.store(faces.left, behind(faces, &u, inner), layer::answer);

      inner.fill(mean);
      space.pool.store(faces.left,
                       E::Face::mean(space.face_weights.data(), behind(faces, nullptr, inner)),
                       layer::mean);
    }

    void merge(const HangingBatch &faces) override
    {
      project_parts<E>(space, faces, 1. / n_face_parts<E>);
      average_parts<E, State>(space, faces, layer::mean);
    }

    void finish(const unsigned int batch) override { finish_cells(batch); }

  private:
    /// Against a mirror, the whole slope of a boundary layer would count as an overshoot.
    Trace behind(const BoundaryBatch &faces, const Field *values, const Trace &inner) const
    {
      const BoundaryFaces<E> boundary = {law, space, faces, inner};
      return boundary.edge_states(boundary.outer_states(values));
    }

    const typename E::Law &law;
    Workspace<E::dim> &space;
    std::function<void(unsigned int)> finish_cells;
  };
} // namespace noes::internal
