#include <noes/base/errors.h>
#include <noes/base/text.h>
#include <noes/mesh/gmsh_file.h>

#if NOES_WITH_GMSH

#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

namespace noes::internal
{
  namespace
  {
    using Tags = std::vector<std::size_t>;

    /// Elements of one type.
    struct Block
    {
      int type = 0, order = 0, n_nodes = 0, n_corners = 0;
      Tags node_tags;
    };

    std::vector<Block> blocks_of(const unsigned int dim, const int entity = -1)
    {
      std::vector<int> types;
      std::vector<Tags> element_tags, node_tags;
      gmsh::model::mesh::getElements(types, element_tags, node_tags, static_cast<int>(dim), entity);
      std::vector<Block> blocks(types.size());
      for (std::size_t b = 0; b < blocks.size(); ++b)
      {
        Block &block = blocks[b];
        std::string name;
        std::vector<double> unit_nodes;
        int block_dim = 0;
        block.type = types[b];
        block.node_tags = std::move(node_tags[b]);
        gmsh::model::mesh::getElementProperties(block.type, name, block_dim, block.order,
                                                block.n_nodes, unit_nodes, block.n_corners);
      }
      return blocks;
    }

    void check_cell_types(const std::vector<Block> &cells, const unsigned int dim)
    {
      if (dim == 2 && !blocks_of(3).empty())
        throw InputError("the mesh is three-dimensional, but the dimension is set to 2");
      if (cells.empty())
        throw InputError("there are no " + std::to_string(dim) + "D cells; check the dimension, " +
                         "and that the .geo file has a Physical " +
                         (dim == 2 ? "Surface" : "Volume"));
      for (const Block &block : cells)
        if (block.n_corners != 1 << dim)
          throw InputError(dim == 2 ? "the mesh has triangles, but only quadrilaterals work; set "
                                      "Mesh.RecombineAll = 1 and Mesh.SubdivisionAlgorithm = 1 in "
                                      "Gmsh"
                                    : "the mesh has tetrahedra, prisms or pyramids, but only "
                                      "hexahedra work; set Mesh.SubdivisionAlgorithm = 2 in Gmsh");
    }

    /// Copies Gmsh's current model into a GmshMesh.
    class Extractor
    {
    public:
      Extractor(GmshMesh &mesh, const unsigned int dim) : mesh(mesh), dim(dim)
      {
        Tags tags;
        std::vector<double> unused;
        gmsh::model::mesh::getNodes(tags, mesh.coordinates, unused, -1, -1, false, false);
        for (std::size_t n = 0; n < tags.size(); ++n)
          index_of[tags[n]] = n;
      }

      void add_cells(const Block &block)
      {
        std::size_t n_lattice = 1;
        for (unsigned int d = 0; d < dim; ++d)
          n_lattice *= mesh.degree + 1;
        std::vector<std::vector<double>> shapes(n_lattice);
        for (std::size_t n = 0; n < n_lattice; ++n)
          shapes[n] = shapes_at(block, n);
        for (std::size_t first = 0; first < block.node_tags.size(); first += block.n_nodes)
          for (const std::vector<double> &shape : shapes)
            mesh.nodes.push_back(node_at(shape, &block.node_tags[first]));
      }

      void add_faces(const Block &block, const int physical_tag)
      {
        if (block.n_corners != 1 << (dim - 1))
          return;
        const auto [group, is_new] = group_of.emplace(physical_tag, group_of.size());
        if (is_new)
        {
          std::string name;
          gmsh::model::getPhysicalName(static_cast<int>(dim) - 1, physical_tag, name);
          name = trim(decode_text(name));
          mesh.group_names.push_back(name.empty() ? std::to_string(physical_tag) : name);
        }
        for (std::size_t first = 0; first < block.node_tags.size(); first += block.n_nodes)
        {
          mesh.face_groups.push_back(group->second);
          for (int v = 0; v < block.n_corners; ++v)
            mesh.face_corners.push_back(index_of.at(block.node_tags[first + v]));
        }
      }

