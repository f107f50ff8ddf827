#include <noes/app/detail/entries.h>
#include <noes/app/detail/law_cache.h>
#include <noes/app/detail/typed_equation.h>
#include <noes/app/program.h>
#include <noes/app/simulation.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/output/detail/file.h>
#include <noes/output/signals.h>

#include <deal.II/base/mpi.h>

#include <charconv>
#include <iostream>
#include <regex>

namespace noes
{
  using namespace internal;

  namespace
  {
    constexpr const char *usage = R"(noes solves hyperbolic conservation laws with shocks.

  noes CASE.prm [OPTIONS]               run a case; mpirun -np N noes ... runs it on N ranks
  noes converge CASE.prm --cells 64,128,256 [OPTIONS]
                                        errors and orders on boxes with these cells along x
  noes converge CASE.prm --refinements 0,1,2 [OPTIONS]
                                        the same, by halving the cells of any mesh
  noes check CASE.prm [--set ...]       check the law's entropy, derivatives and wave speeds
  noes parameters [--markdown]          every entry, with its default and its meaning
  noes build CASE.prm [--set ...]       compile the case's law, if it is not built yet
  noes plugin CASE.prm [--output DIR]   save a typed system as the sources of a plugin
  noes needs [--modules] ARGUMENTS      the build targets of the laws that ARGUMENTS need;
                                        with --modules, only those of the case's degree
  noes --help | --version

Options:
  --set "Mesh/Cells = 400"   override an entry; may be repeated
  --constant "degrees = 3"   change one of the Constants; may be repeated
  --output DIR               the output folder; default: output/CASE, then output/CASE-2, ...
  --resume                   go on from the folder's checkpoint
  --overwrite                replace the folder's earlier run

Exit status: 0 done, 1 the run failed, 2 bad input.
)";

    struct CommandLine
    {
      std::string command = "run";
      std::filesystem::path file;
      std::vector<std::string> assignments, constants;
      RunOptions options = {{}, FolderMode::fresh, true};
      MeshSequence meshes;
      bool markdown = false;
    };

    std::vector<unsigned int> read_counts(const std::string &option, const std::string &text,
                                          const unsigned int least, const unsigned int most)
    {
      std::vector<unsigned int> counts;
      for (const std::string &piece : split(text, ','))
      {
        unsigned int count = 0;
        const auto [end, error] = std::from_chars(piece.data(), piece.data() + piece.size(), count);
        if (error != std::errc() || *end != '\0' || count < least || count > most)
          throw InputError(option + ": " + quote(piece) + " is not a whole number from " +
                           std::to_string(least) + " to " + std::to_string(most) + ".");
        counts.push_back(count);
      }
      return counts;
    }

    void apply_option(const std::string &option, const std::string &value, CommandLine &line)
    {
      if (option == "--set")
        line.assignments.push_back(value);
      else if (option == "--constant")
        line.constants.push_back(value);
      else if (option == "--output")
        line.options.folder = value;
      else if (option == "--cells")
        line.meshes.cells = read_counts(option, value, 1, INT32_MAX);
      else if (option == "--refinements")
        line.meshes.refinements = read_counts(option, value, 0, 30);
      else if (option == "--markdown")
        line.markdown = true;
      else
      {
        const FolderMode mode = option == "--resume" ? FolderMode::resume : FolderMode::overwrite;
        if (line.options.mode != FolderMode::fresh && line.options.mode != mode)
          throw InputError("--resume and --overwrite exclude each other.");
        line.options.mode = mode;
      }
    }

