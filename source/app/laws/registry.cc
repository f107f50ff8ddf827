#include <noes/app/registry.h>

#include <noes/app/detail/built_in_laws.h>
#include <noes/app/detail/entries.h>
#include <noes/app/detail/plugin_label.h>
#include <noes/app/detail/typed_equation.h>
#include <noes/app/problem.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

namespace noes
{
  namespace
  {
    template <int dim>
    constexpr bool is_compiled =
        std::array<int, 3>{NOES_WITH_1D, NOES_WITH_2D, NOES_WITH_3D}[dim - 1] == 1;

    template <int dim>
    std::map<std::string, EquationFactory<dim>> &registered()
    {
      static std::map<std::string, EquationFactory<dim>> factories;
      return factories;
    }

    /// A registered law hides the built-in one of its name, and that one's variants.
    template <int dim>
    const internal::BuiltInLaw *visible_built_in(const std::string &name)
    {
      const bool is_hidden =
          registered<dim>().count(name) + registered<dim>().count(name.substr(0, name.find('/'))) >
          0;
      return is_hidden ? nullptr : internal::find_built_in(name, dim);
    }

    template <int dim>
    bool is_typed(const std::string &name)
    {
      return is_compiled<dim> && name == internal::name_of_typed_law &&
             registered<dim>().count(name) == 0;
    }

    template <int dim>
    bool is_known(const std::string &name)
    {
      return registered<dim>().count(name) > 0 || is_typed<dim>(name) ||
             visible_built_in<dim>(name) != nullptr;
    }

    template <int dim>
    [[noreturn]] void refuse_name(const std::string &name)
    {
      const std::string space = std::to_string(dim) + "D";
      if (!is_compiled<dim>)
        throw InputError("Dimension: this build of noes has no laws in " + space +
                         ". Rebuild it with " + std::to_string(dim) + " in NOES_DIMENSIONS");

      const std::vector<std::string> names = equation_names<dim>();
      const std::string folded = internal::fold_name(name);
      if (is_known<1>(folded) || is_known<2>(folded) || is_known<3>(folded))
        throw InputError("Equation/Name: the law " + internal::quote(name) + " does not exist in " +
                         space);
      throw InputError("Equation/Name: there is no law " + internal::quote(name) +
                       ". Did you mean " + internal::quote(internal::nearest_name(name, names)) +
                       "? The laws are " + internal::join(names) +
                       "; any other needs Equation/Plugin");
    }

    template <int dim>
    std::vector<internal::LawModule> modules_in(const ParameterFile &file)
    {
      const std::string name = internal::matched_law<dim>(file, true);
      const internal::BuiltInLaw *const law = visible_built_in<dim>(name);
      if (law == nullptr && !is_typed<dim>(name))
        return {};
      const auto degree = static_cast<unsigned int>(internal::read_number(file, "Scheme/Degree"));
      if (law == nullptr)
        return {{internal::typed_law_of(file), degree}};
      return {{*law}, {*law, degree}};
    }
  } // namespace

  template <int dim>
  void register_equation(const std::string &name, const EquationFactory<dim> &factory)
  {
    registered<dim>()[internal::fold_name(name)] = factory;
  }

  template <int dim>
  std::vector<std::string> equation_names()
  {
    std::set<std::string> names;
    for (const auto &entry : registered<dim>())
      if (entry.first.find('/') == std::string::npos ||
          internal::find_built_in(entry.first, dim) == nullptr)
        names.insert(entry.first);
    for (const internal::BuiltInLaw &law : internal::built_in_laws())
      if (law.dim == dim && law.name.find('/') == std::string::npos)
        names.insert(law.name);
    if (is_compiled<dim>)
      names.insert(internal::name_of_typed_law);
    return {names.begin(), names.end()};
  }

  template <int dim>
  std::string variant_name(const std::string &name)
  {
    const std::string start = internal::fold_name(name) + '/';
    for (const internal::BuiltInLaw &law : internal::built_in_laws())
      if (law.name.rfind(start, 0) == 0 && !law.target.empty() && is_known<dim>(law.name))
        return law.name;
    return name;
  }

  template <int dim>
  std::string internal::matched_law(const ParameterFile &file, const bool with_variant)
  {
    std::string law = for_entry("Equation/Name", [&]
                                { return match_choice(law_name(file), equation_names<dim>()); });
    const std::string variant = with_variant ? variant_for(file, law) : law;
    return is_known<dim>(variant) ? variant : law;
  }

  std::vector<internal::LawModule> internal::modules_of(const ParameterFile &file)
  {
    if (const auto *const plugin = file.find("Equation/Plugin");
        plugin != nullptr && !path_in(*plugin).empty())
      return {};
    const int dim = read_dimension(file);
    return dim == 1 ? modules_in<1>(file) : dim == 2 ? modules_in<2>(file) : modules_in<3>(file);
  }

  template <int dim>
  std::unique_ptr<Equation<dim>> make_equation(const std::string &name, const std::string &plugin)
  {
    if (!plugin.empty())
      return std::unique_ptr<Equation<dim>>(
          static_cast<Equation<dim> *>(internal::load_equation(plugin, name, dim)));

    if (const auto entry = registered<dim>().find(internal::fold_name(name));
        entry != registered<dim>().end())
      return entry->second();
    if (is_typed<dim>(internal::fold_name(name)))
      return internal::make_typed_equation<dim>();
    const internal::BuiltInLaw *const law = visible_built_in<dim>(internal::fold_name(name));
    if (law == nullptr)
      refuse_name<dim>(name);
    return std::unique_ptr<Equation<dim>>(
        static_cast<Equation<dim> *>(internal::LawModule{*law}.load()));
  }

// NOLINTBEGIN(bugprone-macro-parentheses): it takes the >> of a template for a shift
#define NOES_INSTANTIATE(dim)                                                                      \
  template void register_equation<dim>(const std::string &, const EquationFactory<dim> &);         \
  template std::string variant_name<dim>(const std::string &);                                     \
  template std::vector<std::string> equation_names<dim>();                                         \
  template std::string internal::matched_law<dim>(const ParameterFile &, bool);                    \
  template std::unique_ptr<Equation<dim>> make_equation<dim>(const std::string &,                  \
                                                             const std::string &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
  // NOLINTEND(bugprone-macro-parentheses)
} // namespace noes
