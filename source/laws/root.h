#pragma once

#include <boost/math/tools/toms748_solve.hpp>

#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>

namespace noes::internal
{
  /// Where `function` changes sign between `a` and `b`, to round-off or to `resolution`.
  /// If it has one sign at both ends, the end where it is smaller.
  inline double find_root(const std::function<double(double)> &function, const double a,
                          const double b, const double resolution = 0.)
  {
    const double at_a = function(a), at_b = function(b);
    if (!(a < b) || !((at_a < 0. && at_b > 0.) || (at_a > 0. && at_b < 0.)))
      return std::abs(at_a) <= std::abs(at_b) ? a : b;

    const auto is_done = [resolution](const double x, const double y)
    { return y - x <= resolution + 2. * std::numeric_limits<double>::epsilon() * std::abs(x); };
    std::uintmax_t n_steps = 400;
    const auto [x, y] =
        boost::math::tools::toms748_solve(function, a, b, at_a, at_b, is_done, n_steps);
    return 0.5 * (x + y);
  }
} // namespace noes::internal
