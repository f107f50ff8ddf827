#pragma once

// The viscosity of Liu, Guo, Jiang and Zhang as published, on uniform Cartesian meshes.

#include <noes/scheme/detail/terms/hooks.h>

namespace noes::internal
{
  /// v_h at the Gauss points: the interpolant of v(u_h) at the Lobatto nodes of a cell or a face.
  template <typename Points, typename Law>
  NOES_OUTLINE void interpolate_at_lobatto(const Law &law, const Basis &basis,
                                           typename Points::Values &u_to_v)
  {
    Points::transform_all(basis.to_lobatto, u_to_v);
    for (auto &state : u_to_v)
      state = law.entropy_variables(state);
    Points::transform_all(basis.from_lobatto, u_to_v);
  }

  /// For the left and the right cell, the face mean of (Fhat + fhat^D . v_h) . n, with the central
  /// Fhat. The operator's face term holds the whole flux, and this takes the diffusive part out.
  template <typename E>
  NOES_OUTLINE std::array<Lanes, 2>
  published_entropy_outflow(const typename E::Law &law, const Workspace<E::dim> &space,
                            const typename E::Trace &left, const typename E::Trace &right,
                            const typename E::Vector &normal, const bool is_boundary)
  {
    typename E::Trace v_left = left, v_right = is_boundary ? left : right;
    interpolate_at_lobatto<typename E::Face>(law, space.basis, v_left);
    interpolate_at_lobatto<typename E::Face>(law, space.basis, v_right);

    std::array<Lanes, 2> outflow = {};
    for (int q = 0; q < E::n_lines; ++q)
    {
      const Lanes central =
          0.5 * (dot(law.entropy_flux(left[q]), normal) + dot(law.entropy_flux(right[q]), normal));
      const Lanes diffusion = law.flux_diffusion(left[q], right[q], normal);
      typename E::State diffusive;
      for (int m = 0; m < E::n_components; ++m)
        diffusive[m] = diffusion * (left[q][m] - right[q][m]);
      outflow[0] += space.face_weights[q] * (central + dot(diffusive, v_left[q]));
      outflow[1] -= space.face_weights[q] * (central + dot(diffusive, v_right[q]));
    }
    return outflow;
  }

  /// Adds the face mean of c |[d^l u]| to `sum`, for the multi-index l that `jump` stands for and
  /// for its further derivatives along the face's directions from `d` on, up to |l| = degree.
  /// c is |l| (|l| + 1), and 1 for the values.
  template <typename E, int d = 0>
  NOES_OUTLINE void add_published_jumps(const Workspace<E::dim> &space, typename E::Trace jump,
                                        int order, typename E::State &sum)
  {
    if constexpr (d == E::dim - 1)
    {
      for (int q = 0; q < E::n_lines; ++q)
        for (int m = 0; m < E::n_components; ++m)
          sum[m] += std::max(order * (order + 1), 1) * space.face_weights[q] * abs(jump[q][m]);
    }
    else
      for (; order <= E::degree; ++order)
      {
        add_published_jumps<E, d + 1>(space, jump, order, sum);
        E::Face::template transform<d>(space.basis.derivative, jump);
      }
  }

  /// A sweep that sets sigma_jump / h = c_f max_m sum_faces (the sum above). The layers are the
  /// normal derivatives, in reference units. A uniform mesh has no hanging faces.
  template <typename E>
  class PublishedJumpSweep final : public SweepSteps
  {
    using State = typename E::State;
    using Trace = typename E::Trace;

  public:
    PublishedJumpSweep(const typename E::Law &law, Workspace<E::dim> &space, const Field &u)
        : SweepSteps(u, {E::n, E::n, 0}), law(law), space(space)
    {
    }

    void trace(const unsigned int batch) override
    {
      for (int layer = 0; layer < E::n; ++layer)
        store_traces<E>(space, batch, layer, u.as<typename E::Values>(batch));
    }

    void split(const HangingBatch & /*faces*/) override {}
    void merge(const HangingBatch & /*faces*/) override {}

    void face(const FaceBatch &faces) override
    {
      State sum = {};
      for (int layer = 0; layer < E::n; ++layer)
      {
        Trace left, right;
        space.pool.load(faces.left, left, layer);
        space.pool.load(faces.right, right, layer);
        add_published_jumps<E>(space, difference(left, right), layer, sum);
      }
      space.pool.store(faces.left, sum, layer::answer);
      space.pool.store(faces.right, sum, layer::answer);
    }

    /// Only the values have a jump here.
    void boundary(const BoundaryBatch &faces) override
    {
      Trace inner;
      space.pool.load(faces.left, inner, layer::state);
      const Trace outer = BoundaryFaces<E>{law, space, faces, inner}.outer_states(&u);
      State sum = {};
      add_published_jumps<E, E::dim - 1>(space, difference(inner, outer), 0, sum);
      space.pool.store(faces.left, sum, layer::answer);
    }

