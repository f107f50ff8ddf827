#pragma once

#include <noes/app/equation_of.h>
#include <noes/laws/riemann.h>
#include <noes/laws/shallow_water_over_bottom.h>

namespace noes::internal
{
  /// Shallow water over a flat bottom that is never dry, or over any.
  template <typename LawType>
  class WaterEquation : public EquationWithLaw<LawType>
  {
    static constexpr int dim = LawType::dim;
    static constexpr bool is_rough = LawType::n_fields > 2;

  public:
    void add_parameters(dealii::ParameterHandler &prm) override
    {
      prm.add_parameter("Gravity", gravity_text, "The acceleration g, above 0.");
      prm.add_parameter("Bottom", bottom,
                        "Its height in x, y. The expressions of the data can use it as bottom. "
                        "Empty for a flat one.");
      prm.add_parameter(
          "Bottom file", bottom_file,
          "A GeoTIFF or an ESRI ASCII grid of heights that covers the mesh, in place of Bottom.",
          dealii::Patterns::FileName());
      prm.add_parameter("Manning", manning_text,
                        "The coefficient n of the bottom's friction, in x, y.");
      prm.add_parameter("Dry depth", dry_depth, "Water that is shallower than this stands still.");
    }

    void prepare(const EquationContext &context) override
    {
      gravity = entry_above(0., "Gravity", gravity_text, context.constants);
      const double manning =
          is_rough ? 0. : entry_above(0., "Manning", manning_text, context.constants, true);
      FieldFunction<dim> field;
      if (!bottom_file.empty() && !trim(bottom).empty())
        throw InputError(
            "Equation/Bottom file: Equation/Bottom is set too; give only one of them.");
      if (!bottom_file.empty())
        field = gridded_field<dim>("Equation/Bottom file", bottom_file);
      else if (!trim(bottom).empty())
        field = given_fields<dim>({"Bottom"}, {bottom}, context.constants);
      is_ideal = !field && manning == 0. && !is_rough;

      if constexpr (LawType::n_fields > 0)
        this->set_law(
            LawType({gravity, manning, entry_above(0., "Dry depth", dry_depth, context.constants),
                     static_cast<bool>(field)}),
            is_rough ? with_roughness<dim>(field, manning_text, context.constants) : field);
      else if (is_ideal)
        this->set_law(LawType(gravity));
      else
        ask_for_variant(field ? "Bottom" : "Manning", "shallow water/bottom");
    }

    RiemannSolution riemann_solution(const std::vector<double> &left,
                                     const std::vector<double> &right) const override
    {
      if (!is_ideal)
        return {};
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
    std::string gravity_text = "9.81", bottom, bottom_file, manning_text = "0", dry_depth = "1e-10";
    double gravity = 0.;
    bool is_ideal = true; ///< flat, and without friction
  };
} // namespace noes::internal
