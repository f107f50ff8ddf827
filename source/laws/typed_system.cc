#include <noes/base/detail/data_function.h>
#include <noes/base/detail/entry_values.h>
#include <noes/laws/detail/typed_system.h>

#include <deal.II/base/parameter_handler.h>

#include <regex>

namespace noes::internal
{
  namespace
  {
    constexpr std::size_t max_name_length = 40;

    std::string counted(const std::size_t count, const std::string &thing)
    {
      return std::to_string(count) + ' ' + thing + (count == 1 ? "" : "s");
    }

    /// Commas separate them as well as semicolons.
    std::vector<std::string> items_of(const std::string &list)
    {
      std::vector<std::string> items;
      for (const std::string &part : split(list, ';'))
        for (const std::string &item : split(part, ','))
          if (!item.empty())
            items.push_back(item);
      return items;
    }

    class SystemReader
    {
      using Formula = FormulaGraph::Formula;
      using Formulas = FormulaGraph::Formulas;
      using Names = FormulaGraph::Names;

    public:
      SystemReader(const SystemText &text, const Constants &constants, TypedSystem &system)
          : text(text), constants(constants), system(system), graph(system.graph), dim(system.dim)
      {
        graph.capacity = TypedSystem::max_operations;
        for_entry("Equation/Variables", [&] { read_variables(); });
        for_entry("Equation/Definitions", [&] { read_definitions(); });
        name_normal();
        read_law();
        for_entry("Equation/Momentum", [&] { read_momentum(); });
        read_positive();
        read_primitive();
        system.scales = read_optional("Scales", text.scales, known, system.conserved_names);
        system.mirror = read_optional("Mirror", text.mirror, with_normal, system.conserved_names);
        system.pressure = read_optional("Pressure", text.pressure, known, {"the pressure"});
        if (!system.pressure.empty() && system.momentum < 0)
          throw InputError("Equation/Pressure: it needs Equation/Momentum.");
        if (system.has_given_speed)
          read_wave_speed();

        graph.capacity = TypedSystem::max_operations_with_derivatives;
        for_entry("Equation/Entropy: with the derivatives of it and of the fluxes",
                  [&] { differentiate(); });
      }

    private:
      /// One for each of the `components`.
      Formulas read(const std::string &entry, const std::string &formulas, const Names &names,
                    const std::vector<std::string> &components)
      {
        return for_entry("Equation/" + entry,
                         [&]
                         {
                           std::vector<std::string> parts = split(formulas, ';');
                           if (parts.size() > 1 && parts.back().empty())
                             parts.pop_back();
                           if (parts.size() != components.size())
                             throw InputError("it has " + counted(parts.size(), "component") +
                                              ", and needs " + std::to_string(components.size()) +
                                              ": " + join(components, "; ") + ".");
                           return graph.read(formulas, names, constants);
                         });
      }

      Formulas read_optional(const std::string &entry, const std::string &formulas,
                             const Names &names, const std::vector<std::string> &components)
      {
        return trim(formulas).empty() ? Formulas() : read(entry, formulas, names, components);
      }

      std::vector<std::string> directions() const
      {
        std::vector<std::string> names = {"along x", "along y", "along z"};
        names.resize(dim);
        return names;
      }

      void read_variables()
      {
        if (const std::size_t n = items_of(text.variables).size();
            n == 0 || n > TypedSystem::max_variables)
          throw InputError("it names " + counted(n, "variable") + ". A system has from 1 to " +
                           std::to_string(TypedSystem::max_variables) + ".");
        system.conserved_names = read_new_names(text.variables, {}, constants);
        for (const std::string &name : system.conserved_names)
          system.state.push_back(define(name, graph.variable(system.state.size())));
      }

      Formula define(const std::string &name, const Formula formula)
      {
        system.names.emplace(formula, name);
        return known[name] = formula;
      }

