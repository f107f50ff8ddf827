#include <noes/base/errors.h>
#include <noes/scheme/operator.h>

namespace noes
{
  template <int dim>
  Operator<dim>::Operator(std::shared_ptr<const internal::Kernels<dim>> kernels,
                          const SchemeSettings &settings, const Forcing<dim> &forcing)
      : kernels(std::move(kernels)), settings(settings), forcing(forcing)
  {
    if (settings.viscosity == Viscosity::published)
      throw InputError(
          "the published viscosity is only offered by Solver, since it is set within a step");
    if (!forcing.tracers.empty())
      throw InputError("tracers need a Solver");
  }

  template <int dim>
  void Operator<dim>::attach(const dealii::Mapping<dim> &mapping,
                             const dealii::DoFHandler<dim> &dof_handler)
  {
    internal::VectorAccess<dim>::require_element(dof_handler, settings.degree,
                                                 kernels->physics().n_components());
    internal::require_operator_can_serve(settings);
    scheme = std::make_unique<internal::Discretization<dim>>(
        *kernels, internal::MappedMesh<dim>{mapping, dof_handler.get_triangulation()}, settings,
        forcing);
    access.emplace(dof_handler, scheme->space.cells, scheme->space.width);
    for (internal::Field *field : {&start, &values, &rates})
      scheme->space.allocate(*field);
    scheme->evaluate_fields({&start, &values});
  }

  template <int dim>
  void Operator<dim>::set_fields(const dealii::DoFHandler<dim> &dof_handler, const Vector &fields)
  {
    const auto of_fields = internal::VectorAccess<dim>::of_fields(dof_handler, scheme->space);
    of_fields.read(fields, start);
    of_fields.read(fields, values);
  }

  template <int dim>
  double Operator<dim>::begin_step(const double time, const Vector &u)
  {
    access->read(u, start);
    const auto review = scheme->review(start, time, {}, true);
    last_totals = review.totals;
    return review.rate;
  }

  template <int dim>
  void Operator<dim>::evaluate(const double time, const Vector &u, const bool rate_is_given,
                               Vector &rate)
  {
    access->read(u, values);
    if (rate_is_given)
      access->read(rate, rates);
    scheme->update_boundary(time);
    internal::Incidents incidents;
    kernels->evaluate(scheme->space, time, values, rate_is_given, rates, incidents);
    scheme->throw_pending_error();
    access->write(rates, rate);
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
    access->read(u, values);
    kernels->damp(scheme->space, start, duration, values);
    access->write(values, u);
  }

  template <int dim>
  bool Operator<dim>::limit(Vector &u)
  {
    access->read(u, values);
    internal::Incidents incidents;
    kernels->limit(scheme->space, values, incidents);
    access->write(values, u);
    return dealii::Utilities::MPI::max(static_cast<int>(incidents.failed_place.has_value()),
                                       scheme->space.cells.communicator) == 0;
  }

  template <int dim>
  void Operator<dim>::end_step(Vector &u)
  {
    access->read(u, values);
    internal::Incidents incidents;
    kernels->end_step(scheme->space, values, incidents);
    access->write(values, u);
  }

  NOES_INSTANTIATE_CLASS(Operator);
} // namespace noes
