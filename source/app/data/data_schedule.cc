#include <noes/app/detail/data_schedule.h>

#include <algorithm>

namespace noes::internal
{
  namespace
  {
    /// A piece's length times the signal's distance from its chord stays below this fraction of the
    /// signal's whole change, integrated over time.
    constexpr double tolerated_fraction = 1e-4;

    /// Data that varies faster than any step could follow is given up after this many looks.
    constexpr std::size_t max_looks = 100000;

    class PieceFinder
    {
    public:
      PieceFinder(const DataSchedule::Signal &signal, const double end_time,
                  const std::vector<double> &knots)
          : signal(signal), most_looks(max_looks + 8 * knots.size())
      {
        for (unsigned int i = 0; i <= DataSchedule::n_intervals; ++i)
          at(i < DataSchedule::n_intervals ? end_time * i / DataSchedule::n_intervals : end_time);
        for (const double knot : knots)
          at(knot);
        double before = -end_time / DataSchedule::n_intervals;
        for (const auto &[time, look] : looks)
        {
          const double span = knots.empty() ? end_time / DataSchedule::n_intervals : time - before;
          before = time;
          tolerances.resize(look.size() / 2);
          for (std::size_t m = 0; m < tolerances.size(); ++m)
            tolerances[m] +=
                span * (tolerated_fraction * look[tolerances.size() + m] +
                        64. * std::numeric_limits<double>::epsilon() * std::abs(look[m]));
        }
      }

      void add_pieces(const double begin, const double end, std::vector<double> &ends)
      {
        const double middle = 0.5 * (begin + end);
        if (looks.size() >= most_looks || is_nearly_linear(begin, end))
          return ends.push_back(end);
        add_pieces(begin, middle, ends);
        add_pieces(middle, end, ends);
      }

    private:
      const std::vector<double> &at(const double time)
      {
        const auto known = looks.find(time);
        return known != looks.end() ? known->second : looks[time] = signal(time);
      }

      bool is_nearly_linear(const double begin, const double end)
      {
        const std::vector<double> &first = at(begin), &last = at(end);
        at(0.5 * (begin + end));
        for (auto look = looks.upper_bound(begin); look->first < end; ++look)
          for (std::size_t m = 0; m < first.size(); ++m)
          {
            const double tolerance = tolerances[m % tolerances.size()];
            const double chord =
                first[m] + (look->first - begin) / (end - begin) * (last[m] - first[m]);
            if (tolerance > 0. && std::abs(look->second[m] - chord) * (end - begin) > tolerance)
              return false;
          }
        return true;
      }

      const DataSchedule::Signal &signal;
      std::size_t most_looks;
      std::map<double, std::vector<double>> looks;
      std::vector<double> tolerances;
    };
  } // namespace

  DataSchedule::DataSchedule(const Signal &signal, const double end_time,
                             const std::vector<double> &knots)
      : divisions(1, std::vector{0.})
  {
    PieceFinder(signal, end_time, knots).add_pieces(0., end_time, divisions[0]);
  }

  void DataSchedule::add(const DataSchedule &other)
  {
    divisions.insert(divisions.end(), other.divisions.begin(), other.divisions.end());
  }

  double DataSchedule::largest_step(const double time) const
  {
    double largest = HUGE_VAL;
    for (const std::vector<double> &ends : divisions)
      for (auto end = std::upper_bound(ends.begin(), ends.end(), time);
           end != ends.end() && end[-1] - time < largest; ++end)
        largest = std::min(largest, std::max(*end - end[-1], end[-1] - time));
    return largest;
  }
} // namespace noes::internal
