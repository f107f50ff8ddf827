#include <noes/app/problem.h>
#include <noes/app/shock_capturing.h>
#include <noes/base/detail/text.h>
#include <noes/scheme/detail/integrator.h>
#include <noes/scheme/detail/layout/vector_access.h>
#include <noes/scheme/detail/point_guard.h>

namespace noes
{
  using namespace internal;

  namespace
  {
    template <int dim>
    std::shared_ptr<const Kernels<dim>> kernels_for(const NamedLaw &law,
                                                    const dealii::DoFHandler<dim> &dof_handler,
                                                    const SchemeSettings &settings)
    {
      ParameterFile file;
      file.set("Equation/Name = " + law.name);
      for (const auto &[name, value] : law.entries)
        file.set("Equation/" + name + " = " +
                 (value.index() == 0 ? to_text(std::get<0>(value)) : std::get<1>(value)));

      const unsigned int degree = dof_handler.get_fe().degree;
      auto kernels = read_law<dim>(file)->make_kernels(degree);
      if (!kernels)
        throw InputError("the law " + quote(law.name) + " must be an EquationWithLaw");
      VectorAccess<dim>::require_element(dof_handler, degree, kernels->physics().n_components());
      require_plain(kernels->physics(), settings);
      return kernels;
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
        : kernels(kernels_for(law, dof_handler, given)),
          settings(with_degree(given, dof_handler.get_fe().degree)),
          integrator(*kernels, {mapping, dof_handler.get_triangulation()}, settings, forcing, 0.),
          access(dof_handler, space().cells), guard(*kernels, space(), rules)
    {
      require_enough_points(rules, settings.degree);
      space().has_foreign_boundaries = true;
    }

    Workspace<dim> &space() { return integrator.scheme.space; }

    void start(const Vector &u, const double time)
    {
      access.read(u, integrator.solution());
      integrator.limit();
      integrator.start(time, true);
    }

    double step(Vector &u, const double time, const double largest, const Rate &rate)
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
        guard.apply(values);
        access.write(values, stage);
        rate(stage_time, stage, stage_rate);
        access.read(stage_rate, rates);
      };
      start(u, time);
      const double dt = integrator.step(HUGE_VAL, largest, foreign).dt;
      guard.apply(integrator.solution());
      access.write(integrator.solution(), u);
      return dt;
    }

    void add_viscosity(const Vector &u, Vector &rate)
    {
      if (!own_rate)
        space().allocate(own_rate.emplace());
      access.read(u, integrator.solution());
      access.read(rate, *own_rate);
      integrator.start(0., true);
      if (settings.viscosity == Viscosity::automatic)
        for (CellRecord &record : space().records)
          record.damping.strength =
              min(record.damping.strength, explicit_cap / settings.degree * record.speed);

      Incidents incidents;
      kernels->evaluate(space(), 0., integrator.solution(), true, *own_rate, incidents);
      kernels->add_damping_rate(space(), integrator.solution(), *own_rate);
      access.write(*own_rate, rate);
    }

    std::shared_ptr<const Kernels<dim>> kernels;
    SchemeSettings settings;
    Forcing<dim> forcing;
    Integrator<dim> integrator;
    VectorAccess<dim> access;
    PointGuard<dim> guard;
    Vector stage, stage_rate;
    std::optional<Field> own_rate;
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
  void ShockCapturing<dim>::add_viscosity(const Vector &u, Vector &rate)
  {
    implementation->add_viscosity(u, rate);
  }

  template <int dim>
  void ShockCapturing<dim>::limit(Vector &u)
  {
    implementation->start(u, 0.);
    implementation->guard.apply(implementation->integrator.solution());
    implementation->access.write(implementation->integrator.solution(), u);
  }

  template <int dim>
  std::vector<double> ShockCapturing<dim>::jump_indicators(const Vector &u)
  {
    implementation->start(u, 0.);
    const Discretization<dim> &scheme = implementation->integrator.scheme;
    std::vector<double> indicators(scheme.mesh.triangulation.n_active_cells());
    for (const auto &cell : scheme.mesh.triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        indicators[cell->active_cell_index()] = scheme.report(cell).jump_indicator;
    return indicators;
  }

  NOES_INSTANTIATE_CLASS(ShockCapturing);
} // namespace noes
