#include <noes/app/problem.h>
#include <noes/app/shock_capturing.h>
#include <noes/base/detail/text.h>
#include <noes/scheme/detail/integrator.h>
#include <noes/scheme/detail/layout/vector_access.h>
#include <noes/scheme/detail/point_guard.h>
#include <noes/scheme/detail/siblings.h>

namespace noes
{
  using namespace internal;

  namespace
  {
    constexpr const char *about_positivity =
        ". Only your operator changes a cell's mean, so its flux, a boundary or a source loses "
        "positivity there. Lax-Friedrichs with the full wave speed keeps it";

    template <int dim>
    std::shared_ptr<Equation<dim>> equation_for(const NamedLaw &law)
    {
      ParameterFile file;
      file.set("Equation/Name = " + law.name);
      for (const auto &[name, value] : law.entries)
        file.set("Equation/" + name + " = " +
                 (value.index() == 0 ? to_text(std::get<0>(value)) : std::get<1>(value)));
      return read_law<dim>(file);
    }

    void require_enough_points(const std::vector<dealii::Quadrature<1>> &rules,
                               const unsigned int degree)
    {
      if (std::none_of(rules.begin(), rules.end(),
                       [&](const auto &rule) { return rule.size() > degree; }))
        throw InputError("at degree " + std::to_string(degree) + ", the quadrature needs " +
                         std::to_string(degree + 1) + " points a direction or more");
    }

    SchemeSettings with_degree(SchemeSettings settings, const unsigned int degree)
    {
      settings.degree = degree;
      return settings;
    }
  } // namespace

  template <int dim>
  class ShockCapturing<dim>::Implementation
  {
  public:
    Implementation(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
                   const std::vector<dealii::Quadrature<1>> &rules, const NamedLaw &law,
                   const SchemeSettings &given)
        : equation(equation_for<dim>(law)),
          settings(with_degree(given, dof_handler.get_fe().degree)),
          kernels(equation->make_kernels(settings.degree)), rules(rules)
    {
      if (!kernels)
        throw InputError("the law " + quote(law.name) + " must be an EquationWithLaw");
      require_operator_can_serve(settings);
      forcing.fields = equation->fields();
      attach(mapping, dof_handler);
      require_enough_points(rules, settings.degree);
    }

    void attach(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler)
    {
      VectorAccess<dim>::require_element(dof_handler, settings.degree,
                                         kernels->physics().n_components());
      integrator.emplace(*kernels, MappedMesh<dim>{mapping, dof_handler.get_triangulation()},
                         settings, forcing, 0.);
      space().has_foreign_boundaries = true;
      access.emplace(dof_handler, space().cells, space().width);
      guard.emplace(*kernels, space(), rules);
      own_rate.reset();
      if (fields.second != nullptr)
        set_fields(*fields.first, *fields.second);
    }

    void set_fields(const dealii::DoFHandler<dim> &dof_handler, const Vector &vector)
    {
      const auto of_fields = VectorAccess<dim>::of_fields(dof_handler, space());
      for (Field *states : integrator->states())
        of_fields.read(vector, *states);
      fields = {&dof_handler, &vector};
    }

    Workspace<dim> &space() { return integrator->scheme.space; }

    /// Limits and measures the integrator's solution.
    void start(const double time)
    {
      try
      {
        integrator->limit();
      }
      catch (const InputError &error)
      {
        throw InputError(error.what() +
                         std::string(", in the mean. If a stage has led there, then the step is "
                                     "too long, or your flux loses positivity"));
      }
      integrator->start(time, true);
    }

    void start(const Vector &u, const double time)
    {
      access->read(u, integrator->solution());
      start(time);
    }

    void give_back(Vector &u)
    {
      guard->apply(integrator->solution());
      access->write(integrator->solution(), u);
    }

    double step(Vector &u, const double time, const double largest, const Rate &rate)
    try
    {
      if (!(largest > 0.))
        throw InputError("the largest step must be positive");
      if (!stage.partitioners_are_globally_compatible(*u.get_partitioner()))
      {
        stage.reinit(u);
        stage_rate.reinit(u);
      }
      const auto foreign = [&](const double stage_time, Field &values, Field &rates)
      {
        guard->apply(values);
        access->write(values, stage);
        rate(stage_time, stage, stage_rate);
        access->read(stage_rate, rates);
      };
      start(u, time);
      const double dt = integrator->step(HUGE_VAL, largest, foreign).dt;
      now = time + dt;
      give_back(u);
      return dt;
    }
    catch (const StepFailure &failure)
    {
      throw RunError(failure.what() + std::string(about_positivity));
    }

