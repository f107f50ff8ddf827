#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace noes::internal
{
  /// solution.pvd: the times of the frames 0, 1, ... For use on one rank.
  class FrameList
  {
  public:
    /// Continues the list in `folder`, if there is one, with the frames that it has lost. Only
    /// the frames after `time`, and the remains of one that was cut off, are removed.
    FrameList(std::filesystem::path folder, double time);

    bool ends_at(double time) const { return !frames.empty() && frames.back().time == time; }
    unsigned int next_number() const { return next; }

    /// Lists the frame `next_number()`, whose files must be whole.
    void add(double time);

  private:
    struct Frame
    {
      double time;
      unsigned int number;
    };

    /// Lists the whole frames that follow the last listed one, but for those that are known to
    /// be `later`. Returns the files to remove.
    std::vector<std::filesystem::path> take_in_unlisted(double time,
                                                        const std::set<unsigned int> &later);
    void write() const;

    std::filesystem::path folder;
    std::vector<Frame> frames;
    unsigned int next = 0;
  };

  /// "solution_0003", which the names of that frame's files begin with.
  std::string frame_stem(unsigned int number);

  /// The files in `folder`'s frames/ that belong to frames from `first` on, partial ones included.
  std::vector<std::filesystem::path> frame_files(const std::filesystem::path &folder,
                                                 unsigned int first);
} // namespace noes::internal
