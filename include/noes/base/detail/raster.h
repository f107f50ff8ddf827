#pragma once

#include <noes/base/detail/raster_file.h>

#include <filesystem>

namespace noes::internal
{
  /// A GeoTIFF or an ESRI ASCII grid, as GIS tools save them. Everything throws an InputError with
  /// the cause.
  class Raster
  {
  public:
    explicit Raster(const std::filesystem::path &path);

    /// Reads a file once, for as long as it does not change.
    static std::shared_ptr<const Raster> open(const std::filesystem::path &path);

    /// By the file's first bytes.
    static bool is_raster(const std::filesystem::path &path);

    /// Bilinear between the centres of those cells that have data. The point must be in such a
    /// cell.
    double at(double x, double y) const;

    /// The y of the grid's middle.
    double middle() const
    {
      return file->layout.corner[1] + 0.5 * file->layout.n_cells[1] * file->layout.spacing[1];
    }

    const RasterFile &source() const { return *file; }

  private:
    std::unique_ptr<RasterFile> file;
  };

  /// The same for a file as long as it is not changed.
  std::string stamp_of(const std::filesystem::path &path);

  std::unique_ptr<RasterFile> read_esri_grid(const std::filesystem::path &path);
  std::string esri_grid_text(const GridLayout &layout, const std::vector<double> &values);

  /// Loads it, or throws an InputError that says what to install.
  const GeoTiffLibrary &geotiff_library();
} // namespace noes::internal
