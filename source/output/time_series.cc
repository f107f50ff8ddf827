#include <noes/base/detail/text.h>
#include <noes/output/detail/escape.h>
#include <noes/output/detail/time_series.h>

namespace noes::internal
{
  namespace
  {
    template <int dim>
    std::vector<dealii::Point<dim>> points_on(const Line<dim> &line)
    {
      std::vector<dealii::Point<dim>> points(line.n_points, line.from);
      for (unsigned int p = 1; p < line.n_points; ++p)
        points[p] += p / (line.n_points - 1.) * (line.to - line.from);
      return points;
    }
  } // namespace

  template <int dim>
  TimeSeries<dim>::TimeSeries(const OutputSettings<dim> &settings,
                              const SolutionView<dim> &solution, const Counters &counters)
      : settings(settings), solution(solution), counters(counters)
  {
    mesh_changed();
    for (std::size_t p = 0; p < settings.probes.size(); ++p)
      if (!probes->is_in_mesh(p))
        throw InputError("the probe " + quote(settings.probes[p].name) + " is outside the mesh");

    for (const Line<dim> &line : settings.lines)
    {
      const PointSamples<dim> samples(solution, points_on(line));
      bool meets_mesh = false;
      for (unsigned int p = 0; p < line.n_points; ++p)
        meets_mesh = meets_mesh || samples.is_in_mesh(p);
      if (!meets_mesh)
        throw InputError("the line " + quote(line.name) + " has no point in the mesh");
    }
  }

  template <int dim>
  void TimeSeries<dim>::open(const std::filesystem::path &folder)
  {
    const Physics &physics = solution.solver.physics();
    const std::string sample = csv_axes(dim) + csv_fields(physics.output_names(true));
    const auto log = [&](const char *name, const std::string &columns)
    { return StepLog(folder / name, "step,time," + columns, counters.n_steps); };
    on_first_rank(solution.mesh.communicator(),
                  [&]
                  {
                    logs = Logs{log(file_names::history,
                                    "dt,entropy" + csv_fields(physics.conserved_names(), "total_") +
                                        csv_fields(physics.monitor_names()) +
                                        (settings.has_residual ? ",residual" : "")),
                                log(file_names::probes, "probe" + sample),
                                log(file_names::forces, "boundary" + csv_fields(forces->columns())),
                                log(file_names::lines, "line,distance" + sample)};
                  });
  }

  template <int dim>
  void TimeSeries<dim>::mesh_changed()
  {
    std::vector<dealii::Point<dim>> points;
    for (const Probe<dim> &probe : settings.probes)
      points.push_back(probe.point);
    probes.emplace(solution, points);
    forces.emplace(solution, settings.forces);
  }

  template <int dim>
  std::string TimeSeries<dim>::row_start(const std::string *name) const
  {
    return std::to_string(counters.n_steps) + ',' + to_text(solution.solver.time()) +
           (name != nullptr ? ',' + csv_field(*name) : "");
  }

  template <int dim>
  void TimeSeries<dim>::add_step()
  {
    const Totals &totals = solution.solver.totals();
    const std::vector<double> at_probes = probes->evaluate();
    const std::vector<double> force = forces->evaluate();
    if (!logs)
      return;
    const std::size_t n_columns = solution.solver.physics().output_names(true).size();

    std::string rows = row_start();
    append_numbers(rows, &counters.last_dt, 1);
    append_numbers(rows, &totals.entropy, 1);
    append_numbers(rows, totals.conserved.data(), totals.conserved.size());
    append_numbers(rows, totals.monitors.data(), totals.monitors.size());
    append_numbers(rows, &counters.residuals.last, settings.has_residual ? 1 : 0);
    logs->history.add(counters.n_steps, rows + '\n');

    rows.clear();
    for (std::size_t p = 0; p < settings.probes.size(); ++p)
      if (probes->is_in_mesh(p))
      {
        rows += row_start(&settings.probes[p].name);
        append_point(rows, settings.probes[p].point);
        append_numbers(rows, &at_probes[p * n_columns], n_columns);
        rows += '\n';
      }
    logs->probes.add(counters.n_steps, rows);

    rows.clear();
    for (std::size_t f = 0; f < settings.forces.size(); ++f)
    {
      rows += row_start(&settings.forces[f].name);
      const std::size_t n = force.size() / settings.forces.size();
      append_numbers(rows, &force[f * n], n);
      rows += '\n';
    }
    logs->forces.add(counters.n_steps, rows);
  }

  template <int dim>
  void TimeSeries<dim>::add_lines()
  {
    const std::size_t n_columns = solution.solver.physics().output_names(true).size();
    std::string rows;
    for (const Line<dim> &line : settings.lines)
    {
      const std::vector<dealii::Point<dim>> points = points_on(line);
      PointSamples<dim> samples(solution, points);
      const std::vector<double> values = samples.evaluate();
      for (std::size_t p = 0; p < points.size() && logs; ++p)
        if (samples.is_in_mesh(p))
        {
          const double distance = line.from.distance(points[p]);
          rows += row_start(&line.name);
          append_numbers(rows, &distance, 1);
          append_point(rows, points[p]);
          append_numbers(rows, &values[p * n_columns], n_columns);
          rows += '\n';
        }
    }
    if (logs)
      logs->lines.add(counters.n_steps, rows);
  }

  template <int dim>
  void TimeSeries<dim>::flush(const bool durably)
  {
    on_first_rank(
        solution.mesh.communicator(),
        [&]
        {
          for (StepLog *log : {&logs->history, &logs->probes, &logs->forces, &logs->lines})
            log->flush(durably);
        });
  }

  template class TimeSeries<1>;
  template class TimeSeries<2>;
  template class TimeSeries<3>;
} // namespace noes::internal
