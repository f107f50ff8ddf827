#pragma once

#include <noes/scheme/kernels/face_states.h>
#include <noes/scheme/kernels/published.h>

#include <functional>

namespace noes::internal
{
  /// A sweep that leaves each cell's outward fluxes in the pool, with the outward entropy flux as
  /// the spare number, and then calls `finish_cells`.
  template <typename E>
  class FluxSweep final : public SweepSteps
  {
    using Trace = typename E::Trace;

  public:
    FluxSweep(const typename E::Law &law, Workspace<E::dim> &space, const Field &u,
              std::function<void(unsigned int)> finish_cells)
        : SweepSteps(u, {1, 1, 1}), law(law), space(space), finish_cells(std::move(finish_cells))
    {
    }

    void trace(const unsigned int batch) override
    {
      store_traces<E>(space, batch, 0, u.as<typename E::Values>(batch));
    }

    void split(const HangingBatch &faces) override { split_hanging<E>(law, space, faces, 0); }

    NOES_OUTLINE void face(const FaceBatch &faces) override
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

    NOES_OUTLINE void boundary(const BoundaryBatch &faces) override
    {
      Trace inner, outer;
      space.pool.load(faces.left, inner);
      outer_state<E>(law, space, faces, &u, inner, outer);
      const std::array<Lanes, 2> entropy = replace_by_fluxes(faces, inner, outer, true);
      space.pool.store(faces.left, inner);
      space.pool.store_spare(faces.left, entropy[0]);
    }

    void merge(const HangingBatch &faces) override
    {
      // On a curved mesh, a flux holds its area.
      const double share = space.cells.is_cartesian ? 1. / n_face_parts<E> : 1.;
      project_parts<E>(space, faces, share);
      Lanes entropy = 0.;
      for (int p = 0; p < n_face_parts<E>; ++p)
        entropy += share * space.pool.load_spare(faces.parts[p]);
      space.pool.store_spare(faces.whole, entropy);
    }

    void finish(const unsigned int batch) override { finish_cells(batch); }

  private:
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
      law.adjust_face_flux(left, right, normal, flux);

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

    const typename E::Law &law;
    Workspace<E::dim> &space;
    std::function<void(unsigned int)> finish_cells;
  };
} // namespace noes::internal
