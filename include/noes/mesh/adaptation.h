#pragma once

#include <noes/mesh/adaptive_solution.h>
#include <noes/mesh/mesh.h>

namespace noes
{
  /// Keeps the finest cells around the jumps of a solution. The mesh that it makes does not depend
  /// on the rank count. All functions are collective.
  ///
  ///     Adaptation<dim> adaptation(mesh, *solver, settings);
  ///     solver->attach(mesh.mapping(), mesh.triangulation());
  ///     adaptation.refine_initial_state([&] { solver->project(state, 0.); });
  ///     for (std::uint64_t step = 0, due = 0; solver->time() < end; ++step)
  ///     {
  ///       if (step >= due)
  ///         due = adaptation.adapt(step).next_step;
  ///       solver->step(end);
  ///     }
  ///
  /// The class has no memory: with `step` and `due` restored, a run goes on bit for bit.
  template <int dim>
  class Adaptation
  {
  public:
    struct Outcome
    {
      /// If true, all cell iterators are stale, and the solution is attached to the new mesh.
      bool mesh_changed = false;
      /// The step before which `adapt` must be called again.
      std::uint64_t next_step = 0;
    };

    /// Throws an InputError for levels in 1D, for too many, or for a budget below the starting
    /// mesh. With no levels, the mesh never changes.
    Adaptation(Mesh<dim> &mesh, AdaptiveSolution<dim> &solution,
               const AdaptationSettings &settings);
    ~Adaptation();

    /// Calls `project`, which sets the attached solution, on each mesh until the mesh fits it.
    void refine_initial_state(const std::function<void()> &project);

    /// Adapts the mesh if that is needed after `step` steps, and transfers the solution.
    Outcome adapt(std::uint64_t step);

  private:
    class Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace noes
