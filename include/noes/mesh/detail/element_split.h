#pragma once

// Gmsh's reference elements as cubes.

#include <array>
#include <vector>

namespace noes::internal
{
  /// A line, triangle, quadrilateral, tetrahedron, prism or hexahedron, as a product of simplices.
  /// Split, it gives a cube at each corner, which reaches to the middles of its edges and faces.
  class ElementSplit
  {
  public:
    using Point = std::array<double, 3>;

    /// Only a cube can do without splitting.
    ElementSplit(unsigned int dim, unsigned int n_corners, bool is_split);

    static bool knows(unsigned int dim, unsigned int n_corners);

    unsigned int n_cubes() const { return is_split ? n_corners : 1; }

    /// Where a point of [0, 1]^dim in one of the cubes lies in the reference element.
    Point map(unsigned int cube, const Point &unit) const;

    /// The shape functions at a point, for an element whose `nodes` all lie on its edges. Each edge
    /// is the polynomial through its nodes, and the faces depend on their own edges alone.
    std::vector<double> edge_blended_shapes(const std::vector<Point> &nodes,
                                            const Point &point) const;

    /// Gmsh's type number for this shape at first order.
    int linear_type() const { return type; }

  private:
    /// The barycentric coordinates in one simplex after another.
    std::vector<double> coordinates_of(const Point &point) const;

    unsigned int n_corners;
    bool is_split;
    int type = 0;
    std::vector<unsigned int> simplex_dimensions;
  };
} // namespace noes::internal
