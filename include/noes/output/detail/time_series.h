#pragma once

// The tables that grow with a run. Each is a class in a file of source/output/series/.

#include <noes/output/detail/escape.h>
#include <noes/output/detail/step_log.h>
#include <noes/output/samples.h>

namespace noes::internal
{
  /// All functions are collective. The constructor throws an InputError for a sample that can't be
  /// taken.
  template <int dim>
  struct Series
  {
    struct Subject
    {
      const OutputSettings<dim> &settings;
      SolutionView<dim> solution;
      const Counters &counters;
    };

    explicit Series(const Subject &subject) : run(subject) {}
    virtual ~Series() = default;

    /// Each column and each field starts with its comma. The step and the time come before them.
    virtual std::string columns() const = 0;
    virtual std::vector<std::string> rows() = 0;

    /// Last columns that an earlier version's file lacks. A resume fills them with NaN.
    virtual std::string newer_columns() const { return ""; }

    virtual bool follows_frames() const { return false; } ///< or else every step
    virtual void mesh_changed() {}

    /// On rank 0 alone: the file's last row of the step that a run resumes from, if it has one.
    virtual void go_on_from(const std::string & /*row*/) {}

    const Subject run;
  };

  template <int dim>
  using SeriesMaker = std::unique_ptr<Series<dim>> (*)(const typename Series<dim>::Subject &);

  /// By the file's name.
  std::map<std::string, std::tuple<SeriesMaker<1>, SeriesMaker<2>, SeriesMaker<3>>> &all_series();

  template <typename Kind, int dim>
  std::unique_ptr<Series<dim>> make_series(const typename Series<dim>::Subject &subject)
  {
    return std::make_unique<Kind>(subject);
  }

  template <template <int> class Kind>
  bool register_series(const char *file) noexcept
  {
    all_series()[file] = {make_series<Kind<1>, 1>, make_series<Kind<2>, 2>,
                          make_series<Kind<3>, 3>};
    return true;
  }

  /// All of them, with their files. All functions are collective.
  template <int dim>
  class TimeSeries
  {
  public:
    /// Touches no file.
    TimeSeries(OutputSettings<dim> settings, const SolutionView<dim> &solution,
               const Counters &counters);

    /// Continues the files in `folder` from the present step.
    void open(const std::filesystem::path &folder);

    void mesh_changed();
    void add_rows(bool of_frame);
    void flush(bool durably);

  private:
    OutputSettings<dim> own_settings;
    typename Series<dim>::Subject run;
    std::map<std::string, std::unique_ptr<Series<dim>>> series;
    std::map<std::string, StepLog> logs; ///< on rank 0 only
  };
} // namespace noes::internal
