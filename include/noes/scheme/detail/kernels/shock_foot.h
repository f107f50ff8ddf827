#pragma once

// Ahead of a shock, a polynomial dips below the state that the shock runs into. After each step it
// is lifted to the floor that the jump term has set.

#include <noes/laws/composed.h>
#include <noes/scheme/detail/kernels/element.h>

namespace noes::internal
{
  template <typename Law>
  constexpr bool has_shock_floor = Law::momentum > 0 && 0 < n_positive_quantities<Law>;

  /// What rises in a shock, but not across a contact. A lone positive quantity, such as a depth,
  /// stands for the pressure.
  template <typename Law, typename State>
  NOES_INLINE Lanes shock_pressure(const Law &law, const State &u)
  {
    if constexpr (n_positive_quantities<Law> == 1)
      return law.positive_quantities(u)[0];
    else
      return pressure_of(law, u, 0);
  }

  /// A cell's lines of Gauss points in one direction, with their ends.
  template <typename E>
  struct Lines
  {
    typename E::Trace means;
    std::array<Lanes, E::n_lines> shares; ///< of the variation that must go, to keep to a floor
    Lanes range_squared = 0.;             ///< of the pressure on a line, on average
  };

  template <typename E, int d>
  NOES_INLINE Lines<E> measure_lines(const Cells<E> &cells, const Lanes &floor,
                                     const typename E::Values &u)
  {
    using State = typename E::State;
    const Lanes *const weights = cells.geometry().weights;
    Lines<E> lines;
    const auto measure = [&](const int line, const State &low, const State &high)
    {
      const Lanes at_low = shock_pressure(cells.law, low),
                  at_high = shock_pressure(cells.law, high);
      Lanes lowest = min(at_low, at_high), highest = max(at_low, at_high), weight = 0.;
      State &mean = lines.means[line] = {};
      for (int i = 0; i < E::n; ++i)
      {
        const int q = E::point(d, line, i);
        const Lanes p = shock_pressure(cells.law, u[q]);
        lowest = min(lowest, p);
        highest = max(highest, p);
        weight += weights[q];
        for (int m = 0; m < E::width; ++m)
          mean[m] += weights[q] * u[q][m];
      }
      lines.range_squared += weight * square(highest - lowest);
      const Lanes inverse_weight = 1. / weight;
      for (Lanes &component : mean)
        component *= inverse_weight;

      const Lanes at_mean = shock_pressure(cells.law, mean), dip = min(floor, at_mean) - lowest;
      lines.shares[line] = if_less(Lanes(0.), dip, dip / (at_mean - lowest), Lanes(0.));
    };
    E::template for_each_end<d>(cells.space.basis.at_end[0], u, measure);
    return lines;
  }

  /// Scaling a whole cell for one corner would make an oblique shock ragged. So single lines are
  /// scaled, and each direction counts as far as the pressure varies in it. That is an average of
  /// averages: it keeps the mean, and the entropy can't rise.
  template <typename E>
  NOES_OUTLINE void lift_shock_foot(const Cells<E> &cells, typename E::Values &u)
  {
    const typename E::State mean = cells.mean(u);
    const Lanes floor = min(cells.record().shock.floor, shock_pressure(cells.law, mean));
    std::array<Lines<E>, E::dim> lines;
    for_each_direction<E::dim>([&](auto d) { lines[d] = measure_lines<E, d>(cells, floor, u); });

    // A dip counts only if it is one against the equilibrium too.
    if constexpr (has_equilibrium<typename E::Law>)
    {
      typename E::Values carried = Terms<E>::states(cells, u);
      const typename E::State at = cells.mean(carried);
      for (typename E::State &state : carried)
        state = Terms<E>::carried(cells.law, state, at);
      for_each_direction<E::dim>(
          [&](auto d)
          {
            const auto shares = measure_lines<E, d>(cells, floor, carried).shares;
            for (int line = 0; line < E::n_lines; ++line)
              lines[d].shares[line] = min(lines[d].shares[line], shares[line]);
          });
    }

    Lanes sum = tiny;
    for (const Lines<E> &of_direction : lines)
      sum += of_direction.range_squared;
    const typename E::Values before = u;
    for (int d = 0; d < E::dim; ++d)
    {
      const Lanes weight = lines[d].range_squared / sum;
      for (int line = 0; line < E::n_lines; ++line)
        for (int i = 0; i < E::n; ++i)
          for (int m = 0, q = E::point(d, line, i); m < E::n_components; ++m)
            u[q][m] += weight * lines[d].shares[line] * (lines[d].means[line][m] - before[q][m]);
    }
  }
} // namespace noes::internal
