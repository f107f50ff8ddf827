#pragma once

// A whole simulation from a parameter file, as the program runs it:
//
//     noes::ParameterFile file("sod.prm");
//     file.set("Mesh/Cells = 400");
//     const noes::RunResult result = noes::run(MPI_COMM_WORLD, file, {"output/sod"});
//
// For access to the solution, or to give the data as C++ functions, see simulation.h.

#include <noes/app/error_norms.h>
#include <noes/app/parameter_file.h>
#include <noes/laws/law_report.h>
#include <noes/output/folder.h>

namespace noes
{
  struct RunOptions
  {
    /// If empty, no files are written.
    std::filesystem::path folder = {};
    FolderMode mode = FolderMode::fresh;
    /// Whether rank 0 prints the problem's size, the progress and the result.
    bool verbose = false;
  };

  struct RunResult
  {
    enum class Ending
    {
      end_time,
      step_limit,
      signal, ///< only while there is a StopSignals, and a folder
      converged,
      stalled ///< the residual of a steady run falls no further
    };

    Ending ending = Ending::end_time;
    double time = 0.;
    std::uint64_t n_cells = 0;
    Counters counters;
    /// For each primitive variable; empty without an exact solution.
    std::vector<ErrorNorms> errors;
  };

  /// Collective. Throws an InputError or a RunError on all ranks.
  RunResult run(MPI_Comm communicator, const ParameterFile &file, const RunOptions &options = {});

  /// The meshes of a convergence study. One of the lists must be empty.
  struct MeshSequence
  {
    /// A box's cells along x. The other directions keep their proportion to it.
    std::vector<unsigned int> cells;
    /// Values for Mesh/Refinements.
    std::vector<unsigned int> refinements;
  };

  /// Runs the case on each mesh. It prints errors and orders if `options.verbose`, and saves them
  /// as convergence.csv if there is a folder. Collective.
  std::vector<RunResult> converge(MPI_Comm communicator, const ParameterFile &file,
                                  const MeshSequence &meshes, const RunOptions &options = {});

  /// Runs the law checker on the case's law, around states from its initial data. Collective.
  LawReport check_law(MPI_Comm communicator, const ParameterFile &file);
} // namespace noes
