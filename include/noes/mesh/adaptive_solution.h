#pragma once

#include <noes/base/interval.h>
#include <noes/laws/physics.h>

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace noes
{
  /// What adaptation needs of a solution. A Solver is one.
  ///
  /// A cell's values are the conserved variables at the points of QGauss<dim>(degree + 1), in that
  /// order: `values[q * n_components + m]`. Functions that are not about a single cell are
  /// collective, and throw on all ranks or on none.
  template <int dim>
  class AdaptiveSolution
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    virtual ~AdaptiveSolution() = default;

    virtual const Physics &physics() const = 0;
    virtual unsigned int degree() const = 0;

    /// The CFL number in use. No wave crosses a greater fraction of a cell in one step.
    virtual double cfl() const = 0;

    /// Brings every cell's `jump_indicator` up to date with the present values, under any
    /// viscosity.
    virtual void measure_jumps() = 0;
    virtual double jump_indicator(const Cell &cell) const = 0;

    /// Access to an active, locally owned cell.
    virtual void get_values(const Cell &cell, double *values) const = 0;
    virtual void set_values(const Cell &cell, const double *values) = 0;

    /// Quadrature weight times Jacobian at the points of the values, for the revolved cell.
    virtual void get_weights(const Cell &cell, double *weights) const = 0;

    /// The values with the law's fields: `physics().full_size()` numbers at each point. The fields
    /// are known from `attach()` on.
    virtual void get_full_values(const Cell &cell, double *values) const
    {
      get_values(cell, values);
    }

    /// Lets go of the mesh and the values. Call it before the mesh changes.
    virtual void detach() = 0;

    /// Attaches to a mesh, which must outlive the attachment. The values are then unset.
    virtual void attach(const dealii::Mapping<dim> &mapping,
                        const dealii::Triangulation<dim> &triangulation) = 0;

    /// Limits the values that were set, and goes on from the time of the last `detach()`.
    virtual void resume() = 0;

    /// For each component, the greatest of the law's `scales` over the mesh, and the same on all
    /// ranks. A solution that gives none is refined at its jumps only.
    virtual std::vector<double> scales() const { return {}; }

    /// Whether all boundaries are walls.
    virtual bool is_closed() const { return true; }

    /// What the ratio of each tracer keeps to, if that is known.
    virtual std::vector<Interval> tracer_ranges() const { return {}; }
  };
} // namespace noes
