#pragma once

#include <noes/scheme/detail/terms/hooks.h>

namespace noes::internal
{
  /// B(u) grad u, and the entropy source. On a face, each side adds a term of its own to the flux.
  template <typename E, typename Base>
  struct ProductHooks : Base
  {
    using Law = typename E::Law;
    using State = typename E::State;
    using Trace = typename E::Trace;
    using Values = typename E::Values;

    static NOES_OUTLINE Lanes add_cell_terms(const Cells<E> cells, const Values &u, Values &rate)
    {
      Lanes entropy_source = Base::add_cell_terms(cells, u, rate);
      if (!has_products<Law> && !has_entropy_source<Law>)
        return entropy_source;
      const CellGeometry<E::dim> cell = cells.geometry();
      Directions<E> derivatives;
      differentiate<E>(cells.space.basis, u, derivatives);
      for (int q = 0; q < E::n_points; ++q)
      {
        const auto gradient = gradient_at<E>(cell, derivatives, q);
        rate[q] = difference(rate[q], product_of(cells.law, u[q], gradient));
        if (has_entropy_source<Law>)
          entropy_source += cell.weights[q] * entropy_source_of(cells.law, u[q], gradient);
      }
      return entropy_source;
    }

    /// What leaves the side `own`, from the numerical `flux` out of it.
    static NOES_INLINE State outflow(const Law &law, const State &own, const State &other,
                                     const typename E::Vector &n, State flux)
    {
      const State term = face_term(law, own, other, n);
      for (int m = 0; m < E::n_components; ++m)
        flux[m] += term[m];
      return flux;
    }

    /// Each side gets half of the entropy that the face destroys, and half of the entropy source.
    static NOES_INLINE EntropyFluxes hand_out_flux(const Law &law, const typename E::Space &space,
                                                   const FaceBatch &faces, bool /*is_boundary*/,
                                                   const Trace &flux, Trace &left, Trace &right)
    {
      EntropyFluxes entropy = {};
      for (int q = 0; q < E::n_lines; ++q)
      {
        const FacePoint<E::dim> &point = space.schedule.point(faces, q);
        const typename E::Vector &n = point.normal, back = difference(typename E::Vector{}, n);
        const State out_of_left = Terms<E>::outflow(law, left[q], right[q], n, flux[q]);
        const State out_of_right =
            Terms<E>::outflow(law, right[q], left[q], back, difference(State{}, flux[q]));

        const Lanes crossing = 0.5 * (one_sided_entropy_flux(law, left[q], out_of_left, n) -
                                      one_sided_entropy_flux(law, right[q], out_of_right, back));
        const auto gradient = along_normal(difference(right[q], left[q]), n);
        const Lanes source = 0.25 * (entropy_source_of(law, left[q], gradient) +
                                     entropy_source_of(law, right[q], gradient));
        entropy[0] += space.face_weights[q] * point.area * (crossing - source);
        entropy[1] -= space.face_weights[q] * point.area * (crossing + source);
        for (int m = 0; m < E::n_components; ++m)
        {
          left[q][m] = point.area * out_of_left[m];
          right[q][m] = point.area * out_of_right[m];
        }
      }
      return entropy;
    }
  };
} // namespace noes::internal
