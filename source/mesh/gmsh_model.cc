#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/mesh/detail/coarse_mesh.h>
#include <noes/mesh/detail/element_split.h>
#include <noes/mesh/detail/gmsh_file.h>

#if NOES_WITH_GMSH

#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <unordered_map>

namespace noes::internal
{
  namespace
  {
    using Tags = std::vector<std::size_t>;

    /// Elements of one type.
    struct Block
    {
      int type = 0, dim = 0, order = 0, n_nodes = 0, n_corners = 0;
      Tags node_tags;
      std::vector<ElementSplit::Point> unit_nodes;

      /// A tetrahedron or a prism that has nodes on its edges alone, and from the third order on.
      /// Gmsh's functions for these don't agree between neighbours.
      bool lacks_face_nodes() const
      {
        return dim == 3 && n_corners < 8 && order > 2 &&
               n_nodes == n_corners + (order - 1) * 3 * n_corners / 2;
      }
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
        block.type = types[b];
        block.node_tags = std::move(node_tags[b]);
        gmsh::model::mesh::getElementProperties(block.type, name, block.dim, block.order,
                                                block.n_nodes, unit_nodes, block.n_corners);
        block.unit_nodes.resize(block.n_nodes);
        for (std::size_t i = 0; i < std::min(unit_nodes.size(), block.unit_nodes.size() * dim); ++i)
          block.unit_nodes[i / dim][i % dim] = unit_nodes[i];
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
        if (!ElementSplit::knows(dim, block.n_corners))
          throw InputError("the mesh has pyramids, which can't be split into hexahedra. They join "
                           "tetrahedra to quadrilaterals: mesh without Recombine, or with it only "
                           "where prisms and hexahedra fill the volume");
    }

    /// Copies Gmsh's current model into a GmshMesh.
    class Extractor
    {
    public:
      Extractor(const unsigned int dim, const unsigned int degree, const bool splits,
                const bool blends_edges)
          : dim(dim), splits(splits), blends_edges(blends_edges)
      {
        mesh.degree = degree;
        Tags tags;
        std::vector<double> unused;
        gmsh::model::mesh::getNodes(tags, mesh.coordinates, unused, -1, -1, false, false);
        mesh.n_own_nodes = tags.size();
        for (std::size_t n = 0; n < tags.size(); ++n)
          index_of[tags[n]] = n;
      }

      void add_cells(const std::vector<Block> &blocks)
      {
        for (const Block &block : blocks)
          add_cubes(block, dim, mesh.degree, mesh.nodes);
        mesh.hash = 0;
        add_to_hash(mesh.hash, mesh.coordinates);
        add_to_hash(mesh.hash, mesh.nodes);
      }

      void add_faces(const Block &block, const int physical_tag)
      {
        if (!ElementSplit::knows(dim - 1, block.n_corners) ||
            (!splits && block.n_corners != 1 << (dim - 1)))
          return;
        const auto [group, is_new] = group_of.emplace(physical_tag, group_of.size());
        if (is_new)
        {
          std::string name;
          gmsh::model::getPhysicalName(static_cast<int>(dim) - 1, physical_tag, name);
          name = trim(decode_text(name));
          mesh.group_names.push_back(name.empty() ? std::to_string(physical_tag) : name);
        }
        add_cubes(block, dim - 1, 1, mesh.face_corners);
        mesh.face_groups.resize(mesh.face_corners.size() >> (dim - 1), group->second);
      }

      GmshMesh mesh;

    private:
      /// A point of an element, as a combination of its nodes.
      struct Recipe
      {
        std::vector<double> shape;
        std::optional<std::size_t> own_node;

        /// For a cube's corner, the element's corners that it lies between.
        std::vector<std::size_t> between;
      };

      static std::vector<double> shapes_at(const int type, const ElementSplit::Point &point)
      {
        std::vector<double> shape;
        int n_components = 0, n_orientations = 0;
        gmsh::model::mesh::getBasisFunctions(type, {point.begin(), point.end()}, "Lagrange",
                                             n_components, shape, n_orientations);
        return shape;
      }

      static std::vector<std::size_t> nonzeros(const std::vector<double> &shape)
      {
        constexpr double round_off = 1e-9;
        std::vector<std::size_t> indices;
        for (std::size_t i = 0; i < shape.size(); ++i)
          if (std::abs(shape[i]) > round_off)
            indices.push_back(i);
        return indices;
      }

