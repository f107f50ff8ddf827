#pragma once

#include <noes/app/entries.h>
#include <noes/app/problem.h>
#include <noes/base/text.h>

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
  template <int dim>
  class TypedField
  {
  public:
    TypedField(const Entries &entries, const std::string &path,
               const std::vector<std::string> &components,
               const std::vector<std::string> &more = {})
        : path(path), components(components), arguments(dim + 1 + more.size())
    {
      std::vector<std::string> variables = axes(dim);
      variables.emplace_back("t");
      variables.insert(variables.end(), more.begin(), more.end());
      expression = for_entry(
          path, [&] { return Expression(entries.text(path), variables, entries.constants()); });
      if (expression.n_components() == 0)
        throw InputError(path + ": it is not set, and must give " + join(components, "; ") + ".");
      if (const unsigned int n = expression.n_components(); n != components.size())
        throw InputError(path + ": it has " + std::to_string(n) +
                         (n == 1 ? " component" : " components") + ", and needs " +
                         std::to_string(components.size()) + ": " + join(components, "; ") + ".");
    }

    bool uses(const std::string &variable) const { return expression.uses(variable); }
    bool depends_on_time() const { return uses("t"); }

    void operator()(const dealii::Point<dim> &point, const double time, double *results) const
    {
      for (int d = 0; d < dim; ++d)
        arguments[d] = point[d];
      arguments[dim] = time;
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
      std::copy_n(more, arguments.size() - dim - 1, arguments.begin() + dim + 1);
      (*this)(point, time, results);
    }

  private:
    std::string path;
    std::vector<std::string> components;
    Expression expression;
    mutable std::vector<double> arguments;
  };
} // namespace noes::internal