    void finish(const unsigned int batch) override
    {
      State sums = {};
      for (int face = 0; face < 2 * E::dim; ++face)
        for (int m = 0; m < E::n_components; ++m)
          sums[m] += space.template on_face<State>(batch, face, layer::answer)[m];
      CellRecord &record = space.records[batch];
      Lanes factor = 0., largest = 0.;
      for (const State &state : u.as<typename E::Values>(batch))
        factor = max(factor, law.published_jump_factor(state, record.speed));
      for (const Lanes &sum : sums)
        largest = max(largest, sum);
      record.jump_strength = space.settings.c0 * factor * largest;
    }

  private:
    const typename E::Law &law;
    Workspace<E::dim> &space;
  };

  /// Adds the viscous term, less the linear stand-in that the integrating factor applies.
  /// sigma = max(sigma_jump, sigma_entropy) is set in a step's first stage, and then held.
  template <typename E>
  NOES_OUTLINE void add_published_term(const Cells<E> &cells, const bool sets_sigma,
                                       const typename E::Values &u, CellRecord &record,
                                       typename E::Values &rate, Incidents &incidents)
  {
    const auto &[law, space, batch] = cells;
    const CellGeometry<E::dim> cell = cells.geometry();
    const SchemeSettings &settings = space.settings;

    typename E::Values v = u, term;
    interpolate_at_lobatto<E>(law, space.basis, v);

    Lanes inverse_h = cell.shape.inverse_width[0];
    for (const Lanes &inverse_width : cell.shape.inverse_width)
      inverse_h = max(inverse_h, inverse_width);
    const auto weight = [&](const int d, const int q)
    {
      double nu = 1.;
      for (int e = 0; e < E::dim; ++e)
        nu *= cells.space.basis.nu[E::coordinate(e, q)];
      return nu * square(cell.shape.inverse_width[d]) / inverse_h;
    };
    entropy_diffusion<E>(law, space.basis, cell, u, v, weight, term);

    const Lanes cap = settings.cap * record.jump_strength;
    if (sets_sigma)
    {
      const EntropyBalance balance = {entropy_production<E>(law, space, batch, u, v, rate),
                                      -mean_product<E>(cell, v, term)};
      record.entropy_strength = settings.entropy_term ? entropy_viscosity(balance, cap) : Lanes(0.);
      record.damping.strength =
          max(record.entropy_strength, settings.jump_term ? record.jump_strength : Lanes(0.));
    }
    count_capped(record.entropy_strength, cap, space.cells.n_filled[batch], incidents);

    add_scaled<E>(record.damping.strength, term, rate);
    damping_rate<E>(space.basis, cell, record.damping, u, term);
    add_scaled<E>(Lanes(-1.), term, rate);
  }

  /// Any law with a plain flux may be run with this viscosity.
  template <typename E, typename Base>
  struct PublishedHooks : Base
  {
    using Law = typename E::Law;
    using Space = typename E::Space;
    using Trace = typename E::Trace;
    using Values = typename E::Values;

    static NOES_INLINE bool is_on(const Space &space)
    {
      return space.settings.viscosity == Viscosity::published;
    }

    static NOES_INLINE EntropyFluxes hand_out_flux(const Law &law, const Space &space,
                                                   const FaceBatch &faces, const bool is_boundary,
                                                   const Trace &flux,
                                                   const typename Base::FaceTerms &terms,
                                                   Trace &left, Trace &right)
    {
      if (!is_on(space))
        return Base::hand_out_flux(law, space, faces, is_boundary, flux, terms, left, right);
      const EntropyFluxes central = published_entropy_outflow<E>(
          law, space, left, right, space.schedule.point(faces, 0).normal, is_boundary);
      scale_by_areas<E>(FaceNormals<E::dim>(space.schedule, faces), flux, left, right);
      return central;
    }

    static NOES_INLINE void add_other_viscosity(const Cells<E> &cells, const bool is_first_stage,
                                                const Values &u, CellRecord &record, Values &rate,
                                                Incidents &incidents)
    {
      if (is_on(cells.space))
        add_published_term(cells, is_first_stage, u, record, rate, incidents);
    }

    /// It uses the states at the Lobatto nodes too.
    static NOES_INLINE void limit(const Cells<E> &cells, const typename E::State &mean, Values &u)
    {
      if (is_on(cells.space))
        shrink_cells<E>(cells.law, cells.space.basis, true, mean, u);
      else
        Base::limit(cells, mean, u);
    }

    static void finish_measuring(const Law &law, Space &space, const Field &u)
    {
      if (PublishedJumpSweep<E> steps(law, space, u); is_on(space))
        sweep(space, steps);
    }
  };
} // namespace noes::internal
