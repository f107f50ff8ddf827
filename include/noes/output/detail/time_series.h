#pragma once

#include <noes/output/detail/step_log.h>
#include <noes/output/samples.h>

namespace noes::internal
{
  /// history.csv, probes.csv, forces.csv and lines.csv. All functions are collective.
  template <int dim>
  class TimeSeries
  {
  public:
    /// Throws an InputError for a sample that can't be taken. Touches no file.
    TimeSeries(const OutputSettings<dim> &settings, const SolutionView<dim> &solution,
               const Counters &counters);

    /// Continues the files in `folder` from the present step.
    void open(const std::filesystem::path &folder);

    void mesh_changed();
    void add_step();
    void add_lines();
    void flush(bool durably);

  private:
    /// "step,time" of the present, and then the name of a sample if there is one.
    std::string row_start(const std::string *name = nullptr) const;

    OutputSettings<dim> settings;
    SolutionView<dim> solution;
    const Counters &counters;
    std::optional<PointSamples<dim>> probes;
    std::optional<PressureForces<dim>> forces;

    struct Logs
    {
      StepLog history, probes, forces, lines;
    };
    std::optional<Logs> logs; ///< on rank 0 only
  };
} // namespace noes::internal
