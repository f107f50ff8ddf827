#pragma once

#include <noes/base/detail/basis.h>
#include <noes/base/detail/raster_file.h>
#include <noes/mesh/mesh.h>

namespace noes::internal
{
  /// The centre of a raster's cell, within a cell of the mesh.
  struct Pixel
  {
    std::size_t index;           ///< row by row, from the north
    std::array<double, 2> place; ///< in the unit cell
  };

  /// The raster of this spacing that covers a mesh in 2D. Its lines are multiples of the spacing.
  template <int dim>
  GridLayout layout_over(const Mesh<dim> &mesh, double spacing);

  /// A centre on a face is in both cells.
  template <int dim>
  std::vector<Pixel> pixels_in(const Mesh<dim> &mesh, const typename Mesh<dim>::Cell &cell,
                               const GridLayout &layout);
} // namespace noes::internal