      void read_definitions()
      {
        const std::vector<std::string> definitions = items_of(text.definitions);
        if (definitions.size() > TypedSystem::max_definitions)
          throw InputError("the limit is " + counted(TypedSystem::max_definitions, "definition") +
                           ".");
        std::vector<std::string> taken = system.conserved_names;
        for (const std::string &definition : definitions)
        {
          const std::size_t equals = definition.find('=');
          const std::string name = trim(definition.substr(0, equals));
          const std::string formula =
              equals < definition.size() ? definition.substr(equals + 1) : "";
          if (name.empty() || trim(formula).empty())
            throw InputError(quote(definition) + " is not of the form 'name = expression'.");
          taken.push_back(read_new_names(name, taken, constants).at(0));
          define(name, graph.read(formula, known, constants).at(0));
        }
      }

      void name_normal()
      {
        with_normal = known;
        for (int d = 0; d < dim; ++d)
        {
          const std::string name = {'n', "xyz"[d]};
          system.normal.push_back(graph.variable(system.size() + d));
          if (constants.count(name) == 0)
            with_normal.emplace(name, system.normal[d]);
        }
      }

      void read_law()
      {
        for (int d = 0; d < 3; ++d)
          if (const std::string entry = std::string("Flux ") + "xyz"[d]; d < dim)
            system.flux.push_back(read(entry, text.flux[d], known, system.conserved_names));
          else if (!trim(text.flux[d]).empty())
            throw InputError("Equation/" + entry + ": it is set, but Dimension is " +
                             std::to_string(dim) + ".");
        system.entropy = read("Entropy", text.entropy, known, {"a convex function"})[0];
        system.entropy_flux = read("Entropy flux", text.entropy_flux, known, directions());
      }

      void read_momentum()
      {
        const std::vector<std::string> names = items_of(text.momentum),
                                       &all = system.conserved_names;
        if (names.empty())
          return;
        const auto first = std::search(all.begin(), all.end(), names.begin(), names.end());
        if (static_cast<int>(names.size()) != dim || first == all.end())
          throw InputError("it must name " + counted(dim, "variable") + ", for the directions in " +
                           "order, and side by side in Variables: " + join(all) + ".");
        system.momentum = static_cast<int>(first - all.begin());
      }

      /// Variables go first, for a pressure is concave only where the density is positive.
      void read_positive()
      {
        const std::vector<std::string> items = items_of(text.positive);
        if (items.size() > 2 * TypedSystem::max_variables)
          throw InputError("Equation/Positive: the limit is " +
                           counted(2 * TypedSystem::max_variables, "expression") + ".");
        const Formulas given = read_optional("Positive", join(items, ";"), known, items);
        for (const bool of_variables : {true, false})
          for (std::size_t i = 0; i < given.size(); ++i)
            if ((graph[given[i]].operation == Operation::variable) == of_variables)
            {
              system.positive.push_back(given[i]);
              const auto name = system.names.find(given[i]);
              system.positive_names.push_back(name != system.names.end()
                                                  ? name->second
                                                  : "expression " + std::to_string(i + 1) +
                                                        " of Equation/Positive");
            }
      }

      void read_primitive()
      {
        const std::string entry = "Equation/Primitive variables";
        system.primitive_names = system.conserved_names;
        if (trim(text.primitive_variables + text.from_primitive).empty())
          return;
        if (items_of(text.primitive_variables).size() != system.size())
          throw InputError(entry + ": it needs " + counted(system.size(), "name") +
                           ", as Variables has.");
        system.primitive_names = for_entry(
            entry, [&] { return read_new_names(text.primitive_variables, {}, constants); });

        Names names;
        std::copy_if(known.begin(), known.end(), std::inserter(names, names.end()),
                     [&](const auto &named) { return !graph[named.second].varies; });
        for (const std::string &name : system.primitive_names)
        {
          if (known.count(name) == 0)
            throw InputError(entry + ": " + quote(name) +
                             " is neither among the Variables nor among the Definitions.");
          system.to_primitive.push_back(known.at(name));
          names[name] = graph.variable(system.size() + dim + system.primitive.size());
          system.primitive.push_back(names[name]);
          system.names.emplace(names[name], name);
        }
        system.to_conserved =
            read("From primitive", text.from_primitive, names, system.conserved_names);
      }

