#pragma once

#include <noes/output/detail/file.h>

#include <memory>
#include <optional>

namespace noes::internal
{
  /// A CSV file that grows with the run, and whose rows begin with the step. It holds whole rows
  /// only, also after a failed write, and appears with its first row. For use on one rank.
  class StepLog
  {
  public:
    /// Continues the file at `path`, if there is one, without its rows after `step`. If it
    /// lacks only the `newer_columns` at the header's end, its rows get NaN there.
    StepLog(std::filesystem::path path, const std::string &header, std::uint64_t step,
            const std::string &newer_columns = "");

    /// The last row that the file had of that step; empty if none.
    const std::string &row_at_start() const { return first_row; }

    /// Takes rows, each with its newline, unless the log has rows of this step. Writes nothing.
    void add(std::uint64_t step, const std::string &rows);

    /// Writes the rows that were added, and if `durably`, waits for the disk.
    void flush(bool durably);

  private:
    std::filesystem::path path;
    std::string header_line, first_row;
    std::unique_ptr<File> file;
    std::uint64_t n_bytes = 0;
    std::optional<std::uint64_t> last_step;
    std::string pending;
  };
} // namespace noes::internal
