#include <noes/base/errors.h>
#include <noes/mesh/detail/coarse_mesh.h>

#include <algorithm>

namespace noes::internal
{
  namespace
  {
    /// Nodes match within this fraction of their cell's shortest edge. It admits coordinates that
    /// were written in single precision.
    constexpr double tolerance = 1e-3;

    /// Indices of CoarseMesh::boundary.
    using Side = std::vector<std::size_t>;

    template <int dim>
    double slack(const CoarseMesh<dim> &mesh, const std::size_t face)
    {
      const unsigned int cell = mesh.boundary[face].cell;
      double shortest = HUGE_VAL;
      for (unsigned int d = 0; d < dim; ++d)
        shortest = std::min(shortest, mesh.points[mesh.corner(cell, 0)].distance(
                                          mesh.points[mesh.corner(cell, 1U << d)]));
      return tolerance * shortest;
    }

    template <int dim>
    Side named_side(const CoarseMesh<dim> &mesh, const std::string &name)
    {
      const auto ids = mesh.sides.find(name);
      if (ids == mesh.sides.end())
      {
        std::string names;
        for (const auto &side : mesh.sides)
          names += (names.empty() ? "" : ", ") + side.first;
        throw InputError("the mesh has no side '" + name + "' to make periodic; it has " + names);
      }
      Side side;
      for (std::size_t f = 0; f < mesh.boundary.size(); ++f)
        if (ids->second.count(mesh.boundary[f].id) != 0)
          side.push_back(f);
      return side;
    }

    /// The faces in the plane where `sign` times coordinate `d` is greatest.
    template <int dim>
    Side end_of_mesh(const CoarseMesh<dim> &mesh, const unsigned int d, const double sign)
    {
      double end = -HUGE_VAL;
      for (const unsigned int n : mesh.nodes)
        end = std::max(end, sign * mesh.points[n][d]);
      Side side;
      for (std::size_t f = 0; f < mesh.boundary.size(); ++f)
      {
        double gap = 0.;
        for (const unsigned int n : mesh.face_nodes(mesh.boundary[f]))
          gap = std::max(gap, end - sign * mesh.points[n][d]);
        if (gap <= slack(mesh, f))
          side.push_back(f);
      }
      return side;
    }

    template <int dim>
    dealii::Point<dim> lower_corner(const CoarseMesh<dim> &mesh, const Side &side)
    {
      dealii::Point<dim> corner = mesh.points[mesh.face_nodes(mesh.boundary[side[0]])[0]];
      for (const std::size_t f : side)
        for (const unsigned int n : mesh.face_nodes(mesh.boundary[f]))
          for (unsigned int d = 0; d < dim; ++d)
            corner[d] = std::min(corner[d], mesh.points[n][d]);
      return corner;
    }

    template <int dim>
    dealii::Point<dim> centre(const CoarseMesh<dim> &mesh, const std::size_t face)
    {
      const std::vector<unsigned int> nodes = mesh.face_nodes(mesh.boundary[face]);
      dealii::Point<dim> sum;
      for (const unsigned int n : nodes)
        sum += mesh.points[n];
      return sum / static_cast<double>(nodes.size());
    }

    /// Moves the second face onto the translate of the first, if it is nearly there.
    template <int dim>
    bool snap(CoarseMesh<dim> &mesh, const PeriodicPair<dim> &pair)
    {
      const std::vector<unsigned int> images = mesh.face_nodes(mesh.boundary[pair.faces[1]]);
      const double allowed = slack(mesh, pair.faces[0]);
      for (const unsigned int n : mesh.face_nodes(mesh.boundary[pair.faces[0]]))
      {
        const dealii::Point<dim> target = mesh.points[n] + pair.offset;
        const auto image = std::find_if(images.begin(), images.end(),
                                        [&](const unsigned int m)
                                        { return mesh.points[m].distance(target) <= allowed; });
        if (image == images.end())
          return false;
        mesh.points[*image] = target;
      }
      return true;
    }

    template <int dim>
    void match(CoarseMesh<dim> &mesh, const Side &first, const Side &second,
               const std::string &subject, std::vector<PeriodicPair<dim>> &pairs)
    {
      const std::string refusal = subject + " can't be periodic: ";
      if (first.empty() || first.size() != second.size())
        throw InputError(refusal + "they have " + std::to_string(first.size()) + " and " +
                         std::to_string(second.size()) + " faces");
      const dealii::Tensor<1, dim> offset = lower_corner(mesh, second) - lower_corner(mesh, first);

      std::multimap<double, std::size_t> unmatched;
      for (const std::size_t f : second)
        unmatched.emplace(oblique_place(centre(mesh, f)), f);

      for (const std::size_t f : first)
      {
        const double place = oblique_place(centre(mesh, f) + offset), allowed = slack(mesh, f);
        const auto end = unmatched.upper_bound(place + allowed);
        auto partner = unmatched.lower_bound(place - allowed);
        while (partner != end && !snap(mesh, {{f, partner->second}, offset}))
          ++partner;
        if (partner == end)
          throw InputError(refusal + "the face at " + describe(centre(mesh, f)) +
                           " has no translate on the other. Mesh both alike, with Gmsh's "
                           "Periodic command");
        pairs.push_back({{f, partner->second}, offset});
        unmatched.erase(partner);
      }
    }
  } // namespace

  template <int dim>
  std::vector<PeriodicPair<dim>> match_periodic_faces(CoarseMesh<dim> &mesh,
                                                      const MeshSettings &settings)
  {
    std::vector<PeriodicPair<dim>> pairs;
    for (unsigned int d = 0; d < dim; ++d)
      if (settings.periodic[d])
        match(mesh, end_of_mesh(mesh, d, -1.), end_of_mesh(mesh, d, 1.),
              std::string("the ends of the mesh in ") + "xyz"[d], pairs);
    for (const auto &[first, second] : settings.periodic_sides)
      match(mesh, named_side(mesh, first), named_side(mesh, second),
            std::string("the sides '").append(first).append("' and '").append(second).append("'"),
            pairs);

    std::set<std::size_t> joined;
    for (const PeriodicPair<dim> &pair : pairs)
      for (const std::size_t f : pair.faces)
        if (!joined.insert(f).second)
          throw InputError("the face at " + describe(centre(mesh, f)) + " is made periodic twice");
    return pairs;
  }

  template std::vector<PeriodicPair<1>> match_periodic_faces(CoarseMesh<1> &, const MeshSettings &);
  template std::vector<PeriodicPair<2>> match_periodic_faces(CoarseMesh<2> &, const MeshSettings &);
  template std::vector<PeriodicPair<3>> match_periodic_faces(CoarseMesh<3> &, const MeshSettings &);
} // namespace noes::internal
