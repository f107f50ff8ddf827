#pragma once

#include <noes/output/solution_view.h>

namespace noes
{
  /// The norms of one primitive variable's error. Integrals are divided by the domain's size.
  struct ErrorNorms
  {
    std::string variable;
    double l1 = 0., l2 = 0., max = 0.;
  };

  /// Measures the solution against the primitive variables that `exact` writes, at degree + 3
  /// Gauss points in each direction: at its own points, the error is unusually small. Collective.
  template <int dim>
  std::vector<ErrorNorms> measure_errors(const SolutionView<dim> &solution,
                                         const StateFunction<dim> &exact);
} // namespace noes
