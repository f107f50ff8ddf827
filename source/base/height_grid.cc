#include <noes/base/detail/height_grid.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <optional>
#include <sstream>

namespace noes::internal
{
  namespace
  {
    constexpr std::size_t max_grid_bytes = 4'000'000'000;

    /// Some tools write the decimal comma of their user's language.
    std::optional<double> grid_number(std::string word)
    {
      std::replace(word.begin(), word.end(), ',', '.');
      const char *const end = word.data() + word.size();
      double value = 0.;
      const auto [rest, error] =
          std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, value);
      return error == std::errc() && rest == end ? std::optional(value) : std::nullopt;
    }
  } // namespace

  HeightGrid::HeightGrid(const std::filesystem::path &path)
  {
    const auto fault = [&](const std::string &cause)
    { return InputError(path.string() + " is no ESRI ASCII grid: " + cause); };
    const auto number = [&](const std::string &word)
    {
      const std::optional<double> value = grid_number(word);
      if (!value)
        throw fault(quote(word) + " is not a number");
      return *value;
    };

    std::istringstream in(read_text_file(path, max_grid_bytes));
    const std::vector<std::string> keys = {"ncols",     "nrows",       "xllcorner", "yllcorner",
                                           "xllcenter", "yllcenter",   "cellsize",  "dx",
                                           "dy",        "nodata_value"};
    std::map<std::string, double> header;
    for (std::string word, value; in >> word;)
      if (!heights.empty() || std::count(keys.begin(), keys.end(), fold_name(word)) == 0)
        heights.push_back(number(word));
      else if (in >> value)
        header[fold_name(word)] = number(value);

    const auto entry = [&](const std::string &key, const std::string &other)
    {
      const auto found = header.find(header.count(key) > 0 ? key : other);
      if (found == header.end() || !std::isfinite(found->second))
        throw fault("its header has no " + key);
      return found->second;
    };
    for (const int d : {0, 1})
    {
      const std::string axis(1, "xy"[d]), count = d == 0 ? "ncols" : "nrows";
      const double n = entry(count, count);
      spacing[d] = entry("cellsize", "d" + axis);
      if (n < 1. || n > 1e9 || n != std::floor(n) || !(spacing[d] > 0.))
        throw fault(count + " must be a positive whole number, and cellsize positive");
      n_cells[d] = static_cast<int>(n);
      corner[d] = entry(axis + "llcorner", axis + "llcenter") -
                  (header.count(axis + "llcorner") > 0 ? 0. : 0.5 * spacing[d]);
    }
    if (heights.size() != static_cast<std::size_t>(n_cells[0]) * n_cells[1])
      throw fault("it has " + std::to_string(heights.size()) + " heights, for " +
                  std::to_string(n_cells[0]) + " columns and " + std::to_string(n_cells[1]) +
                  " rows");

    // The header may have more digits of this value than the rows.
    const double missing = header.count("nodata_value") > 0 ? header["nodata_value"] : -9999.;
    for (double &height : heights)
      if (!std::isfinite(height) || height == missing ||
          (std::abs(missing) > 1e30 && std::abs(height) > 1e30))
        height = std::nan("");
  }

  double HeightGrid::at(const double x, const double y) const
  {
    const auto fault = [&](const std::string &cause)
    { return InputError("the point (" + to_text(x, 9) + ", " + to_text(y, 9) + ") " + cause); };
    constexpr double round_off = 1e-6; // of a cell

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
        const std::size_t row = n_cells[1] - 1 - first[1] - j;
        AssertIndexRange(row, static_cast<std::size_t>(n_cells[1]));
        AssertIndexRange(first[0] + i, n_cells[0]);
        const double height = heights[row * n_cells[0] + first[0] + i];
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
