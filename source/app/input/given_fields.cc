#include <noes/app/detail/field.h>
#include <noes/app/detail/given_fields.h>
#include <noes/base/detail/raster.h>

#include <deal.II/base/parameter_handler.h>

namespace noes::internal
{
  template <int dim>
  FieldFunction<dim> given_fields(const std::vector<std::string> &names,
                                  const std::vector<std::string> &texts, const Constants &constants)
  {
    std::vector<Expression> expressions;
    for (std::size_t i = 0; i < names.size(); ++i)
    {
      const auto parse = [&]
      {
        Expression expression(trim(texts[i]).empty() ? "0" : texts[i], axes(dim), constants);
        if (expression.n_components() != 1)
          throw InputError("it must be one expression, without ';'");
        return expression;
      };
      expressions.push_back(for_entry("Equation/" + names[i], parse));
    }
    return [names, expressions](const dealii::Point<dim> &point, double *fields)
    {
      std::array<double, dim> x;
      for (int d = 0; d < dim; ++d)
        x[d] = point[d];
      for (std::size_t i = 0; i < names.size(); ++i)
      {
        fields[i] = expressions[i].value(x.data());
        if (!std::isfinite(fields[i]))
          throw InputError("Equation/" + names[i] + ": it is not finite at " +
                           describe_place(point, 0.) + ".");
      }
    };
  }

  template <int dim>
  FieldFunction<dim> gridded_field(const std::string &entry, const std::string &path)
  {
    const auto grid = for_entry(entry, [&] { return Raster::open(path); });
    return [entry, grid](const dealii::Point<dim> &x, double *height)
    {
      *height =
          for_entry(entry, [&] { return grid->at(x[0], dim > 1 ? x[dim - 1] : grid->middle()); });
    };
  }

  template <int dim>
  FieldFunction<dim> with_roughness(const FieldFunction<dim> &bottom, const std::string &text,
                                    const Constants &constants)
  {
    return [bottom, roughness = given_fields<dim>({"Manning"}, {text}, constants)](
               const dealii::Point<dim> &x, double *fields)
    {
      fields[0] = 0.;
      if (bottom)
        bottom(x, fields);
      roughness(x, fields + 1);
      if (fields[1] < 0.)
        throw InputError("Equation/Manning: it is negative at " + describe_place(x, 0.) + ".");
    };
  }

  void add_field_entries(dealii::ParameterHandler &prm, const std::vector<std::string> &names,
                         std::vector<std::string> &texts)
  {
    texts.resize(names.size());
    for (std::size_t i = 0; i < names.size(); ++i)
      prm.add_parameter(names[i], texts[i], "A field of the law, in x, y, z. Empty for zero.");
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template FieldFunction<dim> given_fields<dim>(                                                   \
      const std::vector<std::string> &, const std::vector<std::string> &, const Constants &);      \
  template FieldFunction<dim> with_roughness<dim>(const FieldFunction<dim> &, const std::string &, \
                                                  const Constants &);                              \
  template FieldFunction<dim> gridded_field<dim>(const std::string &, const std::string &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
