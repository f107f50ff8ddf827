#pragma once

#include <deal.II/grid/tria.h>

#include <vector>

namespace noes::internal
{
  /// The owned and ghost cells of a distributed mesh, joined across faces, periodic ones too.
  /// Vectors are indexed by active_cell_index().
  ///
  /// Lengths count widths of a cell on `finest_level`, added over the directions as the CFL
  /// condition adds them. They are multiples of one half, so no round-off depends on the ranks.
  template <int dim>
  class CellGraph
  {
  public:
    CellGraph(const dealii::Triangulation<dim> &triangulation, unsigned int finest_level);

    double width(const unsigned int cell) const { return widths[cell]; }

    /// Collective. The distance from each cell's centre to the nearest face of an owned cell in
    /// `sources` on any rank, or `horizon` if that is less.
    std::vector<double> distances(const std::vector<unsigned int> &sources, double horizon) const;

  private:
    /// Dijkstra's algorithm on this rank, from the cells whose distance has just dropped.
    void spread(const std::vector<unsigned int> &seeds, std::vector<double> &distance) const;

    const dealii::Triangulation<dim> &triangulation;
    std::vector<double> widths;
    std::vector<unsigned int> row_start, neighbors;
  };
} // namespace noes::internal