    /// Leaves `rate` with the entropy term in `own_rate`, and the capped jump term in the records.
    void find_explicit_viscosity(const Vector &u, const Vector &rate)
    {
      if (!own_rate)
        space().allocate(own_rate.emplace());
      access->read(u, integrator->solution());
      access->read(rate, *own_rate);
      integrator->start(now, true);
      if (settings.viscosity != Viscosity::published)
        for (CellRecord &record : space().records)
          record.jump_strength = record.damping.strength =
              min(record.damping.strength, explicit_cap / settings.degree * record.speed);

      Incidents incidents;
      kernels->evaluate(space(), now, integrator->solution(), true, *own_rate, incidents);
    }

    /// By active cell index.
    std::vector<double> reported(double CellReport::*const figure) const
    {
      const Discretization<dim> &scheme = integrator->scheme;
      std::vector<double> figures(scheme.mesh.triangulation.n_active_cells());
      for (const auto &cell : scheme.mesh.triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          figures[cell->active_cell_index()] = scheme.report(cell).*figure;
      return figures;
    }

    std::shared_ptr<Equation<dim>> equation;
    SchemeSettings settings;
    std::shared_ptr<const Kernels<dim>> kernels;
    std::vector<dealii::Quadrature<1>> rules;
    Forcing<dim> forcing;
    std::pair<const dealii::DoFHandler<dim> *, const Vector *> fields = {};
    double now = 0.; ///< the end of the last step

    // For the present mesh.
    std::optional<Integrator<dim>> integrator;
    std::optional<VectorAccess<dim>> access;
    std::optional<PointGuard<dim>> guard;
    std::optional<Field> own_rate;
    Vector stage, stage_rate;
  };

  template <int dim>
  ShockCapturing<dim>::ShockCapturing(const dealii::Mapping<dim> &mapping,
                                      const dealii::DoFHandler<dim> &dof_handler,
                                      const std::vector<dealii::Quadrature<1>> &quadratures,
                                      const NamedLaw &law, const SchemeSettings &settings)
  {
    if (dof_handler.get_fe_collection().size() == 0)
      throw InputError("the DoFHandler has no element yet");
    implementation =
        std::make_unique<Implementation>(mapping, dof_handler, quadratures, law, settings);
  }

  template <int dim>
  ShockCapturing<dim>::~ShockCapturing() = default;

  template <int dim>
  double ShockCapturing<dim>::step(Vector &u, const double time, const double largest,
                                   const Rate &rate)
  {
    return implementation->step(u, time, largest, rate);
  }

  template <int dim>
  void ShockCapturing<dim>::reinit(const dealii::Mapping<dim> &mapping,
                                   const dealii::DoFHandler<dim> &dof_handler, Vector &u)
  {
    Implementation &own = *implementation;
    own.attach(mapping, dof_handler);
    own.access->read(u, own.integrator->solution());
    limit_siblings(own.integrator->scheme, own.integrator->solution());
    own.start(own.now);
    own.give_back(u);
  }

  template <int dim>
  void ShockCapturing<dim>::set_fields(const dealii::DoFHandler<dim> &dof_handler,
                                       const Vector &fields)
  {
    implementation->set_fields(dof_handler, fields);
  }

  template <int dim>
  void ShockCapturing<dim>::set_strength(const CellFunction<dim> &strength)
  {
    implementation->forcing.strength = strength;
    implementation->space().records.assign(implementation->space().cells.size(), {});
  }

  template <int dim>
  void ShockCapturing<dim>::add_viscosity(const Vector &u, Vector &rate)
  {
    Implementation &own = *implementation;
    own.find_explicit_viscosity(u, rate);
    own.kernels->add_damping_rate(own.space(), own.integrator->solution(), *own.own_rate);
    own.access->write(*own.own_rate, rate);
  }

  template <int dim>
  auto ShockCapturing<dim>::viscosities(const Vector &u, const Vector &rate) -> Viscosities
  {
    implementation->find_explicit_viscosity(u, rate);
    return {implementation->reported(&CellReport::jump_viscosity),
            implementation->reported(&CellReport::entropy_viscosity)};
  }

  template <int dim>
  void ShockCapturing<dim>::limit(Vector &u)
  {
    implementation->start(u, implementation->now);
    implementation->give_back(u);
  }

  template <int dim>
  std::vector<double> ShockCapturing<dim>::jump_indicators(const Vector &u)
  {
    implementation->start(u, implementation->now);
    return implementation->reported(&CellReport::jump_indicator);
  }

  template <int dim>
  std::vector<double> ShockCapturing<dim>::measure_cells(const Vector &u,
                                                         const CellFunction<dim> &function)
  {
    Implementation &own = *implementation;
    own.start(u, own.now);
    return own.integrator->scheme.measure_cells(own.integrator->solution(), own.now, function);
  }

  NOES_INSTANTIATE_CLASS(ShockCapturing);
} // namespace noes
