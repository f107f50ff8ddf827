#include <noes/base/detail/text.h>
#include <noes/output/detail/checkpoint_format.h>

namespace noes
{
  namespace fs = std::filesystem;
  namespace names = internal::file_names;
  using internal::CheckpointHeader;
  using internal::CheckpointReader;

  namespace
  {
    /// All that a resumed run must share with the stored one.
    template <int dim>
    CheckpointHeader describe(const SolutionView<dim> &solution, const Identity &identity)
    {
      CheckpointHeader header;
      header.dimension = dim;
      header.degree = solution.solver.degree();
      header.n_components = solution.solver.physics().n_components();
      header.mesh_fingerprint = solution.mesh.fingerprint();
      header.identity = identity;
      header.identity.emplace_back("the list of variables",
                                   internal::join(solution.solver.physics().conserved_names()));
      return header;
    }

    std::string describe_change(const std::string &name, const std::string &was,
                                const std::string &is)
    {
      const auto shown = [](const std::string &value)
      { return value.empty() ? "not set" : internal::quote(value); };
      return name + " was " + shown(was) + " and is now " + shown(is);
    }

    std::vector<std::string> changes_between(const Identity &stored, const Identity &now)
    {
      std::vector<std::string> changes;
      for (const auto &[name, value] : now)
        for (const auto &[stored_name, stored_value] : stored)
          if (name == stored_name && value != stored_value)
            changes.push_back(describe_change(name, stored_value, value));
      return changes;
    }

    void compare(const fs::path &path, const CheckpointHeader &stored, const CheckpointHeader &now)
    {
      const auto listed = [](const CheckpointHeader &header)
      {
        Identity all = {{"Dimension", std::to_string(header.dimension)},
                        {"Scheme/Degree", std::to_string(header.degree)}};
        all.insert(all.end(), header.identity.begin(), header.identity.end());
        all.emplace_back("the number of variables", std::to_string(header.n_components));
        return all;
      };
      if (const auto changes = changes_between(listed(stored), listed(now)); !changes.empty())
        throw InputError("can't resume from " + path.string() + ": " + changes.front());
      if (stored.mesh_fingerprint != now.mesh_fingerprint)
        throw InputError("can't resume from " + path.string() +
                         ": the Mesh has other cells, coordinates or periodic sides than it had");
    }

    template <int dim>
    void require_related(const fs::path &path, const CheckpointHeader &stored,
                         const SolutionView<dim> &solution)
    {
      const auto variables = describe(solution, {}).identity.back();
      if (stored.dimension != dim ||
          std::count(stored.identity.begin(), stored.identity.end(), variables) == 0)
        throw InputError(path.string() + " does not hold " + variables.second + " in " +
                         std::to_string(dim) + "D");
      if (!solution.mesh.is_related_to(stored.mesh_fingerprint))
        throw InputError(path.string() +
                         " is of another mesh; only Mesh/Refinements and Adaptation may differ");
    }

    /// Opens a file and checks every byte of it, each on one rank.
    std::unique_ptr<CheckpointReader> open_verified(MPI_Comm communicator, const fs::path &path)
    {
      std::unique_ptr<CheckpointReader> reader;
      collectively(communicator,
                   [&]
                   {
                     reader = std::make_unique<CheckpointReader>(path);
                     reader->verify_share(communicator);
                   });
      return reader;
    }
  } // namespace

  template <int dim>
  void write_checkpoint(const fs::path &folder, const SolutionView<dim> &solution,
                        const Counters &counters, const Identity &identity)
  {
    MPI_Comm communicator = solution.mesh.communicator();
    CheckpointHeader header = describe(solution, identity);
    header.n_cells = solution.mesh.triangulation().n_global_active_cells();
    header.time = solution.solver.time();
    header.counters = counters;
    header.memory_size = solution.solver.memory_size();

    const auto cells = solution.mesh.owned_cells();
    const std::uint64_t first = internal::sum_over_lower_ranks(communicator, cells.size());
    const std::string start =
        internal::is_first_rank(communicator) ? internal::encode_header(header) : "";
    const auto produce = [&](const internal::ByteSink &sink)
    {
      sink(start);
      std::vector<double> values(header.n_numbers_per_cell());
      for (std::size_t c = 0; c < cells.size(); ++c)
      {
        solution.solver.get_values(cells[c], values.data());
        solution.solver.get_memory(cells[c], values.data() + header.n_values_per_cell());
        sink(internal::encode_cell(first + c, solution.mesh.key(cells[c]), values));
      }
    };
    const fs::path path = folder / names::checkpoint;
    internal::write_parts(communicator, path, start.size() + cells.size() * header.record_size(),
                          produce);

    // Ranks on several hosts have written to one file, which not every file system gets right.
    open_verified(communicator, internal::partial(path));

    internal::on_first_rank(communicator,
                            [&]
                            {
                              if (fs::exists(path))
                                internal::move_file(path, folder / names::previous_checkpoint);
                              internal::move_file(internal::partial(path), path);
                            });
  }

