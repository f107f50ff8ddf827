#include <noes/base/detail/entry_values.h>
#include <noes/laws/dynamic_viscosity.h>

#include <deal.II/base/parameter_handler.h>

namespace noes::internal
{
  namespace
  {
    /// The viscosity is tabulated far beyond any table of the user's.
    double nan_outside_data(const Expression &expression, const double temperature)
    try
    {
      return expression.value(&temperature);
    }
    catch (const InputError &)
    {
      return std::nan("");
    }
  } // namespace

  void Transport::add_parameters(dealii::ParameterHandler &prm, const bool with_heat)
  {
    viscosity_text = viscosity.is_constant() ? to_text(viscosity(1.)) : "";
    prandtl_text = to_text(prandtl);
    prm.add_parameter("Dynamic viscosity", viscosity_text, "A number, or an expression in T.");
    if (with_heat)
      prm.add_parameter("Prandtl number", prandtl_text,
                        "The viscosity times c_p, over the heat conductivity.");
  }

  void Transport::read_constants(const Constants &constants)
  {
    if (prandtl_text.empty() && viscosity_text.empty()) // the entries were never declared
      return;
    prandtl = entry_above(0., "Prandtl number", prandtl_text, constants);
    if (viscosity_text.empty() && !viscosity.is_constant())
      return;
    Constants others = constants;
    others.erase("T");
    const Expression expression = for_entry("Equation/Dynamic viscosity", [&]
                                            { return Expression(viscosity_text, {"T"}, others); });
    if (expression.uses("T") && others.size() < constants.size())
      throw InputError("Equation/Dynamic viscosity: T is the temperature here, so no constant may "
                       "have that name");
    if (expression.uses("T") && expression.n_components() == 1)
      viscosity = DynamicViscosity(
          [expression](const double t) { return nan_outside_data(expression, t); }, true);
    else
      viscosity = entry_above(0., "Dynamic viscosity", viscosity_text, constants, true);
  }
} // namespace noes::internal
