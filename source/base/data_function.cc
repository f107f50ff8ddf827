#include <noes/base/detail/data_function.h>
#include <noes/base/detail/text.h>

#include <deque>

namespace noes::internal
{
  namespace
  {
    /// Never destroyed: GDAL may be gone before this would be.
    std::deque<DataFunction> &all_functions()
    {
      static auto &functions = *new std::deque<DataFunction>;
      return functions;
    }
  } // namespace

  const DataFunction &DataFunction::numbered(const double number)
  {
    return all_functions().at(static_cast<std::size_t>(number));
  }

  void define_function(const std::string &name, const std::filesystem::path &path,
                       const std::string &column, Constants &constants)
  {
    static std::map<std::array<std::string, 4>, std::size_t> numbers;
    const std::array<std::string, 4> key = {name, column, path.string(), stamp_of(path)};
    if (numbers.count(key) == 0)
    {
      DataFunction function = {name, path};
      if (Raster::is_raster(path))
        function.raster = Raster::open(path);
      else
        function.table.emplace(path, column);
      numbers[key] = all_functions().size();
      all_functions().push_back(std::move(function));
    }
    constants[function_key(name)] = static_cast<double>(numbers[key]);
  }

  std::vector<const DataFunction *> functions_in(const std::string &text,
                                                 const Constants &constants)
  {
    std::vector<const DataFunction *> found;
    std::string word;
    for (const char c : text + ' ')
      if (c == '_' || std::isalnum(static_cast<unsigned char>(c)) != 0)
        word += c;
      else if (const auto key = constants.find(function_key(std::exchange(word, "")));
               key != constants.end())
        found.push_back(&DataFunction::numbered(key->second));
    return found;
  }

  DataCalls &DataCalls::of_thread()
  {
    thread_local DataCalls calls;
    return calls;
  }

  double DataCalls::call(const double *const arguments, const int n_arguments)
  {
    const DataFunction &function = DataFunction::numbered(arguments[0]);
    if (n_arguments != (function.table ? 2 : 3))
      throw InputError(function.name + (function.table ? " is a table, and takes one argument"
                                                       : " is a raster, and takes x and y"));
    DataCalls &calls = of_thread();
    if (calls.log != nullptr && function.table)
      calls.log->push_back({arguments[0], arguments[1]});
    try
    {
      return function.table ? function.table->at(arguments[1])
                            : function.raster->at(arguments[1], arguments[2]);
    }
    catch (const InputError &error)
    {
      if (calls.fault.empty())
        calls.fault = "Data " + function.name + "/File: " + error.what() + ".";
      return calls.stand_in;
    }
  }
} // namespace noes::internal
