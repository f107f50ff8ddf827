#pragma once

#include <functional>
#include <noes/scheme/detail/kernels/boundary_faces.h>
#include <noes/scheme/detail/kernels/face_states.h>

namespace noes::internal
{
  /// The outward entropy flux of the left and of the right side, as a mean over their face.
  using EntropyFluxes = std::array<Lanes, 2>;

  /// Gives the normal at a point of a batch of faces.
  template <int dim>
  struct FaceNormals
  {
    NOES_INLINE FaceNormals(const FaceSchedule<dim> &schedule, const FaceBatch &faces)
        : points(&schedule.points[faces.first_point]), stride(schedule.point_stride)
    {
    }

    NOES_INLINE const std::array<Lanes, dim> &operator()(const std::size_t q) const
    {
      return points[q * stride].normal;
    }
    NOES_INLINE const Lanes &area(const std::size_t q) const { return points[q * stride].area; }

    const FacePoint<dim> *points;
    std::size_t stride;
  };

  /// Gives both sides the `flux` outwards.
  template <typename E>
  NOES_INLINE void scale_by_areas(const FaceNormals<E::dim> &normal, const typename E::Trace &flux,
                                  typename E::Trace &left, typename E::Trace &right)
  {
    for (int q = 0; q < E::n_lines; ++q)
      for (int m = 0; m < E::n_components; ++m)
      {
        left[q][m] = normal.area(q) * flux[q][m];
        right[q][m] = -left[q][m];
      }
  }

  /// The same, and returns their entropy fluxes.
  template <typename E>
  NOES_INLINE EntropyFluxes hand_out_flux(const typename E::Law &law,
                                          const typename E::Space &space, const FaceBatch &faces,
                                          const typename E::Trace &flux, typename E::Trace &left,
                                          typename E::Trace &right)
  {
    const FaceNormals<E::dim> normal(space.schedule, faces);
    Lanes entropy = 0.;
    if (space.has_entropy_term())
    {
      std::array<Lanes, E::n_lines> entropy_flux;
      law.numerical_entropy_flux_at(left, right, flux, normal, entropy_flux);
      for (int q = 0; q < E::n_lines; ++q)
        entropy += space.face_weights[q] * normal.area(q) * entropy_flux[q];
    }
    scale_by_areas<E>(normal, flux, left, right);
    return {entropy, -entropy};
  }

  /// A sweep that answers each cell with its outward fluxes, that of the entropy too, and then
  /// calls `finish_cells`.
  template <typename E>
  class FluxSweep final : public SweepSteps
  {
    using Trace = typename E::Trace;
    using FaceTerms = typename Terms<E>::FaceTerms;

  public:
    FluxSweep(const typename E::Law &law, Workspace<E::dim> &space, const Field &u,
              std::function<void(unsigned int)> finish_cells)
        : SweepSteps(u, {Terms<E>::n_layers, Terms<E>::n_layers, 1}), law(law), space(space),
          finish_cells(std::move(finish_cells))
    {
      has_mass_fluxes = true;
    }

    /// For another operator's fluxes, which no shock changes.
    bool stands_in = false;

    void trace(const unsigned int batch) override
    {
      Terms<E>::mark(law, space, batch, u);
      Terms<E>::store_states(law, space, batch, Cells<E>{law, space, batch}.marked_states(u));
      Terms<E>::store_more_traces(space, batch);
    }

    void split(const HangingBatch &faces) override
    {
      Terms<E>::split_states(law, space, faces);
      Terms<E>::split_more_traces(law, space, faces);
    }

    NOES_OUTLINE void face(const FaceBatch &faces) override
    {
      Trace right;
      EntropyFluxes entropy;
      space.pool.load(faces.right, right, layer::state);
      space.pool.template update<Trace>(faces.left, [&](Trace &left)
                                        { entropy = replace_by_fluxes(faces, left, right); });
      space.pool.store(faces.right, right, layer::answer);
      space.pool.store(faces.left, entropy[0], FaceNumber::entropy_flux);
      space.pool.store(faces.right, entropy[1], FaceNumber::entropy_flux);
    }

    NOES_OUTLINE void boundary(const BoundaryBatch &faces) override
    {
      Trace inner;
      space.pool.load(faces.left, inner, layer::state);
      const BoundaryFaces<E> boundary = {law, space, faces, inner};
      Trace outer = boundary.outer_states(&u);
      FaceTerms terms;
      Trace flux = numerical_fluxes(faces, inner, outer, terms);
      boundary.apply(flux, [](auto type, const auto &point, const auto &f)
                     { return type.flux(point, f); });
      Terms<E>::adjust_boundary_flux(boundary, outer, space, flux);
      const EntropyFluxes entropy =
          Terms<E>::hand_out_flux(law, space, faces, true, flux, terms, inner, outer);
      space.pool.store(faces.left, inner, layer::answer);
      space.pool.store(faces.left, entropy[0], FaceNumber::entropy_flux);
    }

    void merge(const HangingBatch &faces) override
    {
      // On a curved mesh, a flux holds its area.
      const double weight = space.cells.is_cartesian ? 1. / n_face_parts<E> : 1.;
      Terms<E>::merge_fluxes(space, faces, weight);
      Lanes entropy = 0.;
      for (int p = 0; p < n_face_parts<E>; ++p)
        entropy += weight * space.pool.load(faces.parts[p], FaceNumber::entropy_flux);
      space.pool.store(faces.whole, entropy, FaceNumber::entropy_flux);
    }

    void finish(const unsigned int batch) override { finish_cells(batch); }

  private:
    NOES_INLINE Trace numerical_fluxes(const FaceBatch &faces, const Trace &left,
                                       const Trace &right, FaceTerms &terms) const
    {
      const FaceNormals<E::dim> normal(space.schedule, faces);
      Trace flux;
      Terms<E>::numerical_fluxes(law, left, right, normal, flux, terms);
      law.adjust_face_flux(left, right, normal, flux);
      return flux;
    }

    /// Turns both sides' states into their outward fluxes.
    NOES_OUTLINE EntropyFluxes replace_by_fluxes(const FaceBatch &faces, Trace &__restrict left,
                                                 Trace &__restrict right) const
    {
      FaceTerms terms;
      Trace flux = numerical_fluxes(faces, left, right, terms);
      if (!space.bluntness.empty() && !stands_in)
        if (const Lanes share = space.bluntness[space.schedule.index_of(faces)];
            any_less(Lanes(0.), share))
          blunt(faces, share, left, right, flux);
      Terms<E>::adjust_face_flux(law, space, faces, left, right, flux);
      return Terms<E>::hand_out_flux(law, space, faces, false, flux, terms, left, right);
    }

    NOES_INLINE void blunt(const FaceBatch &faces, const Lanes share, const Trace &left,
                           const Trace &right, Trace &flux) const
    {
      for (int q = 0; q < E::n_lines; ++q)
      {
        const typename E::State f =
            law.shock_flux(left[q], right[q], space.schedule.point(faces, q).normal);
        for (int m = 0; m < E::n_components; ++m)
          flux[q][m] += share * (f[m] - flux[q][m]);
      }
    }

    const typename E::Law &law;
    Workspace<E::dim> &space;
    std::function<void(unsigned int)> finish_cells;
  };
} // namespace noes::internal
