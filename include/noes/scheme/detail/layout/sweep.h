#pragma once

#include <noes/scheme/detail/layout/workspace.h>

namespace noes::internal
{
  /// One pass over the mesh. Cells and faces talk through the pool, where each side of a face has
  /// an entry. The steps are listed in the order in which an entry meets them.
  class SweepSteps
  {
  public:
    /// What an entry holds.
    struct Content
    {
      unsigned int n_layers;

      /// The leading layers that have a state for each point, before `face` and after it. Where
      /// two sides number their points differently, these are reordered.
      unsigned int n_asked_pointwise, n_answered_pointwise;
    };

    SweepSteps(const Field &u, const Content &content) : u(u), content(content) {}
    virtual ~SweepSteps() = default;

    /// A batch of cells fills its entries.
    virtual void trace(unsigned int batch) = 0;

    /// Faces with finer neighbours fill the entries of their parts.
    virtual void split(const HangingBatch &faces) = 0;

    /// Faces replace both sides' entries by their answers.
    virtual void face(const FaceBatch &faces) = 0;
    virtual void boundary(const BoundaryBatch &faces) = 0;

    /// The answers on the parts become one for the whole face.
    virtual void merge(const HangingBatch &faces) = 0;

    /// A batch of cells reads its answers. Nothing reads its values after this.
    virtual void finish(unsigned int batch) = 0;

    const Field &u;
    const Content content;

    /// What else `finish` uses, so that the sweep can fetch it ahead. They may be null.
    using Others = std::array<const Field *, 2>;
    Others others = {};

    TracePool *own_pool = nullptr; ///< in the place of the workspace's
    bool has_mass_fluxes = false;  ///< as the first of its answers, for tracers to ride on
  };

  /// Runs the steps in the schedule's order. Collective among neighbouring ranks.
  template <int dim>
  void sweep(Workspace<dim> &space, SweepSteps &steps);
} // namespace noes::internal
