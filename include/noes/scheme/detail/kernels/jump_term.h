#pragma once

// The strength of the automatic viscosity's jump term:
//
//     s_d = sensor (overshoot_factor jump_speed overshoot + standing standing_weight_d).
//
// All changes of the state are measured with U'' at the cell's mean. Only ratios of them appear,
// so s needs no scale and no unit.

#include <noes/scheme/detail/kernels/neighbour_sweep.h>

namespace noes::internal
{
  /// The smoothness sensor leaves 0 where the jumps are this fraction of the variation within a
  /// cell, and is 1 at twice that. In resolved flow the fraction falls like h^k.
  constexpr double sensor_onset = 0.25;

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

  /// Along a standing shock's front, a cell is damped in full where its jumps are this many times
  /// its own change. With half of that, a bow shock grows a cusp; with no damping, a plane one
  /// buckles.
  constexpr double ripple_ratio = 2.;

  /// A batch of cells, with what a NeighbourSweep has shown them. All states are carried to the
  /// fields of the cell's mean, so that an equilibrium looks constant.
  template <typename E>
  class Neighbourhood
  {
    using State = typename E::State;
    using Vector = typename E::Vector;
    static constexpr int n_faces = 2 * E::dim;

  public:
    NOES_INLINE Neighbourhood(const typename E::Law &law, const Workspace<E::dim> &space,
                              const unsigned int batch, const typename E::Values &u,
                              const State &mean)
        : law(law), space(space), batch(batch), u(u), mean(mean),
          coordinates(law.entropy_coordinates(mean))
    {
      for_each_direction<E::dim>(
          [&](auto d)
          { E::template traces<d>(space.basis.at_end[0], u, traces[2 * d], traces[2 * d + 1]); });
      for (typename E::Trace &trace : traces)
        for (State &state : trace)
          state = Terms<E>::carried(law, state, mean);
    }

    NOES_INLINE Lanes size_squared(const State &x) const
    {
      const State y = coordinates(x);
      return dot(y, y);
    }

    /// J^2: the sum over the faces of the mean of |[u]|^2.
    NOES_INLINE Lanes jumps_squared() const
    {
      Lanes sum = 0.;
      for (int face = 0; face < n_faces; ++face)
        sum += distance_squared(outer_trace(face), traces[face]);
      return sum;
    }

    /// The same of |[f . n]|^2. Over J^2, that is the square of the speed with which the jumps
    /// move.
    NOES_INLINE Lanes flux_jumps_squared() const
    {
      Lanes sum = 0.;
      for (int face = 0; face < n_faces; ++face)
      {
        const typename E::Trace outer = outer_trace(face);
        const Vector &n = normals[face / 2];
        for (int q = 0; q < E::n_lines; ++q)
          sum +=
              space.face_weights[q] * size_squared(difference(law.normal_flux(outer[q], n),
                                                              law.normal_flux(traces[face][q], n)));
      }
      return sum;
    }

    /// V^2: the mean of |u - mean|^2.
    NOES_INLINE Lanes variation_squared() const
    {
      const Lanes *const weights = space.cells.geometry(batch).weights;
      Lanes sum = 0.;
      for (int q = 0; q < E::n_points; ++q)
        sum += weights[q] * size_squared(difference(Terms<E>::carried(law, u[q], mean), mean));
      return sum;
    }

    /// What follows needs the neighbours' means and the normals. Ratios of changes that are far
    /// below the jumps would amplify round-off, so their denominators get a floor.
    NOES_INLINE void look_closer(const Lanes &jumps_squared)
    {
      floor = 1e-4 * jumps_squared + tiny;
      for (int d = 0; d < E::dim; ++d)
        normals[d] = normal(d);
      for (int face = 0; face < n_faces; ++face)
        means[face] =
            Terms<E>::carried(law, space.template on_face<State>(batch, face, layer::mean), mean);
    }

    /// By which fraction the traces leave the range that the neighbours' means allow, from 0 to 1.
    NOES_INLINE Lanes overshoot(const Lanes &steepest) const
    {
      const std::array<State, n_faces> steps = allowed_steps(steepest);
      Lanes result = 0.;
      for (int d = 0; d < E::dim; ++d)
      {
        Lanes outside = 0., largest = floor;
        for (const int face : {2 * d, 2 * d + 1})
          for (const State &trace : traces[face])
          {
            const State a = coordinates(difference(trace, mean));
            Lanes room = 0.;
            for (const State &b : steps)
              room = max(room, dot(a, b));
            outside = max(outside, dot(a, a) - room);
            largest = max(largest, dot(a, a));
          }
        result = max(result, outside / largest);
      }
      return result;
    }

