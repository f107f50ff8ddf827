#include <noes/output/detail/step_log.h>

#include <algorithm>
#include <charconv>
#include <fstream>

namespace noes::internal
{
  namespace
  {
    void add_columns(const std::filesystem::path &path, const std::string &header,
                     const std::string &columns)
    {
      std::ifstream in(path, std::ios::binary);
      std::string row, text = header + '\n', blanks;
      if (!std::getline(in, row) || row + columns != header)
        return;
      for (auto n = std::count(columns.begin(), columns.end(), ','); n > 0; --n)
        blanks += ",nan";
      while (std::getline(in, row) && !in.eof())
        text += row + blanks + '\n';
      if (!in.bad())
        write_atomically(path, text);
    }
  } // namespace

  StepLog::StepLog(std::filesystem::path file_path, const std::string &header,
                   const std::uint64_t step, const std::string &newer_columns)
      : path(std::move(file_path)), header_line(header + '\n')
  {
    if (!std::filesystem::exists(path))
      return;
    if (!newer_columns.empty())
      add_columns(path, header, newer_columns);
    file = std::make_unique<File>(path, File::Mode::update);

    std::ifstream in(path, std::ios::binary);
    std::string row;
    if (std::getline(in, row) && row != header)
    {
      // The run has other columns now, or someone has edited the file.
      set_aside(path, path.string() + ".old");
      file.reset();
      return;
    }

    // A row that reaches the end of the file without a newline was cut by a kill.
    n_bytes = in.good() ? header_line.size() : 0;
    while (std::getline(in, row) && !in.eof())
    {
      std::uint64_t row_step = 0;
      if (std::from_chars(row.data(), row.data() + row.size(), row_step).ec == std::errc())
      {
        if (row_step > step)
          break;
        last_step = row_step;
        first_row = row_step == step ? row : "";
      }
      n_bytes += row.size() + 1;
    }
    if (in.bad())
      throw FileError("read", path, std::make_error_code(std::errc::io_error));
    file->truncate(n_bytes);
  }

  void StepLog::add(const std::uint64_t step, const std::string &rows)
  {
    if (last_step == step)
      return;
    last_step = step;
    pending += rows;
  }

  void StepLog::flush(const bool durably)
  {
    if (!pending.empty())
    {
      if (!file)
        file = std::make_unique<File>(path, File::Mode::create);
      const std::string text = n_bytes == 0 ? header_line + pending : pending;
      try
      {
        file->write(n_bytes, text);
      }
      catch (const FileError &)
      {
        file->truncate(n_bytes);
        throw;
      }
      n_bytes += text.size();
      pending.clear();
    }
    if (file && durably)
      file->sync();
  }
} // namespace noes::internal