      /// Bounds along the axes add up to one along any normal, for the entropy makes f' symmetric.
      void read_wave_speed()
      {
        if (dim == 1 || text.wave_speed.find(';') == std::string::npos)
        {
          system.wave_speed = read("Wave speed", text.wave_speed, with_normal, {"a bound"})[0];
          return;
        }
        Formulas shares;
        for (const Formula component : system.normal)
          shares.push_back(graph.apply(Operation::abs, {component}));
        system.wave_speed = dot(shares, read("Wave speed", text.wave_speed, known, directions()));
      }

      Formula dot(const Formulas &a, const Formulas &b)
      {
        Formula sum = graph.number(0.);
        for (std::size_t i = 0; i < a.size(); ++i)
          sum = graph.apply(Operation::sum, {sum, graph.apply(Operation::product, {a[i], b[i]})});
        return sum;
      }

      Formulas jacobian(const Formulas &rows)
      {
        const std::size_t n = system.size();
        Formulas matrix(rows.size() * n);
        for (std::size_t j = 0; j < n; ++j)
        {
          const Formulas column = graph.derivatives(rows, system.state[j]);
          for (std::size_t i = 0; i < rows.size(); ++i)
            matrix[i * n + j] = column[i];
        }
        return matrix;
      }

      void differentiate()
      {
        const std::size_t n = system.size();
        system.entropy_variables = jacobian({system.entropy});
        Formulas &hessian = system.entropy_hessian = jacobian(system.entropy_variables);
        Formulas normal_flux;
        for (std::size_t i = 0; i < n; ++i)
        {
          for (std::size_t j = 0; j < i; ++j)
            hessian[j * n + i] = hessian[i * n + j];
          Formulas row;
          for (const Formulas &along : system.flux)
            row.push_back(along[i]);
          normal_flux.push_back(dot(row, system.normal));
        }
        system.flux_jacobian = jacobian(normal_flux);
        system.entropy_flux_gradient = jacobian({dot(system.entropy_flux, system.normal)});
        if (!system.has_given_speed)
          system.wave_speed = bound_on_eigenvalues(system.flux_jacobian);
      }

      /// Wolkowicz and Styan's |m| + sqrt((n - 1) / n tr (J - m)^2), with m = tr J / n.
      Formula bound_on_eigenvalues(Formulas matrix)
      {
        const std::size_t n = system.size();
        const double share = 1. / static_cast<double>(n);
        Formula trace = graph.number(0.);
        for (std::size_t i = 0; i < n; ++i)
          trace = graph.apply(Operation::sum, {trace, matrix[i * (n + 1)]});
        const Formula mean = dot({graph.number(share)}, {trace});
        for (std::size_t i = 0; i < n; ++i)
          matrix[i * (n + 1)] = graph.apply(Operation::difference, {matrix[i * (n + 1)], mean});
        Formulas transposed;
        for (std::size_t i = 0; i < n * n; ++i)
          transposed.push_back(matrix[i % n * n + i / n]);
        const Formula squared = dot({graph.number(1. - share)}, {dot(matrix, transposed)});
        const Formula radius =
            graph.apply(Operation::sqrt, {graph.apply(Operation::abs, {squared})});
        return graph.apply(Operation::sum, {graph.apply(Operation::abs, {mean}), radius});
      }

      const SystemText &text;
      const Constants &constants;
      TypedSystem &system;
      FormulaGraph &graph;
      int dim;
      Names known, with_normal;
    };
  } // namespace

