#pragma once

#include <noes/base/detail/text.h>

#include <deal.II/base/point.h>

namespace noes::internal
{
  /// Six digits, and in map coordinates enough to tell a millimetre.
  inline std::string describe_coordinate(const double x)
  {
    return to_text(x, std::abs(x) < 1e3 ? 6 : 10);
  }

  /// "(x, y)", for messages.
  template <int dim>
  std::string describe(const dealii::Point<dim> &point)
  {
    std::string text;
    for (unsigned int d = 0; d < dim; ++d)
      text += (d == 0 ? "(" : ", ") + describe_coordinate(point[d]);
    return text + ")";
  }
} // namespace noes::internal
