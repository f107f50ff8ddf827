#include <noes/app/detail/law_cache.h>
#include <noes/app/detail/plugin_label.h>
#include <noes/base/detail/library_folder.h>
#include <noes/base/detail/text.h>
#include <noes/output/detail/file.h>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <set>

extern char **environ; // NOLINT(readability-redundant-declaration): not every unistd.h has it

namespace noes::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    constexpr std::size_t max_file_size = std::size_t{1} << 30;
    constexpr const char *work_prefix = "building-";

    std::string variable(const char *name)
    {
      const char *const value = std::getenv(name);
      return value != nullptr ? value : "";
    }

    /// Empty if the environment names none.
    fs::path cache_folder()
    {
      for (const auto &[name, below] :
           {std::pair("NOES_CACHE", ""), {"XDG_CACHE_HOME", "noes"}, {"HOME", ".cache/noes"}})
        if (!variable(name).empty())
          return fs::absolute(variable(name)) / below;
      return {};
    }

    fs::path package_folder()
    {
      return library_folder() / "cmake/noes";
    }

    std::string source_of(const LawModule &module)
    {
      const BuiltInLaw &law = module.law;
      std::string text = "#include <noes/app/detail/equations/module.h>\n";
      for (const std::string &header : law.headers)
        text += "#include <noes/laws/" + header + ">\n";
      if (module.degree > 0)
        return text + "#include <noes/scheme/detail/kernels/fused_kernels.h>\n" + law.code +
               (law.code.empty() ? "NOES_KERNEL_MODULE(" : "NOES_TYPED_MODULE(") +
               std::to_string(module.degree) + ", " + law.type + ")\n";
      return text + "#include <noes/app/detail/equations/" + law.equation_header +
             ">\nNOES_LAW_MODULE(\"" + law.name + "\", " + law.equation + ", " + law.type + ")\n";
    }

    /// The package has the flags, and a list of the folders with the headers.
    std::string text_of_package()
    {
      std::vector<fs::path> folders = {package_folder()};
      for (const std::string &line :
           split(read_file(package_folder() / "headers.txt", max_file_size), '\n'))
        if (!line.empty())
          folders.push_back(package_folder() / line);
      std::string text = DEAL_II_PACKAGE_VERSION;
      for (const fs::path &folder : folders)
        for (const fs::path &file :
             std::set<fs::path>(fs::recursive_directory_iterator(folder), {}))
          if (file.extension() == ".h" || file.extension() == ".cmake")
            text += file.filename().string() + read_file(file, max_file_size);
      return text;
    }

    fs::path cached_file(const LawModule &module)
    {
      std::string name = module.law.name + '-' + std::to_string(module.law.dim) + "d-k" +
                         std::to_string(module.degree);
      std::replace_if(
          name.begin(), name.end(), [](const char c) { return c == '/' || c == ' '; }, '-');
      static const std::size_t of_package = std::hash<std::string>()(text_of_package());
      const std::size_t key =
          std::hash<std::string>()(source_of(module) + std::to_string(of_package));
      return cache_folder() / (name + '-' + std::to_string(key) + ".so");
    }

    /// Whether the command has started and succeeded. No shell sees it.
    bool succeeds(std::vector<std::string> command, const fs::path &log)
    {
      std::vector<char *> words;
      words.reserve(command.size() + 1);
      for (std::string &word : command)
        words.push_back(word.data());
      words.push_back(nullptr);
      posix_spawn_file_actions_t actions;
      posix_spawn_file_actions_init(&actions);
      posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(),
                                       O_WRONLY | O_CREAT | O_APPEND, 0666);
      posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
      pid_t child = 0;
      int status = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
      posix_spawn_file_actions_destroy(&actions);
      if (status != 0)
        return false;
      while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
          return false;
      return status == 0;
    }

    /// A new one, after removing those that failed or were killed over a day ago.
    fs::path make_work_folder()
    {
      if (cache_folder().empty())
        throw InputError("there is no folder for the cache. Name one in the variable NOES_CACHE.");
      std::error_code error;
      fs::create_directories(cache_folder(), error);
      for (const auto &entry : fs::directory_iterator(cache_folder(), error))
        if (entry.path().filename().string().rfind(work_prefix, 0) == 0 &&
            fs::exists(entry.path() / "law.cc", error) &&
            entry.last_write_time(error) <
                fs::file_time_type::clock::now() - std::chrono::hours(24))
          fs::remove_all(entry, error);
      std::string name = (cache_folder() / work_prefix).string() + "XXXXXX";
      if (mkdtemp(name.data()) == nullptr)
        throw InputError("the cache " + cache_folder().string() +
                         " can't be written. Name another folder in the variable NOES_CACHE.");
      return name;
    }

    bool is_on_path(const std::string &program)
    {
      const std::vector<std::string> folders = split(variable("PATH"), ':');
      return std::any_of(folders.begin(), folders.end(),
                         [&](const fs::path &folder)
                         { return access((folder / program).c_str(), X_OK) == 0; });
    }
  } // namespace

  std::filesystem::path find_in_cache(const LawModule &module)
  {
    std::error_code ignored;
    if (cache_folder().empty() || !fs::exists(package_folder(), ignored))
      return {};
    const fs::path path = cached_file(module);
    return fs::exists(path, ignored) && is_whole_library(read_file(path, max_file_size))
               ? path
               : fs::path();
  }

  void build_into_cache(const LawModule &module)
  {
    const std::string cause = "can't build " + module.description() + ": ";
    if (std::error_code ignored; !fs::exists(package_folder(), ignored))
      throw InputError(cause + "the CMake package of noes is not in " + package_folder().string() +
                       ". Install noes whole.");
    const fs::path work = make_work_folder(), log = work / "log.txt";
    write_atomically(work / "law.cc", source_of(module));
    write_atomically(work / "CMakeLists.txt",
                     "cmake_minimum_required(VERSION "
                     "3.22)\ninclude(\"${noes_DIR}/compiler.cmake\")\nproject(law C "
                     "CXX)\nfind_package(noes REQUIRED)\nnoes_add_cached_law(${DEGREE})\n");

    const bool is_configured = succeeds({"cmake", "-S", work, "-B", work / "build", "-G",
                                         is_on_path("ninja") ? "Ninja" : "Unix Makefiles",
                                         "-Dnoes_DIR=" + package_folder().string(),
                                         "-DDEGREE=" + std::to_string(module.degree)},
                                        log);
    if (!is_configured)
      throw InputError(cause +
                       "that needs a C++ compiler, CMake and deal.II's headers. On Debian: apt-get "
                       "install g++ cmake ninja-build libdeal.ii-dev. See " +
                       log.string());
    if (!succeeds({"cmake", "--build", work / "build"}, log))
      throw InputError(cause + "the compiler has failed. See " + log.string());
    move_file(work / "build/law.so", cached_file(module));
    std::error_code ignored;
    fs::remove_all(work, ignored);
  }
} // namespace noes::internal
