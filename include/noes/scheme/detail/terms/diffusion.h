#pragma once

// A law's diffusive flux, by Bassi and Rebay's first method. A sweep of its own finds the gradient
// of w, with the mean of both sides on the faces, and leaves sigma in the workspace. The fluxes'
// sweep then takes the mean of that on the faces, through the pool's second layer.

#include <noes/scheme/detail/terms/hooks.h>

namespace noes::internal
{
  /// What a cell's diffusion gives at its points.
  template <typename E>
  struct DiffusiveFluxes
  {
    Directions<E> through_planes;               ///< in the units of `reference_fluxes`
    std::array<Lanes, E::n_points> hoop_stress; ///< only in a body of revolution
  };

  /// How far `variables` change from the inner states to the boundary, on the way to its `edge`.
  template <typename E, typename Variables>
  NOES_INLINE typename E::Trace jumps_to_boundary(const BoundaryFaces<E> &boundary,
                                                  const typename E::Trace &edge,
                                                  const Variables &variables)
  {
    typename E::Trace jumps;
    for (int q = 0; q < E::n_lines; ++q)
      jumps[q] = difference(variables(edge[q]), variables(boundary.inner[q]));
    boundary.apply(jumps,
                   [](auto type, const auto &, typename E::State jump)
                   {
                     for (Lanes &component : jump)
                       component *= type.reach;
                     return jump;
                   });
    return jumps;
  }

  /// A sweep that answers each cell with w on its faces, and writes its DiffusiveFluxes to
  /// `result`.
  template <typename E>
  class GradientSweep final : public SweepSteps
  {
    using Trace = typename E::Trace;

  public:
    GradientSweep(const typename E::Law &law, Workspace<E::dim> &space, const Field &u,
                  Field &result)
        : SweepSteps(u, {1, 1, 1}), law(law), space(space), result(result)
    {
    }

    void trace(const unsigned int batch) override
    {
      store_traces<E>(space, batch, layer::state, Cells<E>{law, space, batch}.states(u));
    }

    void split(const HangingBatch &faces) override
    {
      split_hanging<E>(law, space, faces, layer::state);
    }

    NOES_OUTLINE void face(const FaceBatch &faces) override
    {
      Trace right;
      space.pool.load(faces.right, right, layer::state);
      const auto average = [&](Trace &left)
      {
        for (int q = 0; q < E::n_lines; ++q)
        {
          const auto a = law.diffusion_variables(left[q]), b = law.diffusion_variables(right[q]);
          for (int m = 0; m < E::width; ++m)
            left[q][m] = 0.5 * (a[m] + b[m]);
        }
        space.pool.store(faces.right, left, layer::answer);
      };
      space.pool.template update<Trace>(faces.left, average);
    }

    NOES_OUTLINE void boundary(const BoundaryBatch &faces) override
    {
      Trace inner;
      space.pool.load(faces.left, inner, layer::state);
      const BoundaryFaces<E> boundary = {law, space, faces, inner};
      const auto w_of = [&](const typename E::State &x) { return law.diffusion_variables(x); };
      Trace w = jumps_to_boundary(boundary, boundary.edge_states(boundary.outer_states(&u)), w_of);
      for (int q = 0; q < E::n_lines; ++q)
        for (int m = 0; m < E::width; ++m)
          w[q][m] += w_of(inner[q])[m];
      space.pool.store(faces.left, w, layer::answer);
    }

    void merge(const HangingBatch &faces) override
    {
      project_parts<E>(space, faces, 1. / n_face_parts<E>);
    }

    NOES_OUTLINE void finish(const unsigned int batch) override
    {
      const CellGeometry<E::dim> cell = space.cells.geometry(batch);
      const auto &states = Cells<E>{law, space, batch}.states(u);
      const Directions<E> derivatives = weak_derivatives(batch, states);
      auto &fluxes = result.as<DiffusiveFluxes<E>>(batch);
      const int n_angles = space.cells.n_angles;
      for (int q = 0; q < E::n_points; ++q)
      {
        const auto gradient = gradient_from<E>(
            cell, q, [&](const int d, const int m) { return derivatives[d][q][m]; });
        auto sigma = law.diffusive_flux(states[q], gradient);
        if constexpr (has_hoop_stress<typename E::Law>)
          if (n_angles > 0)
            fluxes.hoop_stress[q] = law.add_hoop_stress(states[q], gradient, n_angles,
                                                        1. / space.cells.radius(batch, q), sigma);
        for (int d = 0; d < E::dim; ++d)
          fluxes.through_planes[d][q] =
              cell.metric != nullptr ? contract(sigma, cell.metric[q].cofactor[d]) : sigma[d];
      }
    }

