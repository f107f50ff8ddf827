#pragma once

#include <noes/base/interval.h>

#include <mpi.h>

#include <functional>
#include <stdexcept>
#include <string>

namespace noes
{
  /// The user's input can't be used. The program ends with status 2.
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// The run can't go on. The program ends with status 1.
  class RunError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// Runs `work`, which must not communicate. If it throws on any rank, every rank throws the
  /// error of the lowest such rank: an InputError as it is, anything else as a RunError.
  void collectively(MPI_Comm communicator, const std::function<void()> &work);

  namespace internal
  {
    /// The text of the lowest rank that has one. Collective.
    std::string first_text(MPI_Comm communicator, const std::string &text);

    /// Collective.
    Interval hull_over_ranks(const Interval &range, MPI_Comm communicator);
  } // namespace internal
} // namespace noes
