#pragma once

#include <noes/scheme/kernels/flux_sweep.h>
#include <noes/scheme/kernels/jump_term.h>

namespace noes::internal
{
  template <typename LawType>
  constexpr bool has_signed_speeds =
      !std::is_void_v<decltype(std::declval<const LawType &>().signed_speeds(
          std::declval<typename LawType::template State<Lanes>>(),
          std::declval<typename LawType::template Vector<Lanes>>()))>;

  /// What a face tells the cell on one of its sides.
  template <typename E>
  struct FaceReport
  {
    typename E::State jump;
    std::array<Lanes, 2> outer_speeds; ///< the other side's slowest and fastest, outwards
    typename E::Vector normal;         ///< outwards, at the middle
  };

  /// The steps of a sweep that leaves FaceReports in the pool, and then calls `finish` on the
  /// cells.
  template <typename E>
  struct JumpSweep
  {
    using State = typename E::State;
    using Trace = typename E::Trace;
    using Values = typename E::Values;
    static constexpr bool asks_pointwise = true, answers_pointwise = false;

    const typename E::Law &law;
    Workspace<E::dim> &space;
    const Field &u;
    std::function<void(unsigned int)> finish;

    bool is_published() const { return space.settings.viscosity == Viscosity::published; }

    /// The values, and their outward derivative; or all normal derivatives, in reference units.
    unsigned int depth() const { return is_published() ? E::n : 2; }

    NOES_OUTLINE void trace(const unsigned int batch)
    {
      const auto &values = u.as<Values>(batch);
      for (unsigned int layer = 0; layer < (is_published() ? depth() : 1); ++layer)
        for_each_direction<E::dim>(
            [&](auto d)
            { store_traces<E, d>(space, batch, layer, space.basis.at_end[layer], values); });
      if (is_published())
        return;
      if (space.cells.is_cartesian)
        trace_cartesian_slopes(batch, values);
      else
        trace_curved_slopes(batch, values);
    }

    void split(const HangingBatch &faces)
    {
      for (unsigned int layer = 0; layer < depth(); ++layer)
        split_hanging<E>(law, space, faces, layer);
    }

    /// The jump is the face mean of |[u]| + slope_weight h |[d_n u]|.
    NOES_OUTLINE void face(const FaceBatch &faces)
    {
      FaceReport<E> to_left = {}, to_right;
      for (unsigned int layer = 0; layer < depth(); ++layer)
      {
        Trace left, right;
        space.pool.load(faces.left, left, layer);
        space.pool.load(faces.right, right, layer);
        if (layer == 0)
        {
          const std::array<Lanes, 2> left_speeds = speeds_of(faces, left);
          to_right.outer_speeds = {-left_speeds[1], -left_speeds[0]};
          to_left.outer_speeds = speeds_of(faces, right);
          to_left.normal = middle_normal(faces);
          for (int d = 0; d < E::dim; ++d)
            to_right.normal[d] = -to_left.normal[d];
        }

        if (is_published())
          add_published_jumps<E>(space, difference(left, -1., right), static_cast<int>(layer),
                                 to_left.jump);
        else if (layer == 0)
          add_mean_size(Lanes(1.), difference(left, -1., right), to_left.jump);
        else
          add_mean_size(slope_weight(E::degree) * space.schedule.widths[faces.width],
                        difference(left, 1., right), to_left.jump);
      }
      to_right.jump = to_left.jump;
      space.pool.store(faces.left, to_left);
      space.pool.store(faces.right, to_right);
    }

    NOES_OUTLINE void boundary(const BoundaryBatch &faces)
    {
      Trace inner, outer;
      space.pool.load(faces.left, inner);
      outer_state<E>(law, space, faces, u, inner, outer);
      FaceReport<E> report = {{}, speeds_of(faces, outer), middle_normal(faces)};
      add_mean_size(Lanes(1.), difference(inner, -1., outer), report.jump);
      space.pool.store(faces.left, report);
    }

    void merge(const HangingBatch &faces)
    {
      add_parts<E, FaceReport<E>>(space, faces, 1. / n_face_parts<E>);
    }

    NOES_INLINE const typename E::Vector &middle_normal(const FaceBatch &faces) const
    {
      return space.schedule.points[faces.first_point + E::n_lines / 2 * space.schedule.point_stride]
          .normal;
    }

    /// Of the face's mean state, along the normal at its middle.
    NOES_INLINE std::array<Lanes, 2> speeds_of([[maybe_unused]] const FaceBatch &faces,
                                               [[maybe_unused]] const Trace &trace) const
    {
      if constexpr (has_signed_speeds<typename E::Law>)
        return law.signed_speeds(E::Face::mean(space.face_weights.data(), trace),
                                 middle_normal(faces));
      return {};
    }

    static NOES_INLINE Trace difference(Trace a, const double sign, const Trace &b)
    {
      for (int q = 0; q < E::n_lines; ++q)
        for (int m = 0; m < E::n_components; ++m)
          a[q][m] += sign * b[q][m];
      return a;
    }

    NOES_INLINE void add_mean_size(const Lanes &factor, const Trace &jump, State &sum) const
    {
      for (int q = 0; q < E::n_lines; ++q)
      {
        const Lanes weight = factor * space.face_weights[q];
        for (int m = 0; m < E::n_components; ++m)
          sum[m] += weight * abs(jump[q][m]);
      }
    }

    /// Stores -factor low and factor high as the outward derivatives in direction d.
    NOES_OUTLINE void store_slopes(const unsigned int batch, const int d, const Lanes factor,
                                   Trace &low, Trace &high)
    {
      for (int q = 0; q < E::n_lines; ++q)
        for (int m = 0; m < E::n_components; ++m)
        {
          low[q][m] *= -factor;
          high[q][m] *= factor;
        }
      space.pool.store(space.entries(batch, 2 * d), low, 1);
      space.pool.store(space.entries(batch, 2 * d + 1), high, 1);
    }

    void trace_cartesian_slopes(const unsigned int batch, const Values &values)
    {
      for_each_direction<E::dim>(
          [&](auto d)
          {
            Trace low, high;
            E::template traces<d>(space.basis.at_end[1], values, low, high);
            store_slopes(batch, d, space.cells.geometry(batch).shape.inverse_width[d], low, high);
          });
    }

    /// The derivative across the planes X_d = const, taken at the Gauss points and extrapolated.
    NOES_OUTLINE void trace_curved_slopes(const unsigned int batch, const Values &values)
    {
      const CellGeometry<E::dim> cell = space.cells.geometry(batch);
      Directions<E> gradient;
      for_each_direction<E::dim>(
          [&](auto d)
          {
            gradient[d] = values;
            E::template transform<d>(space.basis.derivative, gradient[d]);
          });

      for_each_direction<E::dim>(
          [&](auto d)
          {
            Values slope;
            for (int q = 0; q < E::n_points; ++q)
            {
              const auto &cofactor = cell.metric[q].cofactor;
              const Lanes scale = cell.metric[q].dilution / sqrt(dot(cofactor[d], cofactor[d]));
              slope[q] = {};
              for (int e = 0; e < E::dim; ++e)
              {
                const Lanes factor = scale * dot(cofactor[d], cofactor[e]);
                for (int m = 0; m < E::n_components; ++m)
                  slope[q][m] += factor * gradient[e][q][m];
              }
            }
            Trace low, high;
            E::template traces<d>(space.basis.at_end[0], slope, low, high);
            store_slopes(batch, d, 1. / cell.shape.volume, low, high);
          });
    }
  };
} // namespace noes::internal
