#include <noes/output/signals.h>

#include <array>
#include <atomic>
#include <csignal>

namespace noes
{
  namespace
  {
    /// SIGXFSZ is ignored, so that a limit on file size fails a write as a full disk does.
    constexpr std::array<int, 4> handled = {SIGTERM, SIGINT, SIGUSR1, SIGXFSZ};

    std::array<struct sigaction, handled.size()> former_actions;
    std::atomic<int> received_signal = 0;
    static_assert(std::atomic<int>::is_always_lock_free);

    void note_signal(const int signal)
    {
      received_signal = signal;
    }
  } // namespace

  StopSignals::StopSignals()
  {
    received_signal = 0;
    for (std::size_t i = 0; i < handled.size(); ++i)
    {
      struct sigaction action = {};
      action.sa_handler = handled[i] == SIGXFSZ ? SIG_IGN : note_signal;
      // A second Ctrl-C ends the process at once. Schedulers repeat the other signals unasked.
      action.sa_flags = SA_RESTART | (handled[i] == SIGINT ? int(SA_RESETHAND) : 0);
      sigemptyset(&action.sa_mask);
      sigaction(handled[i], &action, &former_actions[i]);
    }
  }

  StopSignals::~StopSignals()
  {
    for (std::size_t i = 0; i < handled.size(); ++i)
      sigaction(handled[i], &former_actions[i], nullptr);
    received_signal = 0;
  }

  int StopSignals::received()
  {
    return received_signal;
  }

  std::string StopSignals::name(const int signal)
  {
    switch (signal)
    {
      case SIGTERM:
        return "SIGTERM";
      case SIGINT:
        return "SIGINT";
      case SIGUSR1:
        return "SIGUSR1";
      default:
        return "signal " + std::to_string(signal);
    }
  }
} // namespace noes
