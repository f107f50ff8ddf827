// The C++ of a typed system.

#include <noes/base/detail/text.h>
#include <noes/laws/detail/typed_system.h>

#include <regex>
#include <set>

namespace noes::internal
{
  namespace
  {
    /// C++ names for the user's. Each ends in one _, and so is no keyword, and no name of ours. The
    /// macros that end so begin with _, or are long and begin with capitals.
    class Identifiers
    {
    public:
      const std::string &operator()(const std::string &name)
      {
        if (given.count(name) == 0)
        {
          std::string stem = std::regex_replace(name + '_', std::regex("[^A-Za-z0-9]+"), "_");
          constexpr std::size_t shortest_macro = 6;
          if (stem.size() >= shortest_macro && std::regex_search(stem, std::regex("^[^a-z]{2}")))
            stem = fold_name(stem);
          if (std::isalpha(static_cast<unsigned char>(stem[0])) == 0)
            stem.insert(0, "v");
          std::string identifier = stem;
          for (int number = 2; !taken.insert(identifier).second; ++number)
            identifier = stem + std::to_string(number) + '_';
          given[name] = identifier;
        }
        return given.at(name);
      }

    private:
      std::map<std::string, std::string> given;
      std::set<std::string> taken;
    };

    /// The statements that lead to some formulas. What has a name, is used twice or is long gets a
    /// line of its own.
    class FunctionBody
    {
      using Formula = FormulaGraph::Formula;
      using Formulas = FormulaGraph::Formulas;

    public:
      FunctionBody(const TypedSystem &system, Identifiers &identifiers, const Formulas &results)
          : system(system), graph(system.graph), identifiers(identifiers)
      {
        const Formulas parts = graph.parts_of(results);
        for (const Formula x : parts)
          for (const Formula operand : std::set(graph[x].operands.begin(), graph[x].operands.end()))
            ++n_uses[operand];
        for (const Formula x : results)
          ++n_uses[x];
        for (const Formula x : parts)
          add(x);
        n_operations = parts.size();
      }

      /// As a Number, even if it does not vary.
      std::string number(const Formula x) const
      {
        return graph[x].varies ? texts.at(x).code : "Number(" + texts.at(x).code + ")";
      }

      std::string statements;
      std::size_t n_operations;

    private:
      enum Binding
      {
        of_sum,
        of_product,
        of_sign,
        of_atom
      };

      struct Text
      {
        std::string code;
        Binding binding = of_atom;
        bool is_written_out = true; ///< or else a name stands for it
      };

      void add(const Formula x)
      {
        constexpr std::size_t longest = 50;
        const FormulaGraph::Node &node = graph[x];
        Text &text = texts[x] = text_of(node);
        const auto named = system.names.find(x);
        const bool has_name =
            named != system.names.end() && (node.varies || !node.operands.empty());
        if (!has_name && (node.operands.empty() || (n_uses[x] == 1 && text.code.size() <= longest)))
          return;
        const auto divisor = node.operation == Operation::inverse
                                 ? system.names.find(node.operands[0])
                                 : system.names.end();
        const std::string name = has_name ? identifiers(named->second)
                                 : divisor != system.names.end()
                                     ? identifiers("per " + divisor->second)
                                     : 't' + std::to_string(++n_temporaries);
        statements += std::string("      const ") + (node.varies ? "Number " : "double ") + name +
                      " = " + text.code + ";\n";
        text = {name, of_atom, false};
      }

      std::string operand(const Formula x, const Binding least) const
      {
        const Text &text = texts.at(x);
        return text.binding >= least ? text.code : '(' + text.code + ')';
      }

      Text product(const Formula a, const Formula b) const
      {
        if (a == b)
          return {"square(" + operand(a, of_sum) + ")"};
        for (const auto &[factor, divisor] : {std::pair(a, b), {b, a}})
          if (graph[divisor].operation == Operation::inverse && texts.at(divisor).is_written_out &&
              graph[divisor].varies == (graph[a].varies || graph[b].varies))
            return {operand(factor, of_product) + " / " +
                        operand(graph[divisor].operands[0], of_sign),
                    of_product};
        return {operand(a, of_product) + " * " + operand(b, of_sign), of_product};
      }

