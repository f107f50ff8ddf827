#include <noes/base/errors.h>
#include <noes/laws/detail/tracer_physics.h>
#include <noes/mesh/detail/tracer_transfer.h>

namespace noes::internal
{
  void take_ratios(const Physics &physics, const Patch &patch, std::vector<double> &values)
  {
    const std::size_t n = physics.n_components();
    for (std::size_t m = physics.first_tracer(); m < n; ++m)
    {
      const double mean = ratio_of(patch.total(m), patch.total(0), 0.);
      for (std::size_t q = 0; q < patch.size(); ++q)
        values[q * n + m] = ratio_of(patch.at(q, m), patch.at(q, 0), mean);
    }
  }

  void give_ratios(const Physics &physics, const Patch &patch, const double *totals,
                   const std::vector<Interval> &ranges, const std::vector<double> &ratios,
                   std::vector<double> &values)
  {
    const std::size_t n = physics.n_components(), first = physics.first_tracer();
    for (std::size_t m = first; m < n; ++m)
    {
      double mass = 0., amount = 0.;
      Interval reach = empty_interval;
      for (std::size_t q = 0; q < patch.size(); ++q)
      {
        const double ratio = ratios[q * n + m];
        mass += patch.weights[q] * values[q * n];
        amount += patch.weights[q] * values[q * n] * ratio;
        reach = reach.hull({ratio, ratio});
      }
      const Interval &range = ranges[m - first];
      const double mean = ratio_of(totals[m], totals[0], std::min(range.lower, 1e100));
      const double own = ratio_of(amount, mass, 0.);
      const double theta =
          factor_within(range.lower, range.upper, mean, reach.lower - own, reach.upper - own);
      for (std::size_t q = 0; q < patch.size(); ++q)
        values[q * n + m] = values[q * n] * (mean + theta * (ratios[q * n + m] - own));
    }
  }

  std::vector<Interval> ranges_of_ratios(const Physics &physics, const Patch &patch,
                                         std::vector<Interval> known, MPI_Comm communicator)
  {
    const std::size_t first = physics.first_tracer();
    known.resize(physics.n_components() - first, empty_interval);
    for (std::size_t j = 0; j < known.size(); ++j)
    {
      for (std::size_t q = 0; q < patch.size(); ++q)
        if (const double ratio = ratio_of(patch.at(q, first + j), patch.at(q, 0), HUGE_VAL);
            ratio < HUGE_VAL)
          known[j] = known[j].hull({ratio, ratio});
      known[j] = hull_over_ranks(known[j], communicator);
    }
    return known;
  }
} // namespace noes::internal
