// GeoTIFF through GDAL. Only that driver is registered, so that no file can lead to another format
// or to the network.

#include <noes/base/detail/raster_file.h>

#include <gdal_frmts.h>
#include <gdal_priv.h>

#include <cmath>
#include <unordered_map>

namespace
{
  using namespace noes::internal;

  /// Tiles are read when a point first needs them.
  constexpr int tile_size = 128;

  /// For GDAL's own blocks, which may be as wide as the file.
  constexpr GIntBig cache_bytes = 16 << 20;

  /// Keeps GDAL's messages for our own errors.
  struct QuietGdal
  {
    QuietGdal()
    {
      GDALRegister_GTiff();
      GDALSetCacheMax64(cache_bytes);
      CPLPushErrorHandler(CPLQuietErrorHandler);
      CPLErrorReset();
    }
    QuietGdal(const QuietGdal &) = delete;
    QuietGdal &operator=(const QuietGdal &) = delete;
    ~QuietGdal() { CPLPopErrorHandler(); }

    static void require(const bool has_worked, const std::string &action)
    {
      if (!has_worked)
        throw std::runtime_error("GDAL can't " + action + ": " + CPLGetLastErrorMsg());
    }
  };

  class GeoTiff : public RasterFile
  {
  public:
    explicit GeoTiff(const std::string &path)
    {
      const QuietGdal quiet;
      if (path.rfind('/', 0) != 0 || path.rfind("/vsi", 0) == 0)
        throw std::runtime_error("it must be a plain local file");
      const std::array<const char *, 2> drivers = {"GTiff", nullptr};
      dataset.reset(
          GDALDataset::Open(path.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, drivers.data()));
      QuietGdal::require(dataset != nullptr, "open it");
      if (dataset->GetRasterCount() != 1)
        throw std::runtime_error("it has " + std::to_string(dataset->GetRasterCount()) +
                                 " bands, and needs one. Choose it with: gdal_translate -b 1");

      std::array<double, 6> map = {};
      if (GDALGetGeoTransform(dataset.get(), map.data()) != CE_None)
        throw std::runtime_error("it does not say where it lies");
      if (map[2] != 0. || map[4] != 0. || !(map[1] > 0.) || !(std::abs(map[5]) > 0.))
        throw std::runtime_error("its rows do not run from west to east. Turn it with gdalwarp");
      begins_in_south = map[5] > 0.;
      layout = {{dataset->GetRasterXSize(), dataset->GetRasterYSize()},
                {map[0], map[3] + std::min(map[5], 0.) * dataset->GetRasterYSize()},
                {map[1], std::abs(map[5])},
                dataset->GetProjectionRef()};
      is_in_degrees =
          dataset->GetSpatialRef() != nullptr && dataset->GetSpatialRef()->IsGeographic() != 0;
      is_geotiff = true;
    }

    double value(const int column, int row) const override
    {
      row = begins_in_south ? layout.n_cells[1] - 1 - row : row;
      const int left = column - column % tile_size, top = row - row % tile_size;
      std::vector<double> &tile = tiles[std::int64_t{top} * layout.n_cells[0] + left];
      if (tile.empty())
        tile = read_tile(left, top);
      return tile[(row - top) * tile_size + column - left];
    }

  private:
    std::vector<double> read_tile(const int left, const int top) const
    {
      const QuietGdal quiet;
      const int width = std::min(tile_size, layout.n_cells[0] - left),
                height = std::min(tile_size, layout.n_cells[1] - top);
      const auto read = [&](GDALRasterBand *const band)
      {
        std::vector<double> values(std::size_t{tile_size} * tile_size);
        QuietGdal::require(band->RasterIO(GF_Read, left, top, width, height, values.data(), width,
                                          height, GDT_Float64, 0, tile_size * sizeof(double),
                                          nullptr) == CE_None,
                           std::string("read ") + dataset->GetDescription());
        return values;
      };
      GDALRasterBand *const band = dataset->GetRasterBand(1);
      std::vector<double> values = read(band);
      const std::vector<double> has_data = read(band->GetMaskBand());
      const double scale = band->GetScale(), offset = band->GetOffset();
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = has_data[i] > 0. && std::isfinite(values[i]) ? scale * values[i] + offset
                                                                 : std::nan("");
      return values;
    }

    GDALDatasetUniquePtr dataset;
    bool begins_in_south = false;
    mutable std::unordered_map<std::int64_t, std::vector<double>> tiles;
  };

  std::unique_ptr<RasterFile> open_file(const std::string &path)
  {
    return std::make_unique<GeoTiff>(path);
  }

  /// It is made in memory, so that the core can write it whole or not at all.
  std::string encode(const GridLayout &layout, const std::vector<double> &given)
  {
    const QuietGdal quiet;
    constexpr const char *name = "/vsimem/noes.tif";
    const auto [width, height] = layout.n_cells;
    const std::array<const char *, 2> options = {"COMPRESS=DEFLATE", nullptr};
    GDALDatasetUniquePtr dataset(
        GDALDataset::FromHandle(GDALCreate(GDALGetDriverByName("GTiff"), name, width, height, 1,
                                           GDT_Float32, const_cast<char **>(options.data()))));
    QuietGdal::require(dataset != nullptr, "make a map");

    std::array<double, 6> map = {
        layout.corner[0],  layout.spacing[0], 0., layout.corner[1] + height * layout.spacing[1], 0.,
        -layout.spacing[1]};
    std::vector<float> values(given.size());
    for (std::size_t i = 0; i < given.size(); ++i)
      values[i] = static_cast<float>(std::isnan(given[i]) ? no_data_in_maps : given[i]);
    GDALRasterBand *const band = dataset->GetRasterBand(1);
    QuietGdal::require(GDALSetGeoTransform(dataset.get(), map.data()) == CE_None &&
                           dataset->SetProjection(layout.projection.c_str()) == CE_None &&
                           band->SetNoDataValue(no_data_in_maps) == CE_None &&
                           band->RasterIO(GF_Write, 0, 0, width, height, values.data(), width,
                                          height, GDT_Float32, 0, 0, nullptr) == CE_None,
                       "write a map");
    dataset.reset();

    vsi_l_offset size = 0;
    const GByte *const bytes = VSIGetMemFileBuffer(name, &size, FALSE);
    std::string result(reinterpret_cast<const char *>(bytes), size);
    VSIUnlink(name);
    return result;
  }
} // namespace

extern "C" const GeoTiffLibrary noes_geotiff = {open_file, encode};
