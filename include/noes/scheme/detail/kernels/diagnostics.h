#pragma once

#include <noes/scheme/detail/kernels/jump_term.h>
#include <noes/scheme/detail/kernels/sources.h>

namespace noes::internal
{
  /// Takes the measurements between two steps: speeds, jumps, totals and ranges.
  template <typename E>
  class Diagnostics
  {
  public:
    using State = typename E::State;
    using Values = typename E::Values;

    Diagnostics(const typename E::Law &law, Workspace<E::dim> &space, const double time)
        : law(law), space(space), time(time)
    {
      lowest_mean.fill(Lanes(HUGE_VAL));
      highest_mean.fill(Lanes(-HUGE_VAL));
    }

    /// Brings the batch's `record` up to date. `with_jumps` needs a NeighbourSweep.
    NOES_OUTLINE void visit(const unsigned int batch, const Values &u, const bool with_jumps,
                            CellRecord &record)
    {
      const Cells<E> cells = {law, space, batch};
      const CellGeometry<E::dim> cell = cells.geometry();
      const State mean = E::mean(cell.weights, u), scales = law.scales(mean);
      for (int m = 0; m < E::n_components; ++m)
      {
        lowest_mean[m] = min(lowest_mean[m], mean[m]);
        highest_mean[m] = max(highest_mean[m], mean[m]);
        largest_scale[m] = max(largest_scale[m], scales[m]);
      }

      add_to_totals(batch, u, mean);
      std::tie(record.rate, record.speed) = speeds(cell, u);
      record.rate = Terms<E>::step_rate(cells, u, record.rate);
      note_rate(record.rate, batch);
      if (has_own_source<typename E::Law> ||
          (space.forcing.source && space.forcing.source_depends_on_state))
        measure_stiffness(batch, u);
      if (!with_jumps)
        return;

      const JumpTerm jumps = jump_term(cells, u, mean, scales);
      record.sensor = jumps.sensor;
      record.indicator = jumps.indicator;
      if (space.settings.viscosity != Viscosity::automatic)
        return;
      // The entropy term of a cold cell must keep up with the hot gas that enters it.
      record.speed = max(record.speed, jumps.speed);
      if (space.settings.jump_term)
      {
        record.damping = Terms<E>::damping(cells, mean, jumps.damping);
        record.jump_strength = record.damping.strength;
        record.neighbours_speed = jumps.speed;
        record.shock = jumps.shock;
        for (const Lanes &x : jumps.shock.bluntness)
          shock = max(shock, x);
        shock = max(shock, jumps.shock.nearby_strength);
      }
    }

    /// Waves that a given outer state sends in count for the time step as well.
    NOES_OUTLINE void visit(const BoundaryBatch &faces)
    {
      const auto &given = space.boundary.states.template as<typename E::Trace>(faces.index);
      for_each_boundary_type(
          [&](const BoundaryType type, const auto boundary)
          {
            for (int q = 0;
                 q < E::n_lines && boundary.takes_state && space.boundary.has(faces.index, type);
                 ++q)
            {
              const Lanes rate = law.wave_speed(given[q], space.schedule.point(faces, q).normal) *
                                 faces.inverse_width;
              note_rate(space.boundary.select(faces.index, q, type, rate, Lanes(0.)),
                        faces.places[0] / n_lanes);
            }
          });
    }

    Measurements result() const
    {
      Measurements measured = fastest;
      measured.totals.assign(n_totals, 0.);
      for (int m = 0; m < n_totals; ++m)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          measured.totals[m] += totals[m][lane] - totals_error[m][lane];
      for (int m = 0; m < E::n_components; ++m)
      {
        measured.lowest_mean.push_back(-largest_lane(-lowest_mean[m]));
        measured.highest_mean.push_back(largest_lane(highest_mean[m]));
        measured.largest_scale.push_back(largest_lane(largest_scale[m]));
      }
      measured.stiffness = {largest_lane(stiffness.decay), largest_lane(stiffness.other)};
      measured.shock = largest_lane(shock);
      return measured;
    }

  private:
    static constexpr int n_totals = E::n_components + 1 + Terms<E>::n_monitors;

