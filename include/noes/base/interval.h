#pragma once

#include <algorithm>
#include <cmath>

namespace noes
{
  /// The numbers from `lower` to `upper`, both included.
  struct Interval
  {
    double lower = 0.;
    double upper = 0.;

    double width() const { return upper - lower; }
    double middle() const { return 0.5 * (lower + upper); }
    bool contains(const double x) const { return lower <= x && x <= upper; }

    /// The point at this fraction of the way from `lower` to `upper`; exact at both ends.
    double at(const double fraction) const
    {
      return fraction < 1. ? lower + fraction * width() : upper;
    }

    Interval widened(const double margin) const { return {lower - margin, upper + margin}; }

    /// The least interval that holds both.
    Interval hull(const Interval &other) const
    {
      return {std::min(lower, other.lower), std::max(upper, other.upper)};
    }
  };

  /// The interval that holds no number.
  constexpr Interval empty_interval = {HUGE_VAL, -HUGE_VAL};
} // namespace noes
