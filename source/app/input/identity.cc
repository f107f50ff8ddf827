#include <noes/app/detail/entries.h>
#include <noes/base/detail/data_function.h>
#include <noes/base/detail/text.h>

#include <zlib.h>

#include <fstream>

namespace noes::internal
{
  namespace
  {
    /// A formula's value if it has no variables; else the formula without spaces, and with the
    /// values of its constants.
    std::string settled_form(const std::string &formula, const Constants &constants)
    {
      try
      {
        return to_text(evaluate_constant(formula, constants));
      }
      catch (const InputError &)
      {
        std::string result, word;
        for (const char c : formula + ' ')
          if (c == '_' || std::isalnum(static_cast<unsigned char>(c)) != 0)
            word += c;
          else
          {
            const auto constant = constants.find(word);
            result += constant != constants.end() ? "(" + to_text(constant->second) + ")" : word;
            result += trim({c});
            word.clear();
          }
        return result;
      }
    }

    /// The file may move, but not change.
    std::string describe_content(const std::string &path)
    {
      std::ifstream file(path, std::ios::binary);
      std::vector<char> block(1U << 16U);
      uLong checksum = 0;
      while (file.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0)
        checksum = crc32_z(checksum, reinterpret_cast<const Bytef *>(block.data()), file.gcount());
      return "a file with the checksum " + std::to_string(checksum);
    }

    bool identifies_law(const Declaration &entry)
    {
      return entry.section == "Equation" && entry.name != "Name" && entry.name != "Range" &&
             entry.name != "Riemann solver" && entry.name != "Plugin" &&
             entry.name != "Wave speed" && entry.name != "Scales" &&
             entry.name != "Composite waves" &&
             (entry.kind != Declaration::Kind::path || entry.is_input_file);
    }

    std::string identifying_form(const Declaration &entry, const std::string &text,
                                 const Constants &constants)
    {
      std::error_code ignored;
      std::string data;
      for (const DataFunction *function : functions_in(text, constants))
        data += ", with " + function->name + " from " + describe_content(function->path) +
                (function->table ? ", column " + std::to_string(function->table->column()) : "");
      return entry.kind != Declaration::Kind::path ? settled_form(text, constants) + data
             : std::filesystem::is_regular_file(text, ignored) ? describe_content(text)
                                                               : "";
    }

    template <typename Array>
    std::string list(const Array &values, const int dim)
    {
      std::vector<std::string> pieces(dim);
      for (int d = 0; d < dim; ++d)
        pieces[d] = to_text(values[d]);
      return join(pieces);
    }
  } // namespace

  std::vector<std::pair<std::string, std::string>> default_identity(const Entries &entries)
  {
    std::vector<std::pair<std::string, std::string>> defaults;
    for (const Declaration &entry : entries.declarations())
      if (identifies_law(entry) || entry.path() == "Mesh/Symmetry")
        defaults.emplace_back(entry.path(), identifying_form(entry, entry.default_value, {}));
    return defaults;
  }

  std::vector<std::pair<std::string, std::string>>
  identity_of(const Entries &entries, const MeshSettings &mesh, const int dim)
  {
    std::vector<std::pair<std::string, std::string>> identity = {
        {"Equation/Name", settled_form(fold_name(entries.text("Equation/Name")), {})}};
    for (const Declaration &entry : entries.declarations())
      if (identifies_law(entry))
        identity.emplace_back(
            entry.path(), identifying_form(entry, entries.text(entry.path()), entries.constants()));

    if (mesh.file.empty())
    {
      identity.emplace_back("Mesh/Lower corner", list(mesh.lower_corner, dim));
      identity.emplace_back("Mesh/Upper corner", list(mesh.upper_corner, dim));
      identity.emplace_back("Mesh/Cells", list(mesh.cells, dim));
    }
    std::vector<std::string> periodic;
    for (int d = 0; d < dim; ++d)
      if (mesh.periodic[d])
        periodic.emplace_back(1, "xyz"[d]);
    identity.emplace_back("Mesh/Periodic", join(periodic));
    identity.emplace_back("Mesh/Symmetry", entries.text("Mesh/Symmetry"));
    identity.emplace_back("Mesh/Refinements", std::to_string(mesh.refinements));
    return identity;
  }
} // namespace noes::internal
