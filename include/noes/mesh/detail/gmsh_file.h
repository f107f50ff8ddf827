#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace noes::internal
{
  /// The cells of a Gmsh file as quadrilaterals or hexahedra, and their tagged faces.
  struct GmshMesh
  {
    /// x, y and z of each node.
    std::vector<double> coordinates;
    std::size_t n_own_nodes = 0; ///< the file's, which come first

    /// Each cell has (degree + 1)^dim `nodes`, in lexicographic order.
    unsigned int degree = 1;
    std::vector<unsigned int> nodes;

    /// A face is listed once for each of its physical groups, with 2^(dim - 1) corners.
    std::vector<unsigned int> face_corners;
    std::vector<unsigned int> face_groups;
    std::vector<std::string> group_names;

    /// Of the cells at second order at most, so that it does not depend on the scheme's degree.
    std::uint64_t hash = 0;

    /// What was done to the file's cells, as sentences.
    std::vector<std::string> notes;

    template <typename Archive>
    void serialize(Archive &archive, unsigned int /*version*/)
    {
      archive &coordinates &n_own_nodes &degree &nodes &face_corners &face_groups &group_names &hash
          &notes;
    }
  };

  /// Collective; only the first rank opens the file, which may be SU2's too.
  GmshMesh read_gmsh_file(MPI_Comm communicator, const std::string &file, unsigned int dim,
                          unsigned int highest_order);

  /// Has Gmsh's library load `path`, which may crash or hang: call it in a child process only.
  /// In format 2, an element carries its own physical tag. `when_read` is called once Gmsh has
  /// accepted the file.
  GmshMesh load_with_gmsh(const std::string &path, unsigned int dim, unsigned int highest_order,
                          bool is_format_2, const std::function<void()> &when_read);
} // namespace noes::internal