  private:
    /// Of w in reference coordinates, with the faces' values at the ends.
    NOES_INLINE Directions<E> weak_derivatives(const unsigned int batch,
                                               const typename E::Values &states) const
    {
      typename E::Values w;
      for (int q = 0; q < E::n_points; ++q)
        w[q] = law.diffusion_variables(states[q]);
      const std::array<Basis::Row, 2> lift = space.basis.lift;
      Directions<E> derivatives;
      for_each_direction<E::dim>(
          [&](auto d)
          {
            const Trace &low = space.template on_face<Trace>(batch, 2 * d, layer::answer);
            const Trace &high = space.template on_face<Trace>(batch, 2 * d + 1, layer::answer);
            E::WithFields::template apply<d>(
                space.basis.weak_derivative, w,
                [&](const int line, const int i, const int m, const Lanes &x)
                {
                  derivatives[d][E::point(d, line, i)][m] =
                      lift[1][i] * high[line][m] - lift[0][i] * low[line][m] - x;
                });
          });
      return derivatives;
    }

    const typename E::Law &law;
    Workspace<E::dim> &space;
    Field &result;
  };

  template <typename E, typename Base>
  struct DiffusionHooks : Base
  {
    using Law = typename E::Law;
    using Space = typename E::Space;
    using State = typename E::State;
    using Trace = typename E::Trace;
    using Values = typename E::Values;

    static constexpr unsigned int n_layers = 2;

    static void prepare_stage(const Law &law, Space &space, const Field &u)
    {
      GradientSweep<E> gradients(law, space, u, space.diffusion.in_cells);
      sweep(space, gradients);
    }

    static NOES_OUTLINE void store_more_traces(Space &space, const unsigned int batch)
    {
      std::array<Basis::Row, 2> outwards = space.basis.at_end[0];
      for (double &factor : outwards[0])
        factor = -factor;
      for_each_direction<E::dim>(
          [&](auto d)
          {
            E::template traces<d>(
                outwards, fluxes_in(space, batch).through_planes[d],
                space.template on_face<Trace>(batch, 2 * d, layer::diffusive_flux),
                space.template on_face<Trace>(batch, 2 * d + 1, layer::diffusive_flux));
            for (const int face : {2 * d, 2 * d + 1})
              space.pool.at(space.schedule.row(batch, face), FaceNumber::steepness) =
                  space.cells.steepness(batch)[d];
          });
    }

    static void split_more_traces(const Law &law, Space &space, const HangingBatch &faces)
    {
      split_hanging<E>(law, space, faces, layer::diffusive_flux,
                       space.cells.is_cartesian ? 1. : 1. / n_face_parts<E>);
      for (int p = 0; p < n_face_parts<E>; ++p)
        space.pool.store(faces.parts[p], space.pool.load(faces.whole, FaceNumber::steepness),
                         FaceNumber::steepness);
    }

    /// The mean of both sides gains an order at even degrees. At odd ones it loses one, unless
    /// jumps are penalized.
    static NOES_INLINE void adjust_face_flux(const Law &law, const Space &space,
                                             const FaceBatch &faces, const Trace &left,
                                             const Trace &right, Trace &flux)
    {
      Trace sigma, of_right;
      space.pool.load(faces.left, sigma, layer::diffusive_flux);
      space.pool.load(faces.right, of_right, layer::diffusive_flux);
      for (int q = 0; q < E::n_lines; ++q)
      {
        const Lanes factor = 0.5 * inverse_area(space, faces, q);
        for (int m = 0; m < E::width; ++m)
          sigma[q][m] = factor * (sigma[q][m] - of_right[q][m]);
      }
      if constexpr (E::degree % 2 == 1)
      {
        const Lanes penalty = 0.5 * diffusion_penalty(E::degree) *
                              (space.pool.load(faces.left, FaceNumber::steepness) +
                               space.pool.load(faces.right, FaceNumber::steepness));
        for (int q = 0; q < E::n_lines; ++q)
        {
          State middle;
          for (int m = 0; m < E::width; ++m)
            middle[m] = 0.5 * (left[q][m] + right[q][m]);
          penalize(law, middle, space.schedule.point(faces, q).normal, penalty,
                   difference(law.diffusion_variables(right[q]), law.diffusion_variables(left[q])),
                   sigma[q]);
        }
      }
      flux = difference(flux, sigma);
    }

