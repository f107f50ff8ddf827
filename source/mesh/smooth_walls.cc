#include <noes/mesh/detail/smooth_walls.h>

#include <complex>

namespace noes::internal
{
  namespace
  {
    using Place = std::complex<double>;

    constexpr double one_degree = M_PI / 180.;

    /// A smaller bend is the round-off of a file's digits.
    constexpr double least_bend = 1e-6;

    /// One of the file's boundary edges, with the fluid on its left.
    struct WallEdge
    {
      Place start, chord;
      dealii::types::boundary_id id;
      const WallEdge *before = nullptr, *after = nullptr; ///< with the same names
      std::array<double, 2> angles = {}; ///< of the curve against the chord, at both ends

      /// Where it meets the next edge. Infinite if there is none.
      double bend() const { return after != nullptr ? std::arg(after->chord / chord) : HUGE_VAL; }

      /// From the chord to Hermite's cubic, whose tangents have the length that suits a circle.
      Place bulge(const double t) const
      {
        const double length = 1. / std::pow(std::cos(0.25 * (angles[1] - angles[0])), 2);
        return chord * t * (1. - t) *
               ((1. - t) * (std::polar(length, angles[0]) - 1.) -
                t * (std::polar(length, angles[1]) - 1.));
      }
    };

    Place place_of(const dealii::Point<2> &x)
    {
      return {x[0], x[1]};
    }

    std::vector<WallEdge> wall_edges(const CoarseMesh<2> &mesh, const std::size_t n_own_points)
    {
      std::multimap<unsigned int, std::pair<unsigned int, dealii::types::boundary_id>> leaving;
      for (const auto &face : mesh.boundary)
      {
        const auto [first, second] = mesh.face_corners(face);
        const bool is_forward = face.number == 1 || face.number == 2;
        leaving.insert({is_forward ? first : second, {is_forward ? second : first, face.id}});
      }

      std::vector<WallEdge> edges;
      std::vector<unsigned int> ends;
      std::map<unsigned int, std::size_t> edge_from;
      for (auto [start, next] : leaving)
        if (start < n_own_points)
        {
          if (const auto half = leaving.find(next.first);
              next.first >= n_own_points && half != leaving.end())
            next.first = half->second.first;
          const Place from = place_of(mesh.points[start]);
          // Where two parts of the boundary touch, each has a corner.
          if (leaving.count(start) == 1)
            edge_from[start] = edges.size();
          edges.push_back({from, place_of(mesh.points[next.first]) - from, next.second});
          ends.push_back(next.first);
        }
      for (std::size_t e = 0; e < edges.size(); ++e)
        if (const auto next = edge_from.find(ends[e]);
            next != edge_from.end() && edges[next->second].id == edges[e].id)
        {
          edges[e].after = &edges[next->second];
          edges[next->second].before = &edges[e];
        }
      return edges;
    }

    bool is_in_straight_run(const WallEdge &edge)
    {
      return std::abs(edge.bend()) < least_bend ||
             (edge.before != nullptr && std::abs(edge.before->bend()) < least_bend);
    }

    /// A node's tangent is that of the circle through it and its neighbours. But a straight run
    /// stays straight, and an edge that ends in a corner is an arc.
    void find_tangents(std::vector<WallEdge> &edges, const double feature_angle)
    {
      const auto is_smooth = [&](const WallEdge *edge)
      { return edge != nullptr && std::abs(edge->bend()) < feature_angle * one_degree; };
      const auto share = [](const WallEdge &own, const WallEdge &other, const double bend)
      {
        const double a = std::abs(own.chord), b = std::abs(other.chord);
        return is_in_straight_run(other) ? bend
                                         : std::atan2(a * std::sin(bend), b + a * std::cos(bend));
      };
      for (WallEdge &edge : edges)
      {
        if (is_in_straight_run(edge))
          continue;
        const bool has_start = is_smooth(edge.before), has_end = is_smooth(&edge);
        const double start = has_start ? -share(edge, *edge.before, edge.before->bend()) : 0.;
        const double end = has_end ? share(edge, *edge.after, edge.bend()) : 0.;
        edge.angles = {has_start ? start : -end, has_end ? end : -start};
      }
    }

