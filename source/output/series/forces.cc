#include <noes/output/detail/time_series.h>

namespace noes::internal
{
  template <int dim>
  struct ForceSeries : Series<dim>
  {
    using Series<dim>::Series, Series<dim>::run;

    std::string columns() const override { return ",boundary" + csv_fields(forces->columns()); }
    void mesh_changed() override { forces.emplace(run.solution, run.settings.forces); }

    std::vector<std::string> rows() override
    {
      const std::vector<double> values = forces->evaluate();
      std::vector<std::string> result;
      for (const Force &force : run.settings.forces)
      {
        const std::size_t n = values.size() / run.settings.forces.size(), first = n * result.size();
        append_numbers(result.emplace_back(',' + csv_field(force.name)), &values[first], n);
      }
      return result;
    }

    std::optional<PressureForces<dim>> forces{std::in_place, run.solution, run.settings.forces};
  };

  const bool has_forces = register_series<ForceSeries>("forces.csv");
} // namespace noes::internal
