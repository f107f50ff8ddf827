#pragma once

// A law's diffusive flux, by Bassi and Rebay's first method. A sweep of its own finds the gradient
// of w, with the mean of both sides on the faces, and leaves sigma in the workspace. The fluxes'
// sweep then takes the mean of that on the faces, through the pool's second layer.

#include <noes/scheme/detail/kernels/face_states.h>
#include <noes/scheme/detail/kernels/gradient.h>

namespace noes::internal
{
  constexpr unsigned int diffusion_layer = 1;

  /// What a cell's diffusion gives at its points.
  template <typename E>
  struct DiffusiveFluxes
  {
    Directions<E> through_planes;               ///< in the units of `reference_fluxes`
    std::array<Lanes, E::n_points> hoop_stress; ///< only in a body of revolution
  };

  /// From the inner w to that on the boundary. A slip wall is a mirror, and lies halfway.
  template <typename Law, typename State>
  NOES_INLINE State jump_to_edge(const Law &law, const BoundaryValues<Law::dim> &boundary,
                                 const BoundaryBatch &faces, const int q, const State &inner,
                                 const State &edge)
  {
    State jump = difference(law.diffusion_variables(edge), law.diffusion_variables(inner));
    for (Lanes &component : jump)
      component *= boundary.select(faces.index, q, BoundaryType::wall, Lanes(0.5), Lanes(1.));
    return jump;
  }

  template <typename E>
  class GradientSweep final : public SweepSteps
  {
    using Trace = typename E::Trace;

  public:
    GradientSweep(const typename E::Law &law, Workspace<E::dim> &space, const Field &u)
        : SweepSteps(u, {1, 1, 1}), law(law), space(space)
    {
    }

    void trace(const unsigned int batch) override
    {
      store_traces<E>(space, batch, 0, states_of<E>(law, space, u, batch));
    }

    void split(const HangingBatch &faces) override { split_hanging<E>(law, space, faces, 0); }

    NOES_OUTLINE void face(const FaceBatch &faces) override
    {
      Trace left, right;
      space.pool.load(faces.left, left);
      space.pool.load(faces.right, right);
      for (int q = 0; q < E::n_lines; ++q)
      {
        const auto a = law.diffusion_variables(left[q]), b = law.diffusion_variables(right[q]);
        for (int m = 0; m < E::width; ++m)
          left[q][m] = 0.5 * (a[m] + b[m]);
      }
      space.pool.store(faces.left, left);
      space.pool.store(faces.right, left);
    }

    NOES_OUTLINE void boundary(const BoundaryBatch &faces) override
    {
      Trace inner, outer;
      space.pool.load(faces.left, inner);
      outer_state<E>(law, space, faces, &u, inner, outer);
      for (int q = 0; q < E::n_lines; ++q)
      {
        const auto edge = edge_state<E>(law, space.boundary, faces, q, inner[q], outer[q]);
        const auto jump = jump_to_edge(law, space.boundary, faces, q, inner[q], edge);
        outer[q] = law.diffusion_variables(inner[q]);
        for (int m = 0; m < E::width; ++m)
          outer[q][m] += jump[m];
      }
      space.pool.store(faces.left, outer);
    }

    void merge(const HangingBatch &faces) override
    {
      project_parts<E>(space, faces, 1. / n_face_parts<E>);
    }

