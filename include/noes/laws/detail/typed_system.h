#pragma once

// A system of conservation laws, from expressions.

#include <noes/base/detail/formula_graph.h>
#include <noes/laws/law_report.h>
#include <noes/laws/physics.h>

#include <memory>
#include <optional>

namespace noes::internal
{
  /// The entries of the Equation section, as typed.
  struct SystemText
  {
    std::string variables, definitions;
    std::array<std::string, 3> flux;
    std::string entropy, entropy_flux, positive, momentum, scales, wave_speed;
    std::string primitive_variables, from_primitive, mirror, pressure;
    bool has_composite_waves = false;

    void add_parameters(dealii::ParameterHandler &prm);
  };

  /// The formulas' arguments are a state, a unit normal, and then the primitive variables.
  struct TypedSystem
  {
    using Formula = FormulaGraph::Formula;
    using Formulas = FormulaGraph::Formulas;

    /// These keep the compiler's time to some minutes.
    static constexpr std::size_t max_variables = 12, max_definitions = 100, max_operations = 1000,
                                 max_operations_with_derivatives = 10000;

    /// Throws an InputError that names the entry.
    TypedSystem(const SystemText &text, int dim, const Constants &constants);

    unsigned int size() const { return conserved_names.size(); }

    int dim;
    std::vector<std::string> conserved_names, primitive_names, positive_names;
    int momentum = -1;
    bool has_composite_waves, has_given_speed;

    FormulaGraph graph;
    std::map<Formula, std::string> names; ///< of the arguments and the definitions
    Formulas state, normal, primitive;

    std::vector<Formulas> flux;
    Formula entropy = 0, wave_speed = 0;
    Formulas entropy_flux, positive;

    /// Empty where the text has none.
    Formulas scales, to_primitive, to_conserved, mirror, pressure;

    /// Matrices go row by row. The flux's is that along the normal.
    Formulas entropy_variables, entropy_hessian, flux_jacobian, entropy_flux_gradient;
  };

  /// It needs no compiler.
  std::unique_ptr<Physics> physics_of(const TypedSystem &system);

  /// The law checker. Each property begins with the entry that it is about.
  LawReport check_system(const TypedSystem &system, const std::vector<std::vector<double>> &states);

  /// The C++ of a class System. Of what the user has typed, only names reach it, and no value of a
  /// constant does.
  std::string code_of(const TypedSystem &system);

  /// The names in a list with commas. Throws an InputError unless each can stand for a variable, in
  /// expressions and in the output, beside those that are `taken`.
  std::vector<std::string> read_new_names(const std::string &list, std::vector<std::string> taken,
                                          const Constants &constants);
} // namespace noes::internal