      Text text_of(const FormulaGraph::Node &node) const
      {
        static const std::map<Operation, std::string> functions = {
            {Operation::sqrt, "sqrt"}, {Operation::exp, "exp"},         {Operation::log, "log"},
            {Operation::sin, "sin"},   {Operation::cos, "cos"},         {Operation::abs, "abs"},
            {Operation::min, "min"},   {Operation::if_less, "if_less"}, {Operation::max, "max"}};
        const Formulas &x = node.operands;
        switch (node.operation)
        {
          case Operation::number:
          {
            const std::string digits = to_text(node.value);
            return {digits + (digits.find_first_of(".e") == std::string::npos ? "." : ""),
                    digits[0] == '-' ? of_sign : of_atom};
          }
          case Operation::constant:
            return {identifiers(node.name)};
          case Operation::variable:
            return {argument(node.place)};
          case Operation::negative:
            return {'-' + operand(x[0], of_atom), of_sign};
          case Operation::inverse:
            return {"1. / " + operand(x[0], of_sign), of_product};
          case Operation::sum:
          case Operation::difference:
            return {operand(x[0], of_sum) + (node.operation == Operation::sum ? " + " : " - ") +
                        operand(x[1], of_product),
                    of_sum};
          case Operation::product:
            return product(x[0], x[1]);
          case Operation::power:
            return {"pow(" + operand(x[0], of_sum) + ", " + operand(x[1], of_sum) + ")"};
          default:
            std::vector<std::string> arguments;
            for (const Formula y : x)
              arguments.push_back(node.varies ? number(y) : operand(y, of_sum));
            return {functions.at(node.operation) + '(' + join(arguments) + ')'};
        }
      }

      std::string argument(const unsigned int place) const
      {
        const unsigned int n = system.size(), first_primitive = n + system.dim;
        return place < n                 ? "u[" + std::to_string(place) + ']'
               : place < first_primitive ? "n[" + std::to_string(place - n) + ']'
                                         : "u[" + std::to_string(place - first_primitive) + ']';
      }

      const TypedSystem &system;
      const FormulaGraph &graph;
      Identifiers &identifiers;
      std::map<Formula, int> n_uses;
      std::map<Formula, Text> texts;
      int n_temporaries = 0;
    };

    class ClassWriter
    {
      using Formulas = FormulaGraph::Formulas;

    public:
      explicit ClassWriter(const TypedSystem &system) : system(system)
      {
        for (const auto &named : system.names)
          identifiers(named.second);
        code = "  class System : public Law<System, " + std::to_string(system.dim) + ", " + n +
               (system.momentum >= 0 ? ", " + std::to_string(system.momentum) : "") +
               ">\n  {\n  public:\n";
        add_description();
        add_constants();
        add_typed();
        add_derived();
        code +=
            (members.empty() ? "" : "\n  private:\n    double " + join(members) + ";\n") + "  };\n";
      }

      std::string code;

    private:
      void add_names(const std::string &function, const std::vector<std::string> &names)
      {
        code += "    static std::vector<std::string> " + function + "() { return {\"" +
                join(names, "\", \"") + "\"}; }\n";
      }

      void add_description()
      {
        add_names("conserved_names", system.conserved_names);
        if (!system.to_primitive.empty())
          add_names("primitive_names", system.primitive_names);
        if (!system.positive.empty())
          add_names("positive_names", system.positive_names);
        code += "    static constexpr bool keeps_names = true";
        code += system.pressure.empty() ? ", can_revolve = false" : "";
        code += system.mirror.empty() ? ";\n" : ", has_walls = true;\n";
        if (system.has_composite_waves)
          code += "    bool has_composite_waves() const { return true; }\n";
      }

