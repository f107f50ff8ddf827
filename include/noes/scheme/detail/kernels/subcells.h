#pragma once

// A cell as finite volumes, one round each Gauss point, whose widths are the points' weights. Each
// has its own depth and bottom, so the cell knows a crest within it. The mass matrix and the points
// of the faces are those of DG, and so a cell can change from one to the other at any stage.

#include <noes/scheme/detail/kernels/divergence.h>
#include <noes/scheme/detail/kernels/face_states.h>

namespace noes::internal
{
  /// The lesser of two slopes, and 0 if their signs differ.
  NOES_INLINE Lanes minmod(const Lanes &a, const Lanes &b)
  {
    return max(min(a, b), min(max(a, b), Lanes(0.)));
  }

  /// No friction lets a sheet of water run at this Froude number. What does are the last drops on a
  /// smooth slope, which would gain speed from a tilted bottom without ever leaving it.
  constexpr double cascade_froude_number = 10.;

  /// 1 where a cell's water falls from step to step instead.
  template <typename Law, typename State>
  NOES_INLINE Lanes is_cascade(const Law &law, const State &mean)
  {
    Lanes discharge_squared = 0.;
    for (int d = 0; d < Law::dim && Law::momentum > 0; ++d)
      discharge_squared += square(mean[Law::momentum + d]);
    const Lanes celerity = law.wave_speed(mean, typename Law::template Vector<Lanes>{});
    return if_less(square(cascade_froude_number * celerity * mean[0]), discharge_squared, Lanes(1.),
                   Lanes(0.));
  }

  /// The depth above which a cell's subcells may be tilted.
  template <typename E>
  NOES_INLINE Lanes least_sheet(const Cells<E> &cells, const typename E::Values &u)
  {
    return if_less(Lanes(0.), is_cascade(cells.law, cells.mean(u)), Lanes(HUGE_VAL),
                   Lanes(cells.law.dry_depth()));
  }

  /// The subcells along one line of a batch.
  ///
  /// A subcell has one depth, on a bottom that is tilted as far as the surface tilts with it. So a
  /// lake lies on level steps, where it rests exactly, and a film runs down a smooth slope.
  template <typename E>
  class SubcellLine
  {
    using State = typename E::State;
    static constexpr int bottom = E::n_components;

  public:
    NOES_INLINE SubcellLine(const Basis &basis, const typename E::Values &u, const int d,
                            const int line, const Lanes &least_sheet)
        : basis(basis), u(u), d(d), line(line)
    {
      if constexpr (E::Law::n_fields > 0)
      {
        std::array<Lanes, E::degree> between;
        for (int i = 0; i < E::degree; ++i)
          between[i] = common_rise(at(i), at(i + 1), least_sheet) *
                       (1. / (basis.points[i + 1] - basis.points[i]));
        for (int i = 0; i < E::n; ++i)
        {
          const int first = std::max(std::min(i - 1, E::degree - 2), 0);
          slopes[i] = minmod(between[first], between[std::min(first + 1, E::degree - 1)]);
        }
      }
    }

    NOES_INLINE const State &at(const int i) const { return u[E::point(d, line, i)]; }

    /// Of the bottom, from a subcell's point to its lower or upper face.
    NOES_INLINE Lanes rise(const int i, const int side) const
    {
      return slopes[i] * (basis.edges[i] + side * basis.weights[i] - basis.points[i]);
    }

    NOES_INLINE State on_face(const int i, const int side) const
    {
      State state = at(i);
      if constexpr (E::Law::n_fields > 0)
        state[bottom] += rise(i, side);
      return state;
    }

  private:
    /// Two depths are one sheet of water while the lesser is at least half of the greater.
    static NOES_INLINE Lanes common_rise(const State &from, const State &to, const Lanes &least)
    {
      const Lanes of_bottom = to[bottom] - from[bottom];
      const Lanes is_sheet =
          min(2. * min(from[0], to[0]) / (max(from[0], to[0]) + tiny), Lanes(1.));
      return if_less(least, min(from[0], to[0]),
                     is_sheet * minmod(of_bottom, of_bottom + (to[0] - from[0])), Lanes(0.));
    }

    const Basis &basis;
    const typename E::Values &u;
    int d, line;
    std::array<Lanes, E::n> slopes = {};
  };

