// Blocks that touch without sharing nodes.

#include <noes/mesh/detail/coarse_mesh.h>

#include <algorithm>
#include <numeric>

namespace noes::internal
{
  namespace
  {
    /// Faces touch where the gap between them is below this fraction of their shortest edge. That
    /// admits two polygons on one arc, but not the two sides of a trailing edge.
    constexpr double touching_gap = 0.01;

    template <int dim>
    class FlatFace
    {
    public:
      FlatFace(const CoarseMesh<dim> &mesh, const std::size_t index)
          : normal(mesh.normal(mesh.boundary[index]))
      {
        normal /= normal.norm();
        for (const unsigned int n : mesh.face_corners(mesh.boundary[index]))
          corners.push_back(mesh.points[n]);
        centre = std::accumulate(corners.begin(), corners.end(), centre) / double(corners.size());
        for (unsigned int v = 0; v < corners.size(); ++v)
        {
          radius = std::max(radius, centre.distance(corners[v]));
          for (unsigned int bit = 1; bit < corners.size(); bit *= 2)
            gap = std::min(gap, touching_gap * corners[v].distance(corners[v ^ bit]));
        }
      }

      /// Whether `x` is on this face, and `other` faces it.
      bool touches(const dealii::Point<dim> &x, const FlatFace &other) const
      {
        if (normal * other.normal > -0.9 || std::abs((x - centre) * normal) > gap)
          return false;
        if constexpr (dim == 2)
          return (x - corners[0]) * (x - corners[1]) < 0.;
        else
        {
          const auto side = [&](const unsigned int from, const unsigned int to) {
            return dealii::cross_product_3d(corners[to] - corners[from], x - corners[from]) *
                       normal >
                   0.;
          };
          return side(0, 1) == side(1, 3) && side(1, 3) == side(3, 2) && side(3, 2) == side(2, 0);
        }
      }

      dealii::Tensor<1, dim> normal;
      std::vector<dealii::Point<dim>> corners;
      dealii::Point<dim> centre;
      double radius = 0., gap = HUGE_VAL;
    };
  } // namespace

  template <int dim>
  std::vector<Seam<dim>> find_seams(const CoarseMesh<dim> &mesh)
  {
    const auto unnamed = mesh.sides.find("unnamed");
    if (unnamed == mesh.sides.end())
      return {};

    // Points on the unnamed faces.
    std::vector<FlatFace<dim>> faces;
    std::multimap<double, std::pair<std::size_t, dealii::Point<dim>>> probes;
    for (std::size_t f = 0; f < mesh.boundary.size(); ++f)
    {
      const FlatFace<dim> &face = faces.emplace_back(mesh, f);
      if (unnamed->second.count(mesh.boundary[f].id) > 0)
        for (const dealii::Point<dim> &corner : face.corners)
        {
          const dealii::Point<dim> x = face.centre + 0.4 * (corner - face.centre);
          probes.emplace(oblique_place(x), std::pair(f, x));
        }
    }

    std::vector<Seam<dim>> seams;
    for (std::size_t f = 0; f < faces.size(); ++f)
    {
      const double place = oblique_place(faces[f].centre);
      const auto end = probes.upper_bound(place + faces[f].radius);
      for (auto probe = probes.lower_bound(place - faces[f].radius); probe != end; ++probe)
        if (const auto &[other, x] = probe->second; faces[f].touches(x, faces[other]))
          seams.push_back({{f, other}, x});
    }
    return seams;
  }

  template <int dim>
  std::vector<unsigned int> join_points(const CoarseMesh<dim> &mesh,
                                        const std::vector<Seam<dim>> &seams)
  {
    std::vector<unsigned int> heirs(mesh.points.size());
    std::iota(heirs.begin(), heirs.end(), 0);
    const auto heir = [&](unsigned int n)
    {
      while (heirs[n] != n)
        n = heirs[n];
      return n;
    };

    for (const Seam<dim> &seam : seams)
    {
      const double gap = FlatFace<dim>(mesh, seam.faces[0]).gap;
      const std::vector<unsigned int> others = mesh.face_nodes(mesh.boundary[seam.faces[1]]);
      std::vector<std::array<unsigned int, 2>> pairs;
      for (const unsigned int n : mesh.face_nodes(mesh.boundary[seam.faces[0]]))
        for (const unsigned int m : others)
          if (mesh.points[n].distance(mesh.points[m]) <= gap)
            pairs.push_back({n, m});
      if (pairs.size() == others.size())
        for (const auto &[n, m] : pairs)
        {
          const unsigned int a = heir(n), b = heir(m);
          heirs[std::max(a, b)] = std::min(a, b);
        }
    }
    for (unsigned int &n : heirs)
      n = heir(n);
    return heirs;
  }

  template std::vector<Seam<2>> find_seams(const CoarseMesh<2> &);
  template std::vector<Seam<3>> find_seams(const CoarseMesh<3> &);
  template std::vector<unsigned int> join_points(const CoarseMesh<2> &,
                                                 const std::vector<Seam<2>> &);
  template std::vector<unsigned int> join_points(const CoarseMesh<3> &,
                                                 const std::vector<Seam<3>> &);
} // namespace noes::internal
