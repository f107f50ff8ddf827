// Ends the process with a message if the CPU lacks the instructions that noes was built for.
//
// This is a library of its own, built with no vector flags and initialised before all others.
// Inside libnoes it would come too late: the static initialisers of deal.II run earlier, and can
// bind to our copies of inline functions. For the same reason it makes nothing but system calls.

#include <noes/base/config.h>

#include <unistd.h>

// glibc's view also honours GLIBC_TUNABLES, which hides instructions from its vector functions.
#if __has_include(<sys/platform/x86.h>) && !defined(__clang__)
#include <sys/platform/x86.h>
#define NOES_CPU_HAS(glibc_name, compiler_name) CPU_FEATURE_ACTIVE(glibc_name)
#else
#define NOES_CPU_HAS(glibc_name, compiler_name) __builtin_cpu_supports(compiler_name)
#endif

namespace
{
  bool has_four_lanes()
  {
    return NOES_CPU_HAS(AVX2, "avx2") && NOES_CPU_HAS(FMA, "fma") && NOES_CPU_HAS(BMI2, "bmi2");
  }

  bool has_eight_lanes()
  {
    return NOES_CPU_HAS(AVX512F, "avx512f") && NOES_CPU_HAS(AVX512BW, "avx512bw") &&
           NOES_CPU_HAS(AVX512CD, "avx512cd") && NOES_CPU_HAS(AVX512DQ, "avx512dq") &&
           NOES_CPU_HAS(AVX512VL, "avx512vl");
  }

  template <size_t size>
  [[noreturn]] void stop(const char (&message)[size])
  {
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message, size - 1);
    _exit(1);
  }

  __attribute__((constructor)) void check_cpu()
  {
    __builtin_cpu_init();
    if (!has_four_lanes())
      stop("noes: this build needs a CPU with AVX2, and this one lacks it. "
           "Rebuild noes with -DNOES_LANES=1.\n");
    if (NOES_LANES == 8 && !has_eight_lanes())
      stop("noes: this build needs a CPU with AVX-512, and this one lacks it. "
           "Rebuild noes with -DNOES_LANES=4.\n");
  }
} // namespace