  template <int dim>
  struct Checkpoint<dim>::Content
  {
    fs::path path;
    std::unique_ptr<CheckpointReader> reader;
    std::string warning;
    Identity defaults;

    /// The stored header, with the defaults for the names that it lacks.
    CheckpointHeader completed_header() const
    {
      CheckpointHeader header = reader->header();
      for (const auto &entry : defaults)
        if (std::none_of(header.identity.begin(), header.identity.end(),
                         [&](const auto &stored) { return stored.first == entry.first; }))
          header.identity.push_back(entry);
      return header;
    }

    /// Throws a RunError, and then stays as it was.
    void open_previous(MPI_Comm communicator, const std::string &cause)
    {
      const fs::path previous = path.parent_path() / names::previous_checkpoint;
      reader = open_verified(communicator, previous);
      path = previous;
      warning = cause + "; going back to the previous checkpoint, at t = " +
                internal::to_text(reader->header().time, 6);
    }
  };

  template <int dim>
  Checkpoint<dim>::Checkpoint(MPI_Comm communicator, const fs::path &folder,
                              const Identity &defaults)
      : content(new Content{folder / names::checkpoint, {}, {}, defaults})
  {
    try
    {
      content->reader = open_verified(communicator, content->path);
    }
    catch (const RunError &fault)
    {
      try
      {
        content->open_previous(communicator, fault.what());
      }
      catch (const RunError &other)
      {
        throw InputError(std::string("no whole checkpoint to resume from: ") + fault.what() + "; " +
                         other.what());
      }
    }
  }

  template <int dim>
  bool Checkpoint<dim>::go_back(MPI_Comm communicator, const std::string &cause)
  try
  {
    if (!warning().empty())
      return false;
    content->open_previous(communicator, cause);
    return true;
  }
  catch (const RunError &)
  {
    return false;
  }

  /// Left in place, it would push out the only good file at the next checkpoint.
  template <int dim>
  void Checkpoint<dim>::set_newest_aside(MPI_Comm communicator) const
  {
    const fs::path folder = content->path.parent_path();
    internal::on_first_rank(communicator,
                            [&]
                            {
                              if (!warning().empty() && fs::exists(folder / names::checkpoint))
                                internal::set_aside(folder / names::checkpoint,
                                                    folder / names::damaged_checkpoint);
                            });
  }

  template <int dim>
  Checkpoint<dim>::~Checkpoint() = default;

  template <int dim>
  const std::string &Checkpoint<dim>::warning() const
  {
    return content->warning;
  }

  template <int dim>
  double Checkpoint<dim>::time() const
  {
    return content->reader->header().time;
  }

  template <int dim>
  const Counters &Checkpoint<dim>::counters() const
  {
    return content->reader->header().counters;
  }

  template <int dim>
  std::uint64_t Checkpoint<dim>::n_cells() const
  {
    return content->reader->header().n_cells;
  }