  void SystemText::add_parameters(dealii::ParameterHandler &prm)
  {
    prm.add_parameter("Variables", variables,
                      "The names of the conserved variables, as in rho, m.");
    prm.add_parameter("Definitions", definitions,
                      "Names for the entries below, as in u = m/rho, p = c^2*rho. Each may use "
                      "those before it.");
    for (int d = 0; d < 3; ++d)
      prm.add_parameter(std::string("Flux ") + "xyz"[d], flux[d],
                        d == 0 ? "That of each variable, separated by semicolons."
                               : "Likewise, in " + std::string(d == 1 ? "2D and " : "") + "3D.");
    prm.add_parameter("Entropy", entropy, "A strictly convex function of the variables.");
    prm.add_parameter("Entropy flux", entropy_flux,
                      "One for each direction, separated by semicolons.");
    prm.add_parameter("Positive", positive,
                      "Concave expressions that the limiter keeps above 0, separated by "
                      "semicolons. A pressure goes last.");
    prm.add_parameter("Momentum", momentum,
                      "The variables that form a vector, which a wall mirrors. May be empty.");
    prm.add_parameter("Scales", scales,
                      "A typical size of each variable, for data that starts at 0. If empty, they "
                      "follow from the entropy.");
    prm.add_parameter(
        "Wave speed", wave_speed,
        "A bound on the eigenvalues along the unit vector nx, ny, nz; or one for each "
        "direction. If empty, noes finds one.");
    prm.add_parameter("Primitive variables", primitive_variables,
                      "Variables or Definitions, as many as there are Variables, for the data and "
                      "the output to use.");
    prm.add_parameter("From primitive", from_primitive,
                      "With those: each conserved variable in the primitive ones.");
    prm.add_parameter("Mirror", mirror,
                      "The state behind a wall with the normal nx, ny, nz, if that is not the "
                      "state with its Momentum mirrored.");
    prm.add_parameter(
        "Pressure", pressure,
        "The flux of the Momentum across its own direction. A Mesh/Symmetry needs it.");
    prm.add_parameter("Composite waves", has_composite_waves,
                      "Whether the speed of a wave can both rise and fall along it, as with an "
                      "inflection in a flux. Jumps are then damped harder.");
  }

  TypedSystem::TypedSystem(const SystemText &text, const int dim, const Constants &constants)
      : dim(dim), has_composite_waves(text.has_composite_waves),
        has_given_speed(!trim(text.wave_speed).empty())
  {
    const SystemReader reader(text, constants, *this);
  }

  std::vector<std::string> read_new_names(const std::string &list, std::vector<std::string> taken,
                                          const Constants &constants)
  {
    static const std::vector<std::string> reserved = {"x",
                                                      "y",
                                                      "z",
                                                      "t",
                                                      "velocity",
                                                      "vorticity",
                                                      "jump_viscosity",
                                                      "schlieren",
                                                      "entropy_viscosity",
                                                      "cell",
                                                      "weight",
                                                      "step",
                                                      "time"};
    std::vector<std::string> names = items_of(list);
    for (const std::string &name : names)
    {
      if (name.size() > max_name_length ||
          !std::regex_match(name, std::regex("[A-Za-z_][A-Za-z0-9_]*")))
        throw InputError(quote(name) + " is no name. A name has up to " +
                         std::to_string(max_name_length) +
                         " letters, digits and _, and commas separate names.");
      if (std::count(taken.begin(), taken.end(), name) > 0)
        throw InputError(quote(name) + " is the name of another variable.");
      if (constants.count(name) + constants.count(function_key(name)) > 0)
        throw InputError(quote(name) + " is the name of a constant, or of a Data section.");
      if (!can_name_function(name) || std::count(reserved.begin(), reserved.end(), name) > 0)
        throw InputError(quote(name) + " has a meaning already, in expressions or in the output.");
      taken.push_back(name);
    }
    return names;
  }
} // namespace noes::internal
