#include <noes/laws/detail/scalar_fits.h>

#include "chebyshev.h"

#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <boost/math/tools/minima.hpp>

#include <algorithm>
#include <limits>

namespace noes::internal
{
  namespace
  {
    constexpr double machine_epsilon = std::numeric_limits<double>::epsilon();

    /// The slack of nearly constant data must stay well above the round-off of a long run.
    constexpr double least_relative_size = 1e-6;

    constexpr int n_samples = 1024;

    /// The fraction of the flux's size by which its fit may miss it. Most fits reach round-off.
    constexpr double largest_flux_error = 1e-3;

    std::vector<double> sample(const ScalarFunction &function, const Interval &range)
    {
      std::vector<double> values;
      for (int i = 0; i <= n_samples; ++i)
        values.push_back(function(range.at(1. * i / n_samples)));
      return values;
    }

    /// `range`, widened until the entropy bends enough for U'' to show above round-off.
    Interval where_curvature_shows(const ScalarFunction &entropy, const Interval &range)
    {
      Interval wider = range;
      double margin = margin_of(range);
      for (int attempt = 0; attempt < 12; ++attempt, margin *= 8.)
      {
        const std::vector<double> values = sample(entropy, wider);
        const Interval chord{values.front(), values.back()};
        double bend = 0.;
        for (int i = 0; i <= n_samples; ++i)
          bend = std::max(bend, std::abs(values[i] - chord.at(1. * i / n_samples)));
        if (bend > 1e-6 * largest_magnitude(entropy, wider))
          return wider;
        wider = widen_where_defined(entropy, range, margin);
      }
      return range;
    }

    /// U'' may touch zero, as that of u^4 does, but not stay there.
    void require_convex(const ScalarFunction &entropy, const Interval &range)
    {
      const std::vector<double> values = sample(entropy, range);
      const double doubtful = 1e3 * machine_epsilon * largest_magnitude(entropy, range);
      int n_flat = 0;
      for (int i = 1; i < n_samples; ++i)
      {
        const double u = range.at(1. * i / n_samples);
        const double bend = values[i - 1] - 2. * values[i] + values[i + 1];
        const double rounded_argument = u * (values[i + 1] - values[i]) * n_samples / range.width();
        if (bend <= 8. * machine_epsilon * (std::abs(values[i]) + std::abs(rounded_argument)))
          ++n_flat;
        if (bend < -doubtful)
          throw InputError("the entropy is not convex at u = " + to_text(u, 3));
      }
      if (n_flat > n_samples / 20 || !(range.width() > 0.))
        throw InputError("the entropy is not strictly convex on the range of the data");
    }

    /// The turning points of `speed`, ignoring ripples smaller than `noise`.
    std::vector<FluxFit::Extremum> find_extrema(const Fit &speed, const Interval &domain,
                                                const double noise)
    {
      // Twice as fine as the finest table.
      constexpr int n = 8192;
      const auto point = [&](const double i) { return domain.at(std::max(i, 0.) / n); };

      std::vector<FluxFit::Extremum> extrema;
      double trend = 0.;
      int best = 0;
      for (int i = 1; i <= n; ++i)
      {
        const double change = speed(point(i)) - speed(point(best));
        if (trend * change > 0.)
          best = i;
        else if (std::abs(change) > noise)
        {
          if (trend != 0.)
          {
            const auto [offset, value] = boost::math::tools::brent_find_minima(
                [&](const double x) { return -trend * speed(point(best + x)); }, -1., 1., 26);
            extrema.push_back({point(best + offset), -trend * value});
          }
          trend = std::copysign(1., change);
          best = i;
        }
      }
      return extrema;
    }

    Interval speeds_within(const FluxFit &fit, const Interval &bounds)
    {
      std::vector<double> speeds = {fit.speed(bounds.lower), fit.speed(bounds.upper)};
      for (const FluxFit::Extremum &extremum : fit.extrema)
        if (bounds.contains(extremum.u))
          speeds.push_back(extremum.speed);
      const auto [slowest, fastest] = std::minmax_element(speeds.begin(), speeds.end());
      return {*slowest, *fastest};
    }

