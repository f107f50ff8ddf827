#pragma once

// Euler's mixing flux. The constants were fitted on expansions that start from a jump.

#include <noes/laws/euler.h>

namespace noes
{
  template <int dim>
  template <typename Number>
  auto Euler<dim>::mixing_flux(const State<Number> &left, const State<Number> &right,
                               const std::array<Number, 2> &expansions) const -> State<Number>
  {
    // The mass flux is this times the sound speed, the density and the difference in entropy.
    constexpr double rate = 4.;
    // That difference counts up to this times the expansion, so that true contacts are spared.
    constexpr double per_expansion = 0.4;
    // The expansion is mostly that of the cell that was heated, and this much that of the other.
    constexpr double dense_share = 0.125;
    // A difference in velocity, in units of the sound speed, holds the flux back by this weight.
    constexpr double slip_weight = 7.5;
    // At most a diffusion of the density with this times the sound speed, which a step can bear.
    constexpr double diffusion_limit = 1.1;
    // The gas takes along this share of its internal energy. With all of it, or none, the change
    // in pressure would send out sound.
    constexpr double heat_share = 0.27;

    const auto of_denser = [&](const Number &of_left, const Number &of_right)
    { return if_less(right[0], left[0], of_left, of_right); };
    State<Number> dense, light;
    for (int m = 0; m < dim + 2; ++m)
    {
      dense[m] = of_denser(left[m], right[m]);
      light[m] = of_denser(right[m], left[m]);
    }
    const Gas<Number> from = gas(dense), to = gas(light);
    Vector<Number> slip;
    for (int d = 0; d < dim; ++d)
      slip[d] = to.velocity[d] - from.velocity[d];

    // The logarithm of the density ratio that the two gases would have at one pressure.
    const Number entropy_excess = log(dense[0] * to.volume) - log(from.p / to.p) / gamma;
    const Number expansion = dense_share * of_denser(expansions[0], expansions[1]) +
                             (1. - dense_share) * of_denser(expansions[1], expansions[0]);
    const Number wanted = rate * light[0] * from.p / to.p *
                          min(positive_part(entropy_excess), per_expansion * expansion) /
                          (1. + slip_weight * dot(slip, slip) / square(sound_speed(to)));
    const Number mass = of_denser(Number(1.), Number(-1.)) *
                        min(sound_speed(from), sound_speed(to)) *
                        min(wanted, diffusion_limit * (dense[0] - light[0]));

    // With the mean velocity by mass, and this kinetic energy, the motion cools neither cell.
    const Number t = light[0] / (dense[0] + light[0]);
    State<Number> flux;
    flux[0] = mass;
    flux[energy] = heat_share * heat_capacity * from.p * from.volume;
    for (int d = 0; d < dim; ++d)
    {
      const Number velocity = from.velocity[d] + t * slip[d];
      flux[1 + d] = mass * velocity;
      flux[energy] += 0.5 * (square(velocity) - t * (1. - t) * square(slip[d]));
    }
    flux[energy] *= mass;
    return flux;
  }
} // namespace noes
