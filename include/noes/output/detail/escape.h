#pragma once

#include <string>
#include <vector>

namespace noes::internal
{
  /// A CSV field on one line, which a spreadsheet does not take for a formula.
  std::string csv_field(const std::string &name);

  /// A comma and the field for `prefix` + name, for each name.
  std::string csv_fields(const std::vector<std::string> &names, const std::string &prefix = "");

  /// ",x,y" in 2D, with `prefix` before each letter.
  std::string csv_axes(int dim, const std::string &prefix = "");

  /// Appends a comma and the shortest text that reads back as the same number, for each number.
  void append_numbers(std::string &row, const double *numbers, std::size_t n_numbers);

  template <typename Point>
  void append_point(std::string &row, const Point &point)
  {
    for (unsigned int d = 0; d < Point::dimension; ++d)
    {
      const double coordinate = point[d];
      append_numbers(row, &coordinate, 1);
    }
  }

  /// A JSON string, with its quotes.
  std::string json_string(const std::string &name);

  /// Text for an XML attribute in double quotes.
  std::string xml_text(const std::string &name);
} // namespace noes::internal