  template <int dim>
  Interval Checkpoint<dim>::value_range(MPI_Comm communicator) const
  {
    int rank = 0, n_ranks = 1;
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &n_ranks);
    Interval range = empty_interval;
    const auto read_share = [&]
    {
      std::vector<double> values;
      for (std::uint64_t c = n_cells() * rank / n_ranks; c < n_cells() * (rank + 1) / n_ranks; ++c)
      {
        content->reader->read_values(c, values);
        for (const double u : values)
          range = range.hull({u, u});
      }
    };
    collectively(communicator, read_share);
    return internal::hull_over_ranks(range, communicator);
  }

  template <int dim>
  std::optional<bool> Checkpoint<dim>::is_implicit() const
  {
    const unsigned int size = content->reader->header().memory_size;
    return size > 0 ? std::optional(size == implicit_memory_size) : std::nullopt;
  }

  template <int dim>
  std::vector<std::vector<double>> Checkpoint<dim>::some_states(const unsigned int count) const
  {
    std::vector<std::vector<double>> states(count);
    for (unsigned int i = 0; i < count; ++i)
    {
      content->reader->read_values(n_cells() * i / count, states[i]);
      states[i].resize(content->reader->header().n_components);
    }
    return states;
  }

  template <int dim>
  void Checkpoint<dim>::require_match(const Identity &identity,
                                      const SolutionView<dim> &solution) const
  {
    compare(content->path, content->completed_header(), describe(solution, identity));
  }

  template <int dim>
  std::vector<std::string> Checkpoint<dim>::changes(const Identity &identity) const
  {
    return changes_between(content->completed_header().identity, identity);
  }

  template <int dim>
  void Checkpoint<dim>::restore(const Identity &identity, Mesh<dim> &mesh,
                                Solver<dim> &solver) const
  {
    MPI_Comm communicator = mesh.communicator();
    CheckpointReader &reader = *content->reader;
    require_match(identity, {solver, mesh});

    solver.detach();
    mesh.refine_to_match(n_cells(), [&](const std::uint64_t index) { return reader.key(index); });
    solver.attach(mesh.mapping(), mesh.triangulation());

    const auto cells = mesh.owned_cells();
    const std::uint64_t first = internal::sum_over_lower_ranks(communicator, cells.size());
    const auto read_cells = [&]
    {
      std::vector<double> values;
      for (std::size_t c = 0; c < cells.size(); ++c)
      {
        if (!(reader.key(first + c) == mesh.key(cells[c])))
          throw InputError(content->path.string() +
                           ": the stored cells are not those of this mesh");
        reader.read_values(first + c, values);
        solver.set_values(cells[c], values.data());
        if (solver.memory_size() > 0 && solver.memory_size() == reader.header().memory_size)
        {
          reader.read_memory(first + c, values);
          solver.set_memory(cells[c], values.data());
        }
      }
    };
    collectively(communicator, read_cells);
    solver.start(time());
    set_newest_aside(communicator);
  }

  template <int dim>
  void Checkpoint<dim>::transfer(Mesh<dim> &mesh, const unsigned int levels, Solver<dim> &solver,
                                 const FieldFunction<dim> &fields) const
  {
    require_related<dim>(content->path, content->reader->header(), {solver, mesh});
    internal::transfer_stored(*content->reader, mesh, levels, solver, fields);
  }

  template <int dim>
  void Checkpoint<dim>::interpolate(const Mesh<dim> &mesh, Solver<dim> &solver) const
  {
    const CheckpointHeader &stored = content->reader->header();
    require_related<dim>(content->path, stored, {solver, mesh});
    if (dim == 1 && stored.mesh_fingerprint != mesh.fingerprint())
      throw InputError(content->path.string() + " is of another mesh");
    collectively(mesh.communicator(),
                 [&] { internal::interpolate_stored(*content->reader, mesh, solver); });
  }

  template <int dim>
  bool Checkpoint<dim>::is_related_to(const Mesh<dim> &mesh) const
  {
    return mesh.is_related_to(content->reader->header().mesh_fingerprint);
  }

  template <int dim>
  std::uint64_t Checkpoint<dim>::interpolate_from(const Mesh<dim> &stored_mesh,
                                                  const Mesh<dim> &mesh, Solver<dim> &solver) const
  {
    require_related<dim>(content->path, content->reader->header(), {solver, stored_mesh});
    std::uint64_t n_far = 0;
    collectively(
        mesh.communicator(), [&]
        { n_far = internal::interpolate_unrelated(*content->reader, stored_mesh, mesh, solver); });
    MPI_Allreduce(MPI_IN_PLACE, &n_far, 1, MPI_UINT64_T, MPI_SUM, mesh.communicator());
    return n_far;
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template void write_checkpoint(const fs::path &, const SolutionView<dim> &, const Counters &,    \
                                 const Identity &);                                                \
  template class Checkpoint<dim>;
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes
