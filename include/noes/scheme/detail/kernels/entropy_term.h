#pragma once

// The entropy term of the automatic viscosity: -sigma sum_d (nu_d A d_d v_h, d_d w), with the least
// sigma that keeps a cell from producing entropy. v_h interpolates v(u_h) at the Gauss points, so
// (du_h/dt, v_h) is the exact rate of the entropy that this quadrature measures.

#include <noes/scheme/detail/kernels/damping.h>
#include <noes/scheme/detail/kernels/divergence.h>

#include <limits>

namespace noes::internal
{
  /// Both per volume.
  struct EntropyBalance
  {
    Lanes production;  ///< F_K, without the entropy term
    Lanes dissipation; ///< E_K, at unit strength
  };

  /// The least strength that closes a cell's entropy balance, up to `cap`.
  NOES_INLINE Lanes entropy_viscosity(const EntropyBalance &balance, const Lanes &cap)
  {
    const Lanes needed = if_less(balance.production, cap * balance.dissipation,
                                 balance.production / balance.dissipation, cap);
    return if_less(Lanes(0.), balance.production, needed, Lanes(0.));
  }

  NOES_INLINE void count_capped(const Lanes &strength, const Lanes &cap,
                                const unsigned int n_filled, Incidents &incidents)
  {
    for (unsigned int lane = 0; lane < n_filled; ++lane)
      incidents.n_capped +=
          static_cast<unsigned int>(strength[lane] > 0. && strength[lane] >= cap[lane]);
  }

  /// The mean of a . b over the cell.
  template <typename E>
  NOES_INLINE Lanes mean_product(const CellGeometry<E::dim> &cell, const typename E::Values &a,
                                 const typename E::Values &b)
  {
    Lanes sum = 0.;
    for (int q = 0; q < E::n_points; ++q)
      sum += cell.weights[q] * dot(a[q], b[q]);
    return sum;
  }

  /// F_K without viscosity: (du/dt, v_h) + <Fhat>, less a bound on its round-off error.
  template <typename E>
  NOES_INLINE Lanes entropy_production(const typename E::Law &law, const Workspace<E::dim> &space,
                                       const unsigned int batch, const typename E::Values &u,
                                       const typename E::Values &v, const typename E::Values &rate)
  {
    const CellGeometry<E::dim> cell = space.cells.geometry(batch);
    Lanes production = mean_product<E>(cell, v, rate), size = 0.;

    // The terms that cancel are as large as v u speed / h, or as Fhat / h.
    for (const int q : {0, E::n_points - 1})
      for (int m = 0; m < E::n_components; ++m)
        size += abs(u[q][m] * v[q][m]);
    size *= space.records[batch].rate;
    for (int face = 0; face < 2 * E::dim; ++face)
    {
      const Lanes outflow =
          cell.face_factor(face / 2) *
          space.pool.at(space.schedule.row(batch, face), FaceNumber::entropy_flux);
      production += outflow;
      size += abs(outflow);
    }

    if (cell.metric != nullptr)
      size *= space.cells.remoteness[batch];

    // A sum of some hundred terms, with matrix entries of the order of ten.
    constexpr double arithmetic_error = 64. * std::numeric_limits<double>::epsilon();
    return production - arithmetic_error * size -
           law.entropy_round_off() * space.records[batch].rate;
  }

