#pragma once

#include <noes/scheme/detail/terms/hooks.h>

namespace noes::internal
{
  template <typename E>
  NOES_OUTLINE typename E::Values equilibrium_of(const Cells<E> cells, typename E::Values u)
  {
    settle(cells.law, u.data(), cells.geometry().weights, E::n_points);
    return u;
  }

  /// The damping and the limiter act on a cell's departure from the equilibrium that has its mean.
  template <typename E, typename Base>
  struct EquilibriumHooks : Base
  {
    using State = typename E::State;
    using Values = typename E::Values;

    static NOES_INLINE State carried(const typename E::Law &law, const State &u, const State &at)
    {
      return law.in_equilibrium(u, at);
    }

    static NOES_INLINE void damping_rate(const Cells<E> cells, const Damping &damping,
                                         const Values &u, Values &rate)
    {
      Base::damping_rate(cells, damping, difference(u, equilibrium_of(cells, u)), rate);
    }

    /// The equilibrium of the step's `start`. A cell that is not damped needs none, and must not
    /// get its round-off from the other lanes.
    static NOES_INLINE Values kept_by_damping(const Cells<E> cells, const Values &start)
    {
      const Lanes zero = 0.;
      Values rest = equilibrium_of(cells, start);
      for (State &state : rest)
        for (Lanes &component : state)
          component = if_less(zero, cells.record().damping.strength, component, zero);
      return rest;
    }

    static NOES_INLINE void combine(const Cells<E> cells, const Stage &stage, const double dt,
                                    const Values &u, const Values &rate, Registers &registers)
    {
      if (!any_less(Lanes(0.), cells.record().damping.strength))
        return Base::combine(cells, stage, dt, u, rate, registers);
      const Values &start = registers.start.as<Values>(cells.batch);
      auto &result = registers.current.as<Values>(cells.batch);
      const Values rest = kept_by_damping(cells, start);
      stage.combine(BatchAlgebra<E>{cells}, dt, difference(start, rest), difference(u, rest), rate,
                    registers.memory.as<Values>(cells.batch), result);
      add_scaled<E>(Lanes(1.), rest, result);
    }

    static void damp(const Cells<E> cells, const Values &start, const double duration, Values &u)
    {
      const Values rest = kept_by_damping(cells, start);
      add_scaled<E>(Lanes(-1.), rest, u);
      Base::damp(cells, start, duration, u);
      add_scaled<E>(Lanes(1.), rest, u);
    }

    /// Where the equilibrium is not admissible, the mean takes its place.
    static NOES_INLINE void limit(const Cells<E> cells, const State &mean, Values &u)
    {
      if (!dips_below_floor<E>(cells.law, cells.space.basis, mean, u))
        return;
      UsedPoints<E> anchors(cells.space.basis, false, equilibrium_of(cells, u));
      Lanes is_admissible = 1.;
      for (int p = 0; p < anchors.size; ++p)
        is_admissible *= admissibility(cells.law, anchors.data()[p]);
      for (int p = 0; p < anchors.size; ++p)
        anchors.data()[p] = scale_towards(mean, is_admissible, anchors.data()[p]);
      shrink_to_anchors(cells, mean, anchors, true, 1., u);
    }
  };

  /// A cell that is dry, or that the limiter has left well below its floor, is partly wet. It acts
  /// as a finite volume, with the level of its water and a flat bottom.
  template <typename E, typename Base>
  struct DryLandHooks : Base
  {
    using State = typename E::State;
    using Values = typename E::Values;

    /// Negative in a partly wet cell.
    static NOES_INLINE Lanes wetness(const Cells<E> cells, const Values &u)
    {
      const State mean = cells.mean(u);
      const Lanes lowest = lowest_quantities<E>(cells.law, cells.space.basis, mean, u)[0];
      return min(lowest - 0.5 * E::Law::limiter_floor * mean[0], mean[0] - cells.law.dry_depth());
    }

    static NOES_OUTLINE Values states(const Cells<E> cells, const Values &stored)
    {
      Values u = Base::states(cells, stored);
      const Lanes zero = 0., margin = wetness(cells, u);
      if (any_less(margin, zero))
      {
        const State level = cells.law.levelled(u.data(), cells.geometry().weights, E::n_points);
        for (State &state : u)
          for (int m = 0; m < E::width; ++m)
            state[m] = if_less(margin, zero, level[m], state[m]);
      }
      return u;
    }

    /// A finite volume has no jump term. That would spread the water that flows in over all of its
    /// points, as a film that climbs the shore.
    static void finish_measuring(const typename E::Law &law, typename E::Space &space,
                                 const Field &u)
    {
      Base::finish_measuring(law, space, u);
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
      {
        const Lanes zero = 0., margin = wetness({law, space, batch}, u.as<Values>(batch));
        const Lanes is_wet = if_less(margin, zero, zero, Lanes(1.));
        CellRecord &record = space.records[batch];
        record.jump_strength = record.damping.strength *= is_wet;
        record.shock.floor *= is_wet;
        record.shock.heeds_nearby = is_wet;
      }
    }

    /// A constant then has no derivative at all, whose round-off would drain a dry cell.
    static NOES_INLINE void entropy_term(const Cells<E> cells, const Values &u, Values &v,
                                         const Lanes &least_dissipation, Values &term)
    {
      for (int q = E::n_points - 1; q >= 0; --q)
        v[q] = difference(v[q], v[0]);
      Base::entropy_term(cells, u, v, least_dissipation, term);
    }

    /// It is the surface that is levelled, and not the depth, which would carry water up a shore.
    static NOES_INLINE void lift_shock_foot(const Cells<E> cells, Values &u)
    {
      Values flat = Terms<E>::states(cells, u);
      const State mean = cells.mean(flat);
      for (State &state : flat)
        state = cells.law.in_equilibrium(state, mean);
      Values lifted = flat;
      Base::lift_shock_foot(cells, lifted);
      for (int q = 0; q < E::n_points; ++q)
        for (int m = 0; m < E::n_components; ++m)
          u[q][m] += lifted[q][m] - flat[q][m];
    }

    /// A cell that can't be lifted above the floor takes its state of rest.
    static NOES_INLINE void limit(const Cells<E> cells, const State &mean, Values &u)
    {
      const Lanes dry_depth = cells.law.dry_depth();
      if (!any_less(mean[0], dry_depth) &&
          !dips_below_floor<E>(cells.law, cells.space.basis, mean, u))
        return;
      UsedPoints<E> anchors(cells.space.basis, false, equilibrium_of(cells, u));
      shrink_to_anchors(cells, mean, anchors, false,
                        if_less(mean[0], dry_depth, Lanes(0.), Lanes(1.)), u);
    }
  };
} // namespace noes::internal
