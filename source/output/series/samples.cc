#include <noes/base/detail/text.h>
#include <noes/output/detail/time_series.h>

namespace noes::internal
{
  /// Rows of a point and of the solution there.
  template <int dim>
  struct SampleSeries : Series<dim>
  {
    using Series<dim>::Series, Series<dim>::run;

    /// `start(p)` gives the fields before them. Points outside the mesh are left out.
    template <typename Start>
    void add_rows(PointSamples<dim> &samples, const std::vector<dealii::Point<dim>> &points,
                  const Start &start, std::vector<std::string> &rows) const
    {
      const std::vector<double> values = samples.evaluate();
      for (std::size_t p = 0; p < points.size(); ++p)
        if (samples.is_in_mesh(p))
        {
          append_point(rows.emplace_back(start(p)), points[p]);
          append_numbers(rows.back(), &values[p * names.size()], names.size());
        }
    }

    std::vector<std::string> names = run.solution.solver.physics().output_names(true);
  };

  template <int dim>
  struct ProbeSeries : SampleSeries<dim>
  {
    using Series<dim>::run;

    explicit ProbeSeries(const typename Series<dim>::Subject &subject) : SampleSeries<dim>(subject)
    {
      for (const Probe<dim> &probe : run.settings.probes)
        points.push_back(probe.point);
      samples.emplace(run.solution, points);
      for (std::size_t p = 0; p < points.size(); ++p)
        if (!samples->is_in_mesh(p))
          throw InputError("the probe " + quote(run.settings.probes[p].name) +
                           " is outside the mesh");
    }

    std::string columns() const override
    {
      return ",probe" + csv_axes(dim) + csv_fields(this->names);
    }
    void mesh_changed() override { samples.emplace(run.solution, points); }

    std::vector<std::string> rows() override
    {
      std::vector<std::string> result;
      this->add_rows(
          *samples, points,
          [&](const std::size_t p) { return ',' + csv_field(run.settings.probes[p].name); },
          result);
      return result;
    }

    std::vector<dealii::Point<dim>> points;
    std::optional<PointSamples<dim>> samples;
  };

  template <int dim>
  struct LineSeries : SampleSeries<dim>
  {
    using Series<dim>::run;

    explicit LineSeries(const typename Series<dim>::Subject &subject) : SampleSeries<dim>(subject)
    {
      for (const Line<dim> &line : run.settings.lines)
      {
        std::vector<std::string> found;
        add_line(line, found);
        if (found.empty())
          throw InputError("the line " + quote(line.name) + " has no point in the mesh");
      }
    }

    std::string columns() const override
    {
      return ",line,distance" + csv_axes(dim) + csv_fields(this->names);
    }
    bool follows_frames() const override { return true; }

    std::vector<std::string> rows() override
    {
      std::vector<std::string> result;
      for (const Line<dim> &line : run.settings.lines)
        add_line(line, result);
      return result;
    }

    void add_line(const Line<dim> &line, std::vector<std::string> &result) const
    {
      std::vector<dealii::Point<dim>> points(line.n_points, line.from);
      for (unsigned int p = 1; p < line.n_points; ++p)
        points[p] += p / (line.n_points - 1.) * (line.to - line.from);
      PointSamples<dim> samples(run.solution, points);
      this->add_rows(
          samples, points,
          [&](const std::size_t p)
          { return ',' + csv_field(line.name) + ',' + to_text(line.from.distance(points[p])); },
          result);
    }
  };

  const bool has_probes = register_series<ProbeSeries>("probes.csv");
  const bool has_lines = register_series<LineSeries>("lines.csv");
} // namespace noes::internal
