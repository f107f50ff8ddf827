#include <noes/base/errors.h>
#include <noes/mesh/detail/coarse_mesh.h>
#include <noes/mesh/detail/gmsh_file.h>
#include <noes/mesh/detail/smooth_walls.h>

#include <algorithm>

namespace noes::internal
{
  namespace
  {
    /// A 2D mesh is flat if z varies by less than this fraction of the largest coordinate, which is
    /// some ten roundings in single precision.
    constexpr double flatness = 1e-6;

    void check_coordinates(const GmshMesh &file, const unsigned int dim)
    {
      double reach = 0., lowest = HUGE_VAL, highest = -HUGE_VAL;
      for (const std::size_t n : file.nodes)
      {
        for (std::size_t d = 0; d < 3; ++d)
        {
          if (!(std::abs(file.coordinates[3 * n + d]) <= longest_length))
            throw InputError("a node has a coordinate that is too large, or no number");
          reach = std::max(reach, std::abs(file.coordinates[3 * n + d]));
        }
        lowest = std::min(lowest, file.coordinates[3 * n + 2]);
        highest = std::max(highest, file.coordinates[3 * n + 2]);
      }
      if (dim == 2 && highest - lowest > flatness * reach)
        throw InputError("a 2D mesh must lie in a plane of constant z");
    }

    /// Format 2 repeats a cell for each of its physical groups.
    template <int dim>
    void drop_repeated_cells(CoarseMesh<dim> &mesh)
    {
      std::set<std::array<unsigned int, 1U << dim>> seen;
      std::vector<unsigned int> kept;
      for (std::size_t c = 0; c < mesh.n_cells(); ++c)
      {
        std::array<unsigned int, 1U << dim> corners = {};
        for (unsigned int v = 0; v < corners.size(); ++v)
          corners[v] = mesh.corner(c, v);
        std::sort(corners.begin(), corners.end());
        if (seen.insert(corners).second)
          for (unsigned int n = 0; n < mesh.n_nodes_per_cell(); ++n)
            kept.push_back(mesh.node(c, n));
      }
      mesh.nodes = std::move(kept);
    }

    /// A face's corners in rising order, which is the same from both of its sides.
    template <int dim>
    using FaceKey = std::array<unsigned int, 1U << (dim - 1)>;

    /// The faces that have one cell. All others must have two, on opposite sides.
    template <int dim>
    auto boundary_faces(const CoarseMesh<dim> &mesh)
    {
      using Face = typename CoarseMesh<dim>::Face;
      std::vector<std::pair<FaceKey<dim>, Face>> faces, boundary;
      for (unsigned int c = 0; c < mesh.n_cells(); ++c)
        for (unsigned int f = 0; f < 2 * dim; ++f)
        {
          FaceKey<dim> key = mesh.face_corners({c, f});
          std::sort(key.begin(), key.end());
          faces.emplace_back(key, Face{c, f});
        }
      std::sort(faces.begin(), faces.end(),
                [](const auto &a, const auto &b) { return a.first < b.first; });

      for (std::size_t first = 0, end = 0; first < faces.size(); first = end)
      {
        while (end < faces.size() && faces[end].first == faces[first].first)
          ++end;
        if (end - first == 1)
          boundary.push_back(faces[first]);
        else if (end - first > 2 ||
                 mesh.normal(faces[first].second) * mesh.normal(faces[first + 1].second) >= 0.)
          throw InputError("a cell at " + describe(mesh.points[faces[first].first[0]]) +
                           " is inverted: it overlaps its neighbour; mesh it again");
      }
      return boundary;
    }

    /// Gives each combination of names one boundary id. Tagged interior faces play no part.
    template <int dim>
    void name_boundary(CoarseMesh<dim> &mesh, const GmshMesh &file)
    {
      std::map<FaceKey<dim>, std::set<std::string>> names_of;
      for (std::size_t f = 0; f < file.face_groups.size(); ++f)
      {
        FaceKey<dim> key = {};
        std::copy_n(&file.face_corners[f * key.size()], key.size(), key.begin());
        std::sort(key.begin(), key.end());
        names_of[key].insert(file.group_names[file.face_groups[f]]);
      }

      mesh.boundary.clear();
      mesh.sides.clear();
      std::map<std::set<std::string>, dealii::types::boundary_id> id_of;
      for (auto [key, face] : boundary_faces(mesh))
      {
        std::set<std::string> &names = names_of[key];
        if (names.empty())
          names.insert("unnamed");
        face.id = id_of.emplace(names, id_of.size()).first->second;
        for (const std::string &name : names)
          mesh.sides[name].insert(face.id);
        mesh.boundary.push_back(face);
      }
    }

