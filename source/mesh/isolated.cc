#include <noes/base/errors.h>
#include <noes/mesh/detail/isolated.h>

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <array>
#include <clocale>
#include <csignal>
#include <cstring>
#include <fstream>

namespace noes::internal
{
  namespace
  {
    /// The wall time allowed for each CPU second. It ends a child that blocks.
    constexpr unsigned int patience = 10;

    /// Follows the child's result, so that a cut one is recognised.
    constexpr char end_mark = '\x04';

    [[noreturn]] void fail(const std::string &action)
    {
      throw RunError("can't " + action + ": " + std::strerror(errno));
    }

    void write_all(const int descriptor, const std::string &bytes)
    {
      for (std::size_t done = 0; done < bytes.size();)
      {
        const ssize_t n = write(descriptor, bytes.data() + done, bytes.size() - done);
        if (n < 0 && errno != EINTR)
          fail("pass data on");
        done += n < 0 ? 0 : n;
      }
    }

    std::string read_all(const int descriptor)
    {
      std::string bytes;
      std::array<char, 1 << 16> block = {};
      for (;;)
      {
        const ssize_t n = read(descriptor, block.data(), block.size());
        if (n > 0)
          bytes.append(block.data(), n);
        else if (n == 0 || errno != EINTR)
          return bytes;
      }
    }

    void set_limit(const int resource, const rlim_t value)
    {
      rlimit limit = {};
      getrlimit(resource, &limit);
      limit.rlim_cur = std::min(limit.rlim_max, value);
      setrlimit(resource, &limit);
    }

    void confine(const ResourceLimits &limits)
    {
      // MPI's handlers would print a stack trace, or abort the whole job.
      for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGALRM, SIGXCPU})
        std::signal(number, SIG_DFL);
      const int nowhere = open("/dev/null", O_RDWR);
      for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        dup2(nowhere, stream);
      std::setlocale(LC_ALL, "C");
#ifdef __linux__
      prctl(PR_SET_PDEATHSIG, SIGKILL); // elsewhere, the alarm below ends an orphan
#endif
      set_limit(RLIMIT_CORE, 0);
      set_limits(limits);
    }
  } // namespace

  void set_limits(const ResourceLimits &limits)
  {
    std::size_t n_pages = 0;
    if (std::ifstream("/proc/self/statm") >> n_pages)
      set_limit(RLIMIT_AS, n_pages * sysconf(_SC_PAGESIZE) + limits.bytes);
    set_limit(RLIMIT_CPU, limits.cpu_seconds);
    alarm(patience * limits.cpu_seconds);
  }

  std::optional<std::string> run_isolated(const std::function<std::string()> &work,
                                          const ResourceLimits &limits)
  {
    std::array<int, 2> ends = {};
    if (pipe(ends.data()) != 0)
      fail("open a pipe");
    const pid_t child = fork();
    if (child == 0)
    {
      try
      {
        confine(limits);
        write_all(ends[1], work() + end_mark);
      }
      catch (...)
      {
        _exit(1);
      }
      _exit(0);
    }

    close(ends[1]);
    std::string result = child < 0 ? "" : read_all(ends[0]);
    close(ends[0]);
    if (child < 0)
      fail("start a process");
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
      ;
    if (status != 0 || result.empty() || result.back() != end_mark)
      return std::nullopt;
    result.pop_back();
    return result;
  }

  std::string make_nameless_file(const std::string &bytes)
  {
#ifdef MFD_CLOEXEC
    const int descriptor = memfd_create("noes", 0);
    const std::string folder = "/proc/self/fd/";
#else
    std::FILE *const file = std::tmpfile();
    const int descriptor = file != nullptr ? fileno(file) : -1;
    const std::string folder = "/dev/fd/";
#endif
    if (descriptor < 0)
      fail("create a temporary file");
    write_all(descriptor, bytes);
    lseek(descriptor, 0, SEEK_SET);
    return folder + std::to_string(descriptor);
  }
} // namespace noes::internal
