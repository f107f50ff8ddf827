#include <noes/base/detail/text.h>
#include <noes/output/detail/file.h>
#include <noes/output/detail/frame_list.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fstream>
#include <map>

namespace noes::internal
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr std::string_view stem_start = "solution_";
    constexpr std::size_t n_digits = 4;

    /// Reads the number that follows the first `label` in `text`.
    template <typename Number>
    bool read_after(const std::string &text, const std::string_view label, Number &number)
    {
      const std::size_t at = text.find(label);
      return at != std::string::npos &&
             std::from_chars(&text[at + label.size()], text.data() + text.size(), number).ec ==
                 std::errc();
    }

    /// Whether `name` is that of the frame's .pvtu or of a piece, and not a user's "..._0003.png".
    bool belongs_to_frame(fs::path name, const unsigned int number)
    {
      if (name.extension() == ".part")
        name = name.stem();
      const std::string stem = frame_stem(number);
      unsigned int piece = 0;
      return name == stem + ".pvtu" || (read_after(name.string(), ".", piece) &&
                                        name == stem + '.' + std::to_string(piece) + ".vtu");
    }

    /// The time in the frame's first piece; NaN if that can't be read.
    double stored_time(const fs::path &stem)
    {
      std::ifstream piece(stem.string() + ".0.vtu");
      std::string start(512, ' ');
      piece.read(start.data(), static_cast<std::streamsize>(start.size()));
      const std::size_t at = start.find("Name=\"TIME\"");
      double time = NAN;
      return at != std::string::npos && read_after(start.substr(at), ">", time) ? time : NAN;
    }
  } // namespace

  std::string frame_stem(const unsigned int number)
  {
    const std::string digits = std::to_string(number);
    return std::string(stem_start).append(n_digits - std::min(n_digits, digits.size()), '0') +
           digits;
  }

  std::vector<fs::path> frame_files(const fs::path &folder, const unsigned int first)
  {
    std::vector<fs::path> files;
    std::error_code missing;
    for (const fs::path &path : fs::directory_iterator(folder / file_names::frames, missing))
    {
      unsigned int number = 0;
      if (read_after(path.filename().string(), stem_start, number) && number >= first &&
          belongs_to_frame(path.filename(), number))
        files.push_back(path);
    }
    return files;
  }

  FrameList::FrameList(fs::path path, const double time) : folder(std::move(path))
  {
    std::ifstream in(folder / file_names::frame_list);
    std::set<unsigned int> later;
    for (std::string line; std::getline(in, line);)
    {
      Frame frame = {};
      if (!read_after(line, "timestep=\"", frame.time) ||
          !read_after(line, stem_start, frame.number) || line.find(".pvtu") == std::string::npos)
        continue;
      if (frame.time > time)
        later.insert(frame.number);
      else
      {
        frames.push_back(frame);
        next = std::max(next, frame.number + 1);
      }
    }
    const std::size_t n_kept = frames.size();
    const std::vector<fs::path> outdated = take_in_unlisted(time, later);
    if (!later.empty() || n_kept < frames.size())
      write();
    for (const fs::path &file : outdated)
      discard(file);
  }

  std::vector<fs::path> FrameList::take_in_unlisted(const double time,
                                                    const std::set<unsigned int> &later)
  {
    std::map<unsigned int, std::vector<fs::path>> unlisted;
    for (const fs::path &file : frame_files(folder, next))
      if (unsigned int number = 0; read_after(file.filename().string(), stem_start, number))
        unlisted[number].push_back(file);

    std::vector<fs::path> outdated;
    for (const auto &[number, files] : unlisted)
    {
      const fs::path stem = folder / file_names::frames / frame_stem(number);
      const bool is_whole = std::count(files.begin(), files.end(), stem.string() + ".pvtu") > 0;
      const double its_time = later.count(number) > 0 ? HUGE_VAL : stored_time(stem);
      if (its_time < time || (is_whole && !(its_time > time)))
        next = number + 1;
      else
        outdated.insert(outdated.end(), files.begin(), files.end());
      if (is_whole && its_time <= time)
        frames.push_back({its_time, number});
    }
    return outdated;
  }

  void FrameList::add(const double time)
  {
    frames.push_back({time, next});
    try
    {
      write();
    }
    catch (const FileError &)
    {
      frames.pop_back();
      throw;
    }
    ++next;
  }

  // deal.II's write_pvd_record rounds the times, and a resumed run must compare them exactly.
  void FrameList::write() const
  {
    std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"
                       "  <Collection>\n";
    for (const Frame &frame : frames)
      text += "    <DataSet timestep=\"" + to_text(frame.time) + R"(" part="0" file=")" +
              file_names::frames + '/' + frame_stem(frame.number) + ".pvtu\"/>\n";
    write_atomically(folder / file_names::frame_list, text + "  </Collection>\n</VTKFile>\n");
  }
} // namespace noes::internal
