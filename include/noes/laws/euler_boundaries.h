#pragma once

// The members of Euler that give the state behind an open boundary.

#include <noes/laws/euler.h>

namespace noes
{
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

  template <int dim>
  template <typename Number>
  auto Euler<dim>::behind_outlet(const State<Number> &inner, const State<Number> &data,
                                 const Vector<Number> &n) const -> State<Number>
  {
    const Gas<Number> in = gas(inner);
    const Number one(1.), p = data[energy], ratio = p / in.p, c = sound_speed(in);
    const double mu = (gamma - 1.) / (gamma + 1.);

    // A shock if the pressure rises, and else an expansion.
    const Number mach = sqrt(one + (0.5 + 0.5 / gamma) * positive_part(ratio - one));
    const Number compression =
        if_less(one, ratio, (ratio + mu) / (mu * ratio + one), exp(log(ratio) / gamma));
    const Number slowing = if_less(one, ratio, c * mach * (one - one / compression),
                                   2. * heat_capacity * c * (sqrt(ratio / compression) - one));

    Vector<Number> velocity = in.velocity;
    for (int d = 0; d < dim; ++d)
      velocity[d] -= slowing * n[d];
    State<Number> u = conserved(inner[0] * compression, velocity, p);
    for (int m = 0; m < dim + 2; ++m)
      u[m] = if_less(c * mach, dot(in.velocity, n), inner[m], u[m]);
    return u;
  }

  template <int dim>
  template <typename Number>
  auto Euler<dim>::behind_inlet(const State<Number> &inner, const State<Number> &data,
                                const Vector<Number> &n) const -> State<Number>
  {
    const Number zero(0.);
    Vector<Number> direction = Base::momentum_of(data);
    const Number length = sqrt(dot(direction, direction));
    for (int d = 0; d < dim; ++d)
      direction[d] = if_less(zero, length, direction[d] / length, -n[d]);

    // With g = (gamma - 1) / 2, the speed q has c^2 + g q^2 = c_0^2 and c + g q cosine = invariant.
    const Gas<Number> in = gas(inner);
    const double g = 0.5 * (gamma - 1.);
    const Number cosine = dot(direction, n), total = gamma * gas_constant * data[0];
    const Number invariant = sound_speed(in) + g * dot(in.velocity, n);
    const Number a = g * (g * square(cosine) + 1.), b = g * cosine * invariant;
    const Number root = (b + sqrt(positive_part(b * b + a * (total - square(invariant))))) / a;
    const Number speed = min(positive_part(root), sqrt(total / (1. + g)));

    const Number cooling = 1. - g * square(speed) / total;
    const Number p = data[energy] * exp(gamma * heat_capacity * log(cooling));
    for (Number &component : direction)
      component *= speed;
    return conserved(gamma * p / (total * cooling), direction, p);
  }
} // namespace noes
