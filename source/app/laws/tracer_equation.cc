#include <noes/app/registry.h>
#include <noes/base/detail/entry_values.h>
#include <noes/laws/detail/tracer_physics.h>
#include <noes/laws/detail/typed_system.h>

namespace noes
{
  namespace
  {
    template <int dim>
    class TracerEquation : public Equation<dim>
    {
    public:
      TracerEquation(std::shared_ptr<Equation<dim>> law, const std::string &list)
          : law(std::move(law)), list(list)
      {
      }

      void add_parameters(dealii::ParameterHandler &prm) override { law->add_parameters(prm); }

      void prepare(const EquationContext &context) override
      {
        if (law->needs_data_range())
          throw InputError("Equation/Tracers: a scalar law has no mass that could carry them.");
        law->prepare(context);
        internal::for_entry("Equation/Tracers", [&] { read_names(context.constants); });
      }

      const Physics &physics() const override { return *own_physics; }
      bool is_typed() const override { return law->is_typed(); }
      FieldFunction<dim> fields() const override { return law->fields(); }
      std::vector<std::string> field_variables() const override { return law->field_variables(); }

      std::unique_ptr<Solver<dim>> make_solver(const SchemeSettings &settings,
                                               const Forcing<dim> &forcing) const override
      {
        Forcing<dim> named = forcing;
        named.tracers.resize(names.size());
        for (std::size_t j = 0; j < names.size(); ++j)
          named.tracers[j].name = names[j];
        return law->make_solver(settings, named);
      }

      LawReport check(const std::vector<std::vector<double>> &states) const override
      {
        std::vector<std::vector<double>> own = states;
        for (std::vector<double> &u : own)
          u.erase(u.begin() + physics().first_tracer(), u.begin() + physics().n_components());
        return law->check(own);
      }

      /// The law's solutions give each side of the contact all that they don't know of its state.
      RiemannSolution riemann_solution(const std::vector<double> &left,
                                       const std::vector<double> &right) const override
      {
        return law->riemann_solution(left, right);
      }

    private:
      void read_names(const Constants &constants)
      {
        // Each has a component in every expression of a state.
        constexpr std::size_t max_tracers = 100;
        if (internal::split(list, ',').size() + internal::split(list, ';').size() > max_tracers + 1)
          throw InputError("the limit is " + std::to_string(max_tracers) + " tracers.");
        const Physics &own = law->physics();
        std::vector<std::string> taken = own.output_names(false);
        for (const auto &more : {own.conserved_names(), law->field_variables()})
          taken.insert(taken.end(), more.begin(), more.end());
        if (own.features().energy >= 0)
          taken.emplace_back("energy"); // for total_energy
        names = internal::read_new_names(list, taken, constants);
        own_physics = internal::with_tracers(own, names);
      }

      std::shared_ptr<Equation<dim>> law;
      std::string list;
      std::vector<std::string> names;
      std::unique_ptr<Physics> own_physics;
    };
  } // namespace

  template <int dim>
  std::shared_ptr<Equation<dim>> with_tracers(std::shared_ptr<Equation<dim>> law,
                                              const std::string &names)
  {
    return std::make_shared<TracerEquation<dim>>(std::move(law), names);
  }

  template std::shared_ptr<Equation<1>> with_tracers(std::shared_ptr<Equation<1>>,
                                                     const std::string &);
  template std::shared_ptr<Equation<2>> with_tracers(std::shared_ptr<Equation<2>>,
                                                     const std::string &);
  template std::shared_ptr<Equation<3>> with_tracers(std::shared_ptr<Equation<3>>,
                                                     const std::string &);
} // namespace noes
