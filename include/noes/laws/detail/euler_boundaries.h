#pragma once

// The members of Euler that give the state behind an open boundary.

#include <noes/laws/euler.h>

namespace noes
{
  /// Of a shock that raises the pressure by `ratio`; 1 if that is no rise.
  template <int dim>
  template <typename Number>
  Number Euler<dim>::shock_mach_number(const Number &ratio) const
  {
    return sqrt(1. + (0.5 + 0.5 / gamma) * positive_part(ratio - 1.));
  }

  template <int dim>
  template <typename Number>
  auto Euler<dim>::far_field(const State<Number> &inner, const State<Number> &far,
                             const Vector<Number> &n) const -> State<Number>
  {
    const Gas<Number> in = gas(inner), out = gas(far);
    const Number zero(0.), u_in = dot(in.velocity, n), u_out = dot(out.velocity, n);
    const Number c_in = sound_speed(in), c_out = sound_speed(out);
    const double g = 0.5 * (gamma - 1.);

    // Each side's invariant, u_n + c / g or u_n - c / g, holds at that side's entropy. Between them
    // lies a contact, so a departing entropy wave makes no noise. `cooling` is c / c_out.
    const Number c_matched = c_in * exp((g / gamma) * log(out.p / in.p));
    const Number met = (c_in + c_out + g * (u_in - u_out)) / (c_matched + c_out);
    const Number sonic = (c_out - g * u_out) / ((1. + g) * c_out);
    const Number cooling = max(max(met, sonic), Number(1e-3));
    const Number speed = u_out + c_out * (cooling - 1.) / g;
    const Number p = out.p * exp((gamma / g) * log(cooling));

    const Number rho = gamma * p / square(cooling * if_less(speed, zero, c_out, c_matched));
    Vector<Number> velocity;
    for (int d = 0; d < dim; ++d)
      velocity[d] = speed * n[d] + if_less(speed, zero, out.velocity[d] - u_out * n[d],
                                           in.velocity[d] - u_in * n[d]);

    const Number fastest_back = c_in * shock_mach_number(out.p / in.p);
    State<Number> u = conserved(rho, velocity, p);
    for (int m = 0; m < dim + 2; ++m)
      u[m] = if_less(u_out, -c_out, far[m], if_less(fastest_back, u_in, inner[m], u[m]));
    return u;
  }

  /// The state that one wave into the domain joins to `inner`, and that has the pressure `p`.
  template <int dim>
  template <typename Number>
  auto Euler<dim>::brought_to(const Number &p, const State<Number> &inner,
                              const Vector<Number> &n) const -> State<Number>
  {
    const Gas<Number> in = gas(inner);
    const Number one(1.), c = sound_speed(in), u_n = dot(in.velocity, n);
    const double g = 0.5 * (gamma - 1.), mu = g / (1. + g);

    // The flow chokes: an expansion beyond the speed of sound takes place outside.
    const Number sonic = max(c + g * u_n, 1e-3 * c) / ((1. + g) * c);
    const Number ratio = max(p / in.p, exp((gamma / g) * log(min(sonic, one))));

    // A shock if the pressure rises, and else an expansion.
    const Number mach = shock_mach_number(ratio);
    const Number compression =
        if_less(one, ratio, (ratio + mu) / (mu * ratio + one), exp(log(ratio) / gamma));
    const Number slowing = if_less(one, ratio, c * mach * (one - one / compression),
                                   c * (sqrt(ratio / compression) - one) / g);

    Vector<Number> velocity = in.velocity;
    for (int d = 0; d < dim; ++d)
      velocity[d] -= slowing * n[d];
    State<Number> u = conserved(inner[0] * compression, velocity, ratio * in.p);
    for (int m = 0; m < dim + 2; ++m)
      u[m] = if_less(c * mach, u_n, inner[m], u[m]);
    return u;
  }

  /// The boundary to gas at rest at the pressure `p`, which comes in along the unit `direction`.
  /// Its c^2 is `total`; if that is zero, it has the entropy of `inner`.
  template <int dim>
  template <typename Number>
  auto Euler<dim>::at_reservoir(const Number &p, Number total, Vector<Number> direction,
                                const State<Number> &inner, const Vector<Number> &n) const
      -> State<Number>
  {
    const Gas<Number> in = gas(inner);
    const double g = 0.5 * (gamma - 1.);
    const Number c_in = sound_speed(in), c_matched = c_in * exp((g / gamma) * log(p / in.p));
    total = if_less(Number(0.), total, total, square(c_matched));

    // The speed q has c^2 + g q^2 = total. The gas inside meets it at the same pressure, but with
    // `warmth` times its c, so c + g q cosine = invariant.
    const Number warmth = c_matched / sqrt(total), cosine = dot(direction, n) / warmth;
    const Number invariant = (c_in + g * dot(in.velocity, n)) / warmth;
    const Number a = g * (g * square(cosine) + 1.), b = g * cosine * invariant;
    const Number root = (b + sqrt(positive_part(b * b + a * (total - square(invariant))))) / a;
    const Number sonic = sqrt(total / (1. + g));
    const Number speed = if_less(invariant, Number(0.), sonic, min(positive_part(root), sonic));

    const Number cooling = 1. - g * square(speed) / total;
    const Number expanded = p * exp(gamma * heat_capacity * log(cooling));
    for (Number &component : direction)
      component *= speed;
    State<Number> u = conserved(gamma * expanded / (total * cooling), direction, expanded);

    // Gas that leaves is a jet, and has the pressure around it.
    const State<Number> jet = brought_to(p, inner, n);
    for (int m = 0; m < dim + 2; ++m)
      u[m] = if_less(dot(Base::momentum_of(jet), n), Number(0.), u[m], jet[m]);
    return u;
  }

  template <int dim>
  template <typename Number>
  auto Euler<dim>::behind_outlet(const State<Number> &inner, const State<Number> &data,
                                 const Vector<Number> &n) const -> State<Number>
  {
    // At the full pressure, gas that flows back would bring its kinetic energy for nothing, and so
    // feed the jet that it forms.
    Vector<Number> inwards;
    for (int d = 0; d < dim; ++d)
      inwards[d] = -n[d];
    return at_reservoir(data[energy], Number(0.), inwards, inner, n);
  }

  template <int dim>
  template <typename Number>
  auto Euler<dim>::behind_inlet(const State<Number> &inner, const State<Number> &data,
                                const Vector<Number> &n) const -> State<Number>
  {
    Vector<Number> direction = Base::momentum_of(data);
    const Number length = sqrt(dot(direction, direction));
    for (int d = 0; d < dim; ++d)
      direction[d] = if_less(Number(0.), length, direction[d] / length, -n[d]);
    return at_reservoir(data[energy], gamma * gas_constant * data[0], direction, inner, n);
  }
} // namespace noes
