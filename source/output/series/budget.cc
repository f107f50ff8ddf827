#include <noes/base/detail/text.h>
#include <noes/output/detail/time_series.h>

namespace noes::internal
{
  /// The volume of water, and what has changed it. The file itself carries the sums over a resume.
  template <int dim>
  struct BudgetSeries : Series<dim>
  {
    using Series<dim>::Series, Series<dim>::run;

    std::string columns() const override { return ",stored,in,out,sources,remeshed"; }

    void go_on_from(const std::string &row) override
    {
      const std::vector<std::string> fields = split(row, ',');
      for (std::size_t i = 1; i < numbers.size() && fields.size() == 2 + numbers.size(); ++i)
        numbers[i] = to_number(fields[2 + i]).value_or(std::nan(""));
    }

    /// A steady run aside, the last row is of the solution before the change.
    void mesh_changed() override
    {
      const double stored = run.solution.solver.totals().conserved[0];
      numbers[4] += stored - std::exchange(numbers[0], stored);
    }

    std::vector<std::string> rows() override
    {
      const Solver<dim> &solver = run.solution.solver;
      if (!solver.physics().features().can_dry || run.settings.has_residual)
        return {};
      numbers[0] = solver.totals().conserved[0];
      if (std::exchange(counted_step, run.counters.n_steps) != run.counters.n_steps)
      {
        numbers[1] += run.counters.last_volumes.in;
        numbers[2] += run.counters.last_volumes.out;
        numbers[3] += run.counters.last_volumes.sources;
      }
      std::string row;
      append_numbers(row, numbers.data(), numbers.size());
      return {row};
    }

    std::array<double, 5> numbers = {};
    std::uint64_t counted_step = run.counters.n_steps;
  };

  const bool has_budget = register_series<BudgetSeries>("budget.csv");
} // namespace noes::internal
