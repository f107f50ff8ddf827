#pragma once

// Where the depth is no positive polynomial, a cell is partly wet, and its subcells take over.

#include <noes/scheme/detail/kernels/subcells.h>
#include <noes/scheme/detail/terms/hooks.h>

namespace noes::internal
{
  /// Replaces the lanes of `target` in which `mask` is positive.
  template <typename Item, std::size_t n>
  NOES_INLINE void take_where(const Lanes &mask, const std::array<Item, n> &source,
                              std::array<Item, n> &target)
  {
    for (std::size_t i = 0; i < n; ++i)
      if constexpr (std::is_same_v<Item, Lanes>)
        target[i] = if_less(Lanes(0.), mask, source[i], target[i]);
      else
        take_where(mask, source[i], target[i]);
  }

  /// How far a cell's bottom rises above its mean.
  template <typename E>
  NOES_INLINE Lanes relief(const typename E::State &mean, const typename E::Values &u)
  {
    Lanes highest = 0.;
    if constexpr (E::Law::n_fields > 0)
      for (const typename E::State &state : u)
        highest = max(highest, state[E::n_components] - mean[E::n_components]);
    return highest;
  }

  /// Raises negative depths, at the cost of the others in proportion. They end above zero by
  /// round-off, for a source may divide by the depth of a film.
  template <typename E>
  NOES_INLINE void fill_negative_depths(const Cells<E> &cells, typename E::Values &u)
  {
    const Lanes zero = 0.;
    Lanes lack = zero, water = tiny;
    for (int q = 0; q < E::n_points; ++q)
    {
      lack += cells.geometry().weights[q] * positive_part(-u[q][0]);
      water += cells.geometry().weights[q] * positive_part(u[q][0]);
    }
    if (!any_less(zero, lack))
      return;
    const Lanes kept = positive_part(1. - lack / water);
    for (typename E::State &state : u)
      state[0] = max(kept * state[0], -std::numeric_limits<double>::epsilon() * state[0]);
  }

  template <typename E>
  NOES_INLINE typename E::Vector discharge_of(const typename E::State &state)
  {
    typename E::Vector m;
    std::copy_n(state.begin() + E::Law::momentum, E::dim, m.begin());
    return m;
  }

  /// That of a front: the mean's, plus what the greatest depth and a fall through the relief give.
  template <typename E>
  NOES_INLINE Lanes greatest_speed(const typename E::Law &law, const typename E::State &mean,
                                   const typename E::Values &u)
  {
    typename E::State deepest = mean;
    for (const typename E::State &state : u)
      deepest[0] = max(deepest[0], state[0]);
    deepest[0] += 0.5 * relief<E>(mean, u);
    const typename E::Vector m = discharge_of<E>(mean);
    return sqrt(dot(m, m)) / max(mean[0], Lanes(law.dry_depth())) +
           2. * law.wave_speed(deepest, typename E::Vector{});
  }

  /// Holds each point to that speed. The momentum that this takes goes to the water that moves.
  /// Dry land has none.
  template <typename E>
  NOES_INLINE void limit_speeds(const Cells<E> &cells, const typename E::State &mean,
                                typename E::Values &u)
  {
    using Vector = typename E::Vector;
    const Lanes zero = 0., dry = cells.law.dry_depth(), *const weights = cells.geometry().weights;
    const Lanes fastest = greatest_speed<E>(cells.law, mean, u);
    Lanes need = zero;
    for (const typename E::State &state : u)
      need = max(need, dot(discharge_of<E>(state), discharge_of<E>(state)) -
                           if_less(dry, state[0], square(fastest * state[0]), zero));
    if (!any_less(zero, need))
      return;

    std::array<Lanes, E::n_points> sizes;
    Vector taken = {};
    Lanes all = zero;
    for (int q = 0; q < E::n_points; ++q)
    {
      const Vector m = discharge_of<E>(u[q]);
      const Lanes size = sqrt(dot(m, m));
      sizes[q] = if_less(dry, u[q][0], min(size, fastest * u[q][0]), zero);
      all += weights[q] * sizes[q];
      const Lanes allowed = fastest * max(u[q][0], dry);
      const Lanes excess = if_less(allowed, size, 1. - allowed / size, zero);
      for (int d = 0; d < E::dim; ++d)
      {
        taken[d] += weights[q] * excess * m[d];
        u[q][E::Law::momentum + d] = if_less(dry, u[q][0], m[d] - excess * m[d], zero);
      }
    }
    const Lanes per_size = 1. / (max(all, sqrt(dot(taken, taken))) + tiny);
    for (int q = 0; q < E::n_points; ++q)
      for (int d = 0; d < E::dim; ++d)
        u[q][E::Law::momentum + d] += (per_size * taken[d]) * sizes[q];
  }

