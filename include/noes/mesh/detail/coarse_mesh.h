#pragma once

// A mesh as plain arrays, from which every rank builds the same triangulation.

#include <noes/base/detail/describe.h>
#include <noes/mesh/mesh.h>

#include <deal.II/base/utilities.h>

namespace noes::internal
{
  template <int dim>
  struct CoarseMesh
  {
    struct Face
    {
      unsigned int cell = 0;
      unsigned int number = 0;
      dealii::types::boundary_id id = 0;
    };

    std::vector<dealii::Point<dim>> points;

    /// Each cell has (degree + 1)^dim `nodes`, indices of `points` in lexicographic order.
    unsigned int degree = 1;
    std::vector<unsigned int> nodes;

    std::vector<Face> boundary;
    std::map<std::string, std::set<dealii::types::boundary_id>> sides;

    /// Global refinements that lead to the starting mesh.
    unsigned int refinements = 0;

    /// Of the input, not of `points`, whose last bits depend on the compiler's flags.
    std::uint64_t hash = 0;

    std::vector<std::string> notes;
    std::set<dealii::types::boundary_id> faceted;

    unsigned int n_nodes_per_cell() const { return dealii::Utilities::pow(degree + 1, dim); }
    std::size_t n_cells() const { return nodes.size() / n_nodes_per_cell(); }

    unsigned int node(const std::size_t cell, const unsigned int n) const
    {
      AssertIndexRange(cell, n_cells());
      AssertIndexRange(n, n_nodes_per_cell());
      return nodes[cell * n_nodes_per_cell() + n];
    }

    /// The node at vertex `v` of a cell, in deal.II's numbering.
    unsigned int corner(const std::size_t cell, const unsigned int v) const
    {
      unsigned int n = 0;
      for (unsigned int d = 0, stride = degree; d < dim; ++d, stride *= degree + 1)
        n += ((v >> d) & 1U) * stride;
      return node(cell, n);
    }

    std::array<unsigned int, 1U << (dim - 1)> face_corners(const Face &face) const
    {
      std::array<unsigned int, 1U << (dim - 1)> corners = {};
      for (unsigned int v = 0; v < corners.size(); ++v)
        corners[v] =
            corner(face.cell, dealii::GeometryInfo<dim>::face_to_cell_vertices(face.number, v));
      return corners;
    }

    /// Points out of the face's cell, if that has a positive Jacobian. Not in 1D.
    dealii::Tensor<1, dim> normal(const Face &face) const
    {
      const auto corners = face_corners(face);
      const auto from_to = [&](const unsigned int v, const unsigned int w)
      { return points[corners[w]] - points[corners[v]]; };
      const double sign = face.number % 2 == 1 ? 1. : -1.;
      if constexpr (dim == 2)
        return (face.number < 2 ? sign : -sign) * dealii::cross_product_2d(from_to(0, 1));
      else
        return sign * dealii::cross_product_3d(from_to(0, 3), from_to(1, 2));
    }

    std::vector<unsigned int> face_nodes(const Face &face) const
    {
      const unsigned int stride = dealii::Utilities::pow(degree + 1, face.number / 2);
      std::vector<unsigned int> result;
      for (unsigned int n = 0; n < n_nodes_per_cell(); ++n)
        if (n / stride % (degree + 1) == face.number % 2 * degree)
          result.push_back(node(face.cell, n));
      return result;
    }
  };

  /// Adds numbers to a 64-bit FNV-1a hash, byte by byte.
  template <typename Range>
  void add_to_hash(std::uint64_t &hash, const Range &numbers)
  {
    constexpr std::uint64_t fnv_prime = 0x100000001b3;
    for (const auto &number : numbers)
      for (std::size_t i = 0; i < sizeof(number); ++i)
        hash = (hash ^ reinterpret_cast<const unsigned char *>(&number)[i]) * fnv_prime;
  }

  /// A point's place along a direction that no lattice is aligned with, for looking points up.
  /// Places differ by less than their points do.
  template <int dim>
  double oblique_place(const dealii::Point<dim> &x)
  {
    double place = 0.;
    for (unsigned int d = 0; d < dim; ++d)
      place += std::exp(-0.5 * d) / 2. * x[d];
    return place;
  }

  /// Powers of a length up to the sixth then stay within the range of doubles.
  constexpr double longest_length = 1e40, shortest_length = 1e-40;

  /// The deepest level that p4est can address.
  template <int dim>
  constexpr unsigned int max_level = dim == 3 ? 18 : 29;

  template <typename Cell>
  unsigned int child_number(const Cell &parent, const Cell &child)
  {
    unsigned int number = 0;
    while (parent->child_index(number) != child->index())
      ++number;
    return number;
  }

  using SizeCheck = std::function<void(const MeshSize &)>;

  template <int dim>
  CoarseMesh<dim> make_box(const MeshSettings &settings, const SizeCheck &check_size);

  /// The hash of a box that has these numbers of coarse cells.
  template <int dim>
  std::uint64_t box_hash(const MeshSettings &settings, const std::array<unsigned int, dim> &counts)
  {
    std::uint64_t hash = CoarseMesh<dim>().hash;
    add_to_hash(hash, counts);
    for (unsigned int d = 0; d < dim; ++d)
      add_to_hash(hash, std::array{settings.lower_corner[d], settings.upper_corner[d]});
    return hash;
  }

  /// Collective.
  template <int dim>
  CoarseMesh<dim> import_mesh(MPI_Comm communicator, const MeshSettings &settings,
                              const SizeCheck &check_size);

  /// Turns mirrored cells round, refuses tangled ones, drops the inner nodes of a straight
  /// mesh, and numbers all cells' nodes as deal.II needs them.
  template <int dim>
  void prepare_cells(CoarseMesh<dim> &mesh, bool allow_curved_cells);

  /// Two entries of CoarseMesh::boundary that lie on each other, at this point at least.
  template <int dim>
  struct Seam
  {
    std::array<std::size_t, 2> faces;
    dealii::Point<dim> point;
  };

  /// The seams that have a face on the side `unnamed`.
  template <int dim>
  std::vector<Seam<dim>> find_seams(const CoarseMesh<dim> &mesh);

  /// For each point, the one that takes its place once the seams' matching faces are joined.
  template <int dim>
  std::vector<unsigned int> join_points(const CoarseMesh<dim> &mesh,
                                        const std::vector<Seam<dim>> &seams);

  /// Two entries of CoarseMesh::boundary, and the translation from the first to the second.
  template <int dim>
  struct PeriodicPair
  {
    std::array<std::size_t, 2> faces;
    dealii::Tensor<1, dim> offset;
  };

  /// Pairs the periodic faces, and moves their nodes by round-off so that they match exactly.
  template <int dim>
  std::vector<PeriodicPair<dim>> match_periodic_faces(CoarseMesh<dim> &mesh,
                                                      const MeshSettings &settings);

  /// Every descendant of a coarse cell is an exact piece of that cell's polynomial.
  template <int dim>
  std::unique_ptr<dealii::Mapping<dim>> make_mapping(const CoarseMesh<dim> &mesh);
} // namespace noes::internal