    CommandLine read_command_line(const std::vector<std::string> &words)
    {
      static const std::map<std::string, std::vector<std::string>> options_by_command = {
          {"run", {"--set", "--constant", "--output", "--resume", "--overwrite"}},
          {"converge",
           {"--set", "--constant", "--output", "--overwrite", "--cells", "--refinements"}},
          {"check", {"--set", "--constant"}},
          {"plugin", {"--set", "--constant", "--output"}},
          {"parameters", {"--markdown"}}};
      static const std::set<std::string> with_value = {"--set", "--constant", "--output", "--cells",
                                                       "--refinements"};

      CommandLine line;
      auto word = words.begin();
      if (word != words.end() && options_by_command.count(*word) > 0)
        line.command = *word++;
      const std::vector<std::string> &options = options_by_command.at(line.command);

      for (; word != words.end(); ++word)
      {
        const std::string option = word->substr(0, word->find('='));
        if (*word == "--help" || *word == "-h" || *word == "--version")
        {
          line.command = *word;
          return line;
        }
        if ((*word)[0] != '-')
        {
          if (!line.file.empty() || line.command == "parameters")
            throw InputError(quote(*word) + " is one argument too many. See noes --help.");
          line.file = *word;
        }
        else if (std::count(options.begin(), options.end(), option) == 0)
          throw InputError(quote(option) + " is not an option here. The nearest is " +
                           nearest_name(option, options) + ". See noes --help.");
        else if (with_value.count(option) == 0)
        {
          if (option != *word)
            throw InputError(option + " takes no value.");
          apply_option(option, "", line);
        }
        else
        {
          const std::string value = option != *word           ? word->substr(option.size() + 1)
                                    : word + 1 != words.end() ? *++word
                                                              : "";
          if (value.empty() || value.rfind("--", 0) == 0)
            throw InputError(option + " needs a value.");
          apply_option(option, value, line);
        }
      }
      if (line.file.empty() && line.command != "parameters")
        throw InputError("Name a parameter file, as in: noes CASE.prm. See noes --help.");
      return line;
    }

    ParameterFile read_parameters(const CommandLine &line, MPI_Comm communicator)
    {
      ParameterFile file;
      collectively(communicator, [&] { file = ParameterFile(line.file); });
      for (const std::string &assignment : line.assignments)
        file.set(assignment);
      for (const std::string &assignment : line.constants)
        file.set_constant(assignment);
      return file;
    }

    std::vector<LawModule> modules_for(const CommandLine &line, MPI_Comm communicator)
    {
      std::vector<LawModule> modules;
      if (line.command == "parameters")
      {
        for (const BuiltInLaw &law : built_in_laws())
          if (law.dim == dimension_of_reference && law.name.find('/') == std::string::npos)
            modules.push_back({law});
      }
      else if (line.command[0] != '-')
        modules = modules_of(read_parameters(line, communicator));
      return modules;
    }

    /// Bad input needs no law, and gets its message from the command itself.
    int print_needs(std::vector<std::string> words, MPI_Comm communicator)
    try
    {
      const bool by_module = !words.empty() && words[0] == "--modules";
      words.erase(words.begin(), words.begin() + (by_module ? 1 : 0));
      words.erase(words.begin(), words.begin() + (!words.empty() && words[0] == "build" ? 1 : 0));
      for (const LawModule &module : modules_for(read_command_line(words), communicator))
        if (!module.target().empty() && (by_module || module.degree == 0))
          std::cout << (by_module ? module.target() : module.law.target) << '\n';
      return 0;
    }
    catch (const InputError &)
    {
      return 0;
    }

    /// As a shell would take it.
    std::string build_command(const CommandLine &line)
    {
      const auto word = [](const std::string &text)
      {
        return !std::regex_search(text, std::regex(R"([^\w./+-])"))
                   ? text
                   : "'" + std::regex_replace(text, std::regex("'"), R"('\'')") + "'";
      };
      std::string command = "noes build " + word(line.file);
      for (const std::string &assignment : line.assignments)
        command += " --set " + word(assignment);
      for (const std::string &assignment : line.constants)
        command += " --constant " + word(assignment);
      return command;
    }

    /// On one rank, and before the compiler, which would take a minute for each mistake.
    void require_sound_system(const ParameterFile &file)
    {
      with_problem(MPI_COMM_SELF, file,
                   [](const auto &problem) {
                     return decltype(Simulation(MPI_COMM_SELF, problem))::check_law(MPI_COMM_SELF,
                                                                                    problem, true);
                   });
    }

    void save_as_plugin(const CommandLine &line, const ParameterFile &file)
    try
    {
      std::string name =
          std::regex_replace(line.file.stem().string(), std::regex(R"([^\w-]+)"), "_");
      name.insert(0, std::isalpha(static_cast<unsigned char>(name[0])) != 0 ? "" : "law");
      const std::filesystem::path folder = line.options.folder.empty()
                                               ? std::filesystem::path(name + "-plugin")
                                               : line.options.folder;
      save_plugin(file, name, folder);
      std::cout << "The plugin is in " << (folder / (name + ".cc")).string()
                << ". Once it is built, a case's Equation section needs only Name = " << name
                << " and Plugin.\n";
    }
    catch (const InputError &error)
    {
      throw InputError(file.locate(error.what()));
    }

