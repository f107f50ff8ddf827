#pragma once

// The members of Euler that resolve single waves: the numerical fluxes.

#include <noes/laws/euler.h>

namespace noes
{
  /// The slowest and the fastest wave are Davis's.
  template <int dim>
  template <typename Number>
  NOES_INLINE auto Euler<dim>::fan(const State<Number> &left, const State<Number> &right,
                                   const Vector<Number> &n) const -> Fan<Number>
  {
    const Gas<Number> l = gas(left), r = gas(right);
    const Number u_left = dot(l.velocity, n), u_right = dot(r.velocity, n);
    const Number c_left = sound_speed(l), c_right = sound_speed(r);
    return {{l.p, r.p},
            {u_left, u_right},
            min(u_left - c_left, u_right - c_right),
            max(u_left + c_left, u_right + c_right)};
  }

  /// Lax-Friedrichs is HLL with a symmetric fan.
  template <int dim>
  template <typename Number>
  NOES_INLINE std::array<Number, 2> Euler<dim>::outer_waves(const Fan<Number> &fan) const
  {
    if (solver == RiemannSolver::lax_friedrichs)
      return {min(fan.slowest, -fan.fastest), max(fan.fastest, -fan.slowest)};
    return {fan.slowest, fan.fastest};
  }

  /// As a momentum and a positive mass, so that what follows need not wait for their quotient.
  template <int dim>
  template <typename Number>
  NOES_INLINE std::array<Number, 2> Euler<dim>::contact_speed(const State<Number> &left,
                                                              const State<Number> &right,
                                                              const Fan<Number> &fan)
  {
    const Number mass_left = left[0] * (fan.speed[0] - fan.slowest),
                 mass_right = right[0] * (fan.fastest - fan.speed[1]);
    return {fan.p[0] - fan.p[1] + (mass_left * fan.speed[0] + mass_right * fan.speed[1]),
            mass_left + mass_right};
  }

  template <int dim>
  template <typename Number>
  NOES_INLINE auto Euler<dim>::hll_flux(const State<Number> &left, const State<Number> &right,
                                        const Vector<Number> &n) const -> State<Number>
  {
    const std::array<Number, 2> speeds = outer_waves(fan(left, right, n));
    const Number slowest = min(speeds[0], Number(0.)), fastest = positive_part(speeds[1]);
    const State<Number> f_left = normal_flux(left, n), f_right = normal_flux(right, n);
    const Number inverse_width = 1. / (fastest - slowest);
    const Number left_weight = fastest * inverse_width, right_weight = -slowest * inverse_width;
    const Number diffusion = right_weight * fastest;
    State<Number> f;
    for (int m = 0; m < dim + 2; ++m)
      f[m] = left_weight * f_left[m] + right_weight * f_right[m] - diffusion * (right[m] - left[m]);
    return f;
  }

  /// Toro's: from the side of the contact that holds the face, across that side's outer wave.
  template <int dim>
  template <typename Number>
  NOES_INLINE auto Euler<dim>::hllc_flux(const State<Number> &left, const State<Number> &right,
                                         const Fan<Number> &fan, const Vector<Number> &n) const
      -> State<Number>
  {
    const std::array<Number, 2> quotient = contact_speed(left, right, fan);
    const Number zero(0.), momentum = quotient[0], mass = quotient[1], contact = momentum / mass;
    const auto upwind = [&](const Number &of_left, const Number &of_right)
    { return if_less(momentum, zero, of_right, of_left); };
    const Number p = upwind(fan.p[0], fan.p[1]), speed = upwind(fan.speed[0], fan.speed[1]);
    const Number wave = upwind(min(fan.slowest, zero), max(fan.fastest, zero));

    // The star state is u + (contact - speed) / (wave - contact) (u + (0, mass n, mass contact +
    // p)).
    const Number fraction =
        if_less(zero, abs(wave), wave * (momentum - mass * speed) / (mass * wave - momentum), zero);
    const Number push = fraction * upwind(left[0], right[0]) * (wave - speed);
    State<Number> f;
    for (int m = 0; m < dim + 2; ++m)
      f[m] = (speed + fraction) * upwind(left[m], right[m]);
    for (int d = 0; d < dim; ++d)
      f[1 + d] += (p + push) * n[d];
    f[energy] += (speed + fraction) * p + push * contact;
    return f;
  }

  template <int dim>
  template <typename Number>
  Number Euler<dim>::flux_diffusion(const State<Number> &left, const State<Number> &right,
                                    const Vector<Number> &n) const
  {
    const Number zero(0.);
    const Fan<Number> waves = fan(left, right, n);
    auto [slowest, fastest] = outer_waves(waves);
    if (resolves_contacts())
    {
      // The two waves that enclose the face.
      const auto [momentum, mass] = contact_speed(left, right, waves);
      const Number contact = momentum / mass;
      fastest = if_less(contact, zero, fastest, contact);
      slowest = if_less(contact, zero, contact, slowest);
    }
    return positive_part(-slowest) * positive_part(fastest) /
           max(fastest - slowest, Number(1e-300));
  }
} // namespace noes