    private:
      /// The element's shape functions at node `n` of the lexicographic lattice on [-1, 1]^dim.
      std::vector<double> shapes_at(const Block &block, unsigned int n) const
      {
        std::vector<double> point(3), shape;
        for (unsigned int d = 0; d < dim; ++d, n /= mesh.degree + 1)
          point[d] = 2. * (n % (mesh.degree + 1)) / mesh.degree - 1.;
        int n_components = 0, n_orientations = 0;
        gmsh::model::mesh::getBasisFunctions(block.type, point, "Lagrange", n_components, shape,
                                             n_orientations);
        return shape;
      }

      /// The element's own node there, or else a new one: incomplete second-order elements have
      /// none in their middle, and those of third order none halfway along an edge.
      unsigned int node_at(const std::vector<double> &shape, const std::size_t *tags)
      {
        constexpr double round_off = 1e-9;
        const auto largest = std::max_element(shape.begin(), shape.end());
        if (std::abs(*largest - 1.) < round_off)
          return index_of.at(tags[largest - shape.begin()]);

        for (std::size_t d = 0; d < 3; ++d)
        {
          double sum = 0.;
          for (std::size_t i = 0; i < shape.size(); ++i)
            sum += shape[i] * mesh.coordinates[3 * std::size_t(index_of.at(tags[i])) + d];
          mesh.coordinates.push_back(sum);
        }
        return mesh.coordinates.size() / 3 - 1;
      }

      GmshMesh &mesh;
      unsigned int dim;
      std::unordered_map<std::size_t, unsigned int> index_of;
      std::map<int, unsigned int> group_of;
    };

    void open_model(const std::string &path, const bool is_format_2)
    {
      gmsh::initialize(0, nullptr, false);
      gmsh::option::setNumber("General.NumThreads", 1);
      gmsh::option::setNumber("Mesh.IgnorePeriodicity", 1);
      // Gmsh keeps groups by entity, but some exporters put all elements into one entity. With
      // the tags switched, each group is an entity.
      gmsh::option::setNumber("Mesh.SwitchElementTags", is_format_2 ? 1 : 0);
      gmsh::option::setNumber("Mesh.PartitionConvertMsh2", 0);
      gmsh::option::setNumber("General.AbortOnError", 0);
      gmsh::model::add("noes");
      gmsh::logger::start();
      gmsh::merge(path);

      std::vector<std::string> log;
      gmsh::logger::get(log);
      const std::string prefix = "Error: ";
      for (const std::string &line : log)
        if (line.compare(0, prefix.size(), prefix) == 0)
          throw InputError(line.find(path) != std::string::npos
                               ? "the file is damaged: Gmsh can't read it"
                               : "the file is damaged: Gmsh says " +
                                     quote(line.substr(prefix.size())));
    }
  } // namespace

  GmshMesh load_with_gmsh(const std::string &path, const unsigned int dim, const bool is_format_2)
  {
    open_model(path, is_format_2);
    const std::vector<Block> cells = blocks_of(dim);
    check_cell_types(cells, dim);

    GmshMesh mesh;
    for (const Block &block : cells)
      mesh.degree = block.order > 1 ? 2 : mesh.degree;
    Extractor extractor(mesh, dim);
    for (const Block &block : cells)
      extractor.add_cells(block);

    gmsh::vectorpair entities;
    gmsh::model::getEntities(entities, static_cast<int>(dim) - 1);
    for (const auto &[face_dim, entity] : entities)
    {
      std::vector<int> groups = {entity};
      if (!is_format_2)
        gmsh::model::getPhysicalGroupsForEntity(face_dim, entity, groups);
      for (const int group : groups)
        if (group != 0 && entity >= 0)
          for (const Block &block : blocks_of(dim - 1, entity))
            extractor.add_faces(block, std::abs(group));
    }
    return mesh;
  }
} // namespace noes::internal

#else

noes::internal::GmshMesh noes::internal::load_with_gmsh(const std::string &, unsigned int, bool)
{
  throw InputError("this build of noes can't read mesh files, for it has no Gmsh library. Install "
                   "that (libgmsh-dev) and rebuild noes with -DNOES_GMSH=ON, or use a box");
}

#endif
