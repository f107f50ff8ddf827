#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/laws/detail/separated_flux.h>

#include <numeric>

namespace noes::internal
{
  namespace
  {
    /// What is left of the flux, over its size, when the products count as equal to it.
    constexpr double separation_tolerance = 1e-9;

    /// The golden section is a value of u that no formula singles out.
    double generic_value(const Interval &range)
    {
      return range.lower + 0.6180339887 * range.width();
    }

    std::string place_text(const Place &x)
    {
      return "(" + to_text(x[0], 6) + ", " + to_text(x[1], 6) + ", " + to_text(x[2], 6) + ")";
    }

    double finite_flux(const FluxInSpace &flux, const double u, const Place &x)
    {
      const double value = flux(u, x);
      if (!std::isfinite(value))
        throw InputError("the flux is not finite for u = " + to_text(u, 6) + " at " +
                         place_text(x));
      return value;
    }
  } // namespace

  SeparatedFlux::SeparatedFlux(const FluxInSpace &flux, const Interval &range,
                               const std::vector<Place> &places, const unsigned int most_terms)
      : flux(flux), probe(generic_value(range))
  {
    constexpr std::size_t n_values = 33;
    const auto value = [&](const std::size_t i)
    { return range.lower + range.width() * static_cast<double>(i) / (n_values - 1); };
    std::vector<double> rest(places.size() * n_values);
    for (std::size_t i = 0; i < rest.size(); ++i)
      rest[i] = finite_flux(flux, value(i % n_values), places[i / n_values]);

    for (;;)
    {
      const std::size_t largest =
          std::max_element(rest.begin(), rest.end(),
                           [](const double a, const double b) { return abs(a) < abs(b); }) -
          rest.begin();
      size = max(size, abs(rest[largest]));
      if (abs(rest[largest]) <= separation_tolerance * size)
        break;
      if (nodes.size() == most_terms)
        throw InputError("the flux must be a sum of at most " + std::to_string(most_terms) +
                         " products of a function of u and a function of the place");
      const std::size_t row = largest / n_values, column = largest % n_values;
      pivots.push_back(places[row]);
      nodes.push_back(value(column));
      const std::vector<double> pivot_row(&rest[row * n_values], &rest[row * n_values] + n_values);
      for (std::size_t first = 0; first < rest.size(); first += n_values)
      {
        const double factor = rest[first + column] / pivot_row[column];
        for (std::size_t i = 0; i < n_values; ++i)
          rest[first + i] -= factor * pivot_row[i];
      }
    }

    inverse.reinit(nodes.size(), nodes.size());
    for (std::size_t j = 0; j < nodes.size(); ++j)
    {
      at_probe.push_back(flux(probe, pivots[j]));
      for (std::size_t i = 0; i < nodes.size(); ++i)
        inverse(i, j) = flux(nodes[i], pivots[j]);
    }
    if (!nodes.empty())
      inverse.gauss_jordan();
  }

  std::vector<ScalarFunction> SeparatedFlux::factors() const
  {
    std::vector<ScalarFunction> functions;
    functions.reserve(pivots.size());
    for (const Place &pivot : pivots)
      functions.emplace_back([flux = flux, pivot](const double u) { return flux(u, pivot); });
    return functions;
  }

  void SeparatedFlux::weights(const Place &x, double *a) const
  {
    std::fill_n(a, nodes.size(), 0.);
    for (std::size_t i = 0; i < nodes.size(); ++i)
    {
      const double value = finite_flux(flux, nodes[i], x);
      for (std::size_t j = 0; j < nodes.size(); ++j)
        a[j] += inverse(j, i) * value;
    }
    const double exact = flux(probe, x);
    const double error = std::inner_product(at_probe.begin(), at_probe.end(), a, -exact);
    if (!(abs(error) <= 1e3 * separation_tolerance * (size + abs(exact))))
      throw InputError("at " + place_text(x) +
                       " the flux has a form in u that it has nowhere else, in a region too small "
                       "to be found");
  }

  bool is_divergence_free(const std::vector<FluxInSpace> &fluxes, const Interval &range,
                          const std::vector<Place> &places)
  {
    double extent = 0.;
    for (const Place &x : places)
      for (int d = 0; d < 3; ++d)
        extent = max(extent, abs(x[d] - places[0][d]));

    // Differences miss a jump. But they are all zero where a flux only jumps, and yet it changes.
    const double u = generic_value(range), step = 1e-5 * extent;
    double size = 0., net = 0., gross = 0., change = 0.;
    for (const Place &x : places)
    {
      double sum = 0.;
      for (std::size_t d = 0; d < fluxes.size(); ++d)
      {
        const auto at = [&](const double coordinate)
        {
          Place moved = x;
          moved[d] = coordinate;
          return fluxes[d](u, moved);
        };
        const double difference = at(x[d] + step) - at(x[d] - step);
        sum += difference;
        gross = max(gross, abs(difference));
        size = max(size, abs(at(x[d])));
        change = max(change, abs(at(places[0][d]) - at(x[d])));
      }
      net = max(net, abs(sum));
    }
    return change <= separation_tolerance * size || net < 1e-4 * gross;
  }
} // namespace noes::internal