    /// It takes the place of the overshoot near vacuum, and there grows until the cell is flat.
    NOES_INLINE Lanes vacuum_sensor() const
    {
      // Only a medium with a mass has a vacuum.
      if (E::Law::momentum < 0 || n_positive_quantities<typename E::Law> == 0)
        return 0.;
      constexpr double flat_at_once = 1e3;
      Lanes largest = 0.;
      for (const State &other : means)
        largest = max(largest, size_squared(difference(other, mean)));
      return min(largest / (square(vacuum_ratio) * size_squared(mean) + tiny), Lanes(flat_at_once));
    }

    struct Speeds
    {
      Lanes fastest;
      Lanes compression; ///< the fall of the characteristic speed across the cell, if positive

      /// How far a shock's characteristics run into it from both sides of a fixed point. A shock
      /// that hardly moves would otherwise shed a ripple at each face that it crosses.
      Lanes standing;
    };

    NOES_INLINE Speeds speeds() const
    {
      Lanes fastest = 0., standing = 0., net = 0., gross = tiny;
      for (int d = 0; d < E::dim; ++d)
      {
        const Vector &n = normals[d];
        const State &low = means[2 * d], &high = means[2 * d + 1];
        fastest = max(fastest, law.speed_between(low, high, n));
        const auto [speed, compression] = wave_between(low, high, n);
        standing = max(standing, compression - 2. * abs(speed));
        net += compression;
        gross += abs(compression);
      }
      // An oblique shear layer compresses in one direction as much as it stretches in another.
      return {fastest, positive_part(net), standing * positive_part(net) / gross};
    }

    /// How far a standing shock's damping acts in each direction: in full across the front, and
    /// along it only on ripples.
    NOES_INLINE std::array<Lanes, E::dim> standing_weights() const
    {
      const Lanes noise = 1e-8 * floor + tiny; // ripples start far below the floor
      std::array<Lanes, E::dim> weights;
      Lanes largest = tiny;
      for (int d = 0; d < E::dim; ++d)
      {
        weights[d] = size_squared(difference(means[2 * d], mean)) +
                     size_squared(difference(means[2 * d + 1], mean));
        largest = max(largest, weights[d]);
      }
      for (int d = 0; d < E::dim; ++d)
      {
        const typename E::Trace &low = traces[2 * d], &high = traces[2 * d + 1];
        const Lanes jumps = 0.5 * (distance_squared(outer_trace(2 * d), low) +
                                   distance_squared(outer_trace(2 * d + 1), high));
        const Lanes change = distance_squared(low, high) + noise;
        weights[d] = sqrt(
            max(weights[d] / largest, min(jumps / (square(ripple_ratio) * change), Lanes(1.))));
      }
      return weights;
    }

    /// The largest change of a component across the cell, over its scale.
    NOES_INLINE Lanes relative_step(const State &scales) const
    {
      Lanes largest = 0.;
      for (int m = 0; m < E::n_components; ++m)
      {
        Lanes sum = 0.;
        for (int d = 0; d < E::dim; ++d)
          sum += square(abs(means[2 * d][m] - mean[m]) + abs(means[2 * d + 1][m] - mean[m]));
        largest = max(largest, sum / (square(scales[m]) + tiny));
      }
      return sqrt(largest);
    }

  private:
    NOES_INLINE typename E::Trace outer_trace(const int face) const
    {
      auto outer = space.template on_face<typename E::Trace>(batch, face, layer::answer);
      for (int q = 0; q < E::n_lines; ++q)
        outer[q] = Terms<E>::carried(law, outer[q], traces[face][q]);
      return outer;
    }

    NOES_INLINE Lanes distance_squared(const typename E::Trace &a, const typename E::Trace &b) const
    {
      Lanes sum = 0.;
      for (int q = 0; q < E::n_lines; ++q)
        sum += space.face_weights[q] * size_squared(difference(a[q], b[q]));
      return sum;
    }

    /// From the mean to each neighbour's, but no longer than `steepest` times the opposite
    /// one.
    NOES_INLINE std::array<State, n_faces> allowed_steps(const Lanes &steepest) const
    {
      std::array<State, n_faces> steps;
      for (int face = 0; face < n_faces; ++face)
        steps[face] = coordinates(difference(means[face], mean));
      for (int d = 0; d < E::dim; ++d)
      {
        State &low = steps[2 * d], &high = steps[2 * d + 1];
        const Lanes ratio = sqrt(dot(high, high) + tiny) / sqrt(dot(low, low) + tiny);
        for (int m = 0; m < E::n_components; ++m)
        {
          low[m] *= min(steepest * ratio, Lanes(1.));
          high[m] *= min(steepest / ratio, Lanes(1.));
        }
      }
      return steps;
    }

