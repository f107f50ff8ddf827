#pragma once

#include <noes/base/text.h>

#include <deal.II/base/point.h>

namespace noes::internal
{
  /// Six digits, for messages.
  inline std::string describe(const double x)
  {
    return to_text(x, 6);
  }

  /// "(x, y)", for messages.
  template <int dim>
  std::string describe(const dealii::Point<dim> &point)
  {
    std::string text;
    for (unsigned int d = 0; d < dim; ++d)
      text += (d == 0 ? "(" : ", ") + describe(point[d]);
    return text + ")";
  }
} // namespace noes::internal
