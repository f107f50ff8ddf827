#include <noes/app/detail/memory.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace noes::internal
{
  namespace
  {
    /// Three vectors and room for output, and deal.II's mesh. Together 255 bytes a node for 2D
    /// Euler at degree 2, a quarter more than a box takes.
    constexpr double bytes_per_value = 36., bytes_per_cell = 1000.;

    /// The physical memory, or less where a container or a batch system sets a limit.
    double machine_memory()
    {
      double bytes =
          static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
      const auto apply_limit = [&bytes](const std::filesystem::path &file)
      {
        if (double limit = 0.; std::ifstream(file) >> limit)
          bytes = std::min(bytes, limit);
      };
      apply_limit("/sys/fs/cgroup/memory.max");
      apply_limit("/sys/fs/cgroup/memory/memory.limit_in_bytes");

      // With version 2, the line "0::/a/b" names the group. Those above it set limits too.
      std::ifstream groups("/proc/self/cgroup");
      for (std::string line; std::getline(groups, line);)
        if (line.rfind("0::/", 0) == 0)
          for (std::filesystem::path group = line.substr(4); group.has_relative_path();
               group = group.parent_path())
            apply_limit("/sys/fs/cgroup" / group / "memory.max");
      return bytes;
    }

    /// What the rank with the least can have.
    double memory_per_rank(MPI_Comm communicator)
    {
      MPI_Comm machine = MPI_COMM_NULL;
      MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
      int n_sharing = 1;
      MPI_Comm_size(machine, &n_sharing);
      MPI_Comm_free(&machine);

      double bytes = machine_memory() / n_sharing;
      if (rlimit limit = {}; getrlimit(RLIMIT_AS, &limit) == 0)
        bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
      MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_MIN, communicator);
      return bytes;
    }
  } // namespace

  void refuse_if_too_large(MPI_Comm communicator, const double n_cells,
                           const double values_per_cell, const double shared_bytes,
                           const double implicit_bytes_per_cell)
  {
    int n_ranks = 1;
    MPI_Comm_size(communicator, &n_ranks);
    const double needed = shared_bytes + n_cells / n_ranks *
                                             (bytes_per_cell + implicit_bytes_per_cell +
                                              bytes_per_value * values_per_cell);
    const double available = memory_per_rank(communicator);
    if (needed <= available)
      return;
    const char *const cure =
        shared_bytes <= available
            ? (implicit_bytes_per_cell > 0.
                   ? "Use fewer cells, a lower degree, more machines, or Steady/Method = explicit."
                   : "Use fewer cells, or more machines.")
            : "Every rank holds the whole coarse mesh. Use fewer cells; or in 2D and 3D, a box "
              "whose counts are multiples of 16, or a coarser file and Mesh/Refinements.";
    throw InputError(to_text(n_cells, 4) + " cells need about " + to_text(needed * 1e-9, 3) +
                     " GB of memory for each rank, and there are " + to_text(available * 1e-9, 3) +
                     " GB. " + cure);
  }
} // namespace noes::internal
