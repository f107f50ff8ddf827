#pragma once

#include <noes/mesh/detail/cell_graph.h>
#include <noes/mesh/detail/transfer.h>

namespace noes::internal
{
  /// What one adaptation would do to a mesh, given the solution's jumps now.
  ///
  /// Cells within one buffer of a jump want the finest level, those within two buffers the next,
  /// and so on. A jump that has crossed its buffer thus finds every cell at most one level short.
  template <int dim>
  class RefinementPlan
  {
  public:
    /// Collective. To stay within `max_cells`, the plan narrows the buffer, and then gives up
    /// levels: a shock that is refined in patches would shed waves at each of them.
    RefinementPlan(const Mesh<dim> &mesh, const CellGraph<dim> &graph,
                   AdaptiveSolution<dim> &solution, const AdaptationSettings &settings,
                   double max_cells);

    const MeshChange<dim> &change() const { return planned; }

    /// Whether no rank has anything to change.
    bool is_empty() const { return n_changes == 0.; }

    /// The buffer in use, in cells of the finest level in use.
    double buffer() const { return buffer_in_use; }

    /// Collective. How many such cells a shock can cross on the present mesh before it meets a
    /// coarser one; at most `buffer()`.
    double margin() const;

  private:
    using Cell = typename Mesh<dim>::Cell;

    unsigned int level(const Cell &cell) const { return cell->level() - mesh.starting_level(); }

    /// The width of the finest cells in use, in the graph's unit.
    double unit() const { return 1U << (settings.levels - top_level); }

    double wanted_level(double gap) const;
    bool is_too_fine(const Cell &cell) const;
    std::vector<double> distances_above(double threshold, double horizon) const;

    /// Fills `planned`, and returns the cell count that it leads to, short of p4est's balancing.
    double choose_cells();

    const Mesh<dim> &mesh;
    const CellGraph<dim> &graph;
    const AdaptationSettings &settings;

    std::vector<Cell> cells;
    std::vector<double> indicator, distance;
    unsigned int top_level, buffer_in_use;
    MeshChange<dim> planned;
    double n_changes = 0.;
  };
} // namespace noes::internal
