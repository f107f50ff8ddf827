#pragma once

#include <noes/base/interval.h>

#include <array>
#include <functional>

namespace noes
{
  template <int dim>
  using SpaceTimeFunction = std::function<double(const std::array<double, dim> &x, double time)>;

  /// The solution u = u_0(x - f'(u) t) of a scalar law whose data lie in `range`. It holds until
  /// characteristics cross. In one dimension, for a convex or concave flux, it holds after that
  /// too: the formula of Lax and Oleinik picks among the characteristics.
  template <int dim>
  SpaceTimeFunction<dim>
  characteristic_solution(const std::array<std::function<double(double)>, dim> &flux,
                          const std::function<double(const std::array<double, dim> &)> &initial,
                          const Interval &range);
} // namespace noes
