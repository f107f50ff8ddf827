#include <noes/base/config.h>
#include <noes/base/detail/text.h>
#include <noes/output/detail/escape.h>
#include <noes/output/summary.h>

#include <cmath>

namespace noes
{
  namespace
  {
    using internal::json_string;

    std::string entry(const std::string &name, const double value)
    {
      return json_string(name) + ": " + (std::isfinite(value) ? internal::to_text(value) : "null");
    }

    std::string count(const std::string &name, const std::uint64_t value)
    {
      return json_string(name) + ": " + std::to_string(value);
    }

    std::string errors_entry(const Summary &summary)
    {
      std::vector<std::string> variables;
      for (const auto &[variable, norms] : summary.errors)
      {
        std::vector<std::string> entries;
        for (const auto &[norm, value] : norms)
          entries.push_back(entry(norm, value));
        variables.push_back(json_string(variable) + ": {" + internal::join(entries) + "}");
      }
      return "\"errors\": {\n    " + internal::join(variables, ",\n    ") + "\n  }";
    }
  } // namespace

  template <int dim>
  std::string to_json(const Summary &summary, const SolutionView<dim> &solution,
                      const Counters &counters)
  {
    int n_ranks = 1;
    MPI_Comm_size(solution.mesh.communicator(), &n_ranks);
    const std::uint64_t n_cells = solution.mesh.triangulation().n_global_active_cells();
    const double n_evaluations = std::max(1., double(counters.n_cell_evaluations));

    std::vector<std::string> entries = {
        "\"status\": " + json_string(summary.status),
        entry("time", solution.solver.time()),
        count("steps", counters.n_steps),
        count("stages", counters.n_stages),
        count("redone_steps", counters.n_redone),
        count("cells", n_cells),
        count("nodes", n_cells * dealii::Utilities::pow(solution.solver.degree() + 1, dim)),
        count("lanes", NOES_LANES),
        count("ranks", n_ranks),
        entry("stepping_seconds", counters.stepping_seconds),
        entry("capped_share", double(counters.n_capped) / n_evaluations),
        count("dimension", dim),
        count("degree", solution.solver.degree()),
        "\"version\": " + json_string(NOES_VERSION)};
    for (const auto &[name, value] : summary.more)
      entries.push_back(entry(name, value));
    if (summary.converged)
      entries.push_back(std::string("\"converged\": ") + (*summary.converged ? "true" : "false"));
    if (!summary.errors.empty())
      entries.push_back(errors_entry(summary));
    return "{\n  " + internal::join(entries, ",\n  ") + "\n}\n";
  }

  template std::string to_json(const Summary &, const SolutionView<1> &, const Counters &);
  template std::string to_json(const Summary &, const SolutionView<2> &, const Counters &);
  template std::string to_json(const Summary &, const SolutionView<3> &, const Counters &);
} // namespace noes
