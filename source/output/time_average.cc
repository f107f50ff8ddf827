#include <noes/base/detail/text.h>
#include <noes/output/detail/file.h>
#include <noes/output/frame.h>
#include <noes/output/table.h>
#include <noes/output/time_average.h>

namespace noes
{
  template <int dim>
  TimeAverage<dim>::TimeAverage(const SolutionView<dim> &solution, std::unique_ptr<Solver<dim>> own,
                                const double from, std::filesystem::path path)
      : solution(solution), holder(std::move(own)), from(from), until(from),
        folder(std::move(path)), identity{{"the average's start", internal::to_text(from)}},
        cells(solution.mesh.owned_cells())
  {
    holder->attach(solution.mesh.mapping(), solution.mesh.triangulation());
    if (solution.solver.time() > from)
      go_on_from_folder();
    add_step();
  }

  template <int dim>
  void TimeAverage<dim>::go_on_from_folder()
  {
    const Checkpoint<dim> stored(solution.mesh.communicator(), folder);
    stored.require_match(identity, {*holder, solution.mesh});
    until = stored.time();
    if (until < solution.solver.time())
      throw InputError("the stored average ends at t = " + internal::to_text(until, 6) +
                       ", before the checkpoint");
    stored.interpolate(solution.mesh, *holder);
    stored.set_newest_aside(solution.mesh.communicator());
  }

  template <int dim>
  void TimeAverage<dim>::match(MPI_Comm communicator, const std::filesystem::path &folder,
                               const double from, Checkpoint<dim> &checkpoint)
  {
    int has_file = 0;
    internal::on_first_rank(
        communicator,
        [&]
        {
          std::error_code ignored;
          has_file =
              std::filesystem::exists(folder / internal::file_names::checkpoint, ignored) ||
              std::filesystem::exists(folder / internal::file_names::previous_checkpoint, ignored);
        });
    MPI_Bcast(&has_file, 1, MPI_INT, 0, communicator);
    if (has_file == 0 || checkpoint.time() <= from)
      return;
    try
    {
      if (const Checkpoint<dim> stored(communicator, folder);
          stored.time() < checkpoint.time() && !stored.warning().empty())
        checkpoint.go_back(communicator, stored.warning().substr(0, stored.warning().rfind(';')));
    }
    catch (const InputError &)
    {
      checkpoint.go_back(communicator, folder.string() + " holds no whole average");
    }
  }

  template <int dim>
  void TimeAverage<dim>::add_step()
  {
    const double now = solution.solver.time();
    if (now < until)
      return;
    const double fraction = now > until ? (now - until) / (now - from) : 0.;
    std::vector<double> mean(dealii::Utilities::pow(holder->degree() + 1, dim) *
                             holder->physics().n_components()),
        present(mean.size());
    const double weight_of_present = previous.empty() ? 1. : 0.5;
    previous.resize(cells.size() * mean.size());
    auto before = previous.begin();
    for (const auto &cell : cells)
    {
      holder->get_values(cell, mean.data());
      solution.solver.get_values(cell, present.data());
      for (std::size_t i = 0; i < mean.size(); ++i, ++before)
      {
        mean[i] += fraction * (*before + weight_of_present * (present[i] - *before) - mean[i]);
        *before = present[i];
      }
      holder->set_values(cell, mean.data());
    }
    until = now;
  }

  template <int dim>
  bool TimeAverage<dim>::prepare_output()
  {
    if (until == from)
      return false;
    holder->start(until);
    internal::on_first_rank(solution.mesh.communicator(),
                            [&] { std::filesystem::create_directory(folder); });
    return true;
  }

  template <int dim>
  void TimeAverage<dim>::save()
  {
    if (prepare_output())
      write_checkpoint<dim>(folder, {*holder, solution.mesh}, {}, identity);
  }

  template <int dim>
  void TimeAverage<dim>::write()
  {
    if (!prepare_output())
      return;
    write_table<dim>(folder / internal::file_names::table, {*holder, solution.mesh});
    write_frame<dim>(folder, "mean", {*holder, solution.mesh});
  }

  NOES_INSTANTIATE_CLASS(TimeAverage);
} // namespace noes
