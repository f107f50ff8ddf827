#include <noes/app/program.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <deal.II/base/exceptions.h>

#include <chrono>
#include <iostream>
#include <sstream>
#include <thread>

namespace noes
{
  namespace
  {
    using namespace std::chrono_literals;

    /// Ranks that throw together reach the handler well within this time of each other.
    constexpr std::chrono::milliseconds patience = 2s;

    struct Failure
    {
      int status;
      std::string message;
    };

    Failure current_failure()
    try
    {
      throw;
    }
    catch (const InputError &error)
    {
      return {2, error.what()};
    }
    catch (const std::bad_alloc &)
    {
      return {1, "Out of memory."};
    }
    catch (const dealii::ExceptionBase &error)
    {
      // what() has a stack trace.
      std::ostringstream info;
      error.print_info(info);
      return {1, "deal.II reports " + std::string(error.get_exc_name()) + ": " +
                     internal::trim(info.str())};
    }
    catch (const std::exception &error)
    {
      return {1, error.what()};
    }
    catch (...)
    {
      return {1, "An unknown error occurred."};
    }

    bool completes_in_time(MPI_Request &request)
    {
      const auto deadline = std::chrono::steady_clock::now() + patience;
      int is_complete = 0;
      while (MPI_Test(&request, &is_complete, MPI_STATUS_IGNORE) == MPI_SUCCESS &&
             is_complete == 0 && std::chrono::steady_clock::now() < deadline)
        std::this_thread::sleep_for(1ms);
      return is_complete != 0;
    }

    /// Of the ranks that have failed, the lowest speaks: each tells all higher ones to keep quiet.
    void abort_with_one_message(MPI_Comm channel, const int rank, const Failure &failure)
    {
      int n_ranks = 1;
      MPI_Comm_size(channel, &n_ranks);
      std::vector<MPI_Request> requests(n_ranks);
      for (int higher = rank + 1; higher < n_ranks; ++higher)
        MPI_Isend(nullptr, 0, MPI_BYTE, higher, 0, channel, &requests[higher]);
      MPI_Irecv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, channel, &requests[rank]);
      if (completes_in_time(requests[rank]))
        std::this_thread::sleep_for(5 * patience);
      else
        std::cerr << "noes: on rank " + std::to_string(rank) + ": " + failure.message + "\n";
      MPI_Abort(channel, failure.status);
    }
  } // namespace

  int report_errors(MPI_Comm communicator, const std::function<int()> &work)
  {
    // The other ranks may be stuck in any operation on `communicator`.
    MPI_Comm channel = MPI_COMM_NULL;
    MPI_Comm_dup(communicator, &channel);
    int rank = 0, status = 0;
    MPI_Comm_rank(channel, &rank);
    try
    {
      status = work();
    }
    catch (...)
    {
      const Failure failure = current_failure();
      status = failure.status;
      MPI_Request all_have_failed = MPI_REQUEST_NULL;
      MPI_Ibarrier(channel, &all_have_failed);
      if (!completes_in_time(all_have_failed))
        abort_with_one_message(channel, rank, failure);
      if (rank == 0)
        std::cerr << "noes: " + failure.message + "\n";
      // mpirun ends all ranks once one has returned a failure, so rank 0 must have spoken by then.
      MPI_Barrier(channel);
    }
    MPI_Comm_free(&channel);
    return status;
  }
} // namespace noes