    /// Many ranks should not wait for a compiler, and so build only if that `is_asked`. Returns
    /// whether any was missing.
    bool build_missing(const CommandLine &line, const ParameterFile &file, const bool is_asked,
                       MPI_Comm communicator)
    {
      bool was_missing = false;
      const auto build = [&]
      {
        std::vector<LawModule> modules;
        try
        {
          modules = modules_of(file);
        }
        catch (const InputError &error)
        {
          if (is_asked) // a run finds this again, and may know better
            throw InputError(file.locate(error.what()));
        }
        for (const LawModule &module : modules)
        {
          const bool is_typed = !module.law.code.empty();
          if (!module.find().empty() || (is_typed && line.command == "check"))
            continue;
          was_missing = true;
          if (!is_asked && dealii::Utilities::MPI::n_mpi_processes(communicator) > 1)
            throw InputError(
                module.description() +
                " is not built yet. Build it on one rank, with: " + build_command(line));
          if (is_typed && !is_asked)
            require_sound_system(file);
          std::cout << "Building " << module.description() << ", once. That may take "
                    << (module.degree > 0 && module.law.dim == 3 ? "three minutes." : "a minute.")
                    << std::endl;
          build_into_cache(module);
        }
      };
      on_first_rank(communicator, build);
      return was_missing;
    }

    int follow(CommandLine line, const bool only_builds, MPI_Comm communicator)
    {
      const bool speaks = dealii::Utilities::MPI::this_mpi_process(communicator) == 0;
      if (line.command == "parameters" || line.command[0] == '-')
      {
        if (speaks)
          std::cout << (line.command == "parameters" ? parameter_reference(line.markdown)
                        : line.command == "--version"
                            ? "noes " NOES_VERSION ", with deal.II " DEAL_II_PACKAGE_VERSION
                              " and " +
                                  std::to_string(n_lanes) + " vector lanes\n"
                            : usage);
        return 0;
      }

      const ParameterFile file = read_parameters(line, communicator);
      if (line.command == "plugin")
      {
        on_first_rank(communicator, [&] { save_as_plugin(line, file); });
        return 0;
      }
      const bool has_built = build_missing(line, file, only_builds, communicator);
      if (only_builds)
      {
        if (speaks)
          std::cout << (has_built ? "The case's law is built.\n" : "There is nothing to build.\n");
        return 0;
      }
      if (line.command == "check")
      {
        const LawReport report = check_law(communicator, file);
        if (speaks)
          std::cout << report << std::flush;
        return report.passed() ? 0 : 1;
      }

      const bool is_study = line.command == "converge";
      if (line.options.folder.empty())
        line.options.folder = OutputFolder::default_path(
            communicator, "output/" + line.file.stem().string() + (is_study ? "-convergence" : ""),
            line.options.mode);
      if (is_study)
        converge(communicator, file, line.meshes, line.options);
      else
      {
        const StopSignals signals;
        run(communicator, file, line.options);
      }
      return 0;
    }

    /// Open MPI spends 0.4 s on a daemon and on looking for networks, which a process that no
    /// launcher started has no use for. Its session folder would be shared with other such runs.
    void spare_lone_process_the_network()
    {
      for (const char *const variable :
           {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_FD", "SLURM_STEP_ID"})
        if (std::getenv(variable) != nullptr)
          return;
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
      setenv("OMPI_MCA_pml", "ob1", 0);
      setenv("OMPI_MCA_btl", "self", 0);
    }
  } // namespace

  int run_program(const int argc, char **argv)
  {
    const std::vector<std::string> words(argv + 1, argv + argc);
    spare_lone_process_the_network();
    // The libraries that deal.II starts would take some of our options for theirs.
    int n_library_arguments = 1;
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(n_library_arguments, argv, 1);
    if (!words.empty() && words[0] == "needs")
      return print_needs({words.begin() + 1, words.end()}, MPI_COMM_WORLD);
    const bool only_builds = !words.empty() && words[0] == "build";
    return report_errors(
        MPI_COMM_WORLD,
        [&]
        {
          return follow(read_command_line({words.begin() + (only_builds ? 1 : 0), words.end()}),
                        only_builds, MPI_COMM_WORLD);
        });
  }
} // namespace noes
