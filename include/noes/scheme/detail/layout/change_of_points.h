#pragma once

#include <noes/base/detail/basis.h>
#include <noes/base/lanes.h>

#include <vector>

namespace noes::internal
{
  /// Takes a batch's states from n^dim points to another tensor grid, with sizes that are only
  /// known at run time.
  class ChangeOfPoints
  {
  public:
    /// `rows[i]` gives the value at the i-th new point of a line, from the `n` old ones.
    ChangeOfPoints(int dim, unsigned int n, unsigned int n_components,
                   std::vector<Basis::Row> new_rows);

    unsigned int n_new_points() const { return n_points; }

    /// `in` and `out` must not overlap.
    void apply(const Lanes *in, Lanes *out) const;

  private:
    int dim;
    unsigned int n, n_components, n_points;
    std::vector<Basis::Row> rows;
    mutable std::array<std::vector<Lanes>, 2> scratch;
  };
} // namespace noes::internal
