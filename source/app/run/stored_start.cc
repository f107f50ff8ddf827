#include <noes/app/detail/problem_data.h>
#include <noes/app/detail/stored_start.h>

namespace noes::internal
{
  namespace
  {
    /// A checkpoint holds no geometry, but the parameters beside it say where that is.
    template <int dim>
    std::unique_ptr<Mesh<dim>> mesh_of_run(const std::filesystem::path &folder,
                                           const Checkpoint<dim> &stored)
    try
    {
      const ParameterFile file(folder / file_names::parameters);
      if (const int own = read_dimension(file); own != dim)
        throw InputError("it is in " + std::to_string(own) + "D");
      MeshSettings settings = read_mesh_alone(file, dim);
      settings.refinements = dim == 1 ? settings.refinements : 0;
      auto mesh = std::make_unique<Mesh<dim>>(MPI_COMM_SELF, settings);
      if (!stored.is_related_to(*mesh))
        throw InputError("it has changed since that run");
      return mesh;
    }
    catch (const InputError &error)
    {
      throw InputError(folder.string() +
                       " is of another mesh, which can't be used: " + error.what());
    }
  } // namespace

  template <int dim>
  std::vector<std::string> start_from_checkpoint(const Problem<dim> &problem,
                                                 const Checkpoint<dim> &stored, Mesh<dim> &mesh,
                                                 Solver<dim> &solver)
  {
    std::vector<std::string> notes;
    if (stored.is_related_to(mesh))
      stored.transfer(mesh, problem.adaptation.levels, solver, problem.equation->fields());
    else
    {
      std::unique_ptr<Mesh<dim>> stored_mesh;
      collectively(mesh.communicator(),
                   [&] { stored_mesh = mesh_of_run(initial_folder(problem), stored); });
      solver.attach(mesh.mapping(), mesh.triangulation());
      const std::uint64_t n_far = stored.interpolate_from(*stored_mesh, mesh, solver);
      solver.resume();
      notes.push_back("it is of another mesh, and was interpolated. That keeps neither totals nor "
                      "an equilibrium." +
                      (n_far > 0
                           ? " " + std::to_string(n_far) +
                                 " points lay outside that mesh, and took values from its edge."
                           : ""));
    }
    for (const std::string &change : stored.changes(problem.identity))
      if (change.rfind("Equation/", 0) == 0 || change.rfind("Mesh/Symmetry", 0) == 0)
        notes.push_back(change + ". The conserved variables are kept, so what follows from them, "
                                 "such as a pressure, may change.");
    return notes;
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template std::vector<std::string> start_from_checkpoint(                                         \
      const Problem<dim> &, const Checkpoint<dim> &, Mesh<dim> &, Solver<dim> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
