#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace noes
{
  /// Named numbers for use in expressions. `pi` is built in.
  using Constants = std::map<std::string, double>;

  /// Formulas typed by a user, one for each component, separated by `;`.
  ///
  /// Copies are independent. One object must not be evaluated by two threads at once.
  class Expression
  {
  public:
    /// Each component has a parser, of some kilobytes. The length is muparser's own limit.
    static constexpr std::size_t max_components = 1000, max_formula_length = 19999;

    /// An expression with no components.
    Expression();

    /// Throws an InputError that gives the cause. The caller adds where the text came from.
    Expression(const std::string &text, const std::vector<std::string> &variables,
               const Constants &constants = {});

    Expression(const Expression &other);
    Expression(Expression &&other) noexcept;
    Expression &operator=(Expression other) noexcept;
    ~Expression();

    const std::string &text() const;
    unsigned int n_components() const;
    bool uses(const std::string &variable) const;

    /// Writes every component. `arguments` follows the constructor's `variables`.
    /// A result may be NaN or infinite. Throws an InputError if it needs a value from outside a
    /// case's table or raster.
    void evaluate(const double *arguments, double *results) const;

    /// One component.
    double value(const double *arguments, unsigned int component = 0) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };

  /// The finite value of a formula with no variables, such as `2 * pi`, or an InputError.
  double evaluate_constant(const std::string &text, const Constants &constants = {});

  /// Throws an InputError if there is none of this name.
  double constant_named(const std::string &name, const Constants &constants);

  constexpr std::size_t max_constants = 10000;

  /// Reads `a = 1/6, b = 2 * a`. A definition may use those before it.
  Constants parse_constants(const std::string &text);
} // namespace noes
