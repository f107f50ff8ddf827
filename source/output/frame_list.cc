#include <noes/base/text.h>
#include <noes/output/file.h>
#include <noes/output/frame_list.h>

#include <algorithm>
#include <charconv>
#include <fstream>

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
    bool has_later_frames = false;
    for (std::string line; std::getline(in, line);)
    {
      Frame frame = {};
      if (!read_after(line, "timestep=\"", frame.time) ||
          !read_after(line, stem_start, frame.number))
        continue;
      if (frame.time <= time)
        frames.push_back(frame);
      else
        has_later_frames = true;
    }
    if (has_later_frames)
      write();
    if (in.is_open())
      for (const fs::path &file : frame_files(folder, next_number()))
        discard(file);
  }

  void FrameList::add(const double time)
  {
    frames.push_back({time, next_number()});
    try
    {
      write();
    }
    catch (const FileError &)
    {
      frames.pop_back();
      throw;
    }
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
