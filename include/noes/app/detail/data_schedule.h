#pragma once

// How long a step may be, for the sake of data that depends on time.

#include <noes/app/problem.h>
#include <noes/mesh/mesh.h>

namespace noes::internal
{
  /// The time span in pieces, within each of which the data is nearly linear in time.
  class DataSchedule
  {
  public:
    /// For each component of the data, a weighted sum over the sample points; and then for each,
    /// the same sum of its distance from the data at t = 0.
    using Signal = std::function<std::vector<double>(double time)>;

    /// The signal is looked at in this many even intervals. A prime meets no round period.
    static constexpr unsigned int n_intervals = 2039;

    DataSchedule() = default;

    /// It is looked at at the `knots` too.
    DataSchedule(const Signal &signal, double end_time, const std::vector<double> &knots = {});

    /// Steps must then suit both.
    void add(const DataSchedule &other);

    /// A step from `time` may reach into a piece only if it is no longer than that piece. It
    /// depends on the time alone, so that a resumed run takes the same steps.
    double largest_step(double time) const;

  private:
    std::vector<std::vector<double>> divisions; ///< the ends of the pieces, of each signal
  };

  /// A table's events can lie between any looks. This adds those of the tables that
  /// `evaluate(time)` reads at an argument that is linear in time. Collective.
  void add_table_events(const std::function<void(double)> &evaluate, double end_time,
                        MPI_Comm communicator, DataSchedule &schedule);

  /// For a prepared equation. It costs nothing if no data depends on time. Throws an InputError if
  /// a table does not reach from the start to the end. Collective.
  template <int dim>
  DataSchedule schedule_for(const Problem<dim> &problem, const Mesh<dim> &mesh);
} // namespace noes::internal
