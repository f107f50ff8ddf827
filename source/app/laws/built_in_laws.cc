#include <noes/app/detail/built_in_laws.h>
#include <noes/app/detail/entries.h>
#include <noes/app/detail/law_cache.h>
#include <noes/base/detail/library_folder.h>

#include <dlfcn.h>

#include <regex>

namespace noes::internal
{
  namespace
  {
    /// What a law needs for some value of an entry, and other runs need not pay for.
    struct Variant
    {
      std::string name;
      std::vector<std::string> laws;
      std::string entry;
      bool (*is_needed)(const std::string &value, const ParameterFile &file);
      std::string term = "", header = ""; ///< if it is the law composed with a term
    };

    bool is_set(const std::string &value, const ParameterFile & /*file*/)
    {
      return !value.empty();
    }

    bool is_not_zero(const std::string &value, const ParameterFile &file)
    try
    {
      const auto *const constants = file.find("Constants");
      return !value.empty() &&
             evaluate_constant(value,
                               parse_constants(constants != nullptr ? constants->value : "")) != 0.;
    }
    catch (const InputError &)
    {
      return std::regex_search(value, std::regex(R"(\bT\b)")); // or else it will be refused
    }

    bool has_coordinates(const std::string &value, const ParameterFile & /*file*/)
    {
      return std::regex_search(value, std::regex(R"(\b[xyz]\b)"));
    }

    /// Water may run dry whatever its entries say, so only that viscosity takes the plain law.
    bool is_not_published(const std::string &value, const ParameterFile & /*file*/)
    {
      return !is_same_choice(value, "published");
    }

    bool needs_roughness(const std::string &value, const ParameterFile &file)
    {
      const auto *const viscosity = file.find("Scheme/Viscosity");
      return has_coordinates(value, file) &&
             (viscosity == nullptr || is_not_published(trim(viscosity->value), file));
    }

    const std::vector<Variant> &variants()
    {
      static const std::vector<Variant> all = {
          {"viscosity",
           {"mhd"},
           "Equation/Dynamic viscosity",
           is_not_zero,
           "Viscosity",
           "viscosity.h"},
          {"gravity",
           {"euler", "mhd", "navier-stokes"},
           "Equation/Potential",
           is_set,
           "Gravity",
           "gravity.h"},
          {"in space", {"scalar"}, "Equation/Flux", has_coordinates},
          {"bottom", {"shallow water"}, "Scheme/Viscosity", is_not_published},
          {"roughness", {"shallow water"}, "Equation/Manning", needs_roughness}};
      return all;
    }

    bool applies(const Variant &variant, const std::string &name)
    {
      return std::count(variant.laws.begin(), variant.laws.end(), name.substr(0, name.find('/'))) >
             0;
    }

    const BuiltInLaw *find_among(const std::vector<BuiltInLaw> &laws, const std::string &name,
                                 const int dim)
    {
      const auto found =
          std::find_if(laws.begin(), laws.end(),
                       [&](const BuiltInLaw &law) { return law.name == name && law.dim == dim; });
      return found != laws.end() ? &*found : nullptr;
    }

    /// Those that come with noes, and then every other combination with terms.
    std::vector<BuiltInLaw> list_laws()
    {
      std::vector<BuiltInLaw> laws = {
#include <built_in/laws.inc>
      };
      for (const Variant &variant : variants())
        for (BuiltInLaw law : std::vector<BuiltInLaw>(laws))
          if (const std::string suffix = '/' + variant.name;
              !variant.term.empty() && applies(variant, law.name) &&
              law.name.find(suffix) == std::string::npos &&
              find_among(laws, law.name + suffix, law.dim) == nullptr)
          {
            law.name += suffix;
            law.target.clear();
            law.type = "Composed<" + law.type + ", " + variant.term + ">";
            law.headers.push_back(variant.header);
            laws.push_back(law);
          }
      return laws;
    }
  } // namespace

  const std::vector<BuiltInLaw> &built_in_laws()
  {
    static const std::vector<BuiltInLaw> laws = list_laws();
    return laws;
  }

  const BuiltInLaw *find_built_in(const std::string &name, const int dim)
  {
    return find_among(built_in_laws(), name, dim);
  }

  std::string variant_for(const ParameterFile &file, const std::string &law)
  {
    std::string name = law;
    for (const Variant &variant : variants())
      if (const auto *const statement = file.find(variant.entry);
          applies(variant, law) &&
          variant.is_needed(statement != nullptr ? trim(statement->value) : "", file))
        name += '/' + variant.name;
    return name;
  }

  std::string LawModule::description() const
  {
    return "the law " + quote(law.name) + " in " + std::to_string(law.dim) + "D" +
           (degree > 0 ? " at degree " + std::to_string(degree) : "");
  }

  std::string LawModule::target() const
  {
    if (law.target.empty() ||
        (degree > 0 && std::string(NOES_DEGREES).find(std::to_string(degree)) == std::string::npos))
      return "";
    return law.target + (degree > 0 ? "_k" + std::to_string(degree) : "_law");
  }

  std::filesystem::path LawModule::find() const
  {
    std::error_code ignored;
    if (std::filesystem::path own =
            library_folder() / ("lib" + (degree > 0 ? target() : law.target) + NOES_LIBRARY_SUFFIX);
        !target().empty() && std::filesystem::exists(own, ignored))
      return own;
    return find_in_cache(*this);
  }

  void *LawModule::load() const
  {
    const std::filesystem::path path = find();
    if (path.empty())
      throw InputError(std::string(degree > 0 ? "Scheme/Degree: " : "Equation/Name: ") +
                       description() +
                       " is not built yet. Build it on one rank, with: noes build CASE.prm");
    void *library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    void *symbol = library != nullptr ? dlsym(library, "noes_module") : nullptr;
    if (symbol == nullptr)
      throw InputError("Equation/Name: " + description() + " can't be loaded (" + dlerror() +
                       "). Remove that file, and run: noes build CASE.prm");
    return reinterpret_cast<void *(*)()>(symbol)();
  }
} // namespace noes::internal
