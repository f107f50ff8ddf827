#pragma once

#include <noes/output/checkpoint.h>
#include <noes/output/folder.h>
#include <noes/output/settings.h>
#include <noes/output/summary.h>

namespace noes
{
  /// All the output of a run. Every function is collective, and throws a RunError on all ranks if
  /// a file can't be written; what was written before stays valid. A time loop reads:
  ///
  ///     Recorder<dim> recorder(folder, settings, identity, {solver, mesh}, counters);
  ///     if (!folder.resumes())
  ///       recorder.write_frame();
  ///     while (solver.time() < end && recorder.stop_signal() == 0)
  ///     {
  ///       counters.add(solver.step(next_frame_time));
  ///       // adapt the mesh, and then recorder.mesh_changed()
  ///       if (solver.time() == next_frame_time)
  ///         recorder.write_frame();
  ///       recorder.finish_step();
  ///     }
  ///     recorder.write_checkpoint();
  ///     recorder.write_lines(), write_table(), write_exact(), write_summary()
  ///
  /// `finish_step()` comes last because it may write a checkpoint, and a resumed run goes on from
  /// the top of the loop.
  template <int dim>
  class Recorder
  {
  public:
    /// Takes a started solver, and keeps references to it, its mesh, `folder` and `counters`.
    /// Throws an InputError for a probe outside the mesh or a force without a pressure. Only then
    /// does it call `folder.begin()`. A resumed run's files are cut back to the present step.
    Recorder(OutputFolder &folder, const OutputSettings<dim> &settings, const Identity &identity,
             const SolutionView<dim> &solution, const Counters &counters);
    ~Recorder();

    /// Call it after every change of the mesh, once the solver is started again.
    void mesh_changed();

    /// Adds the step to history.csv, probes.csv and forces.csv, looks for a stop signal on any
    /// rank, and writes a checkpoint if one is due. Most calls cost one small reduction.
    void finish_step();

    /// The signal that `finish_step()` found, the same on all ranks, or 0. See StopSignals.
    int stop_signal() const;

    /// Adds a frame to solution.pvd, unless its last is of the present time, and `write_lines()`.
    void write_frame();

    /// Adds the lines to lines.csv, unless it has them for the present step.
    void write_lines();

    /// Writes the rows that the logs still hold back.
    void flush();

    /// Does nothing if this object has written one at the present step.
    void write_checkpoint();

    /// `save` is called before each checkpoint, for what must be stored along with it.
    void with_checkpoints(const std::function<void()> &save);

    /// final.csv
    void write_table();

    /// surfaces.csv, if there are surfaces.
    void write_surfaces();

    /// exact.csv, for the plot script: `x` and the primitive variables at the present time, on a
    /// fine grid. It does nothing but in 1D. `primitive` is called on rank 0 only.
    void write_exact(const std::function<void(const dealii::Point<dim> &, double *)> &primitive);

    /// summary.json. It also brings the other files up to date.
    void write_summary(const Summary &summary);

  private:
    struct Parts;
    std::unique_ptr<Parts> parts;
  };
} // namespace noes
