#pragma once

#include <noes/app/registry.h>
#include <noes/laws/check_law.h>
#include <noes/scheme/kernels/kernels.h>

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
      return noes::make_solver(law.value(), settings, forcing);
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
        for (int m = 0; m < LawType::n_components; ++m)
          arrays[i][m] = states[i].at(m);
      return check_law(law.value(), arrays);
    }

  protected:
    void set_law(const LawType &new_law)
    {
      law.emplace(new_law);
      law_physics.emplace(new_law);
    }

  private:
    std::optional<LawType> law;
    std::optional<PhysicsOf<LawType>> law_physics;
  };

  /// The Equation of a law that declares its own parameters, in `LawType::add_parameters()`.
  template <typename LawType>
  class EquationOf : public EquationWithLaw<LawType>
  {
  public:
    void add_parameters(dealii::ParameterHandler &prm) override { parsed.add_parameters(prm); }
    void prepare(const EquationContext & /*context*/) override { this->set_law(parsed); }

  private:
    LawType parsed;
  };
} // namespace noes
