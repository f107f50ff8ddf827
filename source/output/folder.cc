#include <noes/output/detail/file.h>
#include <noes/output/detail/frame_list.h>
#include <noes/output/detail/time_series.h>
#include <noes/output/folder.h>

#include <fstream>
#include <thread>

namespace noes
{
  namespace fs = std::filesystem;
  namespace names = internal::file_names;

  namespace
  {
    /// The ranks of a killed mpirun, and with them the lock, outlive it by a second or two.
    constexpr std::chrono::seconds lock_patience(3);
    constexpr std::chrono::milliseconds lock_retry(50);

    constexpr std::string_view marker_text =
        "noes writes its output to this folder, and locks this file while it runs.\n";

    bool is_there(const fs::path &path)
    {
      std::error_code ignored;
      return fs::exists(fs::symlink_status(path, ignored));
    }

    /// What is in `folder` under the names of a run's output. A file comes before those that it
    /// refers to, so that a run that is killed while it removes them leaves nothing broken.
    std::vector<fs::path> output_files(const fs::path &folder)
    {
      std::vector<fs::path> files;
      const auto add = [&](const std::string &name)
      {
        for (const fs::path &path : {folder / name, internal::partial(folder / name)})
          if (is_there(path))
            files.push_back(path);
      };
      for (const char *name :
           {names::previous_checkpoint, names::checkpoint, names::damaged_checkpoint,
            names::summary, names::frame_list, names::table, names::exact, names::surfaces,
            names::parameters, names::convergence})
        add(name);
      for (const auto &series : internal::all_series())
        add(series.first);
      for (const char *name :
           {names::previous_checkpoint, names::checkpoint, names::table, "mean.pvtu"})
        if (const fs::path path = folder / names::average / name; is_there(path))
          files.push_back(path);
      add((fs::path(names::maps) / names::map_state).string());
      for (const char *stem : names::map_stems)
        for (const char *extension : {".tif", ".tif.aux.xml", ".asc", ".asc.aux.xml", ".prj"})
          add((fs::path(names::maps) / stem).string() + extension);
      for (const fs::path &path : internal::frame_files(folder, 0))
        files.push_back(path);
      return files;
    }

    bool has_checkpoint(const fs::path &folder)
    {
      return is_there(folder / names::checkpoint) || is_there(folder / names::previous_checkpoint);
    }

    void check_mode(const fs::path &folder, const FolderMode mode, const bool is_ours)
    {
      if (mode == FolderMode::overwrite || (mode == FolderMode::resume && has_checkpoint(folder)))
        return;
      if (has_checkpoint(folder))
        throw InputError(folder.string() + " holds the checkpoint of an earlier run: continue it " +
                         "with --resume, replace it with --overwrite, or name another --output");
      // A run that has written its summary was not killed, so its checkpoint was taken away.
      if (mode == FolderMode::resume && (!is_ours || is_there(folder / names::summary)))
        throw InputError(folder.string() + " holds no checkpoint to resume from");
      if (const std::vector<fs::path> files = output_files(folder); !is_ours && !files.empty())
        throw InputError(files.front().string() + " was not written by a run in that folder: " +
                         "replace it with --overwrite, or name another --output");
    }

    /// Lists the numbered folders given to `base`: "sod-2" could also be that of sod-2.prm.
    fs::path numbers_file(const fs::path &base)
    {
      return base.parent_path() / ('.' + base.filename().string() + ".runs");
    }

    fs::path first_free(const fs::path &base)
    {
      std::error_code error;
      if (!is_there(base) || (fs::is_directory(base, error) && fs::is_empty(base, error)))
        return base;
      for (int n = 2;; ++n)
        if (fs::path path = base.string() + '-' + std::to_string(n); !is_there(path))
        {
          std::ofstream(numbers_file(base), std::ios::app) << std::to_string(n) + '\n';
          return path;
        }
    }

