#pragma once

// Bounds on functions, by sampling.

#include <noes/base/interval.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace noes::internal
{
  /// Calls `visit(point)` on a lattice in the unit cube with `counts` points along the axes. It is
  /// off-centre, to miss the special points of formulas such as sin(x) / x.
  template <std::size_t n, typename Visit>
  void for_lattice(const std::array<unsigned int, n> &counts, const Visit &visit)
  {
    constexpr double offset = 0.4871;
    std::array<unsigned int, n> index = {};
    for (std::size_t carry = 0; carry < n;)
    {
      std::array<double, n> point;
      for (std::size_t d = 0; d < n; ++d)
        point[d] = (index[d] + offset) / counts[d];
      visit(point);
      for (carry = 0; carry < n && ++index[carry] == counts[carry]; ++carry)
        index[carry] = 0;
    }
  }

  /// The range of `f` on the lattice. Where `f` is NaN it has no value.
  template <std::size_t n, typename Function>
  Interval sampled_range(const Function &f, const std::array<unsigned int, n> &counts)
  {
    Interval range = empty_interval;
    for_lattice(counts,
                [&](const std::array<double, n> &point)
                {
                  const double value = f(point);
                  range = {std::min(range.lower, value), std::max(range.upper, value)};
                });
    return range;
  }

  /// The maximum of `f` near its greatest value on the lattice, by compass search. Axes with one
  /// point are left alone.
  template <std::size_t n, typename Function>
  double climb(const Function &f, const std::array<unsigned int, n> &counts)
  {
    // The last step is a millionth of the lattice's spacing, and so is the gap to the cube's faces.
    constexpr double least_step = 1e-6;
    double highest = -HUGE_VAL;
    std::array<double, n> summit = {};
    const auto try_point = [&](const std::array<double, n> &point)
    {
      if (const double value = f(point); value > highest)
      {
        highest = value;
        summit = point;
      }
    };
    for_lattice(counts, try_point);

    // Halving less fast lets the search follow a ridge that is not along an axis.
    for (double step = 0.5; step > least_step; step *= 0.7)
      for (std::size_t d = 0; d < n; ++d)
        if (counts[d] > 1)
          for (const double direction : {-1., 1.})
          {
            const double gap = least_step / counts[d];
            std::array<double, n> point = summit;
            point[d] = std::clamp(point[d] + direction * step / counts[d], gap, 1. - gap);
            try_point(point);
          }
    return highest;
  }

  /// A little more than M(`end_time`), where M' = slope(M, t) >= 0 and M(0) = `bound`.
  template <typename Slope>
  double follow_bound(const Slope &slope, double bound, const double end_time)
  {
    constexpr unsigned int n_steps = 256, n_bisections = 20;
    const double dt = end_time / n_steps;
    for (unsigned int step = 0; step < n_steps; ++step)
    {
      const double before = step * dt, after = before + dt;
      const double first = slope(bound, before), second = slope(bound + dt * first, after);
      Interval reach = {bound, bound + dt * std::max(first, second)};

      // A stiff slope vanishes at a value that M never passes, and that the step would overshoot.
      const auto is_barrier = [&](const double value)
      { return slope(value, before) == 0. && slope(value, after) == 0.; };
      if (first > 0. && second == 0. && is_barrier(reach.upper))
        for (unsigned int i = 0; i < n_bisections; ++i)
        {
          const double middle = reach.middle();
          (is_barrier(middle) ? reach.upper : reach.lower) = middle;
        }
      bound = reach.upper;
    }
    return bound;
  }
} // namespace noes::internal
