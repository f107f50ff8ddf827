#pragma once

#include "entries.h"

#include <noes/laws/euler.h>
#include <noes/laws/riemann.h>

namespace noes::internal
{
  template <int dim>
  class EulerEquation : public EquationWithLaw<Euler<dim>>
  {
  public:
    void add_parameters(dealii::ParameterHandler &prm) override
    {
      prm.add_parameter("Gamma", gamma_text, "The ratio of specific heats, above 1.");
      prm.add_parameter(
          "Riemann solver", solver,
          "The numerical flux. automatic is HLLC, with HLL on the faces across a shock's front.",
          dealii::Patterns::Selection("automatic|HLL|HLLC|Lax-Friedrichs"));
    }

    void prepare(const EquationContext &context) override
    {
      gamma = for_entry("Equation/Gamma",
                        [&] { return number_above(1., gamma_text, context.constants); });
      this->set_law(Euler<dim>(gamma, solver == "automatic" ? RiemannSolver::automatic
                                      : solver == "HLL"     ? RiemannSolver::hll
                                      : solver == "HLLC"    ? RiemannSolver::hllc
                                                            : RiemannSolver::lax_friedrichs));
    }

    RiemannSolution riemann_solution(const std::vector<double> &left,
                                     const std::vector<double> &right) const override
    {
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
    std::string gamma_text = "1.4", solver = "automatic";
    double gamma = 0.;
  };
} // namespace noes::internal
