#pragma once

#include <noes/scheme/kernels/outer_state.h>
#include <noes/scheme/kernels/published.h>

#include <functional>

namespace noes::internal
{
  /// Writes one layer of the traces of a batch of cells to the pool.
  template <typename E, int d>
  NOES_OUTLINE void store_traces(Workspace<E::dim> &space, const unsigned int batch,
                                 const unsigned int layer, const std::array<Basis::Row, 2> &rows,
                                 const typename E::Values &u)
  {
    typename E::Trace low, high;
    E::template traces<d>(rows, u, low, high);
    space.pool.store(space.entries(batch, 2 * d), low, layer);
    space.pool.store(space.entries(batch, 2 * d + 1), high, layer);
  }

  /// The steps of a sweep that leaves each cell's outward fluxes in the pool, with the outward
  /// entropy flux as the spare number, and then calls `finish` on it.
  template <typename E>
  struct FluxSweep
  {
    using Trace = typename E::Trace;
    static constexpr bool asks_pointwise = true, answers_pointwise = true;

    const typename E::Law &law;
    Workspace<E::dim> &space;
    const Field &u;
    std::function<void(unsigned int)> finish;

    unsigned int depth() const { return 1; }

    void trace(const unsigned int batch)
    {
      for_each_direction<E::dim>(
          [&](auto d) {
            store_traces<E, d>(space, batch, 0, space.basis.at_end[0],
                               u.as<typename E::Values>(batch));
          });
    }

    void split(const HangingBatch &faces) { split_hanging<E>(law, space, faces, 0); }

    NOES_OUTLINE void face(const FaceBatch &faces)
    {
      Trace left, right;
      space.pool.load(faces.left, left);
      space.pool.load(faces.right, right);
      const std::array<Lanes, 2> entropy = replace_by_fluxes(faces, left, right, false);
      space.pool.store(faces.left, left);
      space.pool.store(faces.right, right);
      space.pool.store_spare(faces.left, entropy[0]);
      space.pool.store_spare(faces.right, entropy[1]);
    }

    NOES_OUTLINE void boundary(const BoundaryBatch &faces)
    {
      Trace inner, outer;
      space.pool.load(faces.left, inner);
      outer_state<E>(law, space, faces, u, inner, outer);
      const std::array<Lanes, 2> entropy = replace_by_fluxes(faces, inner, outer, true);
      space.pool.store(faces.left, inner);
      space.pool.store_spare(faces.left, entropy[0]);
    }

    /// Tests the fluxes on the parts with the coarse side's polynomials.
    NOES_OUTLINE void merge(const HangingBatch &faces)
    {
      const double share = part_share<E>(space);
      Trace whole = {}, part;
      Lanes entropy = 0.;
      for (int p = 0; p < n_face_parts<E>; ++p)
      {
        space.pool.load(faces.parts[p], part);
        transform_part<E>(space.basis.from_half, p, part);
        for (int q = 0; q < E::n_lines; ++q)
          for (int m = 0; m < E::n_components; ++m)
            whole[q][m] += share * part[q][m];
        entropy += share * space.pool.load_spare(faces.parts[p]);
      }
      space.pool.store(faces.whole, whole);
      space.pool.store_spare(faces.whole, entropy);
    }

    /// Turns both sides' states into their outward fluxes, and returns their outward entropy flux.
    NOES_OUTLINE std::array<Lanes, 2> replace_by_fluxes(const FaceBatch &faces, Trace &left,
                                                        Trace &right, const bool is_boundary) const
    {
      const FacePoint<E::dim> *points = &space.schedule.points[faces.first_point];
      const std::size_t stride = space.schedule.point_stride;

      std::array<Lanes, 2> entropy = {};
      if (space.settings.viscosity == Viscosity::published)
        entropy =
            published_entropy_outflow<E>(law, space, left, right, points->normal, is_boundary);

      const auto normal = [&](const std::size_t q) -> const auto &
      {
        return points[q * stride].normal;
      };
      Trace flux;
      NOES_UNROLL
      for (int q = 0; q < E::n_lines; ++q)
        flux[q] = law.numerical_flux(left[q], right[q], normal(q));

      if (space.settings.viscosity == Viscosity::automatic)
      {
        std::array<Lanes, E::n_lines> entropy_flux;
        law.numerical_entropy_flux_at(left, right, flux, normal, entropy_flux);
        for (int q = 0; q < E::n_lines; ++q)
          entropy[0] += space.face_weights[q] * points[q * stride].area * entropy_flux[q];
        entropy[1] = -entropy[0];
      }

      for (int q = 0; q < E::n_lines; ++q)
        for (int m = 0; m < E::n_components; ++m)
        {
          left[q][m] = points[q * stride].area * flux[q][m];
          right[q][m] = -left[q][m];
        }
      return entropy;
    }
  };
} // namespace noes::internal
