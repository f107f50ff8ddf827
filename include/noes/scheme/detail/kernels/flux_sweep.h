#pragma once

#include <noes/scheme/detail/kernels/face_states.h>
#include <noes/scheme/detail/kernels/published.h>

#include <functional>

namespace noes::internal
{
  /// A sweep that leaves each cell's outward fluxes in the pool, with the outward entropy flux as
  /// the spare number, and then calls `finish_cells`.
  template <typename E>
  class FluxSweep final : public SweepSteps
  {
    using Law = typename E::Law;
    using Trace = typename E::Trace;
    static constexpr unsigned int n_layers = has_diffusion<Law> ? 2 : 1;

  public:
    FluxSweep(const typename E::Law &law, Workspace<E::dim> &space, const Field &u,
              std::function<void(unsigned int)> finish_cells)
        : SweepSteps(u, {n_layers, n_layers, 1}), law(law), space(space),
          finish_cells(std::move(finish_cells))
    {
    }

    void trace(const unsigned int batch) override
    {
      store_traces<E>(space, batch, 0, states_of<E>(law, space, u, batch));
      if constexpr (has_diffusion<Law>)
        store_diffusive_traces<E>(space, batch);
    }

    void split(const HangingBatch &faces) override
    {
      split_hanging<E>(law, space, faces, 0);
      if constexpr (has_diffusion<Law>)
      {
        split_hanging<E>(law, space, faces, diffusion_layer,
                         space.cells.is_cartesian ? 1. : 1. / n_face_parts<E>);
        for (int p = 0; p < n_face_parts<E>; ++p)
          space.pool.store_spare(faces.parts[p], space.pool.load_spare(faces.whole));
      }
    }

    NOES_OUTLINE void face(const FaceBatch &faces) override
    {
      Trace right, diffusive;
      std::array<Lanes, 2> entropy;
      space.pool.load(faces.right, right);
      const auto find_fluxes = [&](Trace &left)
      {
        if constexpr (has_diffusion<Law>)
          diffuse_across<E>(law, space, faces, left, right, diffusive);
        entropy = replace_by_fluxes(faces, left, right, diffusive, nullptr);
      };
      space.pool.template update<Trace>(faces.left, find_fluxes);
      space.pool.store(faces.right, right);
      space.pool.store_spare(faces.left, entropy[0]);
      space.pool.store_spare(faces.right, entropy[1]);
    }

    NOES_OUTLINE void boundary(const BoundaryBatch &faces) override
    {
      Trace inner, outer, diffusive;
      space.pool.load(faces.left, inner);
      outer_state<E>(law, space, faces, &u, inner, outer);
      if constexpr (has_diffusion<Law>)
        diffuse_outwards<E>(law, space, faces, inner, outer, diffusive);
      const std::array<Lanes, 2> entropy =
          replace_by_fluxes(faces, inner, outer, diffusive, &faces);
      space.pool.store(faces.left, inner);
      space.pool.store_spare(faces.left, entropy[0]);
    }

    void merge(const HangingBatch &faces) override
    {
      // On a curved mesh, a flux holds its area.
      const double fraction = space.cells.is_cartesian ? 1. / n_face_parts<E> : 1.;
      project_parts<E>(space, faces, fraction);
      Lanes entropy = 0.;
      for (int p = 0; p < n_face_parts<E>; ++p)
        entropy += fraction * space.pool.load_spare(faces.parts[p]);
      space.pool.store_spare(faces.whole, entropy);
    }

    void finish(const unsigned int batch) override { finish_cells(batch); }

  private:
    /// Turns both sides' states into their outward fluxes, and returns their outward entropy flux.
    /// `diffusive` is read only if the law has diffusion. `boundary` is null for inner faces.
    NOES_OUTLINE std::array<Lanes, 2>
    replace_by_fluxes(const FaceBatch &faces, Trace &left, Trace &right,
                      [[maybe_unused]] Trace &diffusive,
                      [[maybe_unused]] const BoundaryBatch *boundary) const
    {
      const FacePoint<E::dim> *points = &space.schedule.points[faces.first_point];
      const std::size_t stride = space.schedule.point_stride;

      std::array<Lanes, 2> entropy = {};
      if constexpr (is_plain<Law>)
        if (space.settings.viscosity == Viscosity::published)
          entropy = published_entropy_outflow<E>(law, space, left, right, points->normal,
                                                 boundary != nullptr);

      const auto normal = [&](const std::size_t q) -> const auto &
      {
        return points[q * stride].normal;
      };
      Trace flux;
      NOES_UNROLL
      for (int q = 0; q < E::n_lines; ++q)
        flux[q] = law.numerical_flux(left[q], right[q], normal(q));
      law.adjust_face_flux(left, right, normal, flux);
      if constexpr (has_wall_flux<Law>)
        for (int q = 0; q < E::n_lines && boundary != nullptr; ++q)
          space.boundary.take(boundary->index, q, BoundaryType::wall,
                              law.wall_flux(left[q], normal(q), flux[q]), flux[q]);
      if constexpr (has_diffusion<Law>)
        flux = difference(flux, diffusive);

      if constexpr (has_face_terms<Law>)
      {
        for (int q = 0; q < E::n_lines; ++q)
          share_out(points[q * stride], space.face_weights[q], flux[q], left[q], right[q], entropy);
        return entropy;
      }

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

    /// The same at one point, where each side adds a term of its own to the `flux`. Each gets half
    /// of the entropy that the face destroys, and half of the law's entropy source.
    NOES_INLINE void share_out(const FacePoint<E::dim> &point, const double weight,
                               const typename E::State &flux, typename E::State &left,
                               typename E::State &right, std::array<Lanes, 2> &entropy) const
    {
      const typename E::Vector &n = point.normal, back = difference(typename E::Vector{}, n);
      typename E::State out_of_left = face_term(law, left, right, n);
      const typename E::State out_of_right = difference(face_term(law, right, left, back), flux);
      for (int m = 0; m < E::n_components; ++m)
        out_of_left[m] += flux[m];

      const Lanes crossing = 0.5 * (one_sided_entropy_flux(law, left, out_of_left, n) -
                                    one_sided_entropy_flux(law, right, out_of_right, back));
      Lanes source = 0.;
      if constexpr (has_entropy_source<Law>)
      {
        const auto gradient = along_normal(difference(right, left), n);
        source = 0.25 * (law.entropy_source(left, gradient) + law.entropy_source(right, gradient));
      }
      entropy[0] += weight * point.area * (crossing - source);
      entropy[1] -= weight * point.area * (crossing + source);
      for (int m = 0; m < E::n_components; ++m)
      {
        left[m] = point.area * out_of_left[m];
        right[m] = point.area * out_of_right[m];
      }
    }

    const typename E::Law &law;
    Workspace<E::dim> &space;
    std::function<void(unsigned int)> finish_cells;
  };
} // namespace noes::internal