  /// result = -M^-1 sum_d (weight(d, q) A d_d v, d_d w), with derivatives in reference coordinates.
  template <typename E, typename Law, typename Weight>
  NOES_INLINE void entropy_diffusion(const Law &law, const Basis &basis,
                                     const CellGeometry<E::dim> &cell, const typename E::Values &u,
                                     const typename E::Values &v, const Weight &weight,
                                     typename E::Values &result)
  {
    Directions<E> fluxes;
    differentiate<E, E>(basis, v, fluxes);

    for (int q = 0; q < E::n_points; ++q)
    {
      std::array<typename E::State, E::dim> gradient = {};
      for (int d = 0; d < E::dim; ++d)
        for (int m = 0; m < E::n_components; ++m)
          gradient[d][m] = fluxes[d][q][m];
      const auto flux = law.apply_inverse_hessian(u[q], gradient);
      for (int d = 0; d < E::dim; ++d)
      {
        const Lanes factor =
            cell.metric != nullptr ? weight(d, q) / cell.metric[q].inverse_jacobian : weight(d, q);
        for (int m = 0; m < E::n_components; ++m)
          fluxes[d][q][m] = factor * flux[d][m];
      }
    }

    E::set_zero(result);
    for_each_direction<E::dim>(
        [&](auto d)
        { E::template add_applied<d>(basis.weak_derivative, Lanes(-1.), fluxes[d], result); });
    divide_by_jacobian<E>(cell, result);
  }

  /// What a foreign operator's `excess` over our own DG terms adds to F_K: (excess, v_h - v(mean)).
  /// In a resolved cell that is a truncation error of either sign, and viscosity against it would
  /// cost accuracy. So it counts only in troubled cells.
  template <typename E>
  NOES_OUTLINE Lanes foreign_production(const typename E::Law &law,
                                        const CellGeometry<E::dim> &cell, const CellRecord &record,
                                        const typename E::Values &u, const typename E::Values &v,
                                        const typename E::Values &excess)
  {
    const Lanes production =
        mean_product<E>(cell, v, excess) -
        dot(law.entropy_variables(E::mean(cell.weights, u)), E::mean(cell.weights, excess));
    return if_less(Lanes(0.), record.sensor, production, Lanes(0.));
  }

  /// The entropy term at unit strength. Of `law` it takes only A.
  template <typename E, typename Law>
  NOES_INLINE void unit_entropy_term(const Cells<E> &cells, const Law &law,
                                     const typename E::Values &u, const typename E::Values &v,
                                     typename E::Values &term)
  {
    const CellGeometry<E::dim> cell = cells.geometry();
    const auto weight = [&](const int d, const int q)
    { return cells.space.basis.nu[E::coordinate(d, q)] * cell.shape.inverse_width[d]; };
    entropy_diffusion<E>(law, cells.space.basis, cell, u, v, weight, term);
  }

  /// Adds the entropy term to `rate`, which holds our own DG terms, and returns its strength. The
  /// cell may produce the law's `entropy_source`. `excess` may be null.
  template <typename E>
  NOES_OUTLINE Lanes add_entropy_term(const Cells<E> &cells, const typename E::Values &u,
                                      const Lanes &entropy_source, const typename E::Values *excess,
                                      typename E::Values &rate, Incidents &incidents)
  {
    const CellGeometry<E::dim> cell = cells.geometry();
    const CellRecord &record = cells.record();
    const Lanes zero = 0.;
    typename E::Values v, term;
    cells.law.entropy_variables_at(u, v);

    EntropyBalance balance;
    balance.production =
        entropy_production<E>(cells.law, cells.space, cells.batch, u, v, rate) - entropy_source;
    if (excess != nullptr)
      balance.production += foreign_production<E>(cells.law, cell, record, u, v, *excess);
    if (any_less(zero, record.damping.strength))
    {
      Terms<E>::damping_rate(cells, record.damping, u, term);
      balance.production += mean_product<E>(cell, v, term);
    }
    if (!any_less(zero, balance.production))
      return zero;

    const Lanes cap = explicit_cap / E::degree * record.speed;
    Terms<E>::entropy_term(cells, u, v, balance.production / cap, term);
    balance.dissipation = -mean_product<E>(cell, v, term);

    const Lanes strength = entropy_viscosity(balance, cap);
    count_capped(strength, cap, cells.space.cells.n_filled[cells.batch], incidents);
    add_scaled<E>(strength, term, rate);
    return strength;
  }
} // namespace noes::internal
