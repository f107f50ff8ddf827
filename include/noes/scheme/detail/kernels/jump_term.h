#pragma once

// The strength of the automatic viscosity's jump term,
//
//     s_d = sensor front (overshoot_factor jump_speed overshoot
//                         + (1 - shear) stall_factor stall weight_d),
//
// and what else a shock asks for: blunter fluxes, damping nearby, and a floor under the pressure.

#include <noes/scheme/detail/kernels/neighbourhood.h>

namespace noes::internal
{
  /// The sensor's onset for the pressure's floor. A cell that a shock has just entered still looks
  /// smooth.
  constexpr double floor_onset = 0.5 * sensor_onset;

  /// A trace may lie this many times as far from the mean as the neighbour on the other side does.
  /// With more, a step carries the means past their range. A shock that steepens is allowed less.
  constexpr double steepest_ratio = 4.;

  /// At this strength, an overshoot of the slope dies while a wave crosses a cell or two. Higher
  /// degrees need less, for their modes decay faster.
  constexpr double overshoot_factor(const int degree)
  {
    return 0.6 / (degree + 2);
  }

  /// A cell is near vacuum, or very cold, if a neighbour differs from it by this many times its own
  /// state. A polynomial can't hold that, monotone or not. Ordinary contacts stay far below.
  constexpr double vacuum_ratio = 30.;

  /// Composite waves are damped in full, and with this factor. With half of it, a monotone but
  /// wrong weak solution of the Buckley-Leverett problem survives.
  constexpr double composite_factor = 0.28;

  /// From this shear^2 roundness on, a cell holds an eddy and is left alone. With twice as much,
  /// vortex sheets in turbulence pass for slip lines.
  constexpr double eddy_onset = 0.025;

  /// A shock counts as slow while its speed is below this fraction of the fall of the
  /// characteristic speed across it.
  constexpr double slow_ratio = 2. / 3.;

  /// A slow shock sheds a ripple at each face that it crosses: of one sign if it is damped less
  /// than this, and of the other if more.
  constexpr double stall_factor = 0.4;

  /// The pressure may dip below that ahead of a shock by this fraction, over the shock's strength.
  /// So contacts, expansions and sound have no floor.
  constexpr double floor_margin = 0.01;

  struct JumpTerm
  {
    Damping damping;
    Shock shock;
    Lanes sensor = 0., indicator = 0.; ///< see CellRecord
    Lanes speed =
        0.; ///< of the fastest wave between the neighbours, as far as the cell is troubled
  };

  /// The waves through a batch of cells, in all directions together.
  template <typename E>
  struct Waves
  {
    explicit NOES_INLINE Waves(const Neighbourhood<E> &cells)
    {
      Lanes gross = tiny;
      for (int d = 0; d < E::dim; ++d)
      {
        const auto [fastest_wave, calmer_side, speed, fall] = cells.wave(d);
        const Lanes haste = min(abs(speed) / (slow_ratio * positive_part(fall) + tiny), Lanes(1.));
        stall = max(stall, fall * square(1. - square(haste)));
        calmer_sides[d] = calmer_side;
        fastest = max(fastest, fastest_wave);
        compression += fall;
        gross += abs(fall);
      }
      // An oblique shear layer compresses in one direction as much as it stretches in another.
      compression = positive_part(compression);
      stall *= compression / gross;
      strength = compression / (fastest + tiny);
    }

    typename E::Vector calmer_sides;
    Lanes fastest = 0.;
    Lanes compression = 0.; ///< the fall of the characteristic speed across the cell, if positive
    Lanes stall = 0.;       ///< the same, as far as the shock is slow
    Lanes strength;         ///< the compression over the fastest speed
  };

