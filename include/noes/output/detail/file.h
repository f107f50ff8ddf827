#pragma once

#include <noes/base/errors.h>

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace noes::internal
{
  /// The names in an output folder.
  namespace file_names
  {
    constexpr const char *marker = ".noes";
    constexpr const char *checkpoint = "checkpoint.noes";
    constexpr const char *previous_checkpoint = "checkpoint.previous.noes";
    constexpr const char *damaged_checkpoint = "checkpoint.damaged.noes";
    constexpr const char *frame_list = "solution.pvd";
    constexpr const char *frames = "frames";
    constexpr const char *table = "final.csv";
    constexpr const char *exact = "exact.csv";
    constexpr const char *surfaces = "surfaces.csv";
    constexpr const char *average = "average";
    constexpr const char *maps = "maps", *map_state = "state.noes";
    constexpr std::array<const char *, 4> map_stems = {"max_depth", "max_speed", "max_surface",
                                                       "arrival_time"};
    constexpr const char *summary = "summary.json";
    constexpr const char *parameters = "parameters.prm";
    constexpr const char *convergence = "convergence.csv";
  } // namespace file_names

  inline void sum_over_ranks(MPI_Comm communicator, std::vector<double> &values)
  {
    if (!values.empty())
      MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                    MPI_SUM, communicator);
  }

  /// "can't `action` `path`: " and the system's text for `code`.
  class FileError : public RunError
  {
  public:
    FileError(const std::string &action, const std::filesystem::path &path, std::error_code code);

    std::error_code code;
  };

  /// An open file on which every failure is a FileError. Streams can't say why they failed, and
  /// can't wait for the disk.
  class File
  {
  public:
    enum class Mode
    {
      read,
      create, ///< replaces the name, and so never writes through a link
      update  ///< reads and writes; creates the file if it is missing
    };

    File(const std::filesystem::path &path, Mode mode);
    ~File();

    File(const File &) = delete;
    File &operator=(const File &) = delete;

    std::uint64_t size() const;
    std::string read(std::uint64_t offset, std::size_t n_bytes) const;
    void write(std::uint64_t offset, std::string_view bytes) const;
    void truncate(std::uint64_t size) const;

    /// Waits until the disk has the data. A network file system may report a full disk only here.
    void sync() const;

    /// False if another process holds the lock; true on a file system that has no locks.
    bool try_lock() const;

  private:
    std::filesystem::path path;
    int descriptor;
  };

  /// The name under which `path` is written until it is whole.
  std::filesystem::path partial(const std::filesystem::path &path);

  /// Renames a file, so that the new name survives a loss of power.
  void move_file(const std::filesystem::path &from, const std::filesystem::path &to);

  /// Moves a file to `to`; or if that exists, to the first free of `to`.2, `to`.3, ...
  void set_aside(const std::filesystem::path &from, const std::filesystem::path &to);

  /// Removes a file or an empty folder, if it is there and can be removed.
  void discard(const std::filesystem::path &path) noexcept;

  /// Replaces `path`, whole or not at all.
  void write_atomically(const std::filesystem::path &path, std::string_view content);

  using ByteSink = std::function<void(std::string_view)>;

  /// Writes the ranks' parts in a row to `partial(path)`. Each rank's `produce` must give `n_bytes`
  /// to its argument, in pieces. Collective; a failure leaves no file.
  void write_parts(MPI_Comm communicator, const std::filesystem::path &path, std::uint64_t n_bytes,
                   const std::function<void(const ByteSink &)> &produce);

  bool is_first_rank(MPI_Comm communicator);

  /// `collectively`, for work that only rank 0 does.
  void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

  std::uint64_t sum_over_lower_ranks(MPI_Comm communicator, std::uint64_t value);
} // namespace noes::internal
