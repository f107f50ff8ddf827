#pragma once

#include <noes/app/detail/equations/scalar.h>
#include <noes/laws/detail/separated_flux.h>
#include <noes/laws/scalar_in_space.h>

namespace noes::internal
{
  template <typename LawType>
  class ScalarInSpaceEquation : public ScalarEntries<LawType>
  {
    static constexpr int dim = LawType::dim;

  public:
    void prepare(const EquationContext &context) override
    {
      const std::vector<FluxInSpace> fluxes =
          for_entry("Equation/Flux", [&] { return parse_fluxes(context.constants); });
      const ScalarFunction entropy = this->entropy(context.constants);
      if (context.places.empty())
        throw InputError("Equation/Flux: a flux in x, y, z needs points of the mesh.");
      const Interval range = range_of_solution(fluxes, context);

      const auto fit = [&]
      {
        std::vector<SeparatedFlux> separated;
        std::array<std::vector<ScalarFunction>, dim> factors;
        for (int d = 0; d < dim; ++d)
          factors[d] =
              separated.emplace_back(fluxes[d], range, context.places, n_flux_terms(dim)).factors();
        const auto fields = [separated](const dealii::Point<dim> &point, double *weights)
        {
          Place x = {};
          for (int d = 0; d < dim; ++d)
            x[d] = point[d];
          for (int d = 0; d < dim; ++d)
            for_entry("Equation/Flux",
                      [&] { separated[d].weights(x, weights + d * n_flux_terms(dim)); });
        };
        this->set_law(ScalarInSpace<dim>(factors, entropy, range, context.data_range.width()),
                      fields);
      };
      this->fit_on(range, fit);
    }

  private:
    std::vector<FluxInSpace> parse_fluxes(const Constants &constants) const
    {
      std::vector<std::string> variables = {"u", "x", "y", "z"};
      variables.resize(1 + dim);
      const Expression expression =
          with_components(dim, Expression(this->flux_text, variables, constants));
      std::vector<FluxInSpace> fluxes;
      for (unsigned int d = 0; d < dim; ++d)
        fluxes.emplace_back(
            [expression, d](const double u, const Place &x) {
              return expression.value(std::array{u, x[0], x[1], x[2]}.data(), d);
            });
      return fluxes;
    }

    /// A flux that squeezes can pile u up, but not past a value at which it vanishes everywhere.
    static Interval range_of_solution(const std::vector<FluxInSpace> &fluxes,
                                      const EquationContext &context)
    {
      const Interval &data = context.data_range;
      if (context.range_is_given ||
          (data.width() > 0. && is_divergence_free(fluxes, data, context.places)))
        return data;

      const auto is_barrier = [&](const double u)
      {
        for (const FluxInSpace &flux : fluxes)
          for (const Place &x : context.places)
            if (flux(u, x) != 0.)
              return false;
        return true;
      };
      constexpr double most_growth = 10.;
      const double size = std::max(-data.lower, data.upper);
      Interval range = data.widened(most_growth * (size > 0. ? size : 1.));
      for (const double u : {0., 1.})
        if (u <= data.lower && is_barrier(u))
          range.lower = u;
        else if (u >= data.upper && u < range.upper && is_barrier(u))
          range.upper = u;
      return range;
    }
  };
} // namespace noes::internal