      /// For each of an element's cubes in turn, its lattice of nodes in lexicographic order.
      std::vector<Recipe> recipes_for(const Block &block, const unsigned int block_dim,
                                      const unsigned int degree) const
      {
        const ElementSplit split(block_dim, block.n_corners, splits);
        std::vector<Recipe> recipes;
        for (unsigned int cube = 0; cube < split.n_cubes(); ++cube)
          for (unsigned int n = 0; n < dealii::Utilities::pow(degree + 1, block_dim); ++n)
          {
            ElementSplit::Point unit = {};
            bool is_corner = true;
            for (unsigned int d = 0, rest = n; d < block_dim; ++d, rest /= degree + 1)
            {
              unit[d] = static_cast<double>(rest % (degree + 1)) / degree;
              is_corner = is_corner && rest % (degree + 1) % degree == 0;
            }
            Recipe &recipe = recipes.emplace_back();
            recipe.shape = blends_edges && block.lacks_face_nodes()
                               ? split.edge_blended_shapes(block.unit_nodes, split.map(cube, unit))
                               : shapes_at(block.type, split.map(cube, unit));
            if (const auto nodes = nonzeros(recipe.shape); nodes.size() == 1)
              recipe.own_node = nodes[0];
            if (is_corner && splits)
              recipe.between = nonzeros(shapes_at(split.linear_type(), split.map(cube, unit)));
          }
        return recipes;
      }

      void add_cubes(const Block &block, const unsigned int block_dim, const unsigned int degree,
                     std::vector<unsigned int> &nodes)
      {
        const std::vector<Recipe> recipes = recipes_for(block, block_dim, degree);
        for (std::size_t first = 0; first < block.node_tags.size(); first += block.n_nodes)
          for (const Recipe &recipe : recipes)
            nodes.push_back(shared_node(recipe, &block.node_tags[first]));
      }

      /// Neighbours must agree on the corners that splitting makes.
      unsigned int shared_node(const Recipe &recipe, const std::size_t *tags)
      {
        if (recipe.between.size() < 2)
          return node_at(recipe, tags);
        Tags key;
        for (const std::size_t corner : recipe.between)
          key.push_back(tags[corner]);
        std::sort(key.begin(), key.end());
        const auto [known, is_new] = middles.emplace(key, 0);
        if (is_new)
          known->second = node_at(recipe, tags);
        return known->second;
      }

      /// The element's own node there, or else a new one.
      unsigned int node_at(const Recipe &recipe, const std::size_t *tags)
      {
        if (recipe.own_node)
          return index_of.at(tags[*recipe.own_node]);
        for (std::size_t d = 0; d < 3; ++d)
        {
          double sum = 0.;
          for (std::size_t i = 0; i < recipe.shape.size(); ++i)
            sum += recipe.shape[i] * mesh.coordinates[3 * std::size_t(index_of.at(tags[i])) + d];
          mesh.coordinates.push_back(sum);
        }
        return mesh.coordinates.size() / 3 - 1;
      }

      unsigned int dim;
      bool splits, blends_edges;
      std::unordered_map<std::size_t, unsigned int> index_of;
      std::map<Tags, unsigned int> middles;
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

  GmshMesh load_with_gmsh(const std::string &path, const unsigned int dim,
                          const unsigned int highest_order, const bool is_format_2,
                          const std::function<void()> &when_read)
  {
    open_model(path, is_format_2);
    when_read();
    const std::vector<Block> cells = blocks_of(dim);
    check_cell_types(cells, dim);

    unsigned int order = 1;
    bool splits = false, blends_edges = false;
    for (const Block &block : cells)
    {
      order = std::max<unsigned int>(order, block.order);
      splits = splits || block.n_corners != 1 << dim;
      blends_edges = blends_edges || block.lacks_face_nodes();
    }
    Extractor extractor(dim, std::min(order, highest_order), splits, blends_edges);
    extractor.add_cells(cells);
    GmshMesh &mesh = extractor.mesh;
    // Checkpoints hold this hash, which is always of Gmsh's own functions.
    if (mesh.degree > 2 || blends_edges)
    {
      Extractor quadratic(dim, std::min(mesh.degree, 2U), splits, false);
      quadratic.add_cells(cells);
      mesh.hash = quadratic.mesh.hash;
    }
    if (splits)
      mesh.notes.push_back(std::string("Each of the file's cells was split into ") +
                           (dim == 2 ? "quadrilaterals" : "hexahedra") +
                           ", one at each of its corners.");
    if (mesh.degree < order)
      mesh.notes.push_back("The file's cells of order " + std::to_string(order) +
                           " were reduced to order " + std::to_string(mesh.degree) +
                           ", the highest that this degree allows.");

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
    return std::move(mesh);
  }
} // namespace noes::internal

#else

noes::internal::GmshMesh noes::internal::load_with_gmsh(const std::string &, unsigned int,
                                                        unsigned int, bool,
                                                        const std::function<void()> &)
{
  throw InputError("this build of noes can't read mesh files, for it has no Gmsh library. Install "
                   "that (libgmsh-dev) and rebuild noes with -DNOES_GMSH=ON, or use a box");
}

#endif
