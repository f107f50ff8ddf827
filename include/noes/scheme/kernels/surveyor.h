#pragma once

#include <noes/scheme/kernels/jump_sweep.h>
#include <noes/scheme/kernels/jump_term.h>
#include <noes/scheme/kernels/mixing_term.h>

namespace noes::internal
{
  /// Takes the measurements between two steps: speeds, jumps, totals and ranges.
  template <typename E>
  class Surveyor
  {
  public:
    using State = typename E::State;
    using Values = typename E::Values;

    Surveyor(const typename E::Law &law, Workspace<E::dim> &space) : law(law), space(space)
    {
      lowest_mean.fill(Lanes(HUGE_VAL));
      highest_mean.fill(Lanes(-HUGE_VAL));
    }

    NOES_OUTLINE void visit(const unsigned int batch, const Values &u, const bool with_jumps)
    {
      const CellGeometry<E::dim> cell = space.cells.geometry(batch);
      const State mean = E::mean(cell.shares, u), scales = law.scales(mean);
      for (int m = 0; m < E::n_components; ++m)
      {
        lowest_mean[m] = min(lowest_mean[m], mean[m]);
        highest_mean[m] = max(highest_mean[m], mean[m]);
        largest_scale[m] = max(largest_scale[m], scales[m]);
      }

      add_to_totals(batch, u, mean);
      measure_speeds(cell, u, space.records[batch]);
      note_rate(space.records[batch].rate, batch);
      if (with_jumps)
        measure_jumps(batch, u, mean, scales);
      if constexpr (has_signed_speeds<typename E::Law> && has_mixing_flux<typename E::Law>)
        if (with_jumps)
          measure_expansion(mean, space.records[batch]);
    }

    /// Waves that a given outer state sends in count for the time step as well.
    NOES_OUTLINE void visit(const BoundaryBatch &faces)
    {
      const auto &given = space.boundary.states.template as<typename E::Trace>(faces.index);
      for (const BoundaryType type : {BoundaryType::state, BoundaryType::far_field})
        for (int q = 0; q < E::n_lines && space.boundary.has(faces.index, type); ++q)
        {
          const auto &point =
              space.schedule.points[faces.first_point + q * space.schedule.point_stride];
          const Lanes rate =
              law.wave_speed(given[q], point.normal) / space.schedule.widths[faces.width];
          note_rate(space.boundary.select(faces.index, q, type, rate, Lanes(0.)),
                    faces.places[0] / n_lanes);
        }
    }

    Survey result() const
    {
      Survey survey = fastest;
      survey.totals.assign(E::n_components + 1, 0.);
      for (int m = 0; m <= E::n_components; ++m)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          survey.totals[m] += totals[m][lane] - totals_error[m][lane];
      for (int m = 0; m < E::n_components; ++m)
      {
        survey.lowest_mean.push_back(-largest_lane(-lowest_mean[m]));
        survey.highest_mean.push_back(largest_lane(highest_mean[m]));
        survey.largest_scale.push_back(largest_lane(largest_scale[m]));
      }
      survey.excess_expansion = largest_lane(largest_expansion);
      return survey;
    }

  private:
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
      Lanes volume = cell.shape.volume, entropy = 0.;
      for (unsigned int lane = space.cells.n_filled[batch]; lane < n_lanes; ++lane)
        volume[lane] = 0.;
      for (int q = 0; q < E::n_points; ++q)
        entropy += cell.shares[q] * law.entropy(u[q]);

      for (int m = 0; m <= E::n_components; ++m)
      {
        const Lanes term = volume * (m < E::n_components ? mean[m] : entropy) - totals_error[m];
        const Lanes sum = totals[m] + term;
        totals_error[m] = (sum - totals[m]) - term;
        totals[m] = sum;
      }
    }

