#pragma once

// Tables and rasters as functions in expressions. A function goes wherever the constants go: they
// hold its number in a list of this process, under the key "NAME()", which no constant can have.

#include <noes/base/detail/data_table.h>
#include <noes/base/detail/raster.h>
#include <noes/base/errors.h>
#include <noes/base/expression.h>

#include <optional>

namespace noes::internal
{
  /// An expression needs a value from outside a table or a raster.
  class OutsideData : public InputError
  {
  public:
    using InputError::InputError;
  };

  struct DataFunction
  {
    std::string name;
    std::filesystem::path path;
    std::optional<DataTable> table = {};
    std::shared_ptr<const Raster> raster = {}; ///< if there is no table

    static const DataFunction &numbered(double number);
  };

  /// Whether it is a name, and none that expressions have already.
  bool can_name_function(const std::string &name);

  /// Reads the file, unless this process has done so. Throws an InputError.
  void define_function(const std::string &name, const std::filesystem::path &path,
                       const std::string &column, Constants &constants);

  inline std::string function_key(const std::string &name)
  {
    return name + "()";
  }

  /// Those that `text` names, in its order.
  std::vector<const DataFunction *> functions_in(const std::string &text,
                                                 const Constants &constants);

  /// The calls of functions on this thread, within one evaluation of an expression.
  struct DataCalls
  {
    static DataCalls &of_thread();

    /// For the parser, which passes the function's number first.
    static double call(const double *arguments, int n_arguments);

    std::string fault;    ///< of the first call that failed
    double stand_in = 0.; ///< what such a call gives

    /// If set, each call of a table is noted here: its number and its argument.
    std::vector<std::array<double, 2>> *log = nullptr;
  };
} // namespace noes::internal