    /// The speed of the jump between two states, and by how much the characteristic speed along it
    /// falls from one to the other: the flux's first and second difference.
    NOES_INLINE std::array<Lanes, 2> wave_between(const State &low, const State &high,
                                                  const Vector &n) const
    {
      State middle;
      for (int m = 0; m < E::width; ++m)
        middle[m] = 0.5 * (low[m] + high[m]);
      const State f_middle = law.normal_flux(middle, n), step = coordinates(difference(high, low));
      const Lanes factor = 2. / (dot(step, step) + floor);
      const Lanes in_low_half =
          factor * dot(coordinates(difference(f_middle, law.normal_flux(low, n))), step);
      const Lanes in_high_half =
          factor * dot(coordinates(difference(law.normal_flux(high, n), f_middle)), step);
      return {0.5 * (in_low_half + in_high_half), 2. * (in_low_half - in_high_half)};
    }

    /// Of the cell's planes X_d = const, on average.
    NOES_INLINE Vector normal(const int d) const
    {
      const PointMetric<E::dim> *const metric = space.cells.geometry(batch).metric;
      Vector n = {};
      if (metric == nullptr)
      {
        n[d] = 1.;
        return n;
      }
      for (int q = 0; q < E::n_points; ++q)
        for (int e = 0; e < E::dim; ++e)
          n[e] += metric[q].cofactor[d][e];
      const Lanes inverse_length = 1. / sqrt(dot(n, n));
      for (Lanes &component : n)
        component *= inverse_length;
      return n;
    }

    const typename E::Law &law;
    const Workspace<E::dim> &space;
    unsigned int batch;
    const typename E::Values &u;
    const State &mean;
    decltype(law.entropy_coordinates(mean)) coordinates;
    std::array<typename E::Trace, n_faces> traces;
    std::array<State, n_faces> means;
    std::array<Vector, E::dim> normals;
    Lanes floor;
  };

  struct JumpTerm
  {
    Damping damping;
    Lanes sensor = 0., indicator = 0.; ///< see CellRecord
    Lanes speed =
        0.; ///< of the fastest wave between the neighbours, as far as the cell is troubled
  };

  /// It follows a NeighbourSweep.
  template <typename E>
  NOES_OUTLINE JumpTerm jump_term(const Cells<E> own, const typename E::Values &u,
                                  const typename E::State &mean, const typename E::State &scales)
  {
    // Jumps below this fraction of the state are round-off. Damping them would only cost time.
    constexpr double round_off = 1e-11;

    Neighbourhood<E> cells(own.law, own.space, own.batch, u, mean);
    const Lanes jumps = cells.jumps_squared() - square(round_off) * cells.size_squared(scales);
    const Lanes onset = square(sensor_onset) * cells.variation_squared() + tiny;
    JumpTerm result;
    if (!any_less(onset, jumps))
      return result;

    cells.look_closer(positive_part(jumps));
    result.sensor = min(sqrt(max(jumps, onset)) / sqrt(onset) - 1., Lanes(1.));
    result.indicator = result.sensor * cells.relative_step(scales);
    const auto [speed, compression, standing] = cells.speeds();
    result.speed = result.sensor * speed;
    if (own.law.has_composite_waves())
    {
      result.damping.strength = result.sensor * composite_factor * speed;
      return result;
    }

    const Lanes steepest = 1. / (1. / steepest_ratio + 0.5 * compression / (speed + tiny));
    const Lanes overshoot = max(cells.overshoot(steepest), cells.vacuum_sensor());
    // With the speed of sound in its place, a slow vortex would be damped away.
    const Lanes jump_speed = min(speed, sqrt(cells.flux_jumps_squared() / max(jumps, onset)));
    const Lanes against_overshoot = overshoot_factor(E::degree) * jump_speed * overshoot;
    if (E::dim > 1 && any_less(Lanes(0.), standing))
    {
      const std::array<Lanes, E::dim> weights = cells.standing_weights();
      for (int d = 0; d < E::dim; ++d)
        result.damping.direction_weights[d] -=
            (1. - weights[d]) * standing / (against_overshoot + standing + tiny);
    }
    result.damping.strength = result.sensor * (against_overshoot + standing);
    return result;
  }
} // namespace noes::internal