  /// The area times the normal of a line's faces, in the units of `reference_fluxes`. These sums of
  /// the metric's derivative close each subcell.
  template <typename E>
  NOES_INLINE std::array<typename E::Vector, E::n + 1>
  subcell_areas(const Basis &basis, const CellGeometry<E::dim> &cell, const int d, const int line)
  {
    std::array<typename E::Vector, E::n + 1> areas = {};
    for (int i = 0; i <= E::n; ++i)
      if (cell.metric == nullptr)
        areas[i][d] = 1.;
      else
        for (int e = 0; e < E::dim; ++e)
        {
          areas[i][e] = i == 0 ? Lanes(0.) : areas[i - 1][e];
          for (int j = 0; j < E::n; ++j)
            areas[i][e] += cell.metric[E::point(d, line, j)].cofactor[d][e] *
                           (i == 0 ? basis.at_end[0][0][j]
                                   : basis.weights[i - 1] * basis.derivative[i - 1][j]);
        }
    return areas;
  }

  /// What leaves each subcell of a line, with the cell's outward fluxes from the pool.
  template <typename E>
  NOES_OUTLINE std::array<typename E::State, E::n>
  subcell_outflows(const Cells<E> &cells, const typename E::Values &u, const int d, const int line,
                   const Lanes &least_sheet)
  {
    using Vector = typename E::Vector;
    const auto &[law, space, batch] = cells;
    std::array<typename E::State, E::n> outflows = {};
    outflows.front() = space.template on_face<typename E::Trace>(batch, 2 * d, layer::answer)[line];
    outflows.back() =
        space.template on_face<typename E::Trace>(batch, 2 * d + 1, layer::answer)[line];
    Lanes deepest = 0.;
    for (int i = 0; i < E::n; ++i)
      deepest = max(deepest, u[E::point(d, line, i)][0]);
    if (!any_less(Lanes(law.dry_depth()), deepest))
      return outflows;

    const SubcellLine<E> subcells(space.basis, u, d, line, least_sheet);
    const auto areas = subcell_areas<E>(space.basis, cells.geometry(), d, line);
    for (int i = 1; i < E::n; ++i)
    {
      const auto left = subcells.on_face(i - 1, 1), right = subcells.on_face(i, 0);
      Vector n = areas[i];
      const Lanes area = cells.geometry().metric == nullptr ? Lanes(1.) : sqrt(dot(n, n));
      for (int e = 0; e < E::dim && cells.geometry().metric != nullptr; ++e)
        n[e] /= area;
      const auto flux = law.numerical_flux(left, right, n),
                 of_left = face_term(law, left, right, n),
                 of_right = face_term(law, right, left, opposite(n));
      for (int m = 0; m < E::n_components; ++m)
      {
        outflows[i - 1][m] += area * (of_left[m] + flux[m]);
        outflows[i][m] += area * (of_right[m] - flux[m]);
      }
    }

    // The weight on a tilted bottom: g h is the square of the celerity.
    if constexpr (E::Law::n_fields > 0 && E::Law::momentum > 0)
      for (int i = 0; i < E::n; ++i)
      {
        const Lanes g_h = square(law.wave_speed(subcells.at(i), Vector{}));
        for (int e = 0; e < E::dim; ++e)
          outflows[i][E::Law::momentum + e] +=
              g_h * (subcells.rise(i, 1) * areas[i + 1][e] - subcells.rise(i, 0) * areas[i][e]);
      }
    return outflows;
  }

  /// Sets `rate` to all terms but the sources.
  template <typename E>
  NOES_INLINE void subcell_terms(const Cells<E> &cells, const typename E::Values &u,
                                 typename E::Values &rate)
  {
    const CellGeometry<E::dim> cell = cells.geometry();
    const Lanes least = least_sheet(cells, u);
    E::set_zero(rate);
    for (int d = 0; d < E::dim; ++d)
      for (int line = 0; line < E::n_lines; ++line)
      {
        const auto outflows = subcell_outflows(cells, u, d, line, least);
        for (int i = 0; i < E::n; ++i)
        {
          const Lanes factor = cell.face_factor(d) * (1. / cells.space.basis.weights[i]);
          for (int m = 0; m < E::n_components; ++m)
            rate[E::point(d, line, i)][m] -= factor * outflows[i][m];
        }
      }
    divide_by_jacobian<E>(cell, rate);
    add_hoop_force<E>(
        cells.space.cells, cells.batch, [&](const auto q) { return cells.law.hoop_pressure(u[q]); },
        rate);
  }

  /// The point of a coarse face whose subcell holds the point q of one of its parts.
  template <typename E>
  NOES_INLINE int subcell_of_part(const Basis &basis, const int part, const int q)
  {
    int whole = 0;
    for (int d = E::dim - 2; d >= 0; --d)
      whole = whole * E::n + basis.subcells_of_half[part >> d & 1][E::Face::coordinate(d, q)];
    return whole;
  }
} // namespace noes::internal
