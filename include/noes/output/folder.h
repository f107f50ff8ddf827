#pragma once

#include <mpi.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace noes
{
  namespace internal
  {
    class File;
  }

  /// What a run does about an earlier run in its folder.
  enum class FolderMode
  {
    fresh,     ///< refuses to destroy a checkpoint, or a file that noes did not write
    overwrite, ///< replaces the files that bear the names of a run's output, and no others
    resume     ///< continues the earlier run
  };

  /// The folder that a run writes to. It is locked against other runs while this object lives.
  /// The constructor and the functions that write are collective.
  class OutputFolder
  {
  public:
    /// Creates the folder if need be, and destroys nothing. Throws an InputError if it can't be
    /// written, is in use, or does not suit `mode`.
    OutputFolder(MPI_Comm communicator, const std::filesystem::path &path, FolderMode mode);

    /// A folder that `begin()` was never called on is left as it was found.
    ~OutputFolder();

    OutputFolder(const OutputFolder &) = delete;
    OutputFolder &operator=(const OutputFolder &) = delete;

    /// The folder for a run that names none, out of `base`, `base`-2, `base`-3, ...: the next
    /// free one for a fresh run, the one last run in to resume, `base` to overwrite. Collective.
    static std::filesystem::path default_path(MPI_Comm communicator,
                                              const std::filesystem::path &base, FolderMode mode);

    const std::filesystem::path &path() const { return folder; }
    MPI_Comm communicator() const { return comm; }

    /// False if there is nothing to continue from: the mode is not `resume`, or the earlier run
    /// was killed before its first checkpoint, so that it has to start again.
    bool resumes() const { return has_state; }

    /// Removes the output of an earlier run, unless this one resumes it. Call it once the input
    /// is known to be good. Only the first call has an effect; `write()` makes it too.
    void begin();

    /// Replaces the file `name` with rank 0's `content`, whole or not at all. Throws a RunError.
    void write(const std::string &name, const std::string &content);

  private:
    void claim(FolderMode mode);
    void release_unused() noexcept;

    MPI_Comm comm;
    std::filesystem::path folder;
    std::vector<std::filesystem::path> created; ///< the deepest first
    std::unique_ptr<internal::File> marker;
    bool marker_is_new = false;
    bool has_state = false;
    bool has_begun = false;
  };
} // namespace noes
