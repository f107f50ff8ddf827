#pragma once

#include <functional>
#include <optional>
#include <string>

namespace noes::internal
{
  struct ResourceLimits
  {
    unsigned int cpu_seconds = 0;
    /// On top of what the process has already.
    std::size_t bytes = 0;
  };

  /// Runs `work` in a silent child process and returns its result; nothing if the child crashes,
  /// throws or exceeds the limits. `work` must not use MPI.
  std::optional<std::string> run_isolated(const std::function<std::string()> &work,
                                          const ResourceLimits &limits);

  /// For `work`: replaces its limits, from now on.
  void set_limits(const ResourceLimits &limits);

  /// Puts `bytes` into a file that is in no folder and ends with this process. Returns a path.
  std::string make_nameless_file(const std::string &bytes);
} // namespace noes::internal
