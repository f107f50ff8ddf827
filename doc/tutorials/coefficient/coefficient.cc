// Runs a case in 1D four times: with noes's viscosity and another, and on an adaptive mesh with
// noes's indicators and another.

#include "face_jumps.h"
#include "persson_peraire.h"

#include <noes/app/simulation.h>

#include <deal.II/base/mpi.h>

#include <iostream>

namespace
{
  constexpr int dim = 1;

  void run(const std::string &name, noes::Problem<dim> problem)
  {
    problem.output.fields.emplace_back("face_jumps", face_jumps<dim>);

    std::uint64_t n_updates = 0;
    problem.after_step =
        [&](noes::Solver<dim> &, const noes::Mesh<dim> &mesh, const noes::StepReport &)
    { n_updates += mesh.triangulation().n_global_active_cells(); };

    noes::Simulation<dim>(MPI_COMM_WORLD, problem).run({name, noes::FolderMode::overwrite});
    if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << name << ": " << n_updates << " cell updates\n";
  }
} // namespace

int main(int argc, char **argv)
try
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  if (argc != 2)
    throw noes::InputError("give a parameter file");
  noes::ParameterFile file(argv[1]);
  file.set("Scheme/Degree = 3");

  noes::Problem<dim> uniform = noes::read_problem<dim>(file);
  run("noes", uniform);
  uniform.strength = persson_peraire<dim>;
  run("persson-peraire", uniform);

  file.set("Mesh/Cells = 50");
  file.set("Adaptation/Levels = 4");
  noes::Problem<dim> adaptive = noes::read_problem<dim>(file);
  run("noes-adaptive", adaptive);
  adaptive.indicator = face_jumps<dim>;
  adaptive.adaptation.threshold = 0.003;
  adaptive.adaptation.tolerance = 0.;
  run("face-jumps", adaptive);
}
catch (const std::exception &error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
