#pragma once

#include <chrono>
#include <cstdint>
#include <ostream>

namespace noes
{
  /// Shows time, step, throughput and time left: on a terminal as one line that is redrawn, in a
  /// log file as a line for each tenth of the run. Only one rank should have one.
  class Progress
  {
  public:
    Progress(std::ostream &out, bool is_terminal, double start_time, double end_time);
    ~Progress() { clear(); }

    Progress(const Progress &) = delete;
    Progress &operator=(const Progress &) = delete;

    /// Call after every step. `n_node_stages` is that step's number of nodes times its stages.
    void update(double time, std::uint64_t step, double n_node_stages);

    /// Removes the line from the terminal, so that something else can be printed.
    void clear();

    /// Whether standard output reaches a terminal. mpirun gives its ranks one in any case, so
    /// this looks at where mpirun's own output goes.
    static bool output_is_terminal();

    /// The same for a steady run, whose end can't be foreseen.
    void update_steady(double residual, std::uint64_t step);

  private:
    void show(const std::string &line);

    using Clock = std::chrono::steady_clock;

    std::ostream &out;
    bool is_terminal;
    double start_time, end_time;
    Clock::time_point started, last_shown;
    double last_fraction = 0.;
    double work_since_shown = 0.;
    bool is_on_screen = false;
  };
} // namespace noes
