#pragma once

#include <noes/mesh/cell_key.h>
#include <noes/mesh/settings.h>

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include <mpi.h>

#include <functional>
#include <map>
#include <memory>
#include <set>

namespace noes
{
  /// The size of a starting mesh, in doubles because a request can be absurdly large.
  struct MeshSize
  {
    double n_cells = 0.;
    double n_coarse_cells = 0.;

    /// About what every rank needs for the coarse cells, which it holds all of.
    double coarse_bytes(const int dim) const
    {
      return n_coarse_cells * (dim == 3 ? 2. : 1.) * bytes_per_coarse_cell;
    }
    static constexpr double bytes_per_coarse_cell = 1000.; ///< in 1D and 2D
  };

  /// A distributed triangulation with its mapping and the names of its sides.
  ///
  /// The sides of a box are left, right, bottom, top, back and front. Those of a Gmsh mesh have the
  /// names of their physical groups, or the groups' numbers; faces in no group are `unnamed`.
  template <int dim>
  class Mesh
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    /// Collective. Calls `check_size` on all ranks before it builds anything large, so that the
    /// caller can refuse by throwing. Throws an InputError on all ranks for a mesh it can't use.
    Mesh(MPI_Comm communicator, const MeshSettings &settings,
         const std::function<void(const MeshSize &)> &check_size = {});

    MPI_Comm communicator() const { return mpi_communicator; }
    const dealii::Triangulation<dim> &triangulation() const { return *tria; }
    dealii::Triangulation<dim> &triangulation() { return *tria; }

    /// It stays valid when the mesh is adapted.
    const dealii::Mapping<dim> &mapping() const { return *cell_mapping; }
    bool is_curved() const { return curved; }

    /// What was done to a file's cells on loading, as sentences for the user.
    const std::vector<std::string> &notes() const { return loading_notes; }

    /// The straight-sided parts of the boundary that look like curves.
    const std::set<dealii::types::boundary_id> &faceted_boundaries() const { return faceted; }

    /// The level of the starting mesh's cells in the triangulation.
    unsigned int starting_level() const { return first_level; }

    /// A hash of the starting mesh's cells, geometry and periodicity; the same on any rank count.
    std::uint64_t fingerprint() const { return hash; }

    /// Whether that fingerprint is of this mesh, but for its refinements and its cells' order.
    bool is_related_to(const std::uint64_t other) const { return related_hashes.count(other) > 0; }

    /// The sides that need a boundary condition, by name. A face may be on several sides.
    const std::map<std::string, std::set<dealii::types::boundary_id>> &boundaries() const
    {
      return open_sides;
    }

    /// The names of the sides that were joined, and so take no boundary condition.
    const std::set<std::string> &periodic_boundaries() const { return joined_sides; }

    std::string boundary_name(dealii::types::boundary_id id) const;

    CellKey key(const Cell &cell) const;

    /// This rank's active cells, sorted by key. They follow those of all lower ranks, so the ranks'
    /// lists in a row are the same on any rank count.
    std::vector<Cell> owned_cells() const;

    /// Collective. Refines the starting mesh until its cells are `stored(0)` to
    /// `stored(n_cells - 1)`, which are sorted. A rank asks for little more than its own share, in
    /// mostly rising order. Throws an InputError if the keys are not those of such a mesh.
    void refine_to_match(std::uint64_t n_cells,
                         const std::function<CellKey(std::uint64_t)> &stored);

    /// Likewise for the cells that were stored with the fingerprint of a related mesh. They may be
    /// coarser than the starting mesh.
    void match_related(std::uint64_t fingerprint, std::uint64_t n_cells,
                       const std::function<CellKey(std::uint64_t)> &stored);

  private:
    MPI_Comm mpi_communicator;
    std::unique_ptr<dealii::Triangulation<dim>> tria;
    std::unique_ptr<dealii::Mapping<dim>> cell_mapping;
    std::vector<std::string> loading_notes;
    std::set<dealii::types::boundary_id> faceted;
    bool curved = false;
    unsigned int first_level = 0;
    std::uint64_t hash = 0;
    std::map<std::uint64_t, unsigned int> related_hashes; ///< with their starting levels
    std::map<std::string, std::set<dealii::types::boundary_id>> open_sides;
    std::set<std::string> joined_sides;
  };
} // namespace noes
