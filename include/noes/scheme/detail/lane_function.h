#pragma once

// Data are functions of one point. Those that a user has typed have a form for many points too.

#include <noes/base/lanes.h>

#include <deal.II/base/point.h>

#include <array>
#include <functional>

namespace noes::internal
{
  /// Points, and for a source the primitive variables there, which lie `stride` apart.
  template <int dim>
  struct LanePoints
  {
    const std::array<Lanes, dim> *x;
    std::size_t size;
    double time;
    const Lanes *primitive = nullptr;
    std::size_t stride = 0;
  };

  /// Writes the results of one point after another. Where one is not finite, the function of one
  /// point can say why.
  template <int dim>
  using LaneFunction = std::function<void(const LanePoints<dim> &, Lanes *results)>;

  /// Both forms travel in the std::function, so whoever replaces that leaves no stale one behind.
  template <int dim, typename Function>
  struct WithLanes
  {
    Function at_point;
    LaneFunction<dim> on_lanes;

    template <typename... Arguments>
    void operator()(const Arguments &...arguments) const
    {
      at_point(arguments...);
    }
  };

  /// `on_lanes` may be empty.
  template <int dim, typename Function>
  Function with_lanes(const Function &at_point, const LaneFunction<dim> &on_lanes)
  {
    return on_lanes ? Function(WithLanes<dim, Function>{at_point, on_lanes}) : at_point;
  }

  /// Empty if the function has no such form.
  template <int dim, typename Function>
  LaneFunction<dim> lanes_of(const Function &function)
  {
    const auto *const both = function.template target<WithLanes<dim, Function>>();
    return both != nullptr ? both->on_lanes : nullptr;
  }

  template <std::size_t dim>
  dealii::Point<dim> point_in_lane(const std::array<Lanes, dim> &x, const unsigned int lane)
  {
    dealii::Point<dim> point;
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = x[d][lane];
    return point;
  }
} // namespace noes::internal
