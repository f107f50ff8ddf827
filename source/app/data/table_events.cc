#include <noes/app/detail/data_schedule.h>
#include <noes/base/detail/data_function.h>

#include <deal.II/base/mpi.h>

namespace noes::internal
{
  namespace
  {
    /// A table that is read at many delays, as tide(t - x / c), is followed at this many of them.
    constexpr std::size_t max_readings = 32;

    /// Which table, and its argument at the start and at the end.
    using Reading = std::array<double, 3>;

    std::vector<Reading> linear_readings(const std::function<void(double)> &evaluate,
                                         const double end_time)
    {
      constexpr double inner_fraction = 0.381966; // no period's multiple
      std::array<std::vector<std::array<double, 2>>, 3> logs;
      const std::array<double, 3> times = {0., inner_fraction * end_time, end_time};
      for (std::size_t i = 0; i < logs.size(); ++i)
      {
        const std::unique_ptr<DataCalls, void (*)(DataCalls *)> calls(
            &DataCalls::of_thread(), [](DataCalls *own) { own->log = nullptr; });
        calls->log = &logs[i];
        evaluate(times[i]);
      }

      std::set<Reading> readings;
      const std::size_t n = std::min({logs[0].size(), logs[1].size(), logs[2].size()});
      for (std::size_t call = 0; call < n; ++call)
      {
        const auto [number, first] = logs[0][call];
        const double span = logs[2][call][1] - first;
        if (number == logs[1][call][0] && number == logs[2][call][0] &&
            std::abs(logs[1][call][1] - first - inner_fraction * span) < 1e-6 * std::abs(span))
          readings.insert({number, first, logs[2][call][1]});
      }
      return {readings.begin(), readings.end()};
    }

    DataSchedule schedule_of(const Reading &reading, const double end_time)
    {
      const DataTable &table = DataFunction::numbered(reading[0]).table.value();
      const double first = reading[1], rate = (reading[2] - first) / end_time;
      const auto value = [&](const double time) {
        return table.at(
            std::clamp(first + rate * time, table.knots().front(), table.knots().back()));
      };
      std::vector<double> times;
      for (const double knot : table.knots())
        if (const double time = (knot - first) / rate; time > 0. && time < end_time)
          times.push_back(time);
      const auto signal = [&, at_start = value(0.)](const double time) {
        return std::vector{value(time), std::abs(value(time) - at_start)};
      };
      return {signal, end_time, times};
    }
  } // namespace

  void add_table_events(const std::function<void(double)> &evaluate, const double end_time,
                        MPI_Comm communicator, DataSchedule &schedule)
  {
    std::vector<Reading> own;
    collectively(communicator, [&] { own = linear_readings(evaluate, end_time); });
    std::map<double, std::set<Reading>> by_table;
    for (const std::vector<Reading> &of_rank :
         dealii::Utilities::MPI::all_gather(communicator, own))
      for (const Reading &reading : of_rank)
        by_table[reading[0]].insert(reading);

    for (const auto &[number, readings] : by_table)
    {
      std::size_t count = 0;
      for (const Reading &reading : readings)
        if (count++ % (1 + readings.size() / max_readings) == 0)
          schedule.add(schedule_of(reading, end_time));
    }
  }
} // namespace noes::internal
