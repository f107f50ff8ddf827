#pragma once

#include <mpi.h>

#include <functional>
#include <string>

namespace noes
{
  /// The whole program: starts MPI, follows the command line, and returns the exit status.
  /// A program that registers laws of its own can end its `main` with this.
  int run_program(int argc, char **argv);

  /// Returns the status that `work` returns; or, if it throws, prints one message and returns 2
  /// for an InputError and 1 for anything else. If only some ranks throw, they end the others
  /// within seconds. Collective.
  int report_errors(MPI_Comm communicator, const std::function<int()> &work);

  /// Every entry of the parameter file with its default and its help, as a parameter file or as a
  /// page of Markdown.
  std::string parameter_reference(bool as_markdown);
} // namespace noes
