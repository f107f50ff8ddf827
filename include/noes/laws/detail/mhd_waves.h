#pragma once

// The numerical fluxes of MHD that resolve single waves.

#include <noes/laws/detail/states.h>

namespace noes::internal
{
  /// One state of a plasma's Riemann problem. All of them share the normal field.
  template <typename Number>
  struct Plasma
  {
    using Vector = std::array<Number, 3>;

    Number density, speed; ///< along the normal
    Number pressure;       ///< of the gas and the field
    Number energy;
    Vector velocity, field; ///< along the face

    /// Of (rho, rho u, E, b), without the normal field.
    NOES_INLINE std::array<Number, 8> conserved(const Vector &n) const
    {
      std::array<Number, 8> u;
      u[0] = density;
      u[4] = energy;
      for (int e = 0; e < 3; ++e)
      {
        u[1 + e] = density * (velocity[e] + speed * n[e]);
        u[5 + e] = field[e];
      }
      return u;
    }

    NOES_INLINE std::array<Number, 8> flux(const Number &b_n, const Vector &n) const
    {
      std::array<Number, 8> f;
      f[0] = density * speed;
      const Number push = pressure - square(b_n);
      f[4] = (energy + push) * speed - b_n * dot(velocity, field);
      for (int e = 0; e < 3; ++e)
      {
        f[1 + e] = f[0] * velocity[e] - b_n * field[e] + (f[0] * speed + push) * n[e];
        f[5 + e] = speed * field[e] - b_n * velocity[e];
      }
      return f;
    }

    /// `a < 0 ? then : otherwise`.
    static NOES_INLINE Plasma if_negative(const Number &a, const Plasma &then,
                                          const Plasma &otherwise)
    {
      const auto pick = [&](const Number &x, const Number &y)
      { return if_less(a, Number(0.), x, y); };
      Plasma result;
      result.density = pick(then.density, otherwise.density);
      result.speed = pick(then.speed, otherwise.speed);
      result.pressure = pick(then.pressure, otherwise.pressure);
      result.energy = pick(then.energy, otherwise.energy);
      for (int e = 0; e < 3; ++e)
      {
        result.velocity[e] = pick(then.velocity[e], otherwise.velocity[e]);
        result.field[e] = pick(then.field[e], otherwise.field[e]);
      }
      return result;
    }

    /// Behind a fast wave that runs at `wave` relative to this state, and raises its speed by
    /// `gain`.
    NOES_INLINE Plasma behind_fast_wave(const Number &wave, const Number &gain,
                                        const Number &b_n) const
    {
      // Where the Alfven wave is as fast, the field along the face vanishes with this gap.
      constexpr double least_gap = 1e-12;
      const Number mass = density * wave, per_width = 1. / (wave - gain);
      const Number bend = gain / max(mass * (wave - gain) - square(b_n), least_gap * mass * wave);
      Plasma star;
      star.density = density + density * gain * per_width;
      star.speed = speed + gain;
      star.pressure = pressure + mass * gain;
      for (int e = 0; e < 3; ++e)
      {
        star.velocity[e] = velocity[e] - b_n * bend * field[e];
        star.field[e] = field[e] + mass * bend * field[e];
      }
      const Number work = b_n * (dot(velocity, field) - dot(star.velocity, star.field));
      star.energy =
          energy +
          per_width * (gain * (energy + pressure - square(b_n) + mass * star.speed) + work);
      return star;
    }
  };

  /// The waves between two states, from the speeds of their own fast waves.
  template <typename Number>
  struct PlasmaFan
  {
    /// A wave is the faster, the more it compresses, as in Bouchut, Klingenberg and Waagan's
    /// solver. So the Alfven waves never pass the fast ones.
    NOES_INLINE PlasmaFan(const Plasma<Number> &left, const Plasma<Number> &right,
                          const std::array<Number, 2> &fast, const Number &b_n, const double gamma)
        : left(left), right(right), b_n(b_n)
    {
      const Number approach = positive_part(left.speed - right.speed);
      const Number drive =
          (left.pressure - right.pressure) / (left.density * fast[0] + right.density * fast[1]);
      const double steepening = 0.5 * (gamma + 1.);
      to_left = -(fast[0] + steepening * (approach + positive_part(-drive)));
      to_right = fast[1] + steepening * (approach + positive_part(drive));
    }

    NOES_INLINE std::array<Number, 8> hll_flux(const std::array<Number, 3> &n) const
    {
      const Number slowest = min(left.speed + to_left, Number(0.)),
                   fastest = positive_part(right.speed + to_right);
      const Number share = slowest / (slowest - fastest);
      std::array<Number, 8> f = left.flux(b_n, n);
      const auto flux_jump = difference(right.flux(b_n, n), f),
                 jump = difference(right.conserved(n), left.conserved(n));
      for (int m = 0; m < 8; ++m)
        f[m] += share * (flux_jump[m] - fastest * jump[m]);
      return f;
    }

    /// Miyoshi and Kusano's: the flux of that one of six states which holds the face.
    NOES_INLINE std::array<Number, 8> hlld_flux(const std::array<Number, 3> &n) const
    {
      using State = Plasma<Number>;
      const Number zero(0.), parting = right.speed - left.speed,
                             excess = left.pressure - right.pressure;
      const Number mass_left = -left.density * to_left, mass_right = right.density * to_right;
      const Number per_mass = 1. / (mass_left + mass_right);
      const Number gain_left = (excess + mass_right * parting) * per_mass,
                   gain_right = (excess - mass_left * parting) * per_mass;

      // A fast wave that the flow sweeps past the face changes nothing there.
      const State star_left =
          left.behind_fast_wave(to_left, if_less(left.speed + to_left, zero, gain_left, zero), b_n);
      const State star_right = right.behind_fast_wave(
          to_right, if_less(zero, right.speed + to_right, gain_right, zero), b_n);
      const Number contact = left.speed + gain_left;
      State own = State::if_negative(contact, star_right, star_left);
      cross_alfven_wave(State::if_negative(contact, star_left, star_right), contact, own);
      return own.flux(b_n, n);
    }

  private:
    /// Takes `own` across its Alfven wave, if that runs against the flow.
    NOES_INLINE void cross_alfven_wave(const Plasma<Number> &other, const Number &contact,
                                       Plasma<Number> &own) const
    {
      const Number zero(0.), root = sqrt(own.density), other_root = sqrt(other.density);
      const Number side = if_less(contact, zero, Number(-1.), Number(1.)),
                   sign = if_less(b_n, zero, -side, side);
      const Number share = if_less(abs(own.speed) * root, abs(b_n), 1. / (root + other_root), zero);
      const Number before = dot(own.velocity, own.field);
      for (int e = 0; e < 3; ++e)
      {
        const Number turn = share * (other_root * (other.velocity[e] - own.velocity[e]) +
                                     sign * (other.field[e] - own.field[e]));
        own.velocity[e] += turn;
        own.field[e] += sign * root * turn;
      }
      own.energy += sign * root * (dot(own.velocity, own.field) - before);
    }

    const Plasma<Number> &left, &right;
    Number b_n;
    Number to_left, to_right; ///< the outer waves' speeds, relative to their sides
  };
} // namespace noes::internal
