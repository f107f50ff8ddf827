#include <noes/base/errors.h>

#include <array>
#include <string>

namespace noes
{
  void collectively(MPI_Comm communicator, const std::function<void()> &work)
  {
    int rank = 0, n_ranks = 1;
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &n_ranks);

    int first_failed = n_ranks;
    bool is_input_error = false;
    std::string message;
    try
    {
      work();
    }
    catch (const std::exception &error)
    {
      first_failed = rank;
      is_input_error = dynamic_cast<const InputError *>(&error) != nullptr;
      message = error.what();
    }

    MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, communicator);
    if (first_failed == n_ranks)
      return;

    std::array<int, 2> header = {is_input_error, static_cast<int>(message.size())};
    MPI_Bcast(header.data(), 2, MPI_INT, first_failed, communicator);
    message.resize(header[1]);
    MPI_Bcast(message.data(), header[1], MPI_CHAR, first_failed, communicator);
    if (header[0] != 0)
      throw InputError(message);
    throw RunError(message);
  }

  std::string internal::first_text(MPI_Comm communicator, const std::string &text)
  {
    try
    {
      collectively(communicator,
                   [&]
                   {
                     if (!text.empty())
                       throw RunError(text);
                   });
    }
    catch (const RunError &error)
    {
      return error.what();
    }
    return "";
  }

  Interval internal::hull_over_ranks(const Interval &range, MPI_Comm communicator)
  {
    std::array<double, 2> ends = {-range.lower, range.upper};
    MPI_Allreduce(MPI_IN_PLACE, ends.data(), 2, MPI_DOUBLE, MPI_MAX, communicator);
    return {-ends[0], ends[1]};
  }
} // namespace noes
