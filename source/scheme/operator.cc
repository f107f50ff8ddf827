#include <noes/base/errors.h>
#include <noes/scheme/operator.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/operators.h>

namespace noes
{
  namespace
  {
    /// One component, at a degree that is chosen at run time.
    template <int dim>
    using Evaluation = dealii::FEEvaluation<dim, -1, 0, 1, double, Lanes>;

    template <int dim>
    void require_element(const dealii::FiniteElement<dim> &fe, const unsigned int degree,
                         const unsigned int n_components)
    {
      if (fe.n_base_elements() != 1 ||
          dynamic_cast<const dealii::FE_DGQ<dim> *>(&fe.base_element(0)) == nullptr ||
          fe.degree != degree || fe.n_components() != n_components)
        throw InputError("the element is " + fe.get_name() +
                         ", but the law and the settings ask for " + std::to_string(n_components) +
                         " components of FE_DGQ(" + std::to_string(degree) + ")");
    }

    template <int dim>
    unsigned int find_gauss_rule(const MatrixFree<dim> &matrix_free, const unsigned int n_points)
    {
      const dealii::QGauss<dim> gauss(n_points);
      for (unsigned int index = 0; index < matrix_free.get_mapping_info().cell_data.size(); ++index)
        if (matrix_free.get_quadrature(index) == gauss)
          return index;
      throw InputError("the MatrixFree object must hold QGauss<1>(" + std::to_string(n_points) +
                       ")");
    }
  } // namespace

  template <int dim>
  Operator<dim>::Operator(std::shared_ptr<const internal::Kernels<dim>> kernels,
                          const SchemeSettings &settings, const Forcing<dim> &forcing)
      : kernels(std::move(kernels)), settings(settings), forcing(forcing)
  {
    if (settings.viscosity == Viscosity::published)
      throw InputError(
          "the published viscosity is only offered by Solver, since it is set within a step");
  }

  template <int dim>
  void Operator<dim>::attach(const MatrixFree<dim> &matrix_free, const unsigned int index)
  {
    dof_index = index;
    require_element(matrix_free.get_dof_handler(dof_index).get_fe(), settings.degree,
                    kernels->physics().n_components());
    quadrature = find_gauss_rule(matrix_free, settings.degree + 1);
    scheme = std::make_unique<internal::Discretization<dim>>(*kernels, matrix_free, quadrature,
                                                             settings, forcing);
    scheme->space.allocate(values);
    scheme->space.allocate(rates);
  }

  template <int dim>
  void Operator<dim>::read(const Vector &vector, internal::Field &field) const
  {
    const internal::Workspace<dim> &space = scheme->space;
    if (vector.size() != space.cells.matrix_free.get_dof_handler(dof_index).n_dofs())
      throw InputError("the vector does not have the size of the DoFHandler");
    for (unsigned int m = 0; m < space.n_components; ++m)
    {
      Evaluation<dim> phi(space.cells.matrix_free, dof_index, quadrature, m);
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
      {
        phi.reinit(batch);
        phi.read_dof_values(vector);
        phi.evaluate(dealii::EvaluationFlags::values);
        for (unsigned int q = 0; q < phi.n_q_points; ++q)
          field[batch][q * space.n_components + m] =
              internal::padded(phi.get_value(q), space.cells.n_filled[batch]);
      }
    }
  }

  template <int dim>
  void Operator<dim>::write(const internal::Field &field, Vector &vector) const
  {
    const internal::Workspace<dim> &space = scheme->space;
    if (vector.size() != space.cells.matrix_free.get_dof_handler(dof_index).n_dofs())
      throw InputError("the vector does not have the size of the DoFHandler");
    vector.zero_out_ghost_values();
    for (unsigned int m = 0; m < space.n_components; ++m)
    {
      Evaluation<dim> phi(space.cells.matrix_free, dof_index, quadrature, m);
      const dealii::MatrixFreeOperators::CellwiseInverseMassMatrix<dim, -1, 1, double, Lanes>
          inverse(phi);
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
      {
        phi.reinit(batch);
        for (unsigned int q = 0; q < phi.n_q_points; ++q)
          phi.begin_values()[q] = field[batch][q * space.n_components + m];
        inverse.transform_from_q_points_to_basis(1, phi.begin_values(), phi.begin_dof_values());
        phi.set_dof_values(vector);
      }
    }
  }

  template <int dim>
  double Operator<dim>::begin_step(const double time, const Vector &u)
  {
    read(u, values);
    const auto review = scheme->review(values, time, {}, true);
    last_totals = review.totals;
    return review.rate;
  }

  template <int dim>
  void Operator<dim>::evaluate(const double time, const Vector &u, const bool rate_is_given,
                               Vector &rate)
  {
    read(u, values);
    if (rate_is_given)
      read(rate, rates);
    scheme->update_boundary(time);
    internal::Tally tally;
    kernels->evaluate(scheme->space, time, values, rate_is_given, rates, tally);
    scheme->throw_pending_error();
    write(rates, rate);
  }

  template <int dim>
  void Operator<dim>::evaluate(const double time, const Vector &u, Vector &rate)
  {
    evaluate(time, u, false, rate);
  }

  template <int dim>
  void Operator<dim>::add_viscosity(const double time, const Vector &u, Vector &rate)
  {
    evaluate(time, u, true, rate);
  }

  template <int dim>
  void Operator<dim>::damp(Vector &u, const double duration)
  {
    if (duration == 0.)
      return;
    read(u, values);
    kernels->damp(scheme->space, duration, values);
    write(values, u);
  }

  template <int dim>
  bool Operator<dim>::limit(Vector &u)
  {
    read(u, values);
    internal::Tally tally;
    kernels->limit(scheme->space, values, tally);
    write(values, u);
    return dealii::Utilities::MPI::max(static_cast<int>(tally.failed_place.has_value()),
                                       scheme->space.cells.communicator) == 0;
  }

  template class Operator<1>;
  template class Operator<2>;
  template class Operator<3>;
} // namespace noes