    void raise_order(CoarseMesh<2> &mesh, const unsigned int order)
    {
      std::vector<unsigned int> nodes;
      for (std::size_t c = 0; c < mesh.n_cells(); ++c)
        for (unsigned int j = 0; j <= order; ++j)
          for (unsigned int i = 0; i <= order; ++i)
            if (i % order == 0 && j % order == 0)
              nodes.push_back(mesh.corner(c, i / order + 2 * (j / order)));
            else
            {
              const dealii::Point<2> unit(1. * i / order, 1. * j / order),
                  origin = mesh.points[mesh.corner(c, 0)];
              dealii::Tensor<1, 2> offset;
              for (unsigned int v = 1; v < 4; ++v)
                offset += dealii::GeometryInfo<2>::d_linear_shape_function(unit, v) *
                          (mesh.points[mesh.corner(c, v)] - origin);
              nodes.push_back(mesh.points.size());
              mesh.points.push_back(origin + offset);
            }
      mesh.nodes = std::move(nodes);
      mesh.degree = order;
    }

    /// Each point moves with the edges that are within their own length of it, the more the nearer
    /// they are. So the thin cells of a boundary layer all move alike, and none is inverted.
    void move_points(CoarseMesh<2> &mesh, const std::vector<WallEdge> &edges)
    {
      std::vector<std::pair<double, std::size_t>> sorted;
      for (std::size_t p = 0; p < mesh.points.size(); ++p)
        sorted.emplace_back(oblique_place(mesh.points[p]), p);
      std::sort(sorted.begin(), sorted.end());

      std::vector<Place> shifts(sorted.size());
      std::vector<double> weights(sorted.size(), 1.);
      for (const WallEdge &edge : edges)
      {
        const Place middle = edge.start + 0.5 * edge.chord, per_chord = 1. / edge.chord;
        const double place = oblique_place(dealii::Point<2>(middle.real(), middle.imag()));
        const double reach = 1.5 * std::abs(edge.chord);
        for (auto near = std::lower_bound(sorted.begin(), sorted.end(),
                                          std::pair(place - reach, std::size_t{0}));
             near != sorted.end() && near->first < place + reach; ++near)
        {
          const Place local = (place_of(mesh.points[near->second]) - edge.start) * per_chord;
          const double t = std::clamp(local.real(), 0., 1.), squared = std::norm(local - t);
          if (squared >= 1.)
            continue;
          const double weight = std::pow(1. / std::sqrt(squared + 1e-60) - 1., 2);
          weights[near->second] += weight;
          shifts[near->second] += weight * edge.bulge(t);
        }
      }
      for (std::size_t p = 0; p < mesh.points.size(); ++p)
        mesh.points[p] += dealii::Point<2>(shifts[p].real(), shifts[p].imag()) / weights[p];
    }
  } // namespace

  /// Three gentle bends in a row, and to the same side.
  std::set<dealii::types::boundary_id> faceted_sides(const CoarseMesh<2> &mesh,
                                                     const std::size_t n_own_points)
  {
    std::set<dealii::types::boundary_id> ids;
    for (const WallEdge &edge : wall_edges(mesh, n_own_points))
    {
      const auto is_gentle = [&](const WallEdge *other)
      {
        const double degrees = other != nullptr ? other->bend() / one_degree : 0.;
        return degrees * edge.bend() > 0. && std::abs(degrees) > 0.1 && std::abs(degrees) < 30.;
      };
      if (is_gentle(edge.before) && is_gentle(&edge) && is_gentle(edge.after))
        ids.insert(edge.id);
    }
    return ids;
  }

  std::size_t smooth_boundary(CoarseMesh<2> &mesh, const std::size_t n_own_points,
                              const double feature_angle, const unsigned int order)
  {
    AssertDimension(mesh.degree, 1);
    std::vector<WallEdge> edges = wall_edges(mesh, n_own_points);
    find_tangents(edges, feature_angle);
    const std::size_t n_curved = std::count_if(edges.begin(), edges.end(),
                                               [](const WallEdge &edge) {
                                                 return edge.angles != std::array{0., 0.};
                                               });
    if (n_curved > 0)
    {
      raise_order(mesh, order);
      move_points(mesh, edges);
    }
    return n_curved;
  }
} // namespace noes::internal
