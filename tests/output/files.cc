#include "scratch_folder.h"

#include <noes/output/detail/escape.h>
#include <noes/output/detail/frame_list.h>
#include <noes/output/detail/step_log.h>
#include <noes/output/folder.h>
#include <noes/output/signals.h>

#include <gtest/gtest.h>
#include <sys/resource.h>

#include <cmath>

using namespace noes;
using namespace noes::internal;
namespace fs = std::filesystem;

namespace
{
  /// While it lives, writes beyond `n_bytes` of any file fail, as they do on a full disk.
  class FullDisk
  {
  public:
    explicit FullDisk(const rlim_t n_bytes)
    {
      getrlimit(RLIMIT_FSIZE, &former);
      const rlimit limit = {n_bytes, former.rlim_max};
      setrlimit(RLIMIT_FSIZE, &limit);
    }

    ~FullDisk() { setrlimit(RLIMIT_FSIZE, &former); }

  private:
    StopSignals signals;
    rlimit former = {};
  };
} // namespace

TEST(Files, a_failed_write_leaves_the_old_file_and_nothing_else)
{
  const ScratchFolder scratch;
  write_atomically(scratch.path / "a", "old");
  {
    const FullDisk full(5);
    EXPECT_THROW(write_atomically(scratch.path / "a", "new and longer"), RunError);
  }
  EXPECT_EQ(scratch.read("a"), "old");
  EXPECT_FALSE(fs::exists(partial(scratch.path / "a")));
}

TEST(Files, parallel_write_fails_on_all_ranks_if_it_fails_on_the_last)
{
  const ScratchFolder scratch(MPI_COMM_WORLD);
  int n_ranks = 1;
  MPI_Comm_size(MPI_COMM_WORLD, &n_ranks);
  {
    const FullDisk full(4 * n_ranks - 1);
    EXPECT_THROW(
        write_parts(MPI_COMM_WORLD, scratch.path / "a", 4, [](const auto &sink) { sink("four"); }),
        RunError);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  EXPECT_TRUE(fs::is_empty(scratch.path));
}

TEST(StepLog, continues_with_no_gap_and_no_duplicate)
{
  const ScratchFolder scratch;
  for (const char *left_by_a_kill : {"", "2", "2,c\n3,", "2,c\n3,d\n"})
  {
    scratch.write("log", std::string("step,v\n0,a\n1,b\n") + left_by_a_kill);
    StepLog log(scratch.path / "log", "step,v", 1);
    log.add(1, "1,again\n");
    log.add(2, "2,new\n");
    log.flush(false);
    EXPECT_EQ(scratch.read("log"), "step,v\n0,a\n1,b\n2,new\n");
  }
}

TEST(StepLog, holds_whole_rows_after_a_failed_write)
{
  const ScratchFolder scratch;
  StepLog log(scratch.path / "log", "step,v", 0);
  log.add(0, "0,a\n");
  log.flush(false);
  {
    const FullDisk full(14);
    log.add(1, "1,a long row\n");
    EXPECT_THROW(log.flush(false), RunError);
  }
  EXPECT_EQ(scratch.read("log"), "step,v\n0,a\n");
}

TEST(StepLog, keeps_a_file_with_other_columns)
{
  const ScratchFolder scratch;
  scratch.write("log", "step;v\n0;a\n");
  const StepLog log(scratch.path / "log", "step,v", 0);
  EXPECT_EQ(scratch.read("log.old"), "step;v\n0;a\n");
}

TEST(FrameList, drops_the_frames_after_the_resumed_time_and_no_other_file)
{
  const ScratchFolder scratch;
  fs::create_directory(scratch.path / "frames");
  FrameList first(scratch.path, 0.);
  for (const double time : {0., 1. / 3., std::nextafter(1. / 3., 1.)})
  {
    for (const char *ending : {".pvtu", ".0.vtu", ".png"})
      scratch.write("frames/" + frame_stem(first.next_number()) + ending, "x");
    first.add(time);
  }
  const FrameList resumed(scratch.path, 1. / 3.);
  EXPECT_TRUE(resumed.ends_at(1. / 3.));
  EXPECT_EQ(resumed.next_number(), 2U);
  EXPECT_EQ(scratch.read("solution.pvd").find("0002"), std::string::npos);
  EXPECT_EQ(frame_files(scratch.path, 0).size(), 4U);
  EXPECT_EQ(scratch.read("frames/solution_0002.png"), "x");
}

TEST(OutputFolder, leaves_no_trace_unless_the_run_begins)
{
  const ScratchFolder scratch;
  {
    const OutputFolder folder(MPI_COMM_SELF, scratch.path / "a/b/", FolderMode::fresh);
  }
  EXPECT_TRUE(fs::is_empty(scratch.path));

  scratch.write("checkpoint.noes", "state");
  {
    const OutputFolder folder(MPI_COMM_SELF, scratch.path, FolderMode::overwrite);
  }
  EXPECT_EQ(scratch.read("checkpoint.noes"), "state");
}

TEST(OutputFolder, replaces_the_output_of_a_run_that_left_no_checkpoint)
{
  const ScratchFolder scratch;
  OutputFolder(MPI_COMM_SELF, scratch.path, FolderMode::fresh).write("history.csv", "old");
  for (const FolderMode mode : {FolderMode::resume, FolderMode::fresh})
  {
    OutputFolder folder(MPI_COMM_SELF, scratch.path, mode);
    EXPECT_FALSE(folder.resumes());
    folder.begin();
    EXPECT_FALSE(fs::exists(scratch.path / "history.csv"));
  }
}

TEST(Escape, names_stay_plain_text)
{
  EXPECT_EQ(csv_field("Düse 1"), "Düse 1");
  EXPECT_EQ(csv_field("a,\"b\"\n"), "\"a,\"\"b\"\" \"");
  EXPECT_EQ(csv_field("=1+1"), "'=1+1");
  EXPECT_EQ(json_string("a\\\"\tb"), R"("a\\\" b")");
  EXPECT_EQ(xml_text("<a&\"b>"), "&#60;a&#38;&#34;b&#62;");
}
