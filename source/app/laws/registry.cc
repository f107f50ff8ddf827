#include <noes/app/registry.h>

#include <noes/app/detail/built_in_laws.h>
#include <noes/app/detail/plugin_label.h>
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
    std::map<std::string, EquationFactory<dim>> &factories()
    {
      static std::map<std::string, EquationFactory<dim>> table = []
      {
        std::map<std::string, EquationFactory<dim>> built_in;
        for (const internal::BuiltInLaw &law : internal::built_in_laws())
          if (law.dim == dim)
            built_in[law.name] = [&law] {
              return std::unique_ptr<Equation<dim>>(
                  static_cast<Equation<dim> *>(law.new_equation()));
            };
        return built_in;
      }();
      return table;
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
      if (factories<1>().count(folded) + factories<2>().count(folded) +
              factories<3>().count(folded) >
          0)
        throw InputError("Equation/Name: the law " + internal::quote(name) + " does not exist in " +
                         space);
      throw InputError("Equation/Name: there is no law " + internal::quote(name) +
                       ". Did you mean " + internal::quote(internal::nearest_name(name, names)) +
                       "? The laws are " + internal::join(names) +
                       "; any other needs Equation/Plugin");
    }
  } // namespace

  template <int dim>
  void register_equation(const std::string &name, const EquationFactory<dim> &factory)
  {
    factories<dim>().erase(variant_name<dim>(name));
    factories<dim>()[internal::fold_name(name)] = factory;
  }

  template <int dim>
  std::vector<std::string> equation_names()
  {
    std::vector<std::string> names;
    for (const auto &entry : factories<dim>())
      if (variant_name<dim>(entry.first.substr(0, entry.first.find('/'))) != entry.first ||
          entry.first.find('/') == std::string::npos)
        names.push_back(entry.first);
    return names;
  }

  template <int dim>
  std::string variant_name(const std::string &name)
  {
    const std::string start = internal::fold_name(name) + '/';
    for (const internal::BuiltInLaw &law : internal::built_in_laws())
      if (law.name.rfind(start, 0) == 0 && factories<dim>().count(law.name) > 0)
        return law.name;
    return name;
  }

  template <int dim>
  std::unique_ptr<Equation<dim>> make_equation(const std::string &name, const std::string &plugin)
  {
    if (!plugin.empty())
      return std::unique_ptr<Equation<dim>>(
          static_cast<Equation<dim> *>(internal::load_equation(plugin, name, dim)));

    const auto entry = factories<dim>().find(internal::fold_name(name));
    if (entry == factories<dim>().end())
      refuse_name<dim>(name);
    return entry->second();
  }

  template void register_equation<1>(const std::string &, const EquationFactory<1> &);
  template void register_equation<2>(const std::string &, const EquationFactory<2> &);
  template void register_equation<3>(const std::string &, const EquationFactory<3> &);
  template std::string variant_name<1>(const std::string &);
  template std::string variant_name<2>(const std::string &);
  template std::string variant_name<3>(const std::string &);
  template std::vector<std::string> equation_names<1>();
  template std::vector<std::string> equation_names<2>();
  template std::vector<std::string> equation_names<3>();
  template std::unique_ptr<Equation<1>> make_equation<1>(const std::string &, const std::string &);
  template std::unique_ptr<Equation<2>> make_equation<2>(const std::string &, const std::string &);
  template std::unique_ptr<Equation<3>> make_equation<3>(const std::string &, const std::string &);
} // namespace noes
