#pragma once

// DG converges to the flow round the polygon that a straight-sided mesh has, with a wake behind
// each corner (Bassi and Rebay). So a boundary can be curved from its own nodes.

#include <noes/mesh/detail/coarse_mesh.h>

namespace noes::internal
{
  /// The boundary ids of a straight-sided mesh that look like faceted curves. The points from
  /// `n_own_points` on were made by splitting the file's cells.
  std::set<dealii::types::boundary_id> faceted_sides(const CoarseMesh<2> &mesh,
                                                     std::size_t n_own_points);

  /// Gives a straight-sided mesh cells of this `order`, and a boundary that is smooth wherever it
  /// bends by less than `feature_angle`, in degrees. Returns how many of the file's edges that has
  /// curved; with none, the mesh stays as it is.
  std::size_t smooth_boundary(CoarseMesh<2> &mesh, std::size_t n_own_points, double feature_angle,
                              unsigned int order);
} // namespace noes::internal
