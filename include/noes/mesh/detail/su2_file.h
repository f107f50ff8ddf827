#pragma once

#include <string>

namespace noes::internal
{
  /// Whether a text begins as a mesh of SU2's does.
  bool is_su2_mesh(const std::string &text);

  /// The same mesh in Gmsh's format 2.2, with a physical group for each marker. Throws an
  /// InputError that names the line.
  std::string su2_as_gmsh(const std::string &text, unsigned int dim);
} // namespace noes::internal
