#pragma once

#include <noes/app/equation_of.h>
#include <noes/laws/mhd.h>
#include <noes/laws/navier_stokes.h>
#include <noes/laws/riemann.h>

namespace noes::internal
{
  /// Euler or MHD, with any terms. It has the entries of those that `LawType` lacks too.
  template <typename LawType>
  class GasEquation : public EquationOf<LawType>
  {
    static constexpr int dim = LawType::dim;
    static constexpr bool is_plasma = LawType::n_components > dim + 2,
                          is_viscous = has_diffusion<LawType>;
    using EquationOf<LawType>::parsed;

  public:
    GasEquation()
    {
      if constexpr (is_viscous && !is_plasma)
        part_of<NavierStokes<dim>>(parsed) = NavierStokes<dim>(Euler<dim>(), 1e-3);
    }

    void add_parameters(dealii::ParameterHandler &prm) override
    {
      prm.add_parameter("Gamma", gamma_text, "The ratio of specific heats, above 1.");
      const std::string finest = is_plasma ? "HLLD" : "HLLC";
      prm.add_parameter("Riemann solver", solver,
                        "The numerical flux. automatic is " + finest + ".",
                        dealii::Patterns::Selection("automatic|HLL|" + finest + "|Lax-Friedrichs"));
      prm.add_parameter("Gas constant", gas_constant, "R in the temperature T = p / (rho R).");
      if (!has_potential<LawType>)
        prm.add_parameter("Potential", unserved_potential,
                          "Gravity's potential in x, y, z, such as 9.81*y. Empty for none.");
      if (is_plasma && !is_viscous)
        unserved_transport.add_parameters(prm, true);
      EquationOf<LawType>::add_parameters(prm);
    }

    void prepare(const EquationContext &context) override
    {
      gamma = entry_above(1., "Gamma", gamma_text, context.constants);
      const double r = entry_above(0., "Gas constant", gas_constant, context.constants);
      const RiemannSolver flux = solver == "HLL"              ? RiemannSolver::hll
                                 : solver == "Lax-Friedrichs" ? RiemannSolver::lax_friedrichs
                                                              : RiemannSolver::automatic;
      if constexpr (is_plasma)
        part_of<MHD<dim>>(parsed) = MHD<dim>(gamma, r, flux);
      else
        part_of<Euler<dim>>(parsed) = Euler<dim>(gamma, flux, r);

      const std::string name = is_plasma ? "mhd" : is_viscous ? "navier-stokes" : "euler";
      if (!trim(unserved_potential).empty())
        ask_for_variant("Potential", name + "/gravity");
      unserved_transport.read_constants(context.constants);
      if (!unserved_transport.viscosity.is_constant() || unserved_transport.viscosity(1.) > 0.)
        ask_for_variant("Dynamic viscosity", name + "/viscosity");
      EquationOf<LawType>::prepare(context);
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
    std::string gamma_text = is_plasma ? "5/3" : "1.4", solver = "automatic", gas_constant = "1";
    std::string unserved_potential;
    Transport unserved_transport;
    double gamma = 0.;
  };
} // namespace noes::internal
