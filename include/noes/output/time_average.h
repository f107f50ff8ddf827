#pragma once

#include <noes/output/checkpoint.h>

namespace noes
{
  /// The mean of the conserved variables over time, on a fixed mesh. It lives in a solver of its
  /// own that takes no steps, and so is written like any solution. All functions are collective.
  template <int dim>
  class TimeAverage
  {
  public:
    /// Averages `solution` from the time `from` on. If that is past, it goes on from what `save()`
    /// left in `folder`, or throws an InputError. `holder` must be of the same law and degree.
    TimeAverage(const SolutionView<dim> &solution, std::unique_ptr<Solver<dim>> holder, double from,
                std::filesystem::path folder);

    /// If the newest average in `folder` is damaged, takes `checkpoint` back to the one that was
    /// written with the previous average.
    static void match(MPI_Comm communicator, const std::filesystem::path &folder, double from,
                      Checkpoint<dim> &checkpoint);

    /// Call it after every step. No step may span `from`.
    void add_step();

    /// Writes a checkpoint; and final.csv and mean.pvtu. Neither does anything before `from`.
    void save();
    void write();

  private:
    void go_on_from_folder();
    bool prepare_output();

    SolutionView<dim> solution;
    std::unique_ptr<Solver<dim>> holder;
    double from, until;
    std::filesystem::path folder;
    Identity identity;
    std::vector<typename Mesh<dim>::Cell> cells;
    std::vector<double> previous; ///< the solution at `until`, for the trapezoidal rule
  };
} // namespace noes
