#pragma once

#include <noes/scheme/detail/terms/hooks.h>

namespace noes::internal
{
  template <typename E>
  NOES_OUTLINE typename E::Values equilibrium_of(const Cells<E> &cells, typename E::Values u)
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

    static NOES_INLINE void damping_rate(const Cells<E> &cells, const Damping &damping,
                                         const Values &u, Values &rate)
    {
      Base::damping_rate(cells, damping, difference(u, equilibrium_of(cells, u)), rate);
    }

    /// The equilibrium of the step's `start`. A cell that is not damped needs none, and must not
    /// get its round-off from the other lanes.
    static NOES_INLINE Values kept_by_damping(const Cells<E> &cells, const Values &start)
    {
      const Lanes zero = 0.;
      Values rest = equilibrium_of(cells, start);
      for (State &state : rest)
        for (Lanes &component : state)
          component = if_less(zero, cells.record().damping.strength, component, zero);
      return rest;
    }

    static NOES_INLINE void combine(const Cells<E> &cells, const Stage &stage, const double dt,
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

    static void damp(const Cells<E> &cells, const Values &start, const double duration, Values &u)
    {
      const Values rest = kept_by_damping(cells, start);
      add_scaled<E>(Lanes(-1.), rest, u);
      Base::damp(cells, start, duration, u);
      add_scaled<E>(Lanes(1.), rest, u);
    }

    /// Where the equilibrium is not admissible, the mean takes its place.
    static NOES_INLINE void limit(const Cells<E> &cells, const State &mean, Values &u)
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
} // namespace noes::internal
