#pragma once

#include <mpi.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>

/// A folder that the ranks of `communicator` share for as long as the object lives.
class ScratchFolder
{
public:
  explicit ScratchFolder(MPI_Comm communicator = MPI_COMM_SELF) : communicator(communicator)
  {
    int id = getpid();
    MPI_Bcast(&id, 1, MPI_INT, 0, communicator);
    path = std::filesystem::temp_directory_path() / ("noes-output-" + std::to_string(id));
    std::filesystem::create_directory(path);
    MPI_Barrier(communicator);
  }

  ~ScratchFolder()
  {
    MPI_Barrier(communicator);
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
    MPI_Barrier(communicator);
  }

  std::string read(const std::string &name) const
  {
    std::ostringstream text;
    text << std::ifstream(path / name).rdbuf();
    return text.str();
  }

  void write(const std::string &name, const std::string &text) const
  {
    std::ofstream(path / name) << text;
  }

  MPI_Comm communicator;
  std::filesystem::path path;
};
