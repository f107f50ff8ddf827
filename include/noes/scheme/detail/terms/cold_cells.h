#pragma once

// In a cold plasma, the pressure is a small difference of large energies, and is mostly their
// error. The limiter would turn that error into one of the density.

#include <noes/scheme/detail/terms/hooks.h>

namespace noes::internal
{
  /// A cell is cold if heat is less than the first fraction of its mean's energy, and the variation
  /// of its velocity and field holds more than the second fraction of its heat. On a smooth
  /// solution that falls as h^2, so a fine enough mesh has no cold cell.
  constexpr double cold_heat_fraction = 0.05, cold_variation_fraction = 0.2;

  /// Gives a cold cell one pressure, by moving heat alone, unless that would raise its entropy.
  template <typename E>
  NOES_OUTLINE void even_out_pressure(const typename E::Law &law, const CellGeometry<E::dim> &cell,
                                      const typename E::State &mean, typename E::Values &u)
  {
    const Lanes zero = 0.;
    Lanes is_taken = if_less(law.heat_fraction(mean), Lanes(cold_heat_fraction), Lanes(1.), zero);
    if (!any_less(zero, is_taken))
      return;
    Lanes pressure = zero;
    for (int q = 0; q < E::n_points; ++q)
      pressure += cell.weights[q] * law.positive_quantities(u[q]).back();
    const Lanes excess =
        law.positive_quantities(mean).back() - (1. + cold_variation_fraction) * pressure;
    is_taken = if_less(zero, min(excess, pressure), is_taken, zero);
    if (!any_less(zero, is_taken))
      return;

    typename E::Values even;
    Lanes rise = zero; // NaN if a pressure is negative, which any positive one beats
    for (int q = 0; q < E::n_points; ++q)
    {
      even[q] = law.with_pressure(u[q], pressure);
      rise += cell.weights[q] * (law.entropy(even[q]) - law.entropy(u[q]));
    }
    is_taken = if_less(zero, rise, zero, is_taken);
    for (int q = 0; q < E::n_points; ++q)
      for (int m = 0; m < E::n_components; ++m)
        u[q][m] = if_less(zero, is_taken, even[q][m], u[q][m]);
  }

  template <typename E, typename Base>
  struct ColdCellHooks : Base
  {
    using Values = typename E::Values;

    /// In a resolved cell, A d v_h stands for d u_h, but badly so if v divides by an erratic
    /// temperature. So the term gives way to the diffusion of u_h itself as far as the cell is
    /// smooth, wherever that dissipates enough. Only the jump term keeps the sensor up to date.
    static NOES_INLINE void entropy_term(const Cells<E> &cells, const Values &u, Values &v,
                                         const Lanes &least_dissipation, Values &term)
    {
      Base::entropy_term(cells, u, v, least_dissipation, term);
      const Lanes zero = 0., smoothness = 1. - cells.record().sensor;
      if (!cells.space.settings.jump_term || !any_less(zero, smoothness))
        return;
      Values plain;
      Base::damping_rate(cells, {1.}, u, plain);
      const Lanes dissipation = -mean_product<E>(cells.geometry(), v, plain);
      add_scaled<E>(if_less(least_dissipation, dissipation, smoothness, zero),
                    difference(plain, term), term);
    }

    static NOES_INLINE void limit(const Cells<E> &cells, const typename E::State &mean, Values &u)
    {
      if (cells.space.settings.viscosity == Viscosity::automatic)
        even_out_pressure<E>(cells.law, cells.geometry(), mean, u);
      Base::limit(cells, mean, u);
    }
  };
} // namespace noes::internal
