#include <noes/output/detail/file.h>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

namespace noes::internal
{
  namespace fs = std::filesystem;

  namespace
  {
    /// Large enough that the cost of a system call vanishes, also on a network file system.
    constexpr std::size_t buffer_size = std::size_t(1) << 20;

    std::error_code last_error()
    {
      return {errno, std::generic_category()};
    }

    int open_file(const fs::path &path, const File::Mode mode)
    {
      int flags = mode == File::Mode::read ? O_RDONLY : O_RDWR | O_CREAT;
      if (mode == File::Mode::create)
      {
        ::unlink(path.c_str());
        flags |= O_EXCL;
      }
      // O_NONBLOCK means nothing to a regular file, and keeps a named pipe from hanging the run.
      const int descriptor = ::open(path.c_str(), flags | O_CLOEXEC | O_NONBLOCK, 0666);
      if (descriptor < 0)
        throw FileError(mode == File::Mode::read ? "read" : "write", path, last_error());
      return descriptor;
    }
  } // namespace

  FileError::FileError(const std::string &action, const fs::path &path, const std::error_code code)
      : RunError("can't " + action + " " + path.string() + ": " + code.message()), code(code)
  {
  }

  File::File(const fs::path &path, const Mode mode) : path(path), descriptor(open_file(path, mode))
  {
  }

  File::~File()
  {
    ::close(descriptor);
  }

  std::uint64_t File::size() const
  {
    struct stat status = {};
    if (::fstat(descriptor, &status) != 0)
      throw FileError("read", path, last_error());
    return status.st_size;
  }

  std::string File::read(const std::uint64_t offset, const std::size_t n_bytes) const
  {
    std::string bytes(n_bytes, '\0');
    for (std::size_t done = 0; done < n_bytes;)
    {
      const ssize_t n = ::pread(descriptor, &bytes[done], n_bytes - done, off_t(offset + done));
      if (n == 0)
        throw RunError(path.string() + " is cut short");
      if (n > 0)
        done += n;
      else if (errno != EINTR)
        throw FileError("read", path, last_error());
    }
    return bytes;
  }

  void File::write(const std::uint64_t offset, const std::string_view bytes) const
  {
    for (std::size_t done = 0; done < bytes.size();)
    {
      const ssize_t n =
          ::pwrite(descriptor, &bytes[done], bytes.size() - done, off_t(offset + done));
      if (n > 0)
        done += n;
      else if (n == 0)
        throw FileError("write", path, std::make_error_code(std::errc::no_space_on_device));
      else if (errno != EINTR)
        throw FileError("write", path, last_error());
    }
  }

  void File::truncate(const std::uint64_t size) const
  {
    if (::ftruncate(descriptor, off_t(size)) != 0)
      throw FileError("write", path, last_error());
  }

  void File::sync() const
  {
    // EINVAL: this file system has no way to wait.
    while (::fsync(descriptor) != 0 && errno != EINVAL)
      if (errno != EINTR)
        throw FileError("write", path, last_error());
  }

  bool File::try_lock() const
  {
    return ::flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
  }

  fs::path partial(const fs::path &path)
  {
    return path.string() + ".part";
  }

  void move_file(const fs::path &from, const fs::path &to)
  {
    if (::rename(from.c_str(), to.c_str()) != 0)
      throw FileError("write", to, last_error());
    File(to.has_parent_path() ? to.parent_path() : ".", File::Mode::read).sync();
  }

  void set_aside(const fs::path &from, const fs::path &to)
  {
    fs::path target = to;
    std::error_code ignored;
    for (unsigned int n = 2; fs::exists(fs::symlink_status(target, ignored)); ++n)
      target = to.string() + '.' + std::to_string(n);
    move_file(from, target);
  }

  void discard(const fs::path &path) noexcept
  {
    std::error_code ignored;
    fs::remove(path, ignored);
  }

  void write_atomically(const fs::path &path, const std::string_view content)
  {
    try
    {
      const File file(partial(path), File::Mode::create);
      file.write(0, content);
      file.sync();
      move_file(partial(path), path);
    }
    catch (const FileError &error)
    {
      discard(partial(path));
      throw FileError("write", path, error.code);
    }
  }

  void write_parts(MPI_Comm communicator, const fs::path &path, const std::uint64_t n_bytes,
                   const std::function<void(const ByteSink &)> &produce)
  {
    std::uint64_t offset = sum_over_lower_ranks(communicator, n_bytes);
    const auto write_own_part = [&]
    {
      const File file(partial(path), File::Mode::update);
      std::string buffer;
      produce(
          [&](const std::string_view piece)
          {
            buffer += piece;
            if (buffer.size() < buffer_size)
              return;
            file.write(offset, buffer);
            offset += buffer.size();
            buffer.clear();
          });
      file.write(offset, buffer);
      file.sync();
    };

    try
    {
      on_first_rank(communicator, [&] { const File empty(partial(path), File::Mode::create); });
      collectively(communicator, write_own_part);
    }
    catch (const RunError &)
    {
      if (is_first_rank(communicator))
        discard(partial(path));
      throw;
    }
  }

  bool is_first_rank(MPI_Comm communicator)
  {
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);
    return rank == 0;
  }

  void on_first_rank(MPI_Comm communicator, const std::function<void()> &work)
  {
    const std::function<void()> nothing = [] {};
    collectively(communicator, is_first_rank(communicator) ? work : nothing);
  }

  std::uint64_t sum_over_lower_ranks(MPI_Comm communicator, const std::uint64_t value)
  {
    std::uint64_t sum = 0;
    MPI_Scan(&value, &sum, 1, MPI_UINT64_T, MPI_SUM, communicator);
    return sum - value;
  }
} // namespace noes::internal
