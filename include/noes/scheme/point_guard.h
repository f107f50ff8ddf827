#pragma once

#include <noes/laws/physics.h>
#include <noes/scheme/layout/workspace.h>

#include <deal.II/base/quadrature.h>

namespace noes::internal
{
  /// The limiter, for the points of another operator's quadrature rules and of their faces. It
  /// looks only at cells whose gate is open: a resolved cell is as admissible between our points as
  /// at them.
  template <int dim>
  class PointGuard
  {
  public:
    PointGuard(const Physics &physics, const Workspace<dim> &space,
               const std::vector<dealii::Quadrature<1>> &rules);

    void apply(Field &u) const;

  private:
    using Rows = std::vector<Basis::Row>;

    void evaluate(const Rows &rows, const Lanes *u, std::vector<Lanes> &values) const;
    void shrink(unsigned int batch, const std::vector<Lanes> &values, Lanes *u) const;

    const Physics &physics;
    const Workspace<dim> &space;
    std::vector<Rows>
        grids; ///< for each rule but our own, the basis at its points and at both ends
  };
} // namespace noes::internal
