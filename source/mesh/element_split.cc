#include <noes/mesh/detail/element_split.h>

#include <deal.II/base/exceptions.h>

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

    /// A node by its barycentric coordinates. Some are 1; on an edge, two are between 0 and 1.
    struct EdgeNode
    {
      explicit EdgeNode(std::vector<double> given) : coordinates(std::move(given))
      {
        constexpr double round_off = 1e-9;
        for (std::size_t i = 0; i < coordinates.size(); ++i)
          if (coordinates[i] > round_off)
            (coordinates[i] > 1. - round_off ? whole : edge).push_back(i);
        Assert(edge.empty() || edge.size() == 2, dealii::ExcMessage("The node is on no edge."));
      }

      /// For a corner, the linear function. On an edge, that which is 0 at all other nodes.
      double shape(const std::vector<double> &at, const std::vector<EdgeNode> &all) const
      {
        double value = 1.;
        for (const std::size_t i : whole)
          value *= at[i];
        for (const std::size_t i : edge)
          value *= at[i] / coordinates[i];
        for (const EdgeNode &other : all)
          if (!edge.empty() && &other != this && other.edge == edge && other.whole == whole)
            value *= (along(at) - along(other.coordinates)) /
                     (along(coordinates) - along(other.coordinates));
        return value;
      }

      double along(const std::vector<double> &at) const { return at[edge[1]] - at[edge[0]]; }

      std::vector<double> coordinates;
      std::vector<std::size_t> whole, edge;
    };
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

  std::vector<double> ElementSplit::coordinates_of(const Point &point) const
  {
    std::vector<double> result;
    const double *x = point.data();
    for (const unsigned int dim : simplex_dimensions)
    {
      const std::size_t first = result.size();
      result.push_back(1.);
      for (unsigned int d = 0; d < dim; ++d, ++x)
      {
        result.push_back(dim > 1 ? *x : 0.5 * (*x + 1.));
        result[first] -= result.back();
      }
    }
    return result;
  }

  std::vector<double> ElementSplit::edge_blended_shapes(const std::vector<Point> &nodes,
                                                        const Point &point) const
  {
    std::vector<EdgeNode> places;
    places.reserve(nodes.size());
    for (const Point &node : nodes)
      places.emplace_back(coordinates_of(node));
    const std::vector<double> at = coordinates_of(point);

    std::vector<double> shapes(nodes.size());
    for (std::size_t n = 0; n < nodes.size(); ++n)
      shapes[n] = places[n].shape(at, places);
    // An edge's nodes only add their departure from the straight edge.
    for (std::size_t corner = 0; corner < n_corners; ++corner)
      for (std::size_t n = n_corners; n < nodes.size(); ++n)
        shapes[corner] -= places[corner].shape(places[n].coordinates, places) * shapes[n];
    return shapes;
  }
} // namespace noes::internal
