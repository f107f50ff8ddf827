#pragma once

#include <noes/app/detail/entries.h>
#include <noes/app/problem.h>
#include <noes/base/detail/lane_expression.h>
#include <noes/base/detail/text.h>
#include <noes/scheme/detail/lane_function.h>

#include <cmath>

namespace noes::internal
{
  inline std::vector<std::string> axes(const int dim)
  {
    std::vector<std::string> names = {"x", "y", "z"};
    names.resize(dim);
    return names;
  }

  /// An entry's expression in x, y, z, t and `more` variables, whose results must be finite.
  /// It may use the given fields of a prepared `equation`, unless a constant has their name.
  template <int dim>
  class TypedField
  {
  public:
    TypedField(const Entries &entries, const Equation<dim> &equation, const std::string &path,
               const std::vector<std::string> &components,
               const std::vector<std::string> &more = {})
        : path(path), components(components), n_more(more.size())
    {
      variables.emplace_back("t");
      variables.insert(variables.end(), more.begin(), more.end());
      std::vector<std::string> field_names = equation.field_variables();
      for (std::string &name : field_names)
        name += entries.constants().count(name) > 0 ? "_field" : "";
      variables.insert(variables.end(), field_names.begin(), field_names.end());
      arguments.resize(variables.size());
      expression = for_entry(
          path, [&] { return Expression(entries.text(path), variables, entries.constants()); });
      if (std::any_of(field_names.begin(), field_names.end(),
                      [&](auto &name) { return uses(name); }))
        fields = equation.fields();
      if (expression.n_components() == 0)
        throw InputError(path + ": it is not set, and must give " + join(components, "; ") + ".");
      if (const unsigned int n = expression.n_components(); n != components.size())
        throw InputError(path + ": it has " + std::to_string(n) +
                         (n == 1 ? " component" : " components") + ", and needs " +
                         std::to_string(components.size()) + ": " + join(components, "; ") + ".");
    }

    bool uses(const std::string &variable) const { return expression.uses(variable); }
    bool depends_on_time() const { return uses("t"); }
    bool depends_on_place() const
    {
      const std::vector<std::string> names = axes(dim);
      return fields || std::any_of(names.begin(), names.end(), [&](auto &x) { return uses(x); });
    }

    void operator()(const dealii::Point<dim> &point, const double time, double *results) const
    {
      for (int d = 0; d < dim; ++d)
        arguments[d] = point[d];
      arguments[dim] = time;
      if (fields)
        fields(point, &arguments[dim + 1 + n_more]);
      expression.evaluate(arguments.data(), results);
      for (std::size_t m = 0; m < components.size(); ++m)
        if (!std::isfinite(results[m]))
          throw InputError(path + ": " + components[m] + " is " +
                           (std::isnan(results[m]) ? "NaN" : "infinite") + " at " +
                           describe_place(point, time) + ".");
    }

    void operator()(const dealii::Point<dim> &point, const double time, const double *more,
                    double *results) const
    {
      AssertIndexRange(dim + n_more, arguments.size());
      std::copy_n(more, n_more, arguments.begin() + dim + 1);
      (*this)(point, time, results);
    }

    /// As a function of a point, which has a form for lanes unless it needs fields or data.
    template <typename Function>
    Function as(const Constants &constants) const
    {
      const auto on_lanes = LaneExpression::of(expression.text(), variables, constants);
      if (!on_lanes || fields)
        return *this;
      return with_lanes<dim, Function>(
          *this,
          [expression = *on_lanes, n_more = n_more,
           columns = std::vector<Column>(arguments.size())](const LanePoints<dim> &points,
                                                            Lanes *const results) mutable
          {
            const Lanes time = points.time;
            for (int d = 0; d < dim; ++d)
              columns[d] = {&points.x[0][d], dim};
            columns[dim] = {&time, 0};
            for (std::size_t m = 0; m < n_more; ++m)
              columns[dim + 1 + m] = {points.primitive + m, points.stride};
            expression.evaluate(columns.data(), points.size, results);
          });
    }

    /// For an expression with one component, as a condition.
    template <typename... More>
    bool holds(const dealii::Point<dim> &point, const double time, const More... more) const
    {
      AssertDimension(components.size(), 1);
      double result = 0.;
      (*this)(point, time, more..., &result);
      return result != 0.;
    }

  private:
    std::string path;
    std::vector<std::string> components;
    std::size_t n_more;
    Expression expression;
    std::vector<std::string> variables = axes(dim);
    FieldFunction<dim> fields;
    mutable std::vector<double> arguments;
  };
} // namespace noes::internal
