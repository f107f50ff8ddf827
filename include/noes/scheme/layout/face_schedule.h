#pragma once

#include <noes/scheme/layout/cell_batches.h>

#include <deal.II/base/types.h>

#include <map>

namespace noes::internal
{
  /// For each lane, an entry of the TracePool. Unused lanes repeat the last one.
  using PoolEntries = std::array<unsigned int, n_lanes>;

  template <int dim>
  struct FacePoint
  {
    std::array<Lanes, dim> normal; ///< out of the left cell
    Lanes area;                    ///< per reference area; 1 on a Cartesian mesh
  };

  struct FaceBatch
  {
    PoolEntries left, right;
    unsigned int first_point; ///< in `FaceSchedule::points`
  };

  /// Boundary faces have no right side.
  struct BoundaryBatch : FaceBatch
  {
    unsigned int index; ///< among the boundary batches
    std::array<unsigned int, n_lanes> places, faces;
    std::array<dealii::types::boundary_id, n_lanes> ids;
    Lanes inverse_width; ///< of the cells, across the faces
  };

  /// Faces with finer neighbours. Each part gets an entry, and is then a face like any other.
  struct HangingBatch
  {
    PoolEntries whole;
    std::array<PoolEntries, 4> parts;
  };

  /// The order of work in a sweep over the mesh.
  ///
  /// MatrixFree's own face loop adds to a second vector, and its cell-centric loop computes each
  /// flux twice and can't serve hanging faces. Here a batch of cells writes its traces to a slot
  /// of a small pool, batches of faces replace them by fluxes, and the cells then finish their
  /// whole update in place and free the slot. The pool only ever holds the front of the sweep.
  template <int dim>
  struct FaceSchedule
  {
    static constexpr unsigned int entries_per_slot = 2 * dim * n_lanes;

    FaceSchedule(const CellBatches<dim> &cells, unsigned int degree);

    unsigned int entry(const unsigned int batch, const unsigned int face,
                       const unsigned int lane) const
    {
      return slots[batch] * entries_per_slot + face * n_lanes + lane;
    }

    const FacePoint<dim> &point(const FaceBatch &faces, const unsigned int q) const
    {
      return points[faces.first_point + q * point_stride];
    }

    /// A few batches of cells and the faces they still need: where each list below ends.
    struct Chunk
    {
      unsigned int traced, hanging, turned, faces, boundaries, finished;
    };
    std::vector<Chunk> chunks;

    /// Batches at the rank's border are traced first and finished last, from this chunk on, so
    /// that their messages travel during the rest.
    std::vector<unsigned int> traced_first;
    unsigned int first_border_chunk = 0;

    std::vector<unsigned int> traced, finished;
    std::vector<HangingBatch> hanging;
    std::vector<FaceBatch> faces;
    std::vector<BoundaryBatch> boundaries;

    /// Right sides whose points come in another order.
    struct TurnedSide
    {
      unsigned int entry;
      unsigned int order; ///< in `orders`
    };
    std::vector<TurnedSide> turned;
    std::vector<std::vector<unsigned int>> orders;

    /// By rank, the entries to send and to receive, in an order that both sides agree on.
    std::map<int, std::vector<unsigned int>> sent, received;

    std::vector<unsigned int> slots; ///< by batch
    unsigned int n_slots = 0;

    std::vector<FacePoint<dim>> points;
    unsigned int point_stride; ///< 0 where one point stands for the whole face

    /// By boundary batch, lane and point.
    std::vector<dealii::Point<dim>> boundary_points;
  };
} // namespace noes::internal
