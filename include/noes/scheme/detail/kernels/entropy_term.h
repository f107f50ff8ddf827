#pragma once

// The entropy term of the automatic viscosity: -sigma sum_d (nu_d A d_d v_h, d_d w), with the least
// sigma that keeps a cell from producing entropy. v_h interpolates v(u_h) at the Gauss points, so
// (du_h/dt, v_h) is the exact rate of the entropy that this quadrature measures.

#include <noes/scheme/detail/kernels/damping.h>
#include <noes/scheme/detail/kernels/divergence.h>
#include <noes/scheme/detail/kernels/equilibrium.h>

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
          cell.face_factor(face / 2) * space.pool.spare(space.schedule.row(batch, face));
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
  template <typename E, typename Weight>
  NOES_INLINE void entropy_diffusion(const typename E::Law &law, const Basis &basis,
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

  /// rate += factor * term, bit for bit unchanged where the factor is zero.
  template <typename E>
  NOES_INLINE void add_scaled(const Lanes &factor, const typename E::Values &term,
                              typename E::Values &rate)
  {
    for (int q = 0; q < E::n_points; ++q)
      for (int m = 0; m < E::n_components; ++m)
        rate[q][m] += factor * term[q][m];
  }

  /// What a foreign operator's `excess` over our own DG terms adds to F_K: (excess, v_h - v(mean)).
  /// In a resolved cell that is a truncation error of either sign, and viscosity against it would
  /// cost accuracy. So it counts only where the sensor is open.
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

  /// In a resolved cell, A d v_h stands for d u_h, but badly so if v divides by the erratic
  /// temperature of a cold plasma. So `term` gives way to the diffusion of u_h itself as far as the
  /// cell is smooth, wherever that dissipates enough.
  template <typename E>
  NOES_OUTLINE void prefer_plain_diffusion(const Basis &basis, const CellGeometry<E::dim> &cell,
                                           const Lanes &smoothness, const Lanes &least_dissipation,
                                           const typename E::Values &u, const typename E::Values &v,
                                           typename E::Values &term)
  {
    CellRecord unit_strength;
    unit_strength.damping = 1.;
    typename E::Values plain;
    damping_rate<E>(basis, cell, unit_strength, u, plain);
    const Lanes fraction =
        if_less(least_dissipation, -mean_product<E>(cell, v, plain), smoothness, Lanes(0.));
    add_scaled<E>(fraction, difference(plain, term), term);
  }

  /// Adds the entropy term to `rate`, which holds our own DG terms. The cell may produce the
  /// law's `entropy_source`. `excess` may be null.
  template <typename E>
  NOES_OUTLINE void add_entropy_term(const typename E::Law &law, Workspace<E::dim> &space,
                                     const unsigned int batch, const typename E::Values &u,
                                     const Lanes &entropy_source, const typename E::Values *excess,
                                     typename E::Values &rate, Incidents &incidents)
  {
    const CellGeometry<E::dim> cell = space.cells.geometry(batch);
    CellRecord &record = space.records[batch];
    const Lanes zero = 0.;
    record.entropy_strength = zero;

    typename E::Values v, term;
    law.entropy_variables_at(u, v);

    EntropyBalance balance;
    balance.production = entropy_production<E>(law, space, batch, u, v, rate);
    if constexpr (has_entropy_source<typename E::Law>)
      balance.production -= entropy_source;
    if (excess != nullptr)
      balance.production += foreign_production<E>(law, cell, record, u, v, *excess);
    if (any_less(zero, record.damping))
    {
      damping_rate<E>(space.basis, cell, record, departure<E>(law, cell, u), term);
      balance.production += mean_product<E>(cell, v, term);
    }
    if (!any_less(zero, balance.production))
      return;

    // A constant then has no derivative at all, whose round-off would drain a dry cell.
    if constexpr (can_dry<typename E::Law>)
      for (int q = E::n_points - 1; q >= 0; --q)
        v[q] = difference(v[q], v[0]);

    const auto weight = [&](const int d, const int q)
    { return space.basis.nu[E::coordinate(d, q)] * cell.shape.inverse_width[d]; };
    entropy_diffusion<E>(law, space.basis, cell, u, v, weight, term);
    const Lanes cap = explicit_cap / E::degree * record.speed;
    if constexpr (can_be_cold<typename E::Law>)
      if (const Lanes smoothness = space.smoothness(batch); any_less(zero, smoothness))
        prefer_plain_diffusion<E>(space.basis, cell, smoothness, balance.production / cap, u, v,
                                  term);
    balance.dissipation = -mean_product<E>(cell, v, term);

    record.entropy_strength = entropy_viscosity(balance, cap);
    count_capped(record.entropy_strength, cap, space.cells.n_filled[batch], incidents);
    add_scaled<E>(record.entropy_strength, term, rate);
  }
} // namespace noes::internal
