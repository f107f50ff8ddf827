#pragma once

#include <array>
#include <filesystem>
#include <vector>

namespace noes::internal
{
  /// An ESRI ASCII grid, as GIS tools save it. Everything throws an InputError with the cause.
  class HeightGrid
  {
  public:
    explicit HeightGrid(const std::filesystem::path &path);

    /// Bilinear between the centres of those cells that have data. The point must be in such a
    /// cell.
    double at(double x, double y) const;

    /// The y of the grid's middle.
    double middle() const { return corner[1] + 0.5 * n_cells[1] * spacing[1]; }

  private:
    std::array<int, 2> n_cells = {};
    std::array<double, 2> corner = {}, spacing = {};
    std::vector<double> heights; ///< row by row from the north; NaN for no data
  };
} // namespace noes::internal
