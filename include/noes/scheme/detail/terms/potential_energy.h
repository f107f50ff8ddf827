#pragma once

// Keeps the integral of E + rho phi, where E leaves out the potential energy. Within a cell, the DG
// terms do so by themselves. Whatever else moves mass must pay for lifting it.

#include <noes/scheme/detail/terms/hooks.h>

namespace noes::internal
{
  template <typename E, typename Base>
  struct PotentialEnergyHooks : Base
  {
    using Law = typename E::Law;
    using State = typename E::State;
    using Values = typename E::Values;
    static constexpr int energy = Law::energy, momentum = Law::momentum;
    static_assert(has_face_terms<Law>, "The potential's force is a product.");

    /// The mass that passes a face has the higher of the two potentials there.
    static NOES_INLINE State outflow(const Law &law, const State &own, const State &other,
                                     const State &term, const State &flux)
    {
      State result = Base::outflow(law, own, other, term, flux);
      result[energy] += flux[0] * positive_part(law.potential_energy_per_mass(other) -
                                                law.potential_energy_per_mass(own));
      return result;
    }

    /// The parts keep the potential of the coarse side, which will test their mass flux with it.
    static NOES_INLINE void limit_parts(const Law &law, const State &mean, FaceParts<E> &parts)
    {
      const FaceParts<E> before = parts;
      Base::limit_parts(law, mean, parts);
      for (int p = 0; p < n_face_parts<E>; ++p)
        for (int q = 0; q < E::n_lines; ++q)
          std::copy_n(&before[p][q][E::n_components], Law::n_fields, &parts[p][q][E::n_components]);
    }

    /// It is formed in the variables (rho, m, E + rho phi). There it keeps the energy, always
    /// dissipates, and vanishes in an isothermal atmosphere.
    static NOES_INLINE void entropy_term(const Cells<E> &cells, const Values &u, const Values &v,
                                         const Lanes & /*least_dissipation*/, Values &term)
    {
      const WithTotalEnergy total = {cells.law, u[0]};
      Values w = v;
      for (int q = 0; q < E::n_points; ++q)
        w[q][0] -= total.height(u[q]) * v[q][energy];
      unit_entropy_term(cells, total, u, w, term);
      for (int q = 0; q < E::n_points; ++q)
        term[q][energy] -= total.height(u[q]) * term[q][0];
    }

    static NOES_INLINE void damping_rate(const Cells<E> &cells, const Damping &damping,
                                         const Values &u, Values &rate)
    {
      Base::damping_rate(cells, damping, u, rate);
      add_heat(u, -potential_energy(cells, u, rate) / cells.mean(u)[0], rate);
    }

    /// The damping has lifted what the result has above that of an undamped stage.
    static NOES_INLINE void combine(const Cells<E> &cells, const Stage &stage, const double dt,
                                    const Values &u, const Values &rate, Registers &registers)
    {
      const Lanes zero = 0., strength = cells.record().damping.strength;
      Lanes undamped = zero;
      if (any_less(zero, strength))
        stage.combine(UndampedAlgebra(), dt,
                      potential_energy(cells, u, registers.start.as<Values>(cells.batch)),
                      potential_energy(cells, u, u), potential_energy(cells, u, rate),
                      registers.undamped_memory[cells.batch], undamped);
      Base::combine(cells, stage, dt, u, rate, registers);
      if (auto &result = registers.current.as<Values>(cells.batch); any_less(zero, strength))
        pay(cells,
            if_less(zero, strength, potential_energy(cells, result, result) - undamped, zero),
            result);
    }

    static void damp(const Cells<E> &cells, const Values &start, const double duration, Values &u)
    {
      const Lanes before = potential_energy(cells, u, u);
      Base::damp(cells, start, duration, u);
      pay(cells, potential_energy(cells, u, u) - before, u);
    }

    /// Paying can break a floor again. It is then restored without moving any mass.
    static NOES_INLINE void limit(const Cells<E> &cells, const State &mean, Values &u)
    {
      const Lanes zero = 0., before = potential_energy(cells, u, u);
      Base::limit(cells, mean, u);
      const Lanes cost = potential_energy(cells, u, u) - before;
      if (!any_less(zero, abs(cost)))
        return;
      pay(cells, cost, u);

      const State paid = cells.mean(u);
      Values limited = u, uniform;
      for (int q = 0; q < E::n_points; ++q)
        uniform[q] = cells.law.at_density_ratio(paid, u[q][0] / paid[0]);
      UsedPoints<E> anchors(cells.space.basis, false, uniform);
      shrink_to_anchors(cells, paid, anchors, true, 1., limited);
      for (int q = 0; q < E::n_points; ++q)
        for (int m = 1; m < E::n_components; ++m)
          u[q][m] = if_less(zero, abs(cost), limited[q][m], u[q][m]);
    }

