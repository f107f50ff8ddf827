#pragma once

#include <noes/scheme/detail/discretization.h>

namespace noes::internal
{
  template <int dim>
  class Integrator;

  /// Takes a solution to its steady state on one mesh. An iteration is a step of Newton's method
  /// with pseudo-time and a held viscosity, and then some explicit steps, in which the viscosity
  /// follows. The residual is that of an explicit step, and so the steady state is the explicit
  /// method's.
  template <int dim>
  class Newton
  {
  public:
    explicit Newton(Integrator<dim> &integrator);
    ~Newton();

    /// Collective. `largest` bounds the explicit steps.
    StepReport iterate(double largest);

    /// Of the next iteration, and all that a checkpoint keeps of the method. Zero asks for the
    /// first.
    double cfl = 0.;

  private:
    class Implementation;
    Integrator<dim> &integrator;
    std::unique_ptr<Implementation> implementation;
  };

  /// What the method needs for a cell with this many unknowns.
  double implicit_bytes_per_cell(double n_unknowns, int dim);
} // namespace noes::internal
