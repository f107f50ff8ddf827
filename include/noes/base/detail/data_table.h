#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace noes::internal
{
  /// One column of a table over its first, as people save them. Everything throws an InputError
  /// with the cause.
  class DataTable
  {
  public:
    /// `column` is a heading, or a number from 1. If empty, the second.
    DataTable(const std::filesystem::path &path, const std::string &column);

    /// Linear between the rows. An argument that stands in two rows is a jump.
    double at(double argument) const;

    /// Ascending.
    const std::vector<double> &knots() const { return arguments; }

    std::size_t column() const { return index + 1; }

  private:
    std::size_t index = 0;
    std::vector<double> arguments, values;
  };
} // namespace noes::internal
