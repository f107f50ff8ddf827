#pragma once

#include "entries.h"

#include <noes/laws/navier_stokes.h>
#include <noes/laws/riemann.h>

namespace noes::internal
{
  /// Euler or Navier-Stokes, with or without gravity.
  template <typename LawType>
  class GasEquation : public EquationWithLaw<LawType>
  {
    static constexpr int dim = LawType::dim;
    static constexpr bool is_viscous = has_diffusion<LawType>;

  public:
    void add_parameters(dealii::ParameterHandler &prm) override
    {
      prm.add_parameter("Gamma", gamma_text, "The ratio of specific heats, above 1.");
      prm.add_parameter(
          "Riemann solver", solver,
          "The numerical flux. automatic is HLLC, with HLL on the faces across a shock's front.",
          dealii::Patterns::Selection("automatic|HLL|HLLC|Lax-Friedrichs"));
      prm.add_parameter("Gas constant", gas_constant, "R in the temperature T = p / (rho R).");
      prm.add_parameter("Potential", potential,
                        "Gravity's potential in x, y, z, such as 9.81*y. Empty for none.");
      if (!is_viscous)
        return;
      prm.add_parameter("Dynamic viscosity", viscosity_text, "A number, or an expression in T.");
      prm.add_parameter("Prandtl number", prandtl,
                        "The viscosity times c_p, over the heat conductivity.");
    }

    void prepare(const EquationContext &context) override
    {
      gamma = entry_above(1., "Gamma", gamma_text, context);
      const Euler<dim> gas(gamma,
                           solver == "automatic" ? RiemannSolver::automatic
                           : solver == "HLL"     ? RiemannSolver::hll
                           : solver == "HLLC"    ? RiemannSolver::hllc
                                                 : RiemannSolver::lax_friedrichs,
                           entry_above(0., "Gas constant", gas_constant, context));
      FieldFunction<dim> field;
      if (LawType::n_fields > 0)
        field = given_fields<dim>({"Potential"}, {potential}, context.constants);
      else if (!trim(potential).empty())
        ask_for_variant("Potential", is_viscous ? "navier-stokes/gravity" : "euler/gravity");

      if constexpr (is_viscous)
        this->set_law(
            LawType(NavierStokes<dim>(
                gas, for_entry("Equation/Dynamic viscosity", [&] { return viscosity(context); }),
                entry_above(0., "Prandtl number", prandtl, context))),
            field);
      else
        this->set_law(LawType(gas), field);
    }

    RiemannSolution riemann_solution(const std::vector<double> &left,
                                     const std::vector<double> &right) const override
    {
      if (LawType::n_fields > 0)
        return {};
      const EulerRiemannSolution solution(gamma, {left[0], left[1], left[dim + 1]},
                                          {right[0], right[1], right[dim + 1]});
      return [=](const double speed)
      {
        const auto [rho, u, p] = solution(speed);
        std::vector<double> state = speed < solution.contact_speed() ? left : right;
        state[0] = rho;
        state[1] = u;
        state[dim + 1] = p;
        return state;
      };
    }

  private:
    DynamicViscosity viscosity(const EquationContext &context) const
    {
      if (context.constants.count("T") > 0)
      {
        Constants others = context.constants;
        others.erase("T");
        if (Expression(viscosity_text, {"T"}, others).uses("T"))
          throw InputError("T is the temperature here, so no constant may have that name");
      }
      else if (const Expression expression(viscosity_text, {"T"}, context.constants);
               expression.uses("T") && expression.n_components() == 1)
        return DynamicViscosity([expression](const double t) { return expression.value(&t); },
                                true);
      return number_from(0., viscosity_text, context.constants);
    }

    std::string gamma_text = "1.4", solver = "automatic", gas_constant = "1", potential;
    std::string viscosity_text = "1e-3", prandtl = "0.72";
    double gamma = 0.;
  };
} // namespace noes::internal