    static double largest_lane(const Lanes &x)
    {
      double largest = x[0];
      for (unsigned int lane = 1; lane < n_lanes; ++lane)
        largest = std::max(largest, x[lane]);
      return largest;
    }

    NOES_INLINE void note_rate(const Lanes &rate, const unsigned int batch)
    {
      if (any_less(Lanes(fastest.rate), rate))
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          if (rate[lane] > fastest.rate)
          {
            fastest.rate = rate[lane];
            fastest.fastest_place =
                batch * n_lanes + std::min(lane, space.cells.n_filled[batch] - 1);
          }
    }

    /// Kahan's summation, so that the totals show conservation on any number of cells.
    NOES_INLINE void add_to_totals(const unsigned int batch, const Values &u, const State &mean)
    {
      const CellGeometry<E::dim> cell = space.cells.geometry(batch);
      Lanes volume = cell.shape.volume;
      for (unsigned int lane = space.cells.n_filled[batch]; lane < n_lanes; ++lane)
        volume[lane] = 0.;
      auto means = resized<n_totals>(resized<E::n_components>(mean));
      for (int q = 0; q < E::n_points; ++q)
        means[E::n_components] += cell.weights[q] * law.entropy(u[q]);
      Terms<E>::add_monitors({law, space, batch}, u, means.data() + E::n_components + 1);

      for (int m = 0; m < n_totals; ++m)
      {
        const Lanes term = volume * means[m] - totals_error[m];
        const Lanes sum = totals[m] + term;
        totals_error[m] = (sum - totals[m]) - term;
        totals[m] = sum;
      }
    }

    /// The largest sum_d speed_d / h_d, and the largest speed.
    NOES_INLINE std::pair<Lanes, Lanes> speeds(const CellGeometry<E::dim> &cell,
                                               const Values &u) const
    {
      std::array<typename E::Vector, E::dim> normals = {};
      typename E::Vector inverse_width = cell.shape.inverse_width, standing;
      for (int d = 0; d < E::dim; ++d)
      {
        normals[d][d] = 1.;
        standing[d] = law.standing_speed_bound(normals[d]);
      }

      Lanes largest_rate = 0., largest_speed = 0.;
      for (int q = 0; q < E::n_points; ++q)
      {
        for (int d = 0; d < E::dim && cell.metric != nullptr; ++d)
        {
          const typename E::Vector &cofactor = cell.metric[q].cofactor[d];
          const Lanes length = sqrt(dot(cofactor, cofactor)), inverse_length = 1. / length;
          for (int e = 0; e < E::dim; ++e)
            normals[d][e] = cofactor[e] * inverse_length;
          inverse_width[d] = length * cell.metric[q].inverse_jacobian * cell.face_factor(d);
          standing[d] = law.standing_speed_bound(normals[d]);
        }

        Lanes rate = 0.;
        for (int d = 0; d < E::dim; ++d)
        {
          const Lanes speed = law.wave_speed(u[q], normals[d]);
          largest_speed =
              max(largest_speed, law.has_composite_waves() ? max(speed, standing[d]) : speed);
          rate += max(speed, standing[d]) * inverse_width[d];
        }
        largest_rate = max(largest_rate, rate);
      }
      return {largest_rate, largest_speed};
    }

    __attribute__((noinline)) void measure_stiffness(const unsigned int batch, const Values &u)
    {
      const std::size_t first = std::size_t{batch} * E::n_points;
      for (int q = 0; q < E::n_points; q += n_source_points<E>)
        for (const auto &jacobian : source_jacobians<E>(law, space, &u[q], first + q, time))
        {
          const auto [decay, other] = jacobian.stiffness();
          stiffness = {max(stiffness.decay, decay), max(stiffness.other, other)};
        }
    }

    const typename E::Law &law;
    Workspace<E::dim> &space;
    double time;

    Measurements fastest;
    std::array<Lanes, n_totals> totals = {}, totals_error = {};
    State lowest_mean, highest_mean, largest_scale = {};
    Stiffness<Lanes> stiffness;
    Lanes shock = 0.;
  };
} // namespace noes::internal
