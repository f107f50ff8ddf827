#pragma once

#include <noes/output/solution_view.h>

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace noes
{
  using NamedNumbers = std::vector<std::pair<std::string, double>>;

  /// What summary.json holds beside the figures that the solution and the counters give.
  struct Summary
  {
    std::string status = "finished"; ///< or "stopped" by a signal, or "failed"

    /// By variable and norm: {"rho", {{"L1", 1e-3}, ...}}. Left out if empty.
    std::vector<std::pair<std::string, NamedNumbers>> errors = {};

    NamedNumbers more = {}; ///< further entries at the top level

    std::optional<bool> converged = {}; ///< for a steady run
  };

  /// The text of summary.json. A number that is not finite becomes null.
  template <int dim>
  std::string to_json(const Summary &summary, const SolutionView<dim> &solution,
                      const Counters &counters);
} // namespace noes
