#include <noes/output/detail/time_series.h>

namespace noes::internal
{
  template <int dim>
  struct HistorySeries : Series<dim>
  {
    using Series<dim>::Series, Series<dim>::run;

    std::string columns() const override
    {
      const Physics &physics = run.solution.solver.physics();
      return ",dt,entropy" + csv_fields(physics.conserved_names(), "total_") +
             csv_fields(with_residual<std::string>(physics.monitor_names(), "residual"));
    }

    std::string newer_columns() const override { return has_potential ? ",total_energy" : ""; }

    std::vector<std::string> rows() override
    {
      const Totals &totals = run.solution.solver.totals();
      std::string row;
      for (const auto &numbers :
           {std::vector{run.counters.last_dt, totals.entropy}, totals.conserved,
            with_residual(totals.monitors, run.counters.residuals.last)})
        append_numbers(row, numbers.data(), numbers.size());
      return {row};
    }

    /// It keeps its place before the total energy, for scripts that count columns.
    template <typename Item>
    std::vector<Item> with_residual(std::vector<Item> monitors, const Item &residual) const
    {
      if (run.settings.has_residual)
        monitors.insert(monitors.end() - (has_potential ? 1 : 0), residual);
      return monitors;
    }

    bool has_potential = run.solution.solver.physics().features().energy >= 0;
  };

  const bool has_history = register_series<HistorySeries>("history.csv");
} // namespace noes::internal
