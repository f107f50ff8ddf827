#pragma once

#include <noes/base/text.h>

#include <deal.II/base/point.h>

namespace noes::internal
{
  /// "(x, y)", for messages.
  template <int dim>
  std::string describe(const dealii::Point<dim> &point)
  {
    std::string text;
    for (unsigned int d = 0; d < dim; ++d)
      text += (d == 0 ? "(" : ", ") + to_text(point[d], 6);
    return text + ")";
  }
} // namespace noes::internal
