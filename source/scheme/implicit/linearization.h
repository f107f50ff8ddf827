#pragma once

#include "block_ilu.h"

#include <noes/scheme/detail/discretization.h>

#include <deal.II/lac/la_parallel_vector.h>

namespace noes::internal
{
  /// One of this rank's cells after another, each with its points and their components.
  using Unknowns = dealii::LinearAlgebra::distributed::Vector<double>;

  /// The scheme's du/dt near one state, with the viscosity held, and without units: the unknowns x
  /// are in the law's scales, and a rate r is their change while waves cross the cell.
  template <int dim>
  class Linearization
  {
  public:
    explicit Linearization(Discretization<dim> &scheme);

    /// From the last review. Returns whether the scales have changed. Collective.
    bool set_units(const Stiffness<double> &stiffness, bool has_one_step);

    void read(const Field &u, Unknowns &x) const;
    void write(const Unknowns &x, Field &u) const;

    /// The rate of an explicit step, whose shortest length was `dt`.
    void read_rate(const Field &before, const Field &after, double dt, Unknowns &r);

    /// At the state `u` of the last review. The entropy term joins the jump term, whose form it has
    /// where u is smooth. Collective.
    void hold(const Field &u, double time);
    void release();

    /// y = shift v - dr/dx v, by a difference. Collective.
    void vmult(Unknowns &y, const Unknowns &v) const;
    double shift = 0.;

    /// -dr/dx between face neighbours on this rank, by one difference for each colour and each of a
    /// cell's unknowns. Collective.
    void differentiate(BlockIlu &matrix);

    /// A point's share of its cell's volume.
    double weight(const unsigned int cell, const unsigned int q) const
    {
      return space.cells.geometry(places[cell] / n_lanes).weights[q][places[cell] % n_lanes];
    }

    Discretization<dim> &scheme;
    Workspace<dim> &space;
    const unsigned int n_unknowns; ///< of a cell
    const std::vector<unsigned int> places;
    const Neighbours neighbours;
    std::vector<double> scales; ///< of each of a cell's unknowns
    Unknowns state;             ///< that is held

    /// The cell that the k-th block of a column of blocks belongs to: a neighbour, or at last
    /// itself.
    unsigned int row_of(const unsigned int cell, const unsigned int k) const
    {
      return k < neighbours[cell].size() ? neighbours[cell][k] : cell;
    }

  private:
    /// Sets one unknown of `moved` this far from its held value.
    void nudge(unsigned int cell, unsigned int i, double by);
    void take_difference(const Field &base, unsigned int cell, float *column) const;
    void lump_far_blocks(const Field &base, unsigned int component, BlockIlu &matrix);
    /// Of `moved`, to `rate`.
    void find_rate() const;
    void read_rate(Unknowns &r) const;

    std::vector<std::vector<unsigned int>> colours;
    std::vector<unsigned int> slots; ///< of each unknown in a batch
    std::vector<Lanes> crossing_times;
    double time = 0.;
    Field held;
    mutable Field moved, rate;
    Unknowns held_rate;
  };
} // namespace noes::internal