  template <typename E, typename Base>
  struct DryLandHooks : Base
  {
    using Law = typename E::Law;
    using Space = typename E::Space;
    using State = typename E::State;
    using Trace = typename E::Trace;
    using Values = typename E::Values;
    using States = std::conditional_t<derives_fields<Law>, Values, const Values &>;

    static NOES_OUTLINE Lanes is_partly_wet(const Cells<E> &cells, const Values &u)
    {
      const State mean = cells.mean(u);
      const Lanes lowest = lowest_quantities<E>(cells.law, cells.space.basis, mean, u)[0];
      Lanes margin = min(lowest - least_wet_fraction * mean[0], mean[0] - cells.law.dry_depth());
      if (const Lanes rise = relief<E>(mean, u);
          any_less(mean[0], if_less(margin, Lanes(0.), mean[0], rise)))
        margin = min(margin, mean[0] - is_cascade(cells.law, mean) * rise);
      return if_less(margin, Lanes(0.), Lanes(1.), Lanes(0.));
    }

    static NOES_INLINE States states(const Cells<E> &cells, const Values &stored)
    {
      return with_subcells(cells, is_partly_wet(cells, stored), stored);
    }

    static NOES_INLINE void mark(const Law &law, Space &space, const unsigned int batch,
                                 const Field &u)
    {
      const Lanes mask = is_partly_wet({law, space, batch}, u.as<Values>(batch));
      for (int face = 0; face < 2 * E::dim; ++face)
        space.pool.at(space.schedule.row(batch, face), FaceNumber::is_partly_wet) = mask;
    }

    static NOES_INLINE States marked_states(const Cells<E> &cells, const Values &stored)
    {
      return with_subcells(cells, marked(cells), stored);
    }

    static NOES_OUTLINE void store_states(const Law &law, Space &space, const unsigned int batch,
                                          const Values &u)
    {
      Base::store_states(law, space, batch, u);
      const Lanes mask = marked({law, space, batch});
      if (!any_less(Lanes(0.), mask))
        return;
      const Lanes least = least_sheet<E>({law, space, batch}, u);
      for (int d = 0; d < E::dim; ++d)
        for (int line = 0; line < E::n_lines; ++line)
        {
          const SubcellLine<E> subcells(space.basis, u, d, line, least);
          for (const int side : {0, 1})
            take_where(mask, subcells.on_face(side * E::degree, side),
                       space.template on_face<Trace>(batch, 2 * d + side, layer::state)[line]);
        }
    }

    /// A point of a finer neighbour meets the one subcell that it lies on.
    static NOES_OUTLINE void split_states(const Law &law, Space &space, const HangingBatch &faces)
    {
      Base::split_states(law, space, faces);
      const Lanes mask = space.pool.load(faces.whole, FaceNumber::is_partly_wet);
      Trace whole, part;
      for (int p = 0; p < n_face_parts<E> && any_less(Lanes(0.), mask); ++p)
      {
        space.pool.load(faces.whole, whole, layer::state);
        space.pool.load(faces.parts[p], part, layer::state);
        for (int q = 0; q < E::n_lines; ++q)
          take_where(mask, whole[subcell_of_part<E>(space.basis, p, q)], part[q]);
        space.pool.store(faces.parts[p], part, layer::state);
      }
    }