    fs::path last_used(const fs::path &base)
    {
      // A missing marker reads as the earliest time.
      const auto last_start = [](const fs::path &folder)
      {
        std::error_code ignored;
        return fs::last_write_time(folder / names::marker, ignored);
      };
      fs::path latest = base;
      std::ifstream numbers(numbers_file(base));
      for (std::string n; std::getline(numbers, n);)
        if (const fs::path path = base.string() + '-' + n; last_start(path) > last_start(latest))
          latest = path;
      return latest;
    }
  } // namespace

  OutputFolder::OutputFolder(MPI_Comm communicator, const fs::path &path, const FolderMode mode)
      : comm(communicator), folder(path)
  {
    const auto check_shared = [&]
    {
      if (!is_there(folder / names::marker))
        throw InputError("the output folder " + folder.string() +
                         " must be on a file system that all ranks share");
    };
    try
    {
      internal::on_first_rank(comm, [&] { claim(mode); });
      collectively(comm, check_shared);
    }
    catch (const std::exception &)
    {
      release_unused();
      throw;
    }
    MPI_Bcast(&has_state, 1, MPI_CXX_BOOL, 0, comm);
  }

  OutputFolder::~OutputFolder()
  {
    release_unused();
  }

  void OutputFolder::claim(const FolderMode mode)
  {
    const bool is_ours = is_there(folder / names::marker);
    if (!is_ours)
      check_mode(folder, mode, false);
    try
    {
      for (fs::path path = folder; path.has_relative_path() && !is_there(path);
           path = path.parent_path())
        created.push_back(path);
      std::error_code error;
      fs::create_directories(folder, error);
      if (error)
        throw internal::FileError("create", folder, error);

      marker =
          std::make_unique<internal::File>(folder / names::marker, internal::File::Mode::update);
      for (auto waited = 0 * lock_retry; !marker->try_lock(); waited += lock_retry)
      {
        if (waited >= lock_patience)
          throw InputError("another run is writing to " + folder.string());
        std::this_thread::sleep_for(lock_retry);
      }
      marker_is_new = !is_ours;

      // An old marker may be writable in a folder that is not.
      const fs::path trial = internal::partial(folder / names::marker);
      const internal::File file(trial, internal::File::Mode::create);
      internal::discard(trial);
    }
    catch (const internal::FileError &error)
    {
      if (error.code == std::errc::no_space_on_device)
        throw;
      throw InputError("can't write to the output folder " + folder.string() + ": " +
                       error.code.message());
    }
    if (is_ours)
      check_mode(folder, mode, true);
    has_state = mode == FolderMode::resume && has_checkpoint(folder);
  }

  void OutputFolder::release_unused() noexcept
  {
    if (has_begun)
      return;
    if (marker_is_new)
      internal::discard(folder / names::marker);
    marker.reset();
    for (const fs::path &path : created)
      internal::discard(path);
  }

  fs::path OutputFolder::default_path(MPI_Comm communicator, const fs::path &base,
                                      const FolderMode mode)
  {
    if (mode == FolderMode::overwrite)
      return base;
    std::string path;
    internal::on_first_rank(
        communicator,
        [&] { path = mode == FolderMode::fresh ? first_free(base) : last_used(base); });
    int size = static_cast<int>(path.size());
    MPI_Bcast(&size, 1, MPI_INT, 0, communicator);
    path.resize(size);
    MPI_Bcast(path.data(), size, MPI_CHAR, 0, communicator);
    return path;
  }

  void OutputFolder::begin()
  {
    if (has_begun)
      return;
    has_begun = true;
    const auto clear = [&]
    {
      for (const fs::path &file : output_files(folder))
      {
        std::error_code error;
        if ((!has_state || file.extension() == ".part") && !fs::remove(file, error) && error)
          throw internal::FileError("replace", file, error);
      }
      marker->write(0, marker_text);
    };
    internal::on_first_rank(comm, clear);
  }

  void OutputFolder::write(const std::string &name, const std::string &content)
  {
    begin();
    internal::on_first_rank(comm, [&] { internal::write_atomically(folder / name, content); });
  }
} // namespace noes
