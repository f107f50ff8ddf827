#include <noes/base/detail/text.h>
#include <noes/output/detail/time_series.h>

namespace noes::internal
{
  std::map<std::string, std::tuple<SeriesMaker<1>, SeriesMaker<2>, SeriesMaker<3>>> &all_series()
  {
    static std::decay_t<decltype(all_series())> makers;
    return makers;
  }

  template <int dim>
  TimeSeries<dim>::TimeSeries(OutputSettings<dim> settings, const SolutionView<dim> &solution,
                              const Counters &counters)
      : own_settings(std::move(settings)), run{own_settings, solution, counters}
  {
    for (const auto &[file, makers] : all_series())
      series[file] = std::get<dim - 1>(makers)(run);
  }

  template <int dim>
  void TimeSeries<dim>::open(const std::filesystem::path &folder)
  {
    on_first_rank(run.solution.mesh.communicator(),
                  [&]
                  {
                    for (const auto &[file, own] : series)
                    {
                      const auto log =
                          logs.try_emplace(file, folder / file, "step,time" + own->columns(),
                                           run.counters.n_steps, own->newer_columns());
                      own->go_on_from(log.first->second.row_at_start());
                    }
                  });
  }

  template <int dim>
  void TimeSeries<dim>::mesh_changed()
  {
    for (const auto &entry : series)
      entry.second->mesh_changed();
  }

  template <int dim>
  void TimeSeries<dim>::add_rows(const bool of_frame)
  {
    const std::string start =
        std::to_string(run.counters.n_steps) + ',' + to_text(run.solution.solver.time());
    for (const auto &[file, own] : series)
      if (own->follows_frames() == of_frame)
      {
        std::string text;
        for (const std::string &row : own->rows())
          text += start + row + '\n';
        if (!logs.empty())
          logs.at(file).add(run.counters.n_steps, text);
      }
  }

  template <int dim>
  void TimeSeries<dim>::flush(const bool durably)
  {
    on_first_rank(run.solution.mesh.communicator(),
                  [&]
                  {
                    for (auto &entry : logs)
                      entry.second.flush(durably);
                  });
  }

  NOES_INSTANTIATE_CLASS(TimeSeries);
} // namespace noes::internal
