#pragma once

#include <noes/base/lanes.h>

#include <deal.II/base/point.h>

#include <mpi.h>

#include <array>
#include <vector>

// Kernels need none of these classes, whose headers take seconds to read.
namespace dealii
{
  template <int, int>
  class CellAccessor;
  template <typename>
  class TriaIterator;
} // namespace dealii

namespace noes::internal
{
  /// Gives the unused lanes the value of the last one in use.
  inline Lanes padded(Lanes x, const unsigned int n_filled)
  {
    AssertIndexRange(n_filled - 1, n_lanes);
    for (unsigned int lane = n_filled; lane < n_lanes; ++lane)
      x[lane] = x[n_filled - 1];
    return x;
  }

  /// The shape of a batch of cells, whose reference cell is [0, 1]^dim.
  template <int dim>
  struct CellShape
  {
    Lanes volume;
    std::array<Lanes, dim> inverse_width;
  };

  /// What varies within a cell that is not Cartesian.
  template <int dim>
  struct PointMetric
  {
    std::array<std::array<Lanes, dim>, dim> cofactor; ///< `[d]` is J grad X_d
    Lanes inverse_jacobian;                           ///< volume / J
  };

  /// A batch's geometry as kernels see it.
  template <int dim>
  struct CellGeometry
  {
    const CellShape<dim> &shape;
    const Lanes *weights;           ///< each point's fraction of the volume
    const PointMetric<dim> *metric; ///< null on a Cartesian mesh

    /// Turns what a face in direction d holds into a rate per volume. Cartesian faces hold their
    /// flux per area; the others, per reference area.
    Lanes face_factor(const int d) const
    {
      return metric != nullptr ? 1. / shape.volume : shape.inverse_width[d];
    }
  };

  template <int dim>
  struct MappedMesh;

  /// This rank's cells in batches, along a space-filling curve, and their geometry at the Gauss
  /// points. A cell's place is `batch * n_lanes + lane`. Unused lanes repeat the last cell.
  ///
  /// MatrixFree can't do this job. It takes cells for equal that agree to nine digits, where totals
  /// and uniform flow must hold to round-off; and deal.II's library may lack it for our lanes.
  template <int dim>
  class CellBatches
  {
  public:
    using Cell = dealii::TriaIterator<dealii::CellAccessor<dim, dim>>;

    /// Collective.
    CellBatches(const MappedMesh<dim> &mesh, unsigned int degree, bool with_points);

    Cell cell(unsigned int place) const;

    unsigned int size() const { return n_filled.size(); }

    CellGeometry<dim> geometry(const std::size_t batch) const
    {
      AssertIndexRange(batch, size());
      if (is_cartesian)
        return {shapes[batch], weights.data(), nullptr};
      return {shapes[batch], &weights[batch * n_points], &metrics[batch * n_points]};
    }

    /// The largest |grad X_d| in each cell.
    const std::array<Lanes, dim> &steepness(const std::size_t batch) const
    {
      return is_cartesian ? shapes[batch].inverse_width : steepest[batch];
    }

    const Lanes &radius(const std::size_t batch, const unsigned int q) const
    {
      AssertIndexRange(batch * n_points + q, points.size());
      return points[batch * n_points + q][dim - 1];
    }

    const MappedMesh<dim> &mesh;
    MPI_Comm communicator;
    unsigned int n_points;

    /// Of the mesh's symmetry. With one, volumes and areas are those of the revolved cells.
    int n_angles;

    /// Whether all cells, on all ranks, are boxes whose reference axes are the physical ones.
    bool is_cartesian = true;

    std::vector<unsigned int> n_filled;         ///< lanes in use, by batch
    std::vector<unsigned int> places;           ///< by active cell index
    std::vector<std::array<Lanes, dim>> points; ///< by batch and point, if asked for

    /// By batch, unless Cartesian: 1 + |x| / h. A metric's round-off error grows with it.
    std::vector<Lanes> remoteness;

  private:
    void list_cells(const Cell &cell);
    bool add_boxes(unsigned int degree);
    void add_curved_cells(unsigned int degree);
    void add_points(unsigned int degree);

    std::vector<std::pair<int, int>> levels_and_indices; ///< by place
    std::vector<CellShape<dim>> shapes;
    std::vector<std::array<Lanes, dim>> steepest;
    std::vector<Lanes> weights;
    std::vector<PointMetric<dim>> metrics;
  };
} // namespace noes::internal
