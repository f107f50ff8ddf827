#pragma once

// The members of Euler that resolve single waves: HLLC and the far field.

#include <noes/laws/euler.h>

namespace noes
{
  template <int dim>
  template <typename Number>
  Number Euler<dim>::contact_speed(const State<Number> &left, const State<Number> &right,
                                   const Vector<Number> &n) const
  {
    const auto [slowest, fastest] = fan(left, right, n);
    const Gas<Number> l = gas(left), r = gas(right);
    const Number u_left = dot(l.velocity, n), u_right = dot(r.velocity, n);
    const Number mass_left = left[0] * (slowest - u_left),
                 mass_right = right[0] * (fastest - u_right);
    return (r.p - l.p + mass_left * u_left - mass_right * u_right) / (mass_left - mass_right);
  }

  template <int dim>
  template <typename Number>
  auto Euler<dim>::hllc_flux(const State<Number> &left, const State<Number> &right,
                             const Vector<Number> &n) const -> State<Number>
  {
    const auto [slowest, fastest] = fan(left, right, n);
    const Number zero(0.), contact = contact_speed(left, right, n);

    // Cross the one outer wave between the upwind state and the face.
    const Number wave = if_less(contact, zero, fastest, slowest);
    State<Number> u;
    for (int m = 0; m < dim + 2; ++m)
      u[m] = if_less(contact, zero, right[m], left[m]);
    const Gas<Number> g = gas(u);
    const Number speed = dot(g.velocity, n), kick = contact - speed;
    const Number compression = if_less(zero, abs(wave), (wave - speed) / (wave - contact), zero);

    State<Number> star = u;
    for (int d = 0; d < dim; ++d)
      star[1 + d] += u[0] * kick * n[d];
    star[energy] += kick * (u[0] * contact + g.p / (wave - speed));

    State<Number> f = normal_flux(u, n);
    for (int m = 0; m < dim + 2; ++m)
      f[m] += wave * (compression * star[m] - u[m]);
    return f;
  }

  template <int dim>
  template <typename Number>
  auto Euler<dim>::far_field(const State<Number> &inner, const State<Number> &far,
                             const Vector<Number> &n) const -> State<Number>
  {
    const Gas<Number> in = gas(inner), out = gas(far);
    const Number zero(0.), u_in = dot(in.velocity, n), u_out = dot(out.velocity, n);
    const Number c_in = sound_speed(in), c_out = sound_speed(out);

    // At the inner entropy, the outer pressure belongs to this sound speed. Comparing the
    // invariants there keeps a departing entropy wave from making noise.
    const Number c_matched = c_in * exp((0.5 - 0.5 / gamma) * log(out.p / in.p));
    const Number c = 0.5 * (c_in + c_matched) + 0.25 * (gamma - 1.) * (u_in - u_out);
    const Number speed = 0.5 * (u_in + u_out) + heat_capacity * (c_in - c_matched);
    const Number log_p_ratio = 2. * gamma * heat_capacity * log(max(c / c_in, Number(1e-3)));
    const Number p = in.p * exp(log_p_ratio);

    const Number rho = if_less(speed, zero, far[0] * exp(log(p / out.p) / gamma),
                               inner[0] * exp(log_p_ratio / gamma));
    Vector<Number> velocity;
    for (int d = 0; d < dim; ++d)
      velocity[d] = speed * n[d] + if_less(speed, zero, out.velocity[d] - u_out * n[d],
                                           in.velocity[d] - u_in * n[d]);

    State<Number> u = conserved(rho, velocity, p);
    for (int m = 0; m < dim + 2; ++m)
      u[m] = if_less(u_out, -c_out, far[m], if_less(c_in, u_in, inner[m], u[m]));
    return u;
  }
} // namespace noes