      /// `n_rows` is 0 for a number, and 1 for an array.
      void add_function(const std::string &type, const std::string &name, const Formulas &results,
                        const std::size_t n_rows, const bool takes_normal = false)
      {
        // The kernels would hold dozens of copies of it, and gain nothing by that.
        constexpr std::size_t most_inlined = 150;
        if (results.empty())
          return;
        const FunctionBody body(system, identifiers, results);
        std::vector<std::string> rows;
        const std::size_t n_columns = results.size() / std::max<std::size_t>(n_rows, 1);
        for (std::size_t first = 0; first < results.size(); first += n_columns)
        {
          std::vector<std::string> row;
          for (std::size_t i = first; i < first + n_columns; ++i)
            row.push_back(body.number(results[i]));
          constexpr std::size_t widest = 80;
          const std::string list =
              join(row, join(row).size() > widest ? ",\n" + std::string(n_rows > 1 ? 16 : 14, ' ')
                                                  : ", ");
          rows.push_back(n_rows > 0 ? '{' + list + '}' : list);
        }
        const bool is_matrix = type.rfind("Flux", 0) == 0 || name == "entropy_hessian";
        const std::string value =
            is_matrix ? "{{" + join(rows, ",\n               ") + "}}" : rows[0];
        const auto parameter = [&](const std::string &x) {
          return std::regex_search(body.statements + value, std::regex("\\b" + x + "\\[")) ? x : "";
        };
        code += "\n    template <typename Number>\n    " +
                std::string(body.n_operations > most_inlined ? "__attribute__((noinline)) " : "") +
                type + ' ' + name + "(const State<Number> &" + parameter("u") +
                (takes_normal ? ", const Vector<Number> &" + parameter("n") : "") +
                ") const\n    {\n" + body.statements + "      return " + value + ";\n    }\n";
      }

      void add_typed()
      {
        Formulas flux;
        for (const Formulas &along : system.flux)
          flux.insert(flux.end(), along.begin(), along.end());
        add_function("Flux<Number>", "flux", flux, system.dim);
        add_function("Number", "entropy", {system.entropy}, 0);
        add_function("Vector<Number>", "entropy_flux", system.entropy_flux, 1);
        if (system.has_given_speed)
          add_function("Number", "wave_speed", {system.wave_speed}, 0, true);
        add_function("std::array<Number, " + std::to_string(system.positive.size()) + ">",
                     "positive_quantities", system.positive, 1);
        add_function("State<Number>", "to_primitive", system.to_primitive, 1);
        add_function("State<Number>", "to_conserved", system.to_conserved, 1);
        add_function("State<Number>", "scales", system.scales, 1);
        add_function("State<Number>", "reflect", system.mirror, 1, true);
        add_function("Number", "hoop_pressure", system.pressure, 0);
        if (system.momentum > 0 && system.positive.size() > 1)
          add_function("Number", "pressure",
                       system.pressure.empty() ? Formulas{system.positive.back()} : system.pressure,
                       0);
      }

      void add_derived()
      {
        if (!system.has_given_speed)
        {
          code += "\n    // Wolkowicz and Styan's bound, from the flux's Jacobian. It must change "
                  "with the flux.";
          add_function("Number", "wave_speed", {system.wave_speed}, 0, true);
        }
        code += "\n    // The functions from here on follow from the entropy. If you change that, "
                "remove them:\n    // noes then differentiates it itself.\n";
        add_function("State<Number>", "entropy_variables", system.entropy_variables, 1);
        add_function("std::array<State<Number>, " + n + ">", "entropy_hessian",
                     system.entropy_hessian, system.size());
        code += R"(
    template <typename Number>
    Flux<Number> apply_inverse_hessian(const State<Number> &u, const Flux<Number> &w) const
    {
      return solve_with_hessian(entropy_hessian(u), w);
    }
)";
        if (system.scales.empty())
          code += R"(
    template <typename Number>
    State<Number> scales(const State<Number> &u) const
    {
      return scales_from_hessian(entropy_hessian(u), u);
    }
)";
      }

      void add_constants()
      {
        std::string assignments;
        for (FormulaGraph::Formula x = 0; x < system.graph.size(); ++x)
          if (const FormulaGraph::Node &node = system.graph[x];
              node.operation == Operation::constant)
          {
            members.push_back(identifiers(node.name) + " = 0.");
            assignments += "      " + identifiers(node.name) + " = constant_named(\"" + node.name +
                           "\", constants);\n";
          }
        if (!members.empty())
          code += "\n    void read_constants(const Constants &constants)\n    {\n" + assignments +
                  "    }\n";
      }

      const TypedSystem &system;
      const std::string n = std::to_string(system.size());
      Identifiers identifiers;
      std::vector<std::string> members;
    };
  } // namespace

  std::string code_of(const TypedSystem &system)
  {
    return "#include <noes/laws/from_derivatives.h>\n\nnamespace\n{\n  using namespace noes;\n\n" +
           ClassWriter(system).code + "} // namespace\n";
  }
} // namespace noes::internal
