#pragma once

#include <string>

namespace noes
{
  /// While this lives, SIGTERM, SIGINT and SIGUSR1 ask the run to stop in place of ending the
  /// process. Create it after MPI has started and before the set-up.
  class StopSignals
  {
  public:
    StopSignals();
    ~StopSignals();

    StopSignals(const StopSignals &) = delete;
    StopSignals &operator=(const StopSignals &) = delete;

    /// The signal that this process has received, or 0.
    static int received();

    /// "SIGTERM", for example.
    static std::string name(int signal);
  };
} // namespace noes
