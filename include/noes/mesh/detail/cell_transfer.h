#pragma once

#include <noes/mesh/detail/patch.h>
#include <noes/mesh/mesh.h>

namespace noes::internal
{
  /// Carries a solution to its cells' children, to their parents, or to another degree. It keeps
  /// the totals and the law's equilibrium, and every point is admissible. Water keeps its level
  /// instead of its volume, as water_level.h tells.
  ///
  /// A record stands for an active cell, or for all children of a parent, whether they come or go.
  template <int dim>
  class CellTransfer
  {
  public:
    using Cell = typename Mesh<dim>::Cell;

    /// Collective. Takes a copy, so that the solution can be detached.
    CellTransfer(const Mesh<dim> &mesh, const AdaptiveSolution<dim> &solution);

    std::size_t record_size() const { return n_values + n_components + 3; }

    /// Takes an active cell of the old mesh, or the parent of some.
    void pack(const Cell &cell, bool is_unchanged, double *record) const;

    void forget_old_mesh();

    /// Takes an active cell of the new mesh, or the parent of some.
    void unpack(const double *record, const Cell &cell, bool is_unchanged,
                AdaptiveSolution<dim> &solution);

    /// Collective. The volume of water that the unpacked cells have gained.
    double gained() const;

  private:
    using Values = std::vector<double>;

    /// What follows the polynomial and the totals in a record.
    enum Extra
    {
      potential_energy,
      water_level,
      volume_at_level
    };
    std::size_t place_of(const Extra extra) const { return n_values + n_components + extra; }

    void keep_water_level(const double *record, const Patch &patch, Values &totals);
    Values add_equilibrium(const double *record, const Patch &patch, Values departure);

    MPI_Comm communicator;
    const Physics &physics;
    unsigned int degree;
    std::size_t n_components, n_points, n_values;
    Patch old;     ///< all cells in a row, by active_cell_index()
    Values levels; ///< likewise, for water
    Values gains;
    std::vector<Interval> tracer_ranges;
  };
} // namespace noes::internal
