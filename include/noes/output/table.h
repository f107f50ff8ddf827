#pragma once

#include <noes/output/solution_view.h>

#include <filesystem>

namespace noes
{
  /// Writes a CSV file with a row for each Gauss point: cell, position, weight and primitive
  /// variables. Cell numbers and row order are the same on any rank count. Collective.
  template <int dim>
  void write_table(const std::filesystem::path &path, const SolutionView<dim> &solution);
} // namespace noes
