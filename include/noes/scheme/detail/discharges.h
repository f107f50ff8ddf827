#pragma once

#include <noes/scheme/detail/layout/workspace.h>

namespace noes::internal
{
  /// Shares the discharge of a boundary among its points as their conveyance, depth^(5/3), below
  /// one level: that of the water there, or if that is higher, the one of critical flow. So it
  /// finds the bed of a dry section.
  template <int dim>
  class Discharges
  {
  public:
    /// Takes the sections and their levels for a step from `u`. Collective.
    void measure(Workspace<dim> &space, const Field &u, double time);

    /// Follows `BoundaryValues::update`.
    void share_out(Workspace<dim> &space, double gravity, double time) const;

  private:
    /// With the bottom and the depth of the subcell behind it.
    struct Point
    {
      dealii::Point<dim> x;
      double width, bottom, depth;
    };

    struct OwnPoint
    {
      unsigned int batch, q, lane;
      double bottom;
    };

    struct Section
    {
      std::vector<Point> points; ///< of all ranks, in an order that does not depend on them
      std::vector<OwnPoint> own;
    };

    static double level_of(const std::vector<Point> &points, double critical_sum);

    std::map<std::size_t, Section> sections; ///< by the number of the condition
  };
} // namespace noes::internal
