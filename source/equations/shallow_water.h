#pragma once

#include "entries.h"

#include <noes/laws/riemann.h>
#include <noes/laws/shallow_water.h>

namespace noes::internal
{
  template <int dim>
  class ShallowWaterEquation : public EquationWithLaw<ShallowWater<dim>>
  {
  public:
    void add_parameters(dealii::ParameterHandler &prm) override
    {
      prm.add_parameter("Gravity", gravity_text, "The acceleration g, above 0.");
    }

    void prepare(const EquationContext &context) override
    {
      gravity = for_entry("Equation/Gravity",
                          [&] { return number_above(0., gravity_text, context.constants); });
      this->set_law(ShallowWater<dim>(gravity));
    }

    RiemannSolution riemann_solution(const std::vector<double> &left,
                                     const std::vector<double> &right) const override
    {
      const ShallowWaterRiemannSolution solution(gravity, {left[0], left[1]}, {right[0], right[1]});
      return [=](const double speed)
      {
        const auto [h, u] = solution(speed);
        std::vector<double> state = speed < solution.contact_speed() ? left : right;
        state[0] = h;
        state[1] = u;
        return state;
      };
    }

  private:
    std::string gravity_text = "9.81";
    double gravity = 0.;
  };
} // namespace noes::internal