  /// Adds what a shock needs beyond the damping of its overshoot, to the `extent` given.
  template <typename E>
  NOES_INLINE void add_shock(const Neighbourhood<E> &cells, const Waves<E> &waves,
                             const Lanes &extent, typename E::Vector &strengths, Shock &shock)
  {
    const typename E::Vector crossings = cells.crossings();
    const bool is_slow = any_less(Lanes(0.), waves.stall);
    const Lanes against_stall = extent * stall_factor * waves.stall;
    Lanes obliquity = 0.;
    for (int d = 0; d < E::dim; ++d)
    {
      // Along its front a slow shock buckles, unless ripples are damped. If a smooth slope is
      // damped too, a bow shock grows a cusp.
      if (is_slow)
        strengths[d] +=
            against_stall * (E::dim == 1 ? Lanes(1.) : max(crossings[d], cells.ripple(d)));

      // A carbuncle grows where the flux lets shear and density vary freely along any front.
      const Lanes blunting = waves.stall + waves.compression * (1. - crossings[d]);
      shock.bluntness[d] = extent * min(blunting / (waves.calmer_sides[d] + tiny), Lanes(1.));

      for (int e = 0; e < d; ++e)
        obliquity += min(crossings[d], crossings[e]);
    }
    // A slow shock that cuts through the cells has kinks, and each leaves a streak behind it.
    shock.nearby_strength = extent * waves.stall * square(min(obliquity, Lanes(1.)));
  }

  /// It follows a NeighbourSweep.
  template <typename E>
  NOES_OUTLINE JumpTerm jump_term(const Cells<E> &own, const typename E::Values &u,
                                  const typename E::State &mean, const typename E::State &scales)
  {
    // Jumps below this fraction of the state are round-off. Damping them would only cost time.
    constexpr double round_off = 1e-11;
    constexpr double first_onset = has_shock_floor<typename E::Law> ? floor_onset : sensor_onset;

    Neighbourhood<E> cells(own.law, own.space, own.batch, u, mean);
    const Lanes jumps =
        positive_part(cells.jumps_squared() - square(round_off) * cells.size_squared(scales));
    const Lanes variation = cells.variation_squared() + tiny;
    JumpTerm result;
    if (!any_less(square(first_onset) * variation, jumps))
      return result;

    cells.look_closer(jumps);
    const Waves<E> waves(cells);
    const Lanes roughness = sqrt(jumps) / sqrt(variation);
    result.sensor = within_unit_range(roughness / sensor_onset - 1.);
    result.indicator = result.sensor * cells.relative_step(scales);
    result.speed = result.sensor * waves.fastest;
    if (own.law.has_composite_waves())
    {
      result.damping.strength = composite_factor * result.speed;
      return result;
    }

    const auto [shear, roundness] = cells.pattern();
    const Lanes front = positive_part(1. - square(shear) * roundness / eddy_onset);
    if constexpr (has_shock_floor<typename E::Law>)
      if (any_less(Lanes(floor_margin), waves.strength))
        result.shock.floor = within_unit_range(roughness / floor_onset - 1.) * front *
                             (1. - floor_margin / max(waves.strength, Lanes(floor_margin))) *
                             cells.least_pressure();

    if (!any_less(Lanes(0.), result.sensor))
      return result;
    const Lanes steepest = 1. / (1. / steepest_ratio + waves.strength);
    const Lanes vacuum = cells.vacuum_sensor(vacuum_ratio);
    const Lanes overshoot = max(front * cells.overshoot(steepest), vacuum);
    // With the speed of sound in its place, a slow slip line would be smeared.
    const Lanes jump_speed = min(waves.fastest, sqrt(cells.flux_jumps_squared() / (jumps + tiny)));
    typename E::Vector strengths;
    strengths.fill(result.sensor * overshoot_factor(E::degree) * jump_speed * overshoot);
    add_shock(cells, waves, result.sensor * front * positive_part(1. - shear), strengths,
              result.shock);
    // A blunt flux leaks heat upstream, and very cold gas would amplify the round-off in that.
    for (int d = 0; d < E::dim; ++d)
      result.shock.bluntness[d] -= result.sensor * vacuum / square(vacuum_ratio);
    result.damping = Damping::of(strengths);
    return result;
  }
} // namespace noes::internal
