#pragma once

#include <noes/app/equation_of.h>
#include <noes/laws/characteristics.h>
#include <noes/laws/riemann.h>
#include <noes/laws/scalar.h>

namespace noes::internal
{
  inline Expression with_components(const unsigned int count, Expression expression)
  {
    if (expression.n_components() != count)
      throw InputError("it needs " + std::to_string(count) +
                       (count == 1 ? " component" : " components, separated by ';'") +
                       ", but has " + std::to_string(expression.n_components()));
    return expression;
  }

  /// `count` functions of u.
  inline std::vector<ScalarFunction>
  functions_of_u(const std::string &text, const unsigned int count, const Constants &constants)
  {
    const Expression expression = with_components(count, Expression(text, {"u"}, constants));
    std::vector<ScalarFunction> functions;
    for (unsigned int i = 0; i < count; ++i)
      functions.emplace_back([expression, i](const double u) { return expression.value(&u, i); });
    return functions;
  }

  /// What the scalar law and its variant share.
  template <typename LawType>
  class ScalarEntries : public EquationWithLaw<LawType>
  {
  public:
    void add_parameters(dealii::ParameterHandler &prm) override
    {
      prm.add_parameter(
          "Flux", flux_text,
          "The flux in each direction, as expressions in u and x, y, z, separated by ';'.");
      prm.add_parameter("Entropy", entropy_text,
                        "An expression in u that is convex on the range of the data.");
    }

    bool needs_data_range() const override { return true; }

  protected:
    ScalarFunction entropy(const Constants &constants) const
    {
      return for_entry("Equation/Entropy",
                       [&] { return functions_of_u(entropy_text, 1, constants)[0]; });
    }

    /// Calls `fit`, and names the entry that an error from it is about.
    template <typename Fit>
    static void fit_on(const Interval &range, const Fit &fit)
    try
    {
      fit();
    }
    catch (const InputError &error)
    {
      const std::string cause = error.what();
      const std::string entry = cause.rfind("the entropy", 0) == 0 ? "Entropy"
                                : cause.rfind("the flux", 0) == 0  ? "Flux"
                                                                   : "Range";
      throw InputError("Equation/" + entry + ": " + cause + " (u ranges from " +
                       to_text(range.lower, 6) + " to " + to_text(range.upper, 6) + ")");
    }

    std::string flux_text = join(std::vector<std::string>(LawType::dim, "u^2 / 2"), "; ");
    std::string entropy_text = "u^2 / 2";
  };

  template <typename LawType>
  class ScalarEquation : public ScalarEntries<LawType>
  {
    static constexpr int dim = LawType::dim;

  public:
    void prepare(const EquationContext &context) override
    {
      range = context.data_range;
      const auto fluxes = for_entry(
          "Equation/Flux", [&] { return functions_of_u(this->flux_text, dim, context.constants); });
      std::copy(fluxes.begin(), fluxes.end(), flux.begin());
      const ScalarFunction entropy = this->entropy(context.constants);
      this->fit_on(range, [&] { this->set_law(Scalar<dim>(flux, entropy, range)); });
    }

    RiemannSolution riemann_solution(const std::vector<double> &left,
                                     const std::vector<double> &right) const override
    {
      return [solution = scalar_riemann_solution(flux[0], left[0], right[0])](const double speed)
      { return std::vector<double>{solution(speed)}; };
    }

    typename Equation<dim>::ScalarSolution
    characteristic_solution(const typename Equation<dim>::InitialData &initial) const override
    {
      const auto initial_at = [initial](const std::array<double, dim> &x)
      {
        dealii::Point<dim> point;
        for (int d = 0; d < dim; ++d)
          point[d] = x[d];
        return initial(point);
      };
      return [solution = noes::characteristic_solution<dim>(flux, initial_at, range)](
                 const dealii::Point<dim> &point, const double time)
      {
        std::array<double, dim> x;
        for (int d = 0; d < dim; ++d)
          x[d] = point[d];
        return solution(x, time);
      };
    }

  private:
    std::array<ScalarFunction, dim> flux;
    Interval range;
  };
} // namespace noes::internal
