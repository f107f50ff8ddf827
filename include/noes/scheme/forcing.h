#pragma once

#include <noes/base/interval.h>
#include <noes/scheme/cell_view.h>
#include <noes/scheme/detail/boundaries/all.h>

#include <deal.II/base/point.h>
#include <deal.II/base/types.h>

#include <functional>
#include <set>
#include <string>
#include <vector>

namespace noes
{
  /// Writes the conserved variables at a point and a time. It may throw.
  template <int dim>
  using StateFunction = std::function<void(const dealii::Point<dim> &, double time, double *u)>;

  /// Writes a law's given fields at a point. It may throw.
  template <int dim>
  using FieldFunction = std::function<void(const dealii::Point<dim> &, double *fields)>;

  template <int dim>
  struct BoundaryCondition
  {
    std::set<dealii::types::boundary_id> on;
    BoundaryType type = BoundaryType::outflow;

    /// For the types that take a state, or data.
    StateFunction<dim> state = {};

    /// The quadrature points that the condition applies to; all of them if empty.
    std::function<bool(const dealii::Point<dim> &, double time)> where = {};

    /// If false, `state` and `where` are evaluated once for each mesh.
    bool depends_on_time = true;

    /// For the types that take no state: the ratio of each tracer in what flows in. If empty, that
    /// has the ratios of the interior.
    StateFunction<dim> tracers = {};
  };

  /// What the mass of a law with a density or a depth carries along. States and sources then end
  /// with the density times each tracer's ratio.
  struct Tracer
  {
    std::string name;

    /// Of the ratios in the initial and boundary data. Beyond it, smooth extrema are clipped.
    Interval range = empty_interval;
  };

  /// What drives the solution from outside.
  template <int dim>
  struct Forcing
  {
    /// Every boundary point needs one, but those on the axis of a symmetry.
    /// A later condition wins where it applies.
    std::vector<BoundaryCondition<dim>> boundaries;

    /// Writes a source for the conserved variables `u`, added to the law's own. May be empty.
    std::function<void(const dealii::Point<dim> &, double time, const double *u, double *source)>
        source = {};

    /// Names a boundary in messages. May be empty.
    std::function<std::string(dealii::types::boundary_id)> boundary_name = {};

    /// If false, `source` ignores `u`, and the time step need not allow for it.
    bool source_depends_on_state = true;

    /// If empty, the law's fields are zero.
    FieldFunction<dim> fields = {};

    /// If set, it takes the place of the jump term, with that term's measures against shocks. It
    /// gives a cell's strength s for the next step: a speed, with sigma = s h_d.
    CellFunction<dim> strength = {};

    /// If set, it takes the place of the jump indicator.
    CellFunction<dim> indicator = {};

    /// They need a Solver.
    std::vector<Tracer> tracers = {};
  };
} // namespace noes
