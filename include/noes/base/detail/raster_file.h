#pragma once

// What a format of rasters must offer. The library for GeoTIFF sees this alone of the core.

#include <array>
#include <memory>
#include <string>
#include <vector>

namespace noes::internal
{
  /// Columns count from the west, and rows from the north.
  struct GridLayout
  {
    std::array<int, 2> n_cells = {};
    std::array<double, 2> corner = {}, spacing = {}; ///< the south-western corner
    std::string projection = {};                     ///< as WKT; empty if unknown

    std::size_t size() const { return static_cast<std::size_t>(n_cells[0]) * n_cells[1]; }
  };

  /// Faults are thrown as a std::runtime_error.
  class RasterFile
  {
  public:
    virtual ~RasterFile() = default;

    /// NaN where there is no data.
    virtual double value(int column, int row) const = 0;

    GridLayout layout;
    bool is_in_degrees = false, is_geotiff = false;
  };

  constexpr double no_data_in_maps = -9999.;

  /// What the library's one symbol, noes_geotiff, holds.
  struct GeoTiffLibrary
  {
    std::unique_ptr<RasterFile> (*open)(const std::string &path);

    /// Returns the file's bytes. NaN becomes `no_data_in_maps`.
    std::string (*encode)(const GridLayout &layout, const std::vector<double> &values);
  };
} // namespace noes::internal
