#pragma once

#include <noes/scheme/detail/revolution.h>

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace noes::internal
{
  /// All that the scheme needs to know of a mesh.
  template <int dim>
  struct MappedMesh
  {
    const dealii::Mapping<dim> &mapping;
    const dealii::Triangulation<dim> &triangulation;
    Symmetry symmetry = Symmetry::planar;
  };
} // namespace noes::internal
