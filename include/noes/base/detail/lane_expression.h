#pragma once

#include <noes/base/expression.h>
#include <noes/base/lanes.h>

#include <functional>
#include <optional>

namespace noes::internal
{
  /// One variable at a row of points. With a stride of zero, it is the same at all of them.
  struct Column
  {
    const Lanes *first;
    std::size_t stride;

    const Lanes &operator[](const std::size_t point) const { return first[point * stride]; }
  };

  /// An Expression at many points at once. It takes the same operations in the same order, where a
  /// FormulaGraph would simplify them. Only exp, log, sin, cos and powers may differ, by some ulps.
  class LaneExpression
  {
  public:
    /// The arguments must make a valid Expression. Nothing if that calls a table or a raster.
    static std::optional<LaneExpression> of(const std::string &text,
                                            const std::vector<std::string> &variables,
                                            const Constants &constants);

    /// Writes all components of one point after another. `arguments` follows the `variables`.
    /// One object must not be evaluated by two threads at once.
    void evaluate(const Column *arguments, std::size_t n_points, Lanes *results) const;

    /// Of a stack machine. Without an `operation`, it pushes a variable, or else its value.
    struct Step
    {
      using Operation = std::function<void(const Column *operands, std::size_t n, Lanes *result)>;

      Operation operation = {};
      unsigned int n_operands = 0;
      std::optional<std::size_t> variable = {};
      Lanes value = 0.;
    };

  private:
    Column run(const std::vector<Step> &steps, const Column *arguments, std::size_t first,
               std::size_t n) const;

    std::vector<std::vector<Step>> components;
    mutable std::vector<Column> stack;
    mutable std::vector<Lanes> registers;
  };
} // namespace noes::internal
