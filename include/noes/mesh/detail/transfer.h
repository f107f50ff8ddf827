#pragma once

#include <noes/mesh/adaptive_solution.h>
#include <noes/mesh/mesh.h>

namespace noes::internal
{
  /// Cells to split, and parents whose children are to be merged.
  template <int dim>
  struct MeshChange
  {
    std::vector<typename Mesh<dim>::Cell> refined, coarsened;
  };

  /// Collective. Changes the mesh, keeps neighbours within one level, and shares the cells out
  /// again. The solution is attached to the new mesh, with its values unset.
  template <int dim>
  void remesh(Mesh<dim> &mesh, AdaptiveSolution<dim> &solution, const MeshChange<dim> &change);

  /// Like `remesh`, but the solution keeps its totals, and is admissible at every point.
  template <int dim>
  void remesh_and_transfer(Mesh<dim> &mesh, AdaptiveSolution<dim> &solution,
                           const MeshChange<dim> &change);
} // namespace noes::internal
