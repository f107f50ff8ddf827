#include <noes/laws/characteristics.h>
#include <noes/laws/riemann.h>

#include "chebyshev.h"
#include "root.h"

#include <boost/math/quadrature/gauss_kronrod.hpp>

#include <algorithm>

namespace noes
{
  namespace
  {
    using Function = std::function<double(double)>;
    using internal::PiecewiseChebyshev;

    PiecewiseChebyshev resolve(const Function &flux, const Interval &range)
    {
      return {flux, internal::widen_where_defined(flux, range, internal::margin_of(range)),
              "the flux"};
    }

    /// Round-off for a value in this range.
    double resolution(const Interval &range)
    {
      return 0.25 * std::numeric_limits<double>::epsilon() * range.width();
    }

    /// All sign changes that are at least 1/256 of `range` apart.
    std::vector<double> find_roots(const Function &function, const Interval &range)
    {
      constexpr int n = 256;
      std::vector<double> roots;
      bool was_negative = function(range.lower) < 0.;
      for (int i = 1; i <= n; ++i)
      {
        const double a = range.at((i - 1.) / n), b = range.at(1. * i / n);
        if (was_negative != (function(b) < 0.))
        {
          roots.push_back(internal::find_root(function, a, b, resolution(range)));
          was_negative = !was_negative;
        }
      }
      return roots;
    }

    /// Of the values whose characteristics meet at (x, t), the one with the least (for a concave
    /// flux: greatest) integral of u_0 up to its foot, plus t (u f' - f).
    double lax_oleinik(const std::vector<double> &values, const PiecewiseChebyshev &f,
                       const PiecewiseChebyshev &speed, const Function &initial, const double x,
                       const double t)
    {
      const auto foot = [&](const double u) { return x - speed(u) * t; };
      const auto action = [&](const double u) { return t * (u * speed(u) - f(u)); };
      const double convexity = speed(values.back()) - speed(values.front());

      double best = values.front();
      for (const double u : values)
        if (u != best)
        {
          const double a = foot(best), length = foot(u) - a;
          const double integral =
              length *
              boost::math::quadrature::gauss_kronrod<double, 15>::integrate(
                  [&](const double s) { return initial(a + s * length); }, 0., 1., 20, 1e-10);
          if (convexity * (integral + action(u) - action(best)) < 0.)
            best = u;
        }
      return best;
    }
  } // namespace

  Function scalar_riemann_solution(const Function &flux, const double left, const double right)
  {
    if (left == right)
      return [left](double) { return left; };

    constexpr int n = 2048;
    const Interval range{std::min(left, right), std::max(left, right)};
    const double sign = left < right ? 1. : -1.;
    const PiecewiseChebyshev f = resolve(flux, range), slope = f.derivative();
    std::vector<double> slopes;
    for (int i = 0; i <= n; ++i)
      slopes.push_back(slope(range.at(1. * i / n)));

    return [=](const double speed)
    {
      if (std::isinf(speed))
        return speed < 0. ? left : right;

      const auto cost = [&](const double u) { return sign * (f(u) - speed * u); };
      double best = cost(left) <= cost(right) ? left : right;
      for (int i = 0; i < n; ++i)
        if (sign * (slopes[i] - speed) < 0. && sign * (slopes[i + 1] - speed) >= 0.)
        {
          const double u =
              internal::find_root([&](const double w) { return slope(w) - speed; },
                                  range.at(1. * i / n), range.at((i + 1.) / n), resolution(range));
          if (cost(u) <= cost(best))
            best = u;
        }
      return best;
    };
  }

  template <int dim>
  SpaceTimeFunction<dim>
  characteristic_solution(const std::array<Function, dim> &flux,
                          const std::function<double(const std::array<double, dim> &)> &initial,
                          const Interval &range)
  {
    // A range found by sampling can miss the very top of the data, so the search goes beyond it.
    Interval values{-HUGE_VAL, HUGE_VAL};
    std::vector<PiecewiseChebyshev> fluxes, speeds;
    for (const Function &component : flux)
    {
      fluxes.push_back(resolve(component, range));
      speeds.push_back(fluxes.back().derivative());
      values.lower = std::max(values.lower, fluxes.back().domain().lower);
      values.upper = std::min(values.upper, fluxes.back().domain().upper);
    }

    return [=](const std::array<double, dim> &x, const double time)
    {
      const Function mismatch = [&](const double u)
      {
        std::array<double, dim> foot = x;
        for (int d = 0; d < dim; ++d)
          foot[d] -= speeds[d](u) * time;
        return u - initial(foot);
      };
      if constexpr (dim == 1)
        if (const std::vector<double> roots = find_roots(mismatch, values); !roots.empty())
          return lax_oleinik(
              roots, fluxes[0], speeds[0], [&](const double y) { return initial({y}); }, x[0],
              time);
      return internal::find_root(mismatch, values.lower, values.upper, resolution(values));
    };
  }

  template SpaceTimeFunction<1>
  characteristic_solution<1>(const std::array<Function, 1> &,
                             const std::function<double(const std::array<double, 1> &)> &,
                             const Interval &);
  template SpaceTimeFunction<2>
  characteristic_solution<2>(const std::array<Function, 2> &,
                             const std::function<double(const std::array<double, 2> &)> &,
                             const Interval &);
  template SpaceTimeFunction<3>
  characteristic_solution<3>(const std::array<Function, 3> &,
                             const std::function<double(const std::array<double, 3> &)> &,
                             const Interval &);
} // namespace noes