    static NOES_INLINE void lift_shock_foot(const Cells<E> &cells, Values &u)
    {
      const Lanes before = potential_energy(cells, u, u);
      Base::lift_shock_foot(cells, u);
      pay(cells, potential_energy(cells, u, u) - before, u);
    }

    static constexpr int n_monitors = Base::n_monitors + 1;

    static NOES_INLINE void add_monitors(const Cells<E> &cells, const Values &u, Lanes *means)
    {
      Base::add_monitors(cells, u, means);
      for (int q = 0; q < E::n_points; ++q)
        means[Base::n_monitors] +=
            cells.geometry().weights[q] *
            (u[q][energy] + u[q][0] * cells.law.potential_energy_per_mass(u[q]));
    }

  private:
    /// Potentials count from a point of the cell, so that a large constant costs no digits.
    struct WithTotalEnergy
    {
      const Law &law;
      const State &origin;

      NOES_INLINE Lanes height(const State &u) const
      {
        return law.potential_energy_per_mass(u) - law.potential_energy_per_mass(origin);
      }

      template <typename Flux>
      NOES_INLINE Flux apply_inverse_hessian(const State &u, Flux w) const
      {
        for (State &x : w)
          x[0] += height(u) * x[energy];
        w = law.apply_inverse_hessian(u, w);
        for (State &x : w)
          x[energy] += height(u) * x[0];
        return w;
      }
    };

    /// The mean of that of the density in `x`, with the fields of `u`.
    static NOES_INLINE Lanes potential_energy(const Cells<E> &cells, const Values &u,
                                              const Values &x)
    {
      Lanes sum = 0.;
      for (int q = 0; q < E::n_points; ++q)
        sum +=
            cells.geometry().weights[q] * WithTotalEnergy{cells.law, u[0]}.height(u[q]) * x[q][0];
      return sum;
    }

    /// The part of the `mean`'s velocity that lies along gravity, as far as that has one direction.
    static NOES_INLINE typename E::Vector vertical_velocity(const Cells<E> &cells, const Values &u,
                                                            const State &mean)
    {
      typename E::Vector slope = {};
      Lanes squared = tiny, along = 0.;
      for (int q = 0; q < E::n_points; ++q)
      {
        const auto gradient = gradient_at<E>(cells.space.basis, cells.geometry(), u, q);
        for (int d = 0; d < E::dim; ++d)
        {
          const Lanes component = cells.law.potential_energy_per_mass(gradient[d]);
          slope[d] += cells.geometry().weights[q] * component;
          squared += cells.geometry().weights[q] * square(component);
        }
      }
      for (int d = 0; d < E::dim; ++d)
        along += slope[d] * mean[momentum + d];
      for (Lanes &component : slope)
        component *= along / (mean[0] * squared);
      return slope;
    }

    static NOES_INLINE void add_heat(const Values &u, const Lanes &per_mass, Values &target)
    {
      for (int q = 0; q < E::n_points; ++q)
        target[q][energy] += u[q][0] * per_mass;
    }

    /// Takes `cost` from the mean's energy. Heat pays as far as it exceeds the spread of the
    /// potential energy, for colder gas needs shorter steps. In a cold fall, the motion along
    /// gravity pays the rest. What that can't pay stays unpaid: positivity comes first.
    static NOES_OUTLINE void pay(const Cells<E> &cells, Lanes cost, Values &u)
    {
      const State mean = cells.mean(u);
      const Lanes zero = 0.;
      cost = if_less(zero, admissibility(cells.law, mean), cost, zero);
      State doubled = mean;
      doubled[energy] *= 2.;
      const Lanes p = cells.law.pressure(mean),
                  heat = mean[energy] * p / (cells.law.pressure(doubled) - p);
      Lanes variance = zero;
      for (int q = 0; q < E::n_points; ++q)
        variance +=
            cells.geometry().weights[q] * square(WithTotalEnergy{cells.law, mean}.height(u[q]));
      const Lanes of_heat =
          min(cost, if_less(mean[0] * sqrt(variance), heat, heat - mean[0] * sqrt(variance), zero));
      add_heat(u, -of_heat / mean[0], u);
      if (!any_less(of_heat, cost))
        return;

      // The same change of velocity at all points leaves their heat alone.
      typename E::Vector change = vertical_velocity(cells, u, mean);
      Lanes motion = tiny;
      for (int d = 0; d < E::dim; ++d)
        motion += 0.5 * mean[momentum + d] * change[d];
      const Lanes spent = min((cost - of_heat) / motion, Lanes(1.)),
                  slowing = spent / (1. + sqrt(1. - spent));
      for (int d = 0; d < E::dim; ++d)
        for (State &state : u)
        {
          state[energy] -= slowing * change[d] * state[momentum + d];
          state[momentum + d] -= slowing * change[d] * state[0];
        }
      add_heat(u, (2. * slowing - spent) * motion / mean[0], u);
    }
  };
} // namespace noes::internal
