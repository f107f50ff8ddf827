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

    static NOES_OUTLINE Lanes add_cell_terms(const Cells<E> &cells, const Values &u, Values &rate)
    {
      Lanes entropy_source = Base::add_cell_terms(cells, u, rate);
      if (!has_products<Law> && !has_entropy_source<Law>)
        return entropy_source;
      const CellGeometry<E::dim> cell = cells.geometry();
      for (int q = 0; q < E::n_points; ++q)
      {
        const auto gradient = gradient_at<E>(cells.space.basis, cell, u, q);
        const State product = product_of(cells.law, u[q], gradient);
        for (int m = 0; m < E::n_components; ++m)
          rate[q][m] -= product[m];
        if (has_entropy_source<Law>)
          entropy_source += cell.weights[q] * entropy_source_of(cells.law, u[q], gradient);
      }
      return entropy_source;
    }

    using FaceTerms = std::array<Trace, 2>;

    static NOES_INLINE void numerical_fluxes(const Law &law, const Trace &left, const Trace &right,
                                             const FaceNormals<E::dim> &normal, Trace &flux,
                                             FaceTerms &terms)
    {
      internal::numerical_fluxes(law, left, right, normal, flux, terms, 0);
    }

    /// What leaves the side `own`, from its `term` and the numerical `flux` out of it.
    static NOES_INLINE State outflow(const Law &, const State & /*own*/, const State & /*other*/,
                                     const State &term, State flux)
    {
      for (int m = 0; m < E::n_components; ++m)
        flux[m] += term[m];
      return flux;
    }

    /// Each side gets half of the entropy that the face destroys, and half of the entropy source.
    static NOES_INLINE EntropyFluxes hand_out_flux(const Law &law, const typename E::Space &space,
                                                   const FaceBatch &faces, bool /*is_boundary*/,
                                                   const Trace &flux, const FaceTerms &terms,
                                                   Trace &left, Trace &right)
    {
      Trace v_left, v_right;
      law.entropy_variables_at(left, v_left);
      law.entropy_variables_at(right, v_right);
      EntropyFluxes entropy = {};
      for (int q = 0; q < E::n_lines; ++q)
      {
        const FacePoint<E::dim> &point = space.schedule.point(faces, q);
        const typename E::Vector &n = point.normal, back = opposite(n);
        const State out_of_left = Terms<E>::outflow(law, left[q], right[q], terms[0][q], flux[q]);
        const State out_of_right =
            Terms<E>::outflow(law, right[q], left[q], terms[1][q], opposite(flux[q]));

        const Lanes crossing =
            0.5 * (one_sided_entropy_flux(law, left[q], v_left[q], out_of_left, n, 0) -
                   one_sided_entropy_flux(law, right[q], v_right[q], out_of_right, back, 0));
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
