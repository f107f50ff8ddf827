#include <noes/mesh/element_split.h>

#include <bitset>
#include <map>

namespace noes::internal
{
  namespace
  {
    struct ElementShape
    {
      int type;
      std::vector<unsigned int> simplex_dimensions;
    };

    /// By dimension and number of corners.
    const std::map<std::array<unsigned int, 2>, ElementShape> element_shapes = {
        {{1, 2}, {1, {1}}}, {{2, 3}, {2, {2}}},       {{2, 4}, {3, {1, 1}}},
        {{3, 4}, {4, {3}}}, {{3, 8}, {5, {1, 1, 1}}}, {{3, 6}, {6, {2, 1}}}};

    /// The barycentric coordinates of a point in the cube at one vertex of a simplex. Each corner
    /// of that cube is the centre of this vertex and some of the others.
    std::array<double, 4> barycentric(const unsigned int dim, const unsigned int vertex,
                                      const double *unit)
    {
      std::array<double, 4> result = {};
      for (unsigned int corner = 0; corner < 1U << dim; ++corner)
      {
        const std::bitset<3> has_other = corner;
        double weight = 1. / (1. + has_other.count());
        for (unsigned int d = 0; d < dim; ++d)
          weight *= has_other[d] ? unit[d] : 1. - unit[d];
        result[vertex] += weight;
        for (unsigned int d = 0; d < dim; ++d)
          result[(vertex + 1 + d) % (dim + 1)] += has_other[d] ? weight : 0.;
      }
      return result;
    }
  } // namespace

  ElementSplit::ElementSplit(const unsigned int dim, const unsigned int n_corners,
                             const bool is_split)
      : n_corners(n_corners), is_split(is_split), type(element_shapes.at({dim, n_corners}).type),
        simplex_dimensions(element_shapes.at({dim, n_corners}).simplex_dimensions)
  {
  }

  bool ElementSplit::knows(const unsigned int dim, const unsigned int n_corners)
  {
    return element_shapes.count({dim, n_corners}) > 0;
  }

  ElementSplit::Point ElementSplit::map(unsigned int cube, const Point &unit) const
  {
    // Gmsh's lines are [-1, 1], and its other simplices have their vertices at 0 and on the axes.
    Point point = {};
    unsigned int first = 0;
    for (const unsigned int dim : simplex_dimensions)
    {
      const std::array<double, 4> weights = barycentric(dim, cube % (dim + 1), &unit[first]);
      for (unsigned int d = 0; d < dim; ++d)
        point[first + d] =
            dim > 1 ? weights[1 + d] : 2. * (is_split ? weights[1] : unit[first]) - 1.;
      cube /= dim + 1;
      first += dim;
    }
    return point;
  }
} // namespace noes::internal
