// Runs a parameter file through the library. Prints the lane count and the first variable's error.

#include <noes/app/run.h>

#include <deal.II/base/mpi.h>

#include <iostream>

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const noes::RunResult result = noes::run(MPI_COMM_WORLD, noes::ParameterFile(argv[1]));
  std::cout << noes::Lanes::size() << ' ' << result.errors.at(0).l1 << '\n';
}
