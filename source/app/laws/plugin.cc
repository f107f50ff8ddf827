#include <noes/app/detail/plugin_label.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <dlfcn.h>
#ifdef __ELF__
#include <elf.h>
#endif

#include <algorithm>
#include <cstring>

namespace noes::internal
{
  namespace
  {
    /// A plugin for three dimensions with debugging symbols has some hundred megabytes.
    constexpr std::size_t max_plugin_size = std::size_t{1} << 30;

    struct Label
    {
      std::string version, lanes, build_type;
      std::vector<std::string> dimensions;
      std::string name;
    };

    [[noreturn]] void refuse(const std::string &path, const std::string &cause)
    {
      throw InputError("Equation/Plugin: '" + path + "' " + cause);
    }

    Label read_label(const std::string &path)
    {
      std::error_code error;
      if (!std::filesystem::exists(path, error))
        refuse(path, "does not exist. Build the plugin, or correct the path");
      std::string bytes;
      try
      {
        bytes = read_file(path, max_plugin_size);
      }
      catch (const InputError &cause)
      {
        throw InputError(std::string("Equation/Plugin: ") + cause.what());
      }
      if (!is_whole_library(bytes))
        refuse(path, "is not a shared library, or is cut short. Rebuild the plugin");

      for (std::size_t at = bytes.find(NOES_PLUGIN_MARK); at != std::string::npos;
           at = bytes.find(NOES_PLUGIN_MARK, at + 1))
        if (const std::vector<std::string> fields = split(bytes.c_str() + at, '|');
            fields.size() == 6)
          return {fields[1], fields[2], fields[3], split(fields[4], ','), fields[5]};
      refuse(path, "is not a plugin of noes. Add NOES_PLUGIN to its source, and rebuild it");
    }

    void require_match(const std::string &path, const std::string &name, const int dim)
    {
      const Label label = read_label(path);
      const std::string advice = ". Rebuild the plugin against this installation of noes";
      if (label.version != NOES_PLUGIN_VERSION)
        refuse(path, "was built for noes " + quote(label.version) +
                         ", but this is version " NOES_PLUGIN_VERSION + advice);
      if (label.lanes != std::to_string(NOES_LANES))
        refuse(path, "was built for " + label.lanes + " vector lanes, but this program for " +
                         std::to_string(NOES_LANES) + advice);
      if (label.build_type != NOES_BUILD_TYPE)
        refuse(path, "was built for a " + label.build_type +
                         " build of noes, but this is a " NOES_BUILD_TYPE " build" + advice);
      if (fold_name(label.name) != fold_name(name))
        throw InputError("Equation/Name: the plugin '" + path + "' holds the law " +
                         quote(label.name) + ", not " + quote(name));
      if (std::count(label.dimensions.begin(), label.dimensions.end(), std::to_string(dim)) == 0)
        refuse(path, "was built for dimension " + join(label.dimensions, " and ") + ". Add " +
                         std::to_string(dim) + " to its NOES_PLUGIN line, and rebuild it");
    }
  } // namespace

  bool is_whole_library([[maybe_unused]] const std::string &bytes)
  {
#ifdef __ELF__
    Elf64_Ehdr header = {};
    if (bytes.size() < sizeof header)
      return false;
    std::memcpy(&header, bytes.data(), sizeof header);
    return std::memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_type == ET_DYN &&
           header.e_shoff + std::size_t{header.e_shnum} * header.e_shentsize <= bytes.size();
#else
    return true; // other loaders check that themselves
#endif
  }

  void *load_equation(const std::string &path, const std::string &name, const int dim)
  {
    require_match(path, name, dim);

    // With a bare file name, dlopen would search the system's folders.
    void *library = dlopen(std::filesystem::absolute(path).c_str(), RTLD_NOW | RTLD_LOCAL);
    void *symbol = library != nullptr ? dlsym(library, "noes_plugin_equation") : nullptr;
    if (symbol == nullptr)
      refuse(path, std::string("can't be loaded (") + dlerror() +
                       "). Rebuild the plugin against this installation of noes");
    return reinterpret_cast<void *(*)(int)>(symbol)(dim);
  }
} // namespace noes::internal
