#include <noes/base/detail/text.h>
#include <noes/output/progress.h>

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

namespace noes
{
  namespace
  {
    constexpr double seconds_between_redraws = 0.25;

    /// A log gets no line from a short run, and still shows that a very long one is alive.
    constexpr double least_seconds_between_lines = 5.;
    constexpr double most_seconds_between_lines = 1800.;

    constexpr const char *erase_line = "\r\033[K";

    /// Up one line and down again, for Open MPI 5 passes on only whole lines.
    constexpr const char *end_line_in_place = "\033[A\n";

    std::string duration_text(const double seconds)
    {
      constexpr double minute = 60., hour = 3600., day = 86400.;
      if (seconds < 100.)
        return internal::to_text(std::ceil(seconds), 3) + " s";
      if (seconds < 99. * minute)
        return internal::to_text(seconds / minute, 2) + " min";
      if (seconds < 2. * day)
        return internal::to_text(seconds / hour, 2) + " h";
      return internal::to_text(seconds / day, 3) + " days";
    }
  } // namespace

  Progress::Progress(std::ostream &out, const bool is_terminal, const double start_time,
                     const double end_time)
      : out(out), is_terminal(is_terminal), start_time(start_time), end_time(end_time),
        started(Clock::now()), last_shown(started)
  {
  }

  void Progress::update(const double time, const std::uint64_t step, const double n_node_stages)
  {
    work_since_shown += n_node_stages;
    const Clock::time_point now = Clock::now();
    const double seconds = std::chrono::duration<double>(now - last_shown).count();
    const double fraction = (time - start_time) / (end_time - start_time);
    const bool is_new_tenth = std::floor(10. * fraction) > std::floor(10. * last_fraction);
    if (seconds < (is_terminal    ? seconds_between_redraws
                   : is_new_tenth ? least_seconds_between_lines
                                  : most_seconds_between_lines))
      return;

    const double elapsed = std::chrono::duration<double>(now - started).count();
    const std::string line =
        "t = " + internal::to_text(time, 4) + " (" +
        internal::to_text(std::floor(100. * time / end_time), 3) + "%)  step " +
        std::to_string(step) + "  " + internal::to_text(1e-6 * work_since_shown / seconds, 3) +
        " M node-stages/s  " + duration_text(elapsed * (1. - fraction) / fraction) + " left";
    show(line);
    last_fraction = fraction;
    work_since_shown = 0.;
  }

  void Progress::update_steady(const double residual, const std::uint64_t step)
  {
    const Clock::time_point now = Clock::now();
    const double seconds = std::chrono::duration<double>(now - last_shown).count();
    const double elapsed = std::chrono::duration<double>(now - started).count();
    if (seconds < (is_terminal ? seconds_between_redraws
                               : std::clamp(0.2 * elapsed, least_seconds_between_lines,
                                            most_seconds_between_lines)))
      return;
    show("residual " + internal::to_text(residual, 3) + "  step " + std::to_string(step));
  }

  void Progress::show(const std::string &line)
  {
    out << (is_terminal ? erase_line + line + end_line_in_place : line + '\n') << std::flush;
    is_on_screen = is_terminal;
    last_shown = Clock::now();
  }

  void Progress::clear()
  {
    if (is_on_screen)
      out << erase_line << std::flush;
    is_on_screen = false;
  }

  bool Progress::output_is_terminal()
  {
    if (isatty(STDOUT_FILENO) == 0)
      return false;
    const std::filesystem::path parent = "/proc/" + std::to_string(getppid());
    std::string program;
    std::ifstream(parent / "comm") >> program;
    const auto starts = [](const std::string &text, const char *start)
    { return text.rfind(start, 0) == 0; };
    const auto launchers = {"mpirun", "mpiexec", "orte", "prte"};
    if (std::none_of(launchers.begin(), launchers.end(),
                     [&](const char *name) { return starts(program, name); }))
      return true;
    std::error_code ignored;
    const std::string target = std::filesystem::read_symlink(parent / "fd/1", ignored);
    return starts(target, "/dev/pts/") || starts(target, "/dev/tty");
  }
} // namespace noes
