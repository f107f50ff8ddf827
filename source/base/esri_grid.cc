#include <noes/base/detail/raster.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <sstream>

namespace noes::internal
{
  namespace
  {
    constexpr std::size_t max_grid_bytes = 4'000'000'000, max_projection_bytes = 100'000;

    /// Calls `take` for each word. Only a file in UTF-16 is held whole.
    template <typename Take>
    void for_each_word(const std::filesystem::path &path, const Take &take)
    {
      std::error_code ignored;
      std::ifstream file(path, std::ios::binary);
      std::string line(4, ' ');
      const bool is_plain = std::filesystem::is_regular_file(path, ignored) &&
                            file.read(line.data(), 4) && line.find('\0') == std::string::npos;
      std::istringstream decoded(is_plain ? "" : read_text_file(path, max_grid_bytes));
      file.seekg(0);
      std::istream &in = is_plain ? static_cast<std::istream &>(file) : decoded;
      constexpr const char *blanks = " \t\r\n\v\f";
      while (std::getline(in, line))
      {
        if (std::any_of(line.begin(), line.end(), [](const unsigned char c) { return c > 127; }))
          line = decode_text(line);
        for (std::size_t begin = line.find_first_not_of(blanks); begin != std::string::npos;)
        {
          const std::size_t end = line.find_first_of(blanks, begin);
          take(line.substr(begin, end - begin));
          begin = line.find_first_not_of(blanks, end);
        }
      }
    }

    class EsriGrid : public RasterFile
    {
    public:
      explicit EsriGrid(const std::filesystem::path &path) : name(path.string())
      {
        const std::vector<std::string> keys = {"ncols",     "nrows",       "xllcorner", "yllcorner",
                                               "xllcenter", "yllcenter",   "cellsize",  "dx",
                                               "dy",        "nodata_value"};
        std::string key;
        const auto take = [&](const std::string &word)
        {
          if (!key.empty())
            header[std::exchange(key, "")] = number(word);
          else if (heights.empty() && std::count(keys.begin(), keys.end(), fold_name(word)) > 0)
            key = fold_name(word);
          else
          {
            if (const double n = heights.empty() ? header["ncols"] * header["nrows"] : 0.; n >= 1.)
              heights.reserve(std::min(n, 0.5 * std::filesystem::file_size(path)));
            heights.push_back(number(word));
          }
        };
        for_each_word(path, take);
        read_layout();
        mark_missing();
        read_projection(path);
      }

      double value(const int column, const int row) const override
      {
        return heights.at(static_cast<std::size_t>(row) * layout.n_cells[0] + column);
      }

    private:
      InputError fault(const std::string &cause) const
      {
        return InputError(name + " is no ESRI ASCII grid: " + cause);
      }

      /// GRASS writes null or a star for no data.
      double number(const std::string &word) const
      {
        if (const std::optional<double> value = to_number(word))
          return *value;
        if (word != "*" && fold_name(word) != "null")
          throw fault(quote(word) + " is not a number");
        return std::nan("");
      }

      double entry(const std::string &key, const std::string &other) const
      {
        const auto found = header.find(header.count(key) > 0 ? key : other);
        if (found == header.end() || !std::isfinite(found->second))
          throw fault("its header has no " + key);
        return found->second;
      }

      void read_layout()
      {
        for (const int d : {0, 1})
        {
          const std::string axis(1, "xy"[d]), count = d == 0 ? "ncols" : "nrows";
          const double n = entry(count, count);
          const double spacing = layout.spacing[d] = entry("cellsize", "d" + axis);
          if (n < 1. || n > 1e9 || n != std::floor(n) || !(spacing > 0.))
            throw fault(count + " must be a positive whole number, and cellsize positive");
          layout.n_cells[d] = static_cast<int>(n);
          layout.corner[d] = entry(axis + "llcorner", axis + "llcenter") -
                             (header.count(axis + "llcorner") > 0 ? 0. : 0.5 * spacing);
        }
        if (heights.size() != layout.size())
          throw fault("it has " + std::to_string(heights.size()) + " heights, for " +
                      std::to_string(layout.n_cells[0]) + " columns and " +
                      std::to_string(layout.n_cells[1]) + " rows");
      }

      /// The header or the rows may have the value in single precision.
      void mark_missing()
      {
        constexpr double single_precision = 1.2e-7;
        const double missing = header.count("nodata_value") > 0 ? header["nodata_value"] : -9999.;
        for (double &height : heights)
          if (!std::isfinite(height) ||
              (std::isfinite(missing) &&
               std::abs(height - missing) <= single_precision * std::abs(missing)) ||
              (std::abs(missing) > 1e30 && std::abs(height) > 1e30))
            height = std::nan("");
      }

      void read_projection(std::filesystem::path path)
      {
        std::error_code ignored;
        for (const char *extension : {".prj", ".PRJ"})
          if (std::filesystem::is_regular_file(path.replace_extension(extension), ignored))
            layout.projection = trim(read_text_file(path, max_projection_bytes));
        const std::string folded = fold_name(layout.projection);
        is_in_degrees =
            folded.rfind("geog", 0) == 0 || folded.rfind("projection geographic", 0) == 0;
      }

      std::string name;
      std::map<std::string, double> header;
      std::vector<double> heights;
    };
  } // namespace

  std::unique_ptr<RasterFile> read_esri_grid(const std::filesystem::path &path)
  {
    return std::make_unique<EsriGrid>(path);
  }

  std::string esri_grid_text(const GridLayout &layout, const std::vector<double> &values)
  {
    constexpr int digits = 8;
    std::string text =
        "ncols " + std::to_string(layout.n_cells[0]) + "\nnrows " +
        std::to_string(layout.n_cells[1]) + "\nxllcorner " + to_text(layout.corner[0], 15) +
        "\nyllcorner " + to_text(layout.corner[1], 15) + "\ncellsize " +
        to_text(layout.spacing[0], 15) + "\nNODATA_value " + to_text(no_data_in_maps) + ".0\n";
    for (std::size_t i = 0; i < values.size(); ++i)
      text += to_text(std::isnan(values[i]) ? no_data_in_maps : values[i], digits) +
              ((i + 1) % layout.n_cells[0] == 0 ? '\n' : ' ');
    return text;
  }
} // namespace noes::internal
