#pragma once

// Expressions as a graph of the operations that vector lanes have. Equal parts are one node.

#include <noes/base/expression.h>

#include <array>
#include <tuple>

namespace noes::internal
{
  enum class Operation
  {
    number,
    constant, ///< has a name, and may have another value in the next run
    variable,
    negative,
    inverse,
    sqrt,
    exp,
    log,
    sin,
    cos,
    abs,
    sum,
    difference,
    product,
    power, ///< whose exponent does not vary
    min,
    max,
    if_less
  };

  class FormulaGraph
  {
  public:
    /// A node's number. Its operands have lower ones.
    using Formula = unsigned int;
    using Formulas = std::vector<Formula>;
    using Names = std::map<std::string, Formula>;

    struct Node
    {
      Operation operation;
      Formulas operands = {};
      double value = 0.;      ///< of a number or a constant
      unsigned int place = 0; ///< of a variable among the arguments
      std::string name = "";  ///< of a constant
      bool varies = false;
    };

    /// Functions that add nodes throw an InputError beyond this many.
    std::size_t capacity = SIZE_MAX;

    Formula number(double value);
    Formula constant(const std::string &name, double value);
    Formula variable(unsigned int place);

    /// It simplifies as far as that saves work, which may change the last digit.
    Formula apply(Operation operation, Formulas operands);

    /// From muparser's bytecode, one for each component of `text`. Throws an InputError as
    /// Expression does, and for a function that has no vector form.
    Formulas read(const std::string &text, const Names &names, const Constants &constants);

    Formulas derivatives(const Formulas &formulas, Formula variable);

    /// These formulas and all their parts, each after its operands.
    Formulas parts_of(const Formulas &formulas) const;

    const Node &operator[](const Formula formula) const { return nodes.at(formula); }
    std::size_t size() const { return nodes.size(); }
    bool is(Formula formula, double number) const;

  private:
    Formula add(const Node &node);
    Formula simplified(Operation operation, const Formulas &operands);
    Formula power(Formula base, Formula exponent);
    Formula logarithm(Formula x);
    bool has_power_as_factor(Formula x) const;
    Formula derivative(Formula formula, const Formulas &slopes);

    std::vector<Node> nodes;
    std::map<std::tuple<Operation, Formulas, double, unsigned int, std::string>, Formula> known;
  };

  /// Evaluates some formulas of a graph, for doubles or for Lanes. It has its own copy of them.
  template <typename Number>
  class FormulaEvaluator
  {
  public:
    FormulaEvaluator(const FormulaGraph &graph, const FormulaGraph::Formulas &formulas);

    std::size_t size() const { return results.size(); }

    /// One object must not be evaluated by two threads at once.
    void operator()(const Number *arguments, Number *values) const;

  private:
    struct Step
    {
      Operation operation;
      unsigned int target;
      std::array<unsigned int, 4> operands; ///< or a variable's place
    };

    std::vector<Step> steps;
    std::vector<unsigned int> results;
    mutable std::vector<Number> registers;
  };
} // namespace noes::internal
