#pragma once

#include <noes/scheme/detail/discretization.h>
#include <noes/scheme/detail/layout/vector_access.h>

#include <deal.II/matrix_free/matrix_free.h>

namespace noes
{
  template <int dim>
  using MatrixFree = dealii::MatrixFree<dim, double, Lanes>;

  /// The pieces of the scheme, on your own MatrixFree and vectors. Stepper::step puts them
  /// together.
  ///
  /// The element must be FESystem(FE_DGQ(degree), n_components), or FE_DGQ alone for a scalar law.
  /// Of the MatrixFree, only the DoFHandler and the mapping are used.
  /// Make a new Operator when the mesh changes. All functions are collective.
  template <int dim>
  class Operator
  {
  public:
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    /// For a law that is not built in, include make_solver.h. `dof_index` selects the DoFHandler.
    template <typename LawType, typename Number>
    Operator(const LawType &law, const dealii::MatrixFree<dim, double, Number> &matrix_free,
             const SchemeSettings &settings, const Forcing<dim> &forcing = {},
             const unsigned int dof_index = 0)
        : Operator(internal::make_kernels(law, settings.degree), settings, forcing)
    {
      attach(*matrix_free.get_mapping_info().mapping, matrix_free.get_dof_handler(dof_index));
    }

    Operator(const Operator &) = delete;
    Operator &operator=(const Operator &) = delete;

    /// Takes the law's fields, such as a bottom, from a vector in place of `Forcing::fields`. An
    /// operator of your own keeps an equilibrium over its own discrete fields only. The element is
    /// FE_DGQ(degree) for each field.
    void set_fields(const dealii::DoFHandler<dim> &dof_handler, const Vector &fields);

    /// Fixes the jump term for a step from `u`. Returns sum_d speed_d / h_d at its
    /// largest: a CFL number divided by that is the step size.
    double begin_step(double time, const Vector &u);

    /// Of the vector last given to `begin_step`.
    const Totals &totals() const { return last_totals; }

    /// rate = du/dt from the DG terms, the sources, and the entropy term. All sources are explicit.
    void evaluate(double time, const Vector &u, Vector &rate);

    /// Adds the entropy term alone to a `rate` = du/dt from your own DG operator. Add sources
    /// afterwards.
    void add_viscosity(double time, const Vector &u, Vector &rate);

    /// Applies the jump viscosity for `duration`, exactly: the integrating factor. It keeps the
    /// law's equilibrium, as of `begin_step`, and so is not linear for a law that has one.
    void damp(Vector &u, double duration);

    /// Applies the limiter. Returns false if a cell's mean is not admissible; then take a smaller
    /// step.
    bool limit(Vector &u);

    /// After a whole step, lifts the dip that a polynomial has ahead of a shock. Without this call
    /// the dip stays, and nothing else changes.
    void end_step(Vector &u);

    CellReport report(const typename Solver<dim>::Cell &cell) const { return scheme->report(cell); }

  private:
    Operator(std::shared_ptr<const internal::Kernels<dim>> kernels, const SchemeSettings &settings,
             const Forcing<dim> &forcing);
    void attach(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler);
    void evaluate(double time, const Vector &u, bool rate_is_given, Vector &rate);

    std::shared_ptr<const internal::Kernels<dim>> kernels;
    SchemeSettings settings;
    Forcing<dim> forcing;

    std::unique_ptr<internal::Discretization<dim>> scheme;
    std::optional<internal::VectorAccess<dim>> access;
    internal::Field start, values, rates;
    Totals last_totals;
  };
} // namespace noes
