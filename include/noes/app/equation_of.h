#pragma once

#include <noes/app/detail/given_fields.h>
#include <noes/app/registry.h>
#include <noes/base/detail/entry_values.h>
#include <noes/laws/check_law.h>
#include <noes/scheme/detail/kernels/kernels.h>

#include <deal.II/base/parameter_handler.h>

#include <optional>

namespace noes
{
  /// The part of an Equation that follows from its law. `prepare()` must call `set_law()`.
  template <typename LawType>
  class EquationWithLaw : public Equation<LawType::dim>
  {
  public:
    const Physics &physics() const override { return law_physics.value(); }

    std::unique_ptr<Solver<LawType::dim>>
    make_solver(const SchemeSettings &settings, const Forcing<LawType::dim> &forcing) const override
    {
      Forcing<LawType::dim> with_fields = forcing;
      if (!with_fields.fields)
        with_fields.fields = field_function;
      return noes::make_solver(law.value(), settings, with_fields);
    }

    FieldFunction<LawType::dim> fields() const override { return field_function; }

    std::vector<std::string> field_variables() const override
    {
      std::vector<std::string> names = LawType::field_names();
      names.resize(field_function ? names.size() : 0);
      for (std::string &name : names)
      {
        name = internal::fold_name(name);
        std::replace(name.begin(), name.end(), ' ', '_');
      }
      return names;
    }

    std::shared_ptr<const internal::Kernels<LawType::dim>>
    make_kernels(const unsigned int degree) const override
    {
      return internal::make_kernels(law.value(), degree);
    }

    LawReport check(const std::vector<std::vector<double>> &states) const override
    {
      std::vector<typename LawType::template State<double>> arrays(states.size());
      for (std::size_t i = 0; i < states.size(); ++i)
        for (std::size_t m = 0; m < arrays[i].size(); ++m)
          arrays[i][m] = m < LawType::n_components || m < states[i].size() ? states[i].at(m) : 0.;
      return check_law(law.value(), arrays);
    }

  protected:
    void set_law(const LawType &new_law, const FieldFunction<LawType::dim> &new_fields = {})
    {
      field_function = new_fields;
      law.emplace(new_law);
      law_physics.emplace(new_law);
    }

  private:
    std::optional<LawType> law;
    std::optional<PhysicsOf<LawType>> law_physics;
    FieldFunction<LawType::dim> field_function;
  };

  /// The Equation of a law that declares its own parameters, in `LawType::add_parameters()`.
  template <typename LawType>
  class EquationOf : public EquationWithLaw<LawType>
  {
  public:
    void add_parameters(dealii::ParameterHandler &prm) override
    {
      parsed.add_parameters(prm);
      internal::add_field_entries(prm, LawType::field_names(), field_texts);
    }

    void prepare(const EquationContext &context) override
    {
      const std::vector<std::string> names = LawType::field_names();
      field_texts.resize(names.size());
      parsed.read_constants(context.constants);
      this->set_law(parsed, names.empty() ? FieldFunction<LawType::dim>()
                                          : internal::given_fields<LawType::dim>(
                                                names, field_texts, context.constants));
    }

  protected:
    LawType parsed;

  private:
    std::vector<std::string> field_texts;
  };
} // namespace noes
