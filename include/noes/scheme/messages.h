#pragma once

#include <deal.II/base/point.h>

#include <sstream>

namespace noes::internal
{
  /// Six digits, in any locale.
  inline std::string to_text(const double x)
  {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text << x;
    return text.str();
  }

  template <int dim>
  std::string to_text(const dealii::Point<dim> &point)
  {
    std::string text;
    for (int d = 0; d < dim; ++d)
      text += (d > 0 ? ", " : "") + std::string(1, "xyz"[d]) + " = " + to_text(point[d]);
    return text;
  }
} // namespace noes::internal