    /// psi = v f - F. Its constant is free.
    Fit fit_potential(const PiecewiseChebyshev &f, const PiecewiseChebyshev &v,
                      const Interval &domain)
    {
      const PiecewiseChebyshev entropy_flux = v.integral_of_product(f.derivative(), domain);
      const double f_size = largest_magnitude(std::cref(f), domain);
      const double v_size = largest_magnitude(std::cref(v), domain);
      const double noise = 2. * v.noise() * f_size + 100. * machine_epsilon * v_size * f_size;

      const auto potential = [&](const double u) { return v(u) * f(u) - entropy_flux(u); };
      const double at_zero = potential(std::clamp(0., domain.lower, domain.upper));
      return {[&](const double u) { return potential(u) - at_zero; }, domain, noise,
              Fit::Beyond::linear};
    }

    /// The fits' error in the entropy flux, over the fastest speed. Cubics have only the relative
    /// error of any arithmetic.
    double entropy_error(const FluxFit &fit, const Fit &v, const Interval &range)
    {
      const double speed = std::max(-fit.speeds.lower, fit.speeds.upper);
      if (!(speed > 0.) || (fit.flux.is_cubic() && fit.potential.is_cubic() && v.is_cubic()))
        return 0.;
      const double v_size = largest_magnitude(v, range);
      const double error = fit.potential.error() + v_size * fit.flux.error() +
                           largest_magnitude(fit.flux, range) * v.error();
      // However poor the fits, the entropy term must see a shock.
      constexpr double most = 1e-8;
      return std::min(error / speed, most * v_size * range.width());
    }
  } // namespace

  ScalarFits::ScalarFits(const std::vector<ScalarFunction> &fluxes,
                         const ScalarFunction &entropy_function, const Interval &data_range)
  {
    if (!std::isfinite(data_range.width()) || data_range.width() < 0.)
      throw InputError("the range of the data is empty or not finite");
    const double magnitude = std::max(std::abs(data_range.lower), std::abs(data_range.upper));
    size = std::max(data_range.width(), least_relative_size * (magnitude > 0. ? magnitude : 1.));
    bounds = data_range.widened(slack * size);

    const Interval curved = where_curvature_shows(entropy_function, data_range);
    const PiecewiseChebyshev u_series(
        entropy_function, widen_where_defined(entropy_function, curved, margin_of(curved)),
        "the entropy");
    require_convex(entropy_function, curved);

    Interval domain = data_range.widened(margin_of(data_range));
    const auto restrict_to = [&domain](const Interval &other) {
      domain = {std::max(domain.lower, other.lower), std::min(domain.upper, other.upper)};
    };
    restrict_to(u_series.domain());
    for (const ScalarFunction &flux : fluxes)
      restrict_to(widen_where_defined(flux, data_range, margin_of(data_range)));

    const PiecewiseChebyshev v = u_series.derivative(), v_slope = v.derivative();
    // A only weights the entropy viscosity, so a few digits do, and a floor does no harm.
    const double mean_curvature = (v(curved.upper) - v(curved.lower)) / curved.width();
    least_curvature = 1e-8 * mean_curvature;
    entropy = Fit(std::cref(u_series), domain, 0., Fit::Beyond::linear);
    entropy_variable = Fit(std::cref(v), domain, 2. * v.noise(), Fit::Beyond::linear);
    curvature = Fit(std::cref(v_slope), domain, std::max(least_curvature, 2. * v_slope.noise()),
                    Fit::Beyond::constant);

    for (const ScalarFunction &flux : fluxes)
    {
      const PiecewiseChebyshev f(flux, domain, "the flux"), f_slope = f.derivative();
      FluxFit &fit = directions.emplace_back();
      fit.flux = Fit(std::cref(f), domain, 0., Fit::Beyond::linear);
      if (fit.flux.error() > largest_flux_error * largest_magnitude(fit.flux, domain))
        throw InputError("the flux varies too fast for its table, which misses it by " +
                         to_text(fit.flux.error(), 3));
      fit.speed = Fit(std::cref(f_slope), domain, 2. * f_slope.noise(), Fit::Beyond::constant);
      fit.potential = fit_potential(f, v, domain);
      fit.extrema = find_extrema(fit.speed, domain, 1e-7 * largest_magnitude(fit.speed, domain));
      fit.speeds = speeds_within(fit, bounds);

      // An inflection at the very end of the range makes no composite wave.
      for (const FluxFit::Extremum &extremum : fit.extrema)
        has_inflection |= data_range.widened(-slack * size).contains(extremum.u);
      round_off = std::max(round_off, entropy_error(fit, entropy_variable, bounds));
    }
  }
} // namespace noes::internal