    NOES_INLINE void measure_speeds(const CellGeometry<E::dim> &cell, const Values &u,
                                    CellRecord &record) const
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
          inverse_width[d] = length * cell.metric[q].dilution * cell.face_factor(d);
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
      record.rate = largest_rate;
      record.speed = largest_speed;
    }

    static constexpr bool is_momentum(const int m)
    {
      return E::Law::momentum >= 0 && m >= E::Law::momentum && m < E::Law::momentum + E::dim;
    }

    /// The largest component over its scale, from the squares, with the momentum as one vector.
    static NOES_INLINE Lanes largest_jump(const State &squares, const State &inverse_scales)
    {
      Lanes largest = 0., momentum = 0.;
      for (int m = 0; m < E::n_components; ++m)
        if (is_momentum(m))
          momentum += squares[m] * square(inverse_scales[m]);
        else
          largest = max(largest, squares[m] * square(inverse_scales[m]));
      return sqrt(max(largest, momentum));
    }

    /// The same of the root mean square of u - mean.
    static NOES_INLINE Lanes largest_variation(const Lanes *shares, const Values &u,
                                               const State &mean, const State &inverse_scales)
    {
      State variances = {};
      std::array<typename E::Vector, E::dim> covariance = {};
      for (int q = 0; q < E::n_points; ++q)
      {
        State deviation;
        for (int m = 0; m < E::n_components; ++m)
        {
          deviation[m] = (u[q][m] - mean[m]) * inverse_scales[m];
          if (!is_momentum(m))
            variances[m] += shares[q] * square(deviation[m]);
        }
        if constexpr (E::Law::momentum >= 0)
          for (int d = 0; d < E::dim; ++d)
            for (int e = 0; e <= d; ++e)
              covariance[d][e] +=
                  shares[q] * deviation[E::Law::momentum + d] * deviation[E::Law::momentum + e];
      }

      Lanes largest = E::Law::momentum >= 0 ? momentum_variance(covariance) : Lanes(0.);
      for (const Lanes &variance : variances)
        largest = max(largest, variance);
      return sqrt(largest);
    }

    NOES_INLINE void measure_jumps(const unsigned int batch, const Values &u, const State &mean,
                                   const State &scales)
    {
      CellRecord &record = space.records[batch];
      State jump_sums = {}, jump_squares = {};

      for (int d = 0; d < E::dim; ++d)
      {
        FaceReport<E> low, high;
        space.pool.load(space.entries(batch, 2 * d), low);
        space.pool.load(space.entries(batch, 2 * d + 1), high);
        for (int m = 0; m < E::n_components; ++m)
        {
          const Lanes jump = low.jump[m] + high.jump[m];
          jump_sums[m] += jump;
          jump_squares[m] += square(jump);
        }
        record.sonic[d] = sonic_convergence(low.outer_speeds, high.outer_speeds);
        record.compression[d] = compression(low.outer_speeds, high.outer_speeds);
        // Between faces that are not parallel, a uniform flow would seem to compress or expand.
        if constexpr (has_signed_speeds<typename E::Law>)
          if (!space.cells.is_cartesian)
            record.compression[d] -= compression(law.signed_speeds(mean, low.normal),
                                                 law.signed_speeds(mean, high.normal));
      }
      if (space.settings.viscosity == Viscosity::published)
        record.jump_strength =
            published_jump_strength<E>(law, space.settings.c0, u, record.speed, jump_sums);

      State inverse_scales;
      for (int m = 0; m < E::n_components; ++m)
        inverse_scales[m] = if_less(Lanes(0.), scales[m], 1. / scales[m], Lanes(0.));
      record.jump = largest_jump(jump_squares, inverse_scales);
      record.variation =
          largest_variation(space.cells.geometry(batch).shares, u, mean, inverse_scales);
    }

    NOES_INLINE void measure_expansion(const State &mean, CellRecord &record)
    {
      const std::array<Lanes, 2> speeds = law.signed_speeds(mean, typename E::Vector{Lanes(1.)});
      record.sound_speed = 0.5 * (speeds[1] - speeds[0]);
      for (int d = 0; d < E::dim; ++d)
        largest_expansion = max(largest_expansion, excess_expansion(record, d));
    }

    const typename E::Law &law;
    Workspace<E::dim> &space;

    Survey fastest;
    std::array<Lanes, E::n_components + 1> totals = {}, totals_error = {};
    State lowest_mean, highest_mean, largest_scale = {};
    Lanes largest_expansion = 0.;
  };
} // namespace noes::internal
