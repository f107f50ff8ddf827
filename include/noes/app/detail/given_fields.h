#pragma once

#include <noes/base/expression.h>
#include <noes/scheme/forcing.h>

namespace dealii
{
  class ParameterHandler;
}

namespace noes::internal
{
  /// The fields that the Equation section's entries `names` give as expressions in x, y, z. An
  /// empty one is zero. Throws an InputError that names the entry, and so does the result.
  template <int dim>
  FieldFunction<dim> given_fields(const std::vector<std::string> &names,
                                  const std::vector<std::string> &texts,
                                  const Constants &constants);

  /// The heights in a Raster, interpolated between the centres of its cells. In 1D, along
  /// its middle. Errors begin with `entry`.
  template <int dim>
  FieldFunction<dim> gridded_field(const std::string &entry, const std::string &path);

  /// The `bottom`, which is zero if that is empty, and then Manning's coefficient from its entry.
  template <int dim>
  FieldFunction<dim> with_roughness(const FieldFunction<dim> &bottom, const std::string &text,
                                    const Constants &constants);

  /// Declares those entries in the present section of `prm`, bound to `texts`.
  void add_field_entries(dealii::ParameterHandler &prm, const std::vector<std::string> &names,
                         std::vector<std::string> &texts);
} // namespace noes::internal
