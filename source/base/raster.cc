#include <noes/base/detail/library_folder.h>
#include <noes/base/detail/raster.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <dlfcn.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>

namespace noes::internal
{
  namespace
  {
    std::string first_bytes(const std::filesystem::path &path)
    {
      std::error_code ignored;
      std::string bytes(64, ' ');
      if (std::filesystem::is_regular_file(path, ignored))
        std::ifstream(path, std::ios::binary).read(bytes.data(), 64);
      return bytes;
    }

    /// In either byte order, and BigTIFF too.
    bool is_tiff(const std::string &bytes)
    {
      using namespace std::string_literals;
      const std::string mark = bytes.substr(0, 4);
      return mark == "II*\0"s || mark == "MM\0*"s || mark == "II+\0"s || mark == "MM\0+"s;
    }

    double value_in(const RasterFile &file, const int column, const int row)
    try
    {
      return file.value(column, row);
    }
    catch (const std::runtime_error &error)
    {
      throw InputError(error.what());
    }

    /// For a grid that names no coordinate system. Heights in metres over distances in degrees make
    /// most slopes steeper than any terrain, at 110 km to the degree.
    bool looks_like_degrees(const RasterFile &file)
    {
      constexpr double coarsest = 0.02, cliff = 1000.;
      constexpr int n_samples = 101;
      const auto &[n_cells, corner, spacing, projection] = file.layout;
      if (!projection.empty() || spacing[0] > coarsest || std::abs(corner[0]) > 360. ||
          std::abs(corner[1]) > 90. || (corner[0] == 0. && corner[1] == 0.))
        return false;
      int n_cliffs = 0, n_slopes = 0;
      for (std::int64_t i = 0; i < n_samples && n_cells[0] > 1; ++i)
      {
        const int column = i * (n_cells[0] - 1) / n_samples, row = i * n_cells[1] / n_samples;
        const double rise = std::abs(value_in(file, column + 1, row) - value_in(file, column, row));
        n_slopes += rise > 0. ? 1 : 0;
        n_cliffs += rise > cliff * spacing[0] ? 1 : 0;
      }
      return 4 * n_cliffs > n_slopes;
    }
  } // namespace

  const GeoTiffLibrary &geotiff_library()
  {
    const std::filesystem::path path = library_folder() / "libnoes_geotiff.so";
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored))
      throw InputError("a GeoTIFF needs GDAL, and this noes was built without it. Install it "
                       "(libgdal-dev), and build again; or convert the file to an ESRI ASCII grid");
    void *const library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    void *const symbol = library != nullptr ? dlsym(library, "noes_geotiff") : nullptr;
    if (symbol == nullptr)
      throw InputError(std::string("a GeoTIFF needs GDAL, which can't be loaded: ") + dlerror());
    return *static_cast<const GeoTiffLibrary *>(symbol);
  }

  Raster::Raster(const std::filesystem::path &path)
  {
    if (is_tiff(first_bytes(path)))
    {
      const GeoTiffLibrary &library = geotiff_library();
      try
      {
        file = library.open(std::filesystem::canonical(path));
      }
      catch (const std::runtime_error &error)
      {
        throw InputError(path.string() + ": " + error.what());
      }
    }
    else
      file = read_esri_grid(path);

    const bool is_sure = file->is_in_degrees;
    if (is_sure || looks_like_degrees(*file))
      throw InputError(path.string() + (is_sure ? " has" : " seems to have") +
                       " its coordinates in degrees, and a mesh needs lengths. Project it first, " +
                       "as with: gdalwarp -t_srs EPSG:32633 IN OUT, for its own UTM zone" +
                       (is_sure ? "" : ". If they are lengths, say so in a .prj file beside it"));
  }

  std::string stamp_of(const std::filesystem::path &path)
  {
    std::error_code ignored;
    return std::to_string(std::filesystem::file_size(path, ignored)) + ' ' +
           std::to_string(
               std::filesystem::last_write_time(path, ignored).time_since_epoch().count());
  }

  std::shared_ptr<const Raster> Raster::open(const std::filesystem::path &path)
  {
    // Never destroyed: GDAL may be gone before this would be.
    static auto &known =
        *new std::map<std::string, std::pair<std::string, std::shared_ptr<const Raster>>>;
    auto &[stamp, raster] = known[path.string()];
    if (stamp != stamp_of(path))
    {
      raster = std::make_shared<const Raster>(path);
      stamp = stamp_of(path);
    }
    return raster;
  }

  bool Raster::is_raster(const std::filesystem::path &path)
  {
    std::string bytes = first_bytes(path);
    if (is_tiff(bytes))
      return true;
    bytes.erase(std::remove(bytes.begin(), bytes.end(), '\0'), bytes.end());
    return fold_name(bytes).find("ncols") != std::string::npos;
  }

  double Raster::at(const double x, const double y) const
  {
    const auto fault = [&](const std::string &cause)
    { return InputError("the point (" + to_text(x, 9) + ", " + to_text(y, 9) + ") " + cause); };
    constexpr double round_off = 1e-6; // of a cell
    const auto &[n_cells, corner, spacing, projection] = file->layout;

    std::array<int, 2> first;
    std::array<double, 2> fraction;
    for (const int d : {0, 1})
    {
      const double place = ((d == 0 ? x : y) - corner[d]) / spacing[d];
      if (!(place >= -round_off && place <= n_cells[d] + round_off))
        throw fault("is outside the grid, whose " + std::string(1, "xy"[d]) + " goes from " +
                    to_text(corner[d], 9) + " to " +
                    to_text(corner[d] + n_cells[d] * spacing[d], 9));
      const double between_centres = std::clamp(place - 0.5, 0., n_cells[d] - 1.);
      first[d] = static_cast<int>(between_centres);
      fraction[d] = between_centres - first[d];
    }

    // As differences from one of them, equal heights give exactly that height.
    std::optional<double> base;
    double sum = 0., weights = 0.;
    bool has_data = false;
    for (const int i : {0, 1})
      for (const int j : {0, 1})
      {
        const double along = i == 1 ? fraction[0] : 1. - fraction[0],
                     across = j == 1 ? fraction[1] : 1. - fraction[1];
        if (along * across == 0.)
          continue;
        const double height = value_in(*file, first[0] + i, n_cells[1] - 1 - first[1] - j);
        if (std::isnan(height))
          continue;
        base = base.value_or(height);
        sum += along * across * (height - *base);
        weights += along * across;
        has_data = has_data || std::min(along, across) >= 0.5 - round_off;
      }
    if (!has_data)
      throw fault("is in a cell of the grid that has no data");
    return *base + sum / weights;
  }
} // namespace noes::internal
