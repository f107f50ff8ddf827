#include "built_in_equations.h"

#include <noes/app/equation_of.h>
#include <noes/base/errors.h>
#include <noes/base/expression.h>
#include <noes/base/text.h>
#include <noes/laws/characteristics.h>
#include <noes/laws/euler.h>
#include <noes/laws/riemann.h>
#include <noes/laws/scalar.h>
#include <noes/laws/shallow_water.h>

#include <deal.II/base/parameter_handler.h>

namespace noes::internal
{
  namespace
  {
    /// The result of `read`, whose InputError is made to name the entry.
    template <typename Read>
    auto in_entry(const std::string &entry, const Read &read)
    {
      try
      {
        return read();
      }
      catch (const InputError &error)
      {
        throw InputError("Equation/" + entry + ": " + error.what());
      }
    }

    double number_above(const double bound, const std::string &text, const Constants &constants)
    {
      const double value = evaluate_constant(text, constants);
      if (!(value > bound))
        throw InputError("it must be above " + to_text(bound) + ", but is " + to_text(value));
      return value;
    }

    /// `count` functions of u.
    std::vector<ScalarFunction> functions_of_u(const std::string &text, const unsigned int count,
                                               const Constants &constants)
    {
      const Expression expression(text, {"u"}, constants);
      if (expression.n_components() != count)
        throw InputError("it needs " + std::to_string(count) +
                         (count == 1 ? " component" : " components, separated by ';'") +
                         ", but has " + std::to_string(expression.n_components()));
      std::vector<ScalarFunction> functions;
      for (unsigned int i = 0; i < count; ++i)
        functions.emplace_back([expression, i](const double u) { return expression.value(&u, i); });
      return functions;
    }

    template <int dim>
    class EulerEquation : public EquationWithLaw<Euler<dim>>
    {
    public:
      void add_parameters(dealii::ParameterHandler &prm) override
      {
        prm.add_parameter("Gamma", gamma_text, "The ratio of specific heats, above 1.");
        prm.add_parameter("Riemann solver", solver, "The numerical flux.",
                          dealii::Patterns::Selection("HLL|HLLC|Lax-Friedrichs"));
      }

      void prepare(const EquationContext &context) override
      {
        gamma = in_entry("Gamma", [&] { return number_above(1., gamma_text, context.constants); });
        this->set_law(Euler<dim>(gamma, solver == "HLL"    ? RiemannSolver::hll
                                        : solver == "HLLC" ? RiemannSolver::hllc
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
      std::string gamma_text = "1.4", solver = "HLL";
      double gamma = 0.;
    };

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
        gravity =
            in_entry("Gravity", [&] { return number_above(0., gravity_text, context.constants); });
        this->set_law(ShallowWater<dim>(gravity));
      }

      RiemannSolution riemann_solution(const std::vector<double> &left,
                                       const std::vector<double> &right) const override
      {
        const ShallowWaterRiemannSolution solution(gravity, {left[0], left[1]},
                                                   {right[0], right[1]});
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

    template <int dim>
    class ScalarEquation : public EquationWithLaw<Scalar<dim>>
    {
    public:
      void add_parameters(dealii::ParameterHandler &prm) override
      {
        prm.add_parameter("Flux", flux_text,
                          "The flux in each direction, as expressions in u separated by ';'.");
        prm.add_parameter("Entropy", entropy_text,
                          "An expression in u that is convex on the range of the data.");
      }

      bool needs_data_range() const override { return true; }

      void prepare(const EquationContext &context) override
      {
        const Constants &constants = context.constants;
        range = context.data_range;
        const auto fluxes =
            in_entry("Flux", [&] { return functions_of_u(flux_text, dim, constants); });
        const auto entropy =
            in_entry("Entropy", [&] { return functions_of_u(entropy_text, 1, constants); });
        std::copy(fluxes.begin(), fluxes.end(), flux.begin());
        try
        {
          this->set_law(Scalar<dim>(flux, entropy[0], range));
        }
        catch (const InputError &error)
        {
          // Each message of Scalar begins with what it is about.
          const std::string cause = error.what();
          const std::string entry = cause.rfind("the entropy", 0) == 0 ? "Entropy"
                                    : cause.rfind("the flux", 0) == 0  ? "Flux"
                                                                       : "Range";
          throw InputError("Equation/" + entry + ": " + cause + " (u ranges from " +
                           to_text(range.lower, 6) + " to " + to_text(range.upper, 6) + ")");
        }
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
      std::string flux_text = join(std::vector<std::string>(dim, "u^2 / 2"), "; ");
      std::string entropy_text = "u^2 / 2";
      std::array<ScalarFunction, dim> flux;
      Interval range;
    };
  } // namespace

  template <int dim>
  std::map<std::string, EquationFactory<dim>> built_in_equations()
  {
    std::map<std::string, EquationFactory<dim>> table;
    table["euler"] = [] { return std::make_unique<EulerEquation<dim>>(); };
    table["scalar"] = [] { return std::make_unique<ScalarEquation<dim>>(); };
    if constexpr (dim < 3)
      table["shallow water"] = [] { return std::make_unique<ShallowWaterEquation<dim>>(); };
    return table;
  }

#if NOES_WITH_1D
  template std::map<std::string, EquationFactory<1>> built_in_equations<1>();
#endif
#if NOES_WITH_2D
  template std::map<std::string, EquationFactory<2>> built_in_equations<2>();
#endif
#if NOES_WITH_3D
  template std::map<std::string, EquationFactory<3>> built_in_equations<3>();
#endif
} // namespace noes::internal
