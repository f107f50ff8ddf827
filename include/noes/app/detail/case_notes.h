#pragma once

#include <noes/app/problem.h>
#include <noes/output/solution_view.h>

namespace noes::internal
{
  /// Sentences on input that the mesh shows to have no effect, or to be hardly meant. The problem's
  /// forces must have their sides. Collective.
  template <int dim>
  std::vector<std::string> notes_on_mesh(const Problem<dim> &problem,
                                         const SolutionView<dim> &solution);

  /// Empty unless a wall looks like a faceted curve.
  template <int dim>
  std::string warning_on_facets(const Problem<dim> &problem, const Mesh<dim> &mesh);

  /// Prints a line for each.
  void print_notes(const std::vector<std::string> &notes);
} // namespace noes::internal
