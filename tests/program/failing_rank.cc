// For test_bad_input.py: the ranks named on the command line throw, while the others wait for them.

#include <noes/app/program.h>

#include <stdexcept>

int main(int argc, char **argv)
{
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  const auto work = [&]
  {
    for (int i = 1; i < argc; ++i)
      if (std::stoi(argv[i]) == rank)
        throw std::runtime_error("This rank has failed.");
    return MPI_Barrier(MPI_COMM_WORLD);
  };
  const int status = noes::report_errors(MPI_COMM_WORLD, work);
  MPI_Finalize();
  return status;
}