    /// The workspace keeps sigma . n, and the state that it works against, for the output.
    static NOES_OUTLINE void adjust_boundary_flux(const BoundaryFaces<E> &boundary,
                                                  const Trace &outer, Space &space, Trace &flux)
    {
      const BoundaryBatch &faces = boundary.faces;
      const Lanes penalty =
          2. * diffusion_penalty(E::degree) * space.pool.load(faces.left, FaceNumber::steepness);
      const Trace edge = boundary.edge_states(outer);
      const Trace jumps = jumps_to_boundary(
          boundary, edge, [&](const State &x) { return boundary.law.diffusion_variables(x); });
      auto &sigma = space.diffusion.boundary_flux.template as<Trace>(faces.index);
      auto &touching = space.diffusion.boundary_state.template as<Trace>(faces.index);
      space.pool.load(faces.left, sigma, layer::diffusive_flux);
      touching = jumps_to_boundary(boundary, edge, [](const State &x) { return x; });
      for (int q = 0; q < E::n_lines; ++q)
      {
        for (int m = 0; m < E::width; ++m)
        {
          sigma[q][m] *= inverse_area(space, faces, q);
          touching[q][m] += boundary.inner[q][m];
        }
        penalize(boundary.law, edge[q], space.schedule.point(faces, q).normal, penalty, jumps[q],
                 sigma[q]);
      }
      boundary.apply(sigma, [](auto type, const auto &point, const State &x)
                     { return type.diffusive_flux(point, x); });
      flux = difference(flux, sigma);
    }

    static NOES_INLINE void adjust_cell_fluxes(const Cells<E> &cells, Directions<E> &fluxes)
    {
      for (int d = 0; d < E::dim; ++d)
        add_scaled<E>(Lanes(-1.), fluxes_in(cells.space, cells.batch).through_planes[d], fluxes[d]);
    }

    static NOES_INLINE Lanes add_cell_terms(const Cells<E> &cells, const Values &u, Values &rate)
    {
      add_hoop_force<E>(
          cells.space.cells, cells.batch,
          [&](const auto q) { return -fluxes_in(cells.space, cells.batch).hoop_stress[q]; }, rate);
      return Base::add_cell_terms(cells, u, rate);
    }

    /// For the same CFL number.
    static NOES_INLINE Lanes step_rate(const Cells<E> &cells, const Values &u, const Lanes &rate)
    {
      Lanes largest = 0.;
      for (const State &state : u)
        largest = max(largest, cells.law.diffusivity(state));
      const typename E::Vector &steepness = cells.space.cells.steepness(cells.batch);
      return rate + cells.space.diffusion_weight * largest * dot(steepness, steepness);
    }

    /// A diffusivity nu damps a cell's slope about as the strength nu / h does.
    static NOES_INLINE Damping damping(const Cells<E> &cells, const State &mean, const Damping &own)
    {
      const Lanes diffusivity = cells.law.diffusivity(mean);
      std::array<Lanes, E::dim> strengths;
      for (int d = 0; d < E::dim; ++d)
        strengths[d] =
            positive_part(own.along(d) - diffusivity * cells.geometry().shape.inverse_width[d]);
      return Damping::of(strengths);
    }

  private:
    static NOES_INLINE const DiffusiveFluxes<E> &fluxes_in(const Space &space,
                                                           const unsigned int batch)
    {
      return space.diffusion.in_cells.template as<DiffusiveFluxes<E>>(batch);
    }

    /// Adds to `sigma_n` the flux of a gradient that is `jump` over the length 1 / `penalty`.
    static NOES_INLINE void penalize(const Law &law, const State &u, const typename E::Vector &n,
                                     const Lanes &penalty, const State &jump, State &sigma_n)
    {
      const State flux = contract(law.diffusive_flux(u, along_normal(jump, n)), n);
      for (int m = 0; m < E::n_components; ++m)
        sigma_n[m] += penalty * flux[m];
    }

    /// Zero on an axis.
    static NOES_INLINE Lanes inverse_area(const Space &space, const FaceBatch &faces, const int q)
    {
      const Lanes zero = 0., area = space.schedule.point(faces, q).area;
      return space.schedule.point_stride == 0 ? area : if_less(zero, area, 1. / area, zero);
    }
  };
} // namespace noes::internal
