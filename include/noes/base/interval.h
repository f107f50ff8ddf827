#pragma once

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

    /// The point at this share of the way from `lower` to `upper`; exact at both ends.
    double at(const double share) const { return share < 1. ? lower + share * width() : upper; }

    Interval widened(const double margin) const { return {lower - margin, upper + margin}; }
  };
} // namespace noes