    NOES_OUTLINE void finish(const unsigned int batch) override
    {
      const CellGeometry<E::dim> cell = space.cells.geometry(batch);
      const auto &states = states_of<E>(law, space, u, batch);
      const Directions<E> derivatives = weak_derivatives(batch, states);
      auto &result = space.diffusive_fluxes.template as<DiffusiveFluxes<E>>(batch);
      const int n_angles = space.cells.n_angles;
      for (int q = 0; q < E::n_points; ++q)
      {
        const auto gradient = gradient_at<E>(cell, derivatives, q);
        auto sigma = law.diffusive_flux(states[q], gradient);
        if constexpr (has_hoop_stress<typename E::Law>)
          if (n_angles > 0)
            result.hoop_stress[q] = law.add_hoop_stress(states[q], gradient, n_angles,
                                                        1. / space.cells.radius(batch, q), sigma);
        for (int d = 0; d < E::dim; ++d)
          result.through_planes[d][q] =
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
            const Trace &low = space.template on_face<Trace>(batch, 2 * d);
            const Trace &high = space.template on_face<Trace>(batch, 2 * d + 1);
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
  };

  /// Gives each face the outward diffusive flux, and as its spare number the cell's 1 / h.
  template <typename E>
  NOES_OUTLINE void store_diffusive_traces(Workspace<E::dim> &space, const unsigned int batch)
  {
    const auto &fluxes = space.diffusive_fluxes.template as<DiffusiveFluxes<E>>(batch);
    std::array<Basis::Row, 2> outwards = space.basis.at_end[0];
    for (double &factor : outwards[0])
      factor = -factor;
    for_each_direction<E::dim>(
        [&](auto d)
        {
          E::template traces<d>(
              outwards, fluxes.through_planes[d],
              space.template on_face<typename E::Trace>(batch, 2 * d, diffusion_layer),
              space.template on_face<typename E::Trace>(batch, 2 * d + 1, diffusion_layer));
          for (const int face : {2 * d, 2 * d + 1})
            space.pool.spare(space.schedule.row(batch, face)) = space.cells.steepness(batch)[d];
        });
  }

  /// Adds to `sigma_n` the flux of a gradient that is `jump` over the length 1 / `penalty`.
  template <typename Law, typename State, typename Vector>
  NOES_INLINE void penalize(const Law &law, const State &u, const Vector &n, const Lanes &penalty,
                            const State &jump, State &sigma_n)
  {
    const State flux = contract(law.diffusive_flux(u, along_normal(jump, n)), n);
    for (int m = 0; m < Law::n_components; ++m)
      sigma_n[m] += penalty * flux[m];
  }

  /// Zero on an axis.
  template <int dim>
  NOES_INLINE Lanes inverse_area(const FaceSchedule<dim> &schedule, const FaceBatch &faces,
                                 const int q)
  {
    const Lanes zero = 0., area = schedule.point(faces, q).area;
    return schedule.point_stride == 0 ? area : if_less(zero, area, 1. / area, zero);
  }

  /// Sets `sigma` to the diffusive flux from left to right, per area. The mean of both sides gains
  /// an order at even degrees. At odd ones it loses one, unless jumps are penalized.
  template <typename E>
  NOES_OUTLINE void
  diffuse_across([[maybe_unused]] const typename E::Law &law, const Workspace<E::dim> &space,
                 const FaceBatch &faces, [[maybe_unused]] const typename E::Trace &left,
                 [[maybe_unused]] const typename E::Trace &right, typename E::Trace &sigma)
  {
    typename E::Trace of_right;
    space.pool.load(faces.left, sigma, diffusion_layer);
    space.pool.load(faces.right, of_right, diffusion_layer);
    for (int q = 0; q < E::n_lines; ++q)
    {
      const Lanes factor = 0.5 * inverse_area(space.schedule, faces, q);
      for (int m = 0; m < E::width; ++m)
        sigma[q][m] = factor * (sigma[q][m] - of_right[q][m]);
    }
    if constexpr (E::degree % 2 == 1)
    {
      const Lanes penalty =
          0.5 * diffusion_penalty(E::degree) *
          (space.pool.load_spare(faces.left) + space.pool.load_spare(faces.right));
      for (int q = 0; q < E::n_lines; ++q)
      {
        typename E::State middle;
        for (int m = 0; m < E::width; ++m)
          middle[m] = 0.5 * (left[q][m] + right[q][m]);
        penalize(law, middle, space.schedule.point(faces, q).normal, penalty,
                 difference(law.diffusion_variables(right[q]), law.diffusion_variables(left[q])),
                 sigma[q]);
      }
    }
  }

  /// The same on the boundary. Only the normal stress passes a slip wall. The workspace keeps the
  /// flux, and the state that it works against, for the output.
  template <typename E>
  NOES_OUTLINE void diffuse_outwards(const typename E::Law &law, Workspace<E::dim> &space,
                                     const BoundaryBatch &faces, const typename E::Trace &inner,
                                     const typename E::Trace &outer, typename E::Trace &sigma)
  {
    using State = typename E::State;
    const BoundaryValues<E::dim> &boundary = space.boundary;
    const Lanes penalty = 2. * diffusion_penalty(E::degree) * space.pool.load_spare(faces.left);
    space.pool.load(faces.left, sigma, diffusion_layer);
    for (int q = 0; q < E::n_lines; ++q)
    {
      const typename E::Vector &n = space.schedule.point(faces, q).normal;
      for (Lanes &component : sigma[q])
        component *= inverse_area(space.schedule, faces, q);
      const State edge = edge_state<E>(law, boundary, faces, q, inner[q], outer[q]);
      penalize(law, edge, n, penalty, jump_to_edge(law, boundary, faces, q, inner[q], edge),
               sigma[q]);

      State &touching = space.boundary_states.template as<typename E::Trace>(faces.index)[q];
      for (int m = 0; m < E::width; ++m)
        touching[m] = boundary.select(faces.index, q, BoundaryType::wall,
                                      0.5 * (inner[q][m] + edge[m]), edge[m]);

      State passing = difference(sigma[q], law.reflect(sigma[q], n));
      for (Lanes &component : passing)
        component *= 0.5;
      boundary.take(faces.index, q, BoundaryType::wall, passing, sigma[q]);
      if constexpr (has_no_slip_walls<typename E::Law>)
      {
        passing = sigma[q];
        law.insulate(boundary.states.template as<typename E::Trace>(faces.index)[q], passing);
        boundary.take(faces.index, q, BoundaryType::no_slip, passing, sigma[q]);
      }
    }
    space.boundary_diffusion.template as<typename E::Trace>(faces.index) = sigma;
  }
} // namespace noes::internal
