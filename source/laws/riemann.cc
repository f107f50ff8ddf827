// Toro, "Riemann Solvers and Numerical Methods for Fluid Dynamics", has the formulas for a gas.
// Each is written for the left wave; the right one is its mirror image.

#include <noes/laws/riemann.h>

#include "root.h"

#include <algorithm>

namespace noes
{
  namespace
  {
    template <typename Primitive>
    Primitive mirrored(Primitive w)
    {
      w[1] = -w[1];
      return w;
    }

    /// The root above `lowest` of a function that rises without bound.
    double root_above(const std::function<double(double)> &function, double lowest)
    {
      while (function(2. * lowest) < 0.)
        lowest *= 2.;
      return internal::find_root(function, lowest, 2. * lowest);
    }

    /// The speed that parts the two sides of a vacuum, given the speed of each side's edge.
    double gap_speed(const bool left_is_empty, const bool right_is_empty, const double left_edge,
                     const double right_edge)
    {
      return left_is_empty    ? right_edge
             : right_is_empty ? left_edge
                              : 0.5 * (left_edge + right_edge);
    }

    struct GasWave
    {
      double gamma, rho, u, p, c;

      GasWave(const double gamma, const EulerRiemannSolution::Primitive &w)
          : gamma(gamma), rho(w[0]), u(w[1]), p(w[2]), c(rho > 0. ? std::sqrt(gamma * p / rho) : 0.)
      {
      }

      double exponent() const { return (gamma - 1.) / (2. * gamma); }

      double velocity_behind(const double p_star) const
      {
        if (p_star > p)
          return u - (p_star - p) / mass_flux(p_star);
        const double expansion = p_star > 0. ? std::expm1(exponent() * std::log(p_star / p)) : -1.;
        return u - 2. * c / (gamma - 1.) * expansion;
      }

      double mass_flux(const double p_star) const
      {
        return std::sqrt(0.5 * rho * ((gamma + 1.) * p_star + (gamma - 1.) * p));
      }

      EulerRiemannSolution::Primitive sample(const double p_star, const double edge,
                                             const double speed) const
      {
        if (!(rho > 0.))
          return {0., edge, 0.};
        const double u_star = velocity_behind(p_star);
        if (p_star > p)
        {
          const double m = mass_flux(p_star);
          if (speed < u - m / rho)
            return {rho, u, p};
          const double mu = (gamma - 1.) / (gamma + 1.);
          return {rho * (p_star + mu * p) / (mu * p_star + p), u_star, p_star};
        }
        if (speed <= u - c)
          return {rho, u, p};
        if (speed >= u_star - c * std::pow(p_star / p, exponent()))
          return {rho * std::pow(p_star / p, 1. / gamma), u_star, p_star};
        const double c_fan = std::max((2. * c + (gamma - 1.) * (u - speed)) / (gamma + 1.), 0.);
        return {rho * std::pow(c_fan / c, 2. / (gamma - 1.)), speed + c_fan,
                p * std::pow(c_fan / c, 1. / exponent())};
      }
    };

    struct WaterWave
    {
      double g, h, u, c;

      WaterWave(const double gravity, const ShallowWaterRiemannSolution::Primitive &w)
          : g(gravity), h(w[0]), u(w[1]), c(std::sqrt(g * h))
      {
      }

      double velocity_behind(const double h_star) const
      {
        if (h_star > h)
          return u - (h_star - h) * std::sqrt(0.5 * g * (1. / h + 1. / h_star));
        return u + 2. * (c - std::sqrt(g * h_star));
      }

      ShallowWaterRiemannSolution::Primitive sample(const double h_star, const double edge,
                                                    const double speed) const
      {
        if (!(h > 0.))
          return {0., edge};
        const bool is_bore = h_star > h;
        if (speed <= u - (is_bore ? std::sqrt(0.5 * g * h_star * (1. + h_star / h)) : c))
          return {h, u};
        const double u_star = velocity_behind(h_star);
        if (is_bore || speed >= u_star - std::sqrt(g * h_star))
          return {h_star, u_star};
        const double c_fan = (u + 2. * c - speed) / 3.;
        return {c_fan * c_fan / g, speed + c_fan};
      }
    };
  } // namespace

  EulerRiemannSolution::EulerRiemannSolution(const double gamma, const Primitive &left,
                                             const Primitive &right)
      : gamma(gamma), left(left), right(right)
  {
    const GasWave l(gamma, left), r(gamma, mirrored(right));
    const auto gap = [&](const double p) { return -r.velocity_behind(p) - l.velocity_behind(p); };

    if (l.rho > 0. && r.rho > 0. && gap(0.) < 0.)
    {
      const double z = l.exponent(), lowest = std::min(l.p, r.p);
      if (gap(lowest) < 0.)
        p_star = root_above(gap, lowest);
      else // two rarefactions
        p_star = lowest *
                 std::pow(-0.5 * (gamma - 1.) * gap(0.) /
                              (l.c * std::pow(lowest / l.p, z) + r.c * std::pow(lowest / r.p, z)),
                          1. / z);
    }
    contact = gap_speed(!(l.rho > 0.), !(r.rho > 0.), l.velocity_behind(p_star),
                        -r.velocity_behind(p_star));
  }

  EulerRiemannSolution::Primitive EulerRiemannSolution::operator()(const double x_over_t) const
  {
    if (x_over_t < contact)
      return GasWave(gamma, left).sample(p_star, contact, x_over_t);
    return mirrored(GasWave(gamma, mirrored(right)).sample(p_star, -contact, -x_over_t));
  }

  ShallowWaterRiemannSolution::ShallowWaterRiemannSolution(const double gravity,
                                                           const Primitive &left,
                                                           const Primitive &right)
      : gravity(gravity), left(left), right(right)
  {
    const WaterWave l(gravity, left), r(gravity, mirrored(right));
    const auto gap = [&](const double h) { return -r.velocity_behind(h) - l.velocity_behind(h); };

    if (l.h > 0. && r.h > 0. && gap(0.) < 0.)
    {
      const double lowest = std::min(l.h, r.h);
      if (gap(lowest) < 0.)
        h_star = root_above(gap, lowest);
      else // two rarefactions
        h_star = gap(0.) * gap(0.) / (16. * gravity);
    }
    contact =
        gap_speed(!(l.h > 0.), !(r.h > 0.), l.velocity_behind(h_star), -r.velocity_behind(h_star));
  }

  ShallowWaterRiemannSolution::Primitive
  ShallowWaterRiemannSolution::operator()(const double x_over_t) const
  {
    if (x_over_t < contact)
      return WaterWave(gravity, left).sample(h_star, contact, x_over_t);
    return mirrored(WaterWave(gravity, mirrored(right)).sample(h_star, -contact, -x_over_t));
  }
} // namespace noes