    static NOES_OUTLINE void merge_fluxes(Space &space, const HangingBatch &faces,
                                          const double fraction)
    {
      Base::merge_fluxes(space, faces, fraction);
      const Lanes mask = space.pool.load(faces.whole, FaceNumber::is_partly_wet);
      if (!any_less(Lanes(0.), mask))
        return;
      Trace sums = {}, fluxes;
      for (int p = 0; p < n_face_parts<E>; ++p)
      {
        space.pool.load(faces.parts[p], fluxes, layer::answer);
        for (int q = 0; q < E::n_lines; ++q)
          for (int m = 0, to = subcell_of_part<E>(space.basis, p, q); m < E::n_components; ++m)
            sums[to][m] += fraction * space.face_weights[q] / space.face_weights[to] * fluxes[q][m];
      }
      space.pool.load(faces.whole, fluxes, layer::answer);
      take_where(mask, sums, fluxes);
      space.pool.store(faces.whole, fluxes, layer::answer);
    }

    static NOES_OUTLINE Lanes dg_terms(const Cells<E> &cells, const Values &u, Values &rate)
    {
      const Lanes zero = 0., mask = marked(cells);
      const Lanes entropy_source =
          any_less(mask, Lanes(1.)) ? Base::dg_terms(cells, u, rate) : zero;
      if (any_less(zero, mask))
      {
        Values of_subcells;
        subcell_terms(cells, u, of_subcells);
        take_where(mask, of_subcells, rate);
      }
      return if_less(zero, mask, zero, entropy_source);
    }

    /// Subcells take no viscosity, which would carry water up the shore.
    static NOES_INLINE void entropy_term(const Cells<E> &cells, const Values &u, Values &v,
                                         const Lanes &least_dissipation, Values &term)
    {
      for (int q = E::n_points - 1; q >= 0; --q)
        v[q] = difference(v[q], v[0]);
      Base::entropy_term(cells, u, v, least_dissipation, term);
      take_where(marked(cells), Values{}, term);
    }

    static NOES_INLINE void finish_record(const Cells<E> &cells, CellRecord &record)
    {
      Base::finish_record(cells, record);
      const Lanes is_wet = 1. - marked(cells);
      record.jump_strength = record.damping.strength *= is_wet;
      record.shock.floor *= is_wet;
      record.shock.heeds_nearby = is_wet;
    }

    /// It is the surface that is levelled, and not the depth.
    static NOES_INLINE void lift_shock_foot(const Cells<E> &cells, Values &u)
    {
      Values flat = Terms<E>::states(cells, u);
      const State mean = cells.mean(flat);
      for (State &state : flat)
        state = cells.law.in_equilibrium(state, mean);
      Values lifted = flat;
      Base::lift_shock_foot(cells, lifted);
      add_scaled<E>(1. - is_partly_wet(cells, u), difference(lifted, flat), u);
    }

    /// A polynomial that dips is not scaled: it has become subcells.
    static NOES_INLINE void limit(const Cells<E> &cells, const State &mean, Values &u)
    {
      fill_negative_depths(cells, u);
      if constexpr (Law::momentum > 0)
        limit_speeds(cells, mean, u);
    }

  private:
    /// `is_partly_wet`, as `mark` has noted it.
    static NOES_INLINE Lanes marked(const Cells<E> &cells)
    {
      return cells.space.pool.at(cells.space.schedule.row(cells.batch, 0),
                                 FaceNumber::is_partly_wet);
    }

    /// A subcell derives its fields on its own.
    static NOES_OUTLINE States with_subcells(const Cells<E> &cells, const Lanes &mask,
                                             const Values &stored)
    {
      States u = Base::states(cells, stored);
      if constexpr (derives_fields<Law>)
        if (any_less(Lanes(0.), mask))
          for (State &state : u)
            take_where(mask, with_derived_fields(cells.law, state), state);
      return u;
    }
  };
} // namespace noes::internal
