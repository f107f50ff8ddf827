#pragma once

// The mixing term of the automatic viscosity. An expansion that is only a few cells wide turns
// motion into heat, and no term within a cell can take that out of its mean. So the means of such
// cells exchange the law's mixing flux with their neighbours, at a rate that is fixed over a step.

#include <noes/scheme/kernels/outer_state.h>

namespace noes::internal
{
  template <typename LawType>
  constexpr bool has_mixing_flux =
      !std::is_void_v<decltype(std::declval<const LawType &>().mixing_flux(
          std::declval<typename LawType::template State<Lanes>>(),
          std::declval<typename LawType::template State<Lanes>>(),
          std::declval<std::array<Lanes, 2>>()))>;

  /// By how much the medium's velocity grows across a cell in direction d, beyond what a resolved
  /// flow has. It is negative where there is no such excess, and in an oblique shear layer, whose
  /// directions cancel.
  NOES_INLINE Lanes excess_expansion(const CellRecord &record, const int d)
  {
    constexpr double resolved_share = 0.125; // of the sound speed

    const Lanes net = record.compression[0] + record.compression[1] + record.compression[2];
    return -max(record.compression[d], net) - resolved_share * record.sound_speed;
  }

  /// The steps of a sweep that fills in the workspace's `mixing`.
  template <typename E>
  struct MixingSweep
  {
    static constexpr bool asks_pointwise = false, answers_pointwise = false;

    /// What a cell tells its faces.
    struct Side
    {
      typename E::State mean;
      Lanes expansion; ///< the excess, over the sound speed
    };

    /// Of each component, then of the entropy.
    using Outflow = std::array<Lanes, E::n_components + 1>;

    const typename E::Law &law;
    Workspace<E::dim> &space;
    const Field &u;

    /// A Side can be larger than the states at a face's points.
    unsigned int depth() const { return 2; }

    NOES_OUTLINE void trace(const unsigned int batch)
    {
      const CellRecord &record = space.records[batch];
      Side side = {E::mean(space.cells.geometry(batch).shares, u.as<typename E::Values>(batch)),
                   {}};
      for (int d = 0; d < E::dim; ++d)
      {
        side.expansion = positive_part(excess_expansion(record, d)) / record.sound_speed;
        space.pool.store(space.entries(batch, 2 * d), side);
        space.pool.store(space.entries(batch, 2 * d + 1), side);
      }
    }

    NOES_OUTLINE void split(const HangingBatch &faces)
    {
      Side side;
      space.pool.load(faces.whole, side);
      for (int part = 0; part < n_face_parts<E>; ++part)
        space.pool.store(faces.parts[part], side);
    }

    NOES_OUTLINE void face(const FaceBatch &faces)
    {
      Side left, right;
      space.pool.load(faces.left, left);
      space.pool.load(faces.right, right);
      Outflow outflow = {};
      if (any_less(Lanes(0.), left.expansion + right.expansion))
        outflow = flux_between(left, right, area(faces));
      space.pool.store(faces.left, outflow);
      for (Lanes &x : outflow)
        x = -x;
      space.pool.store(faces.right, outflow);
    }

    void boundary(const BoundaryBatch &faces) { space.pool.store(faces.left, Outflow{}); }

    void merge(const HangingBatch &faces)
    {
      add_parts<E, Outflow>(space, faces, part_share<E>(space));
    }

    NOES_OUTLINE void finish(const unsigned int batch)
    {
      Outflow &sum = space.mixing.template as<Outflow>(batch);
      sum = {};
      Lanes size = 0.;
      for (int face = 0; face < 2 * E::dim; ++face)
      {
        Outflow outflow;
        space.pool.load(space.entries(batch, face), outflow);
        const Lanes factor = space.cells.geometry(batch).face_factor(face / 2);
        for (std::size_t m = 0; m < sum.size(); ++m)
        {
          sum[m] += factor * outflow[m];
          size += abs(outflow[m]);
        }
      }
      space.is_mixed[batch] = any_less(Lanes(0.), size);
    }

    NOES_INLINE Lanes area(const FaceBatch &faces) const
    {
      Lanes sum = 0.;
      for (int q = 0; q < E::n_lines; ++q)
        sum += space.face_weights[q] *
               space.schedule.points[faces.first_point + q * space.schedule.point_stride].area;
      return sum;
    }

    NOES_INLINE Outflow flux_between(const Side &left, const Side &right, const Lanes &area) const
    {
      // The term is explicit, and degree 1 takes steps that are twice as long as those of degree 2.
      const Lanes factor = (E::degree == 1 ? 0.5 : 1.) * area;
      const typename E::State flux =
          law.mixing_flux(left.mean, right.mean, {left.expansion, right.expansion});

      Outflow outflow;
      for (int m = 0; m < E::n_components; ++m)
        outflow[m] = factor * flux[m];
      outflow.back() = 0.5 * factor *
                       (dot(law.entropy_variables(left.mean), flux) +
                        dot(law.entropy_variables(right.mean), flux));
      return outflow;
    }
  };

  /// Adds the mixing term to `rate`, and returns the entropy that it takes out of each cell, per
  /// volume.
  template <typename E>
  NOES_INLINE Lanes add_mixing_term(const Workspace<E::dim> &space, const unsigned int batch,
                                    typename E::Values &rate)
  {
    if (!has_mixing_flux<typename E::Law> || !space.is_mixed[batch])
      return 0.;
    const Lanes *outflow = space.mixing[batch];
    for (int q = 0; q < E::n_points; ++q)
      for (int m = 0; m < E::n_components; ++m)
        rate[q][m] -= outflow[m];
    return outflow[E::n_components];
  }
} // namespace noes::internal