    template <int dim>
    void treat_seams(CoarseMesh<dim> &mesh, GmshMesh &file, const MeshSettings &settings)
    {
      std::vector<Seam<dim>> seams = find_seams(mesh);
      if (!seams.empty() && settings.seams == Seams::refuse)
        throw InputError(
            "two blocks touch at " + describe(seams[0].point) +
            " without sharing their nodes, so a boundary would run between them. Set "
            "Mesh/Seams = join, or fuse them in Gmsh (Coherence). For a thin plate, give its "
            "faces a name, or set Mesh/Seams = keep");
      if (seams.empty())
        return;

      const std::vector<unsigned int> heirs = join_points(mesh, seams);
      for (std::vector<unsigned int> *list : {&mesh.nodes, &file.face_corners})
        for (unsigned int &n : *list)
          n = heirs[n];
      const std::size_t n_faces = mesh.boundary.size();
      prepare_cells(mesh, settings.allow_curved_cells);
      name_boundary(mesh, file);
      if (seams = find_seams(mesh); !seams.empty())
        throw InputError("two blocks touch at " + describe(seams[0].point) +
                         ", but their faces differ there and can't be joined. Fuse them in Gmsh "
                         "(BooleanFragments), or mesh both sides alike");
      const std::uint64_t n_joined = (n_faces - mesh.boundary.size()) / 2;
      add_to_hash(mesh.hash, std::array{n_joined});
      mesh.notes.push_back("Blocks that touch were joined, at " + std::to_string(n_joined) +
                           (n_joined == 1 ? " face." : " faces."));
    }

    void treat_facets(CoarseMesh<2> &mesh, const GmshMesh &file, const MeshSettings &settings)
    {
      if (settings.feature_angle == 0.)
      {
        if (mesh.degree == 1 && settings.allow_curved_cells)
          mesh.faceted = faceted_sides(mesh, file.n_own_nodes);
        return;
      }
      if (!settings.allow_curved_cells)
        throw InputError(
            "Mesh/Feature angle needs curved cells, and with a symmetry those need degree 2");
      // A cubic has both of an edge's tangents.
      const std::size_t n_curved =
          mesh.degree > 1 ? 0
                          : smooth_boundary(mesh, file.n_own_nodes, settings.feature_angle,
                                            std::clamp(settings.highest_order, 2U, 3U));
      if (n_curved == 0)
      {
        mesh.notes.emplace_back(
            "Mesh/Feature angle has no effect: the mesh is curved already, or has no such bends.");
        return;
      }
      mesh.notes.push_back(std::to_string(n_curved) + " edges of the boundary were curved.");
      add_to_hash(mesh.hash, std::array{settings.feature_angle});
      try
      {
        prepare_cells(mesh, true);
      }
      catch (const InputError &error)
      {
        throw InputError(std::string("once the boundary is curved, ") + error.what() +
                         ", or a smaller Mesh/Feature angle");
      }
      name_boundary(mesh, file);
    }

    template <int dim>
    CoarseMesh<dim> convert(GmshMesh file, const MeshSettings &settings)
    {
      check_coordinates(file, dim);
      CoarseMesh<dim> mesh;
      mesh.refinements = settings.refinements;
      mesh.degree = file.degree;
      mesh.nodes = file.nodes;
      mesh.points.resize(file.coordinates.size() / 3);
      for (std::size_t n = 0; n < mesh.points.size(); ++n)
        for (unsigned int d = 0; d < dim; ++d)
          mesh.points[n][d] = file.coordinates[3 * n + d];
      mesh.hash = file.hash;
      mesh.notes = file.notes;

      drop_repeated_cells(mesh);
      prepare_cells(mesh, settings.allow_curved_cells);
      name_boundary(mesh, file);
      if (settings.seams != Seams::keep)
        treat_seams(mesh, file, settings);
      if constexpr (dim == 2)
        treat_facets(mesh, file, settings);
      return mesh;
    }
  } // namespace

  template <int dim>
  CoarseMesh<dim> import_mesh(MPI_Comm communicator, const MeshSettings &settings,
                              const SizeCheck &check_size)
  {
    GmshMesh file = read_gmsh_file(communicator, settings.file, dim,
                                   std::clamp(settings.highest_order, 2U, 4U));
    CoarseMesh<dim> mesh;
    try
    {
      mesh = convert<dim>(std::move(file), settings);
    }
    catch (const InputError &error)
    {
      throw InputError(settings.file + ": " + error.what());
    }
    const auto n_coarse = static_cast<double>(mesh.n_cells());
    check_size({n_coarse * std::exp2(1. * dim * mesh.refinements), n_coarse});
    return mesh;
  }

  template CoarseMesh<2> import_mesh(MPI_Comm, const MeshSettings &, const SizeCheck &);
  template CoarseMesh<3> import_mesh(MPI_Comm, const MeshSettings &, const SizeCheck &);
} // namespace noes::internal
