#pragma once

// What follows from a problem's data once there is a mesh. The message of an InputError
// starts with the path of the entry that it is about.

#include <noes/app/detail/entries.h>
#include <noes/app/problem.h>
#include <noes/output/checkpoint.h>
#include <noes/output/detail/file.h>

namespace noes::internal
{
  /// The sides of these names, or of `name` if there are none. `section` is for messages.
  template <int dim>
  std::set<dealii::types::boundary_id> find_sides(const Mesh<dim> &mesh, const std::string &section,
                                                  const std::string &name,
                                                  const std::vector<std::string> &names);

  /// The sides of each of the problem's boundaries. Refuses a side that none of them is on.
  template <int dim>
  std::vector<std::set<dealii::types::boundary_id>> sides_of_boundaries(const Problem<dim> &problem,
                                                                        const Mesh<dim> &mesh);

  /// `state` in conserved variables. It refuses a state that is not admissible.
  template <int dim>
  StateFunction<dim> checked_conserved(const PrimitiveFunction<dim> &state,
                                       const Equation<dim> &equation, const std::string &entry);

  /// For a prepared equation. The result refers to it and to the mesh. Collective.
  template <int dim>
  Forcing<dim> make_forcing(const Problem<dim> &problem, const Mesh<dim> &mesh);

  /// The entry may name a run's folder, or the checkpoint in it.
  template <int dim>
  std::filesystem::path initial_folder(const Problem<dim> &problem)
  {
    const std::filesystem::path &path = problem.initial_checkpoint;
    return path.filename() == file_names::checkpoint ? path.parent_path() : path;
  }

  /// Collective.
  template <int dim>
  std::unique_ptr<Checkpoint<dim>> open_initial_checkpoint(const Problem<dim> &problem,
                                                           const Mesh<dim> &mesh)
  {
    return for_entry("Initial state/Checkpoint",
                     [&]
                     {
                       return std::make_unique<Checkpoint<dim>>(
                           mesh.communicator(), initial_folder(problem), problem.default_identity);
                     });
  }

  /// For a prepared equation; empty if the problem has no exact solution.
  template <int dim>
  PrimitiveFunction<dim> make_exact_solution(const Problem<dim> &problem, const Mesh<dim> &mesh);

  /// An interval that holds a scalar law's solution up to the end time: the range of the initial
  /// and boundary data, widened by what the source can add. Collective, and the same on any rank
  /// count.
  template <int dim>
  Interval find_data_range(const Problem<dim> &problem, const Mesh<dim> &mesh);

  /// The range of the initial and boundary data alone. Collective.
  template <int dim>
  Interval range_without_source(const Problem<dim> &problem, const Mesh<dim> &mesh);

  /// The same of one tracer's ratio.
  template <int dim>
  Interval range_of_tracer(const Problem<dim> &problem, const Mesh<dim> &mesh, unsigned int tracer);

  /// This rank's points of the starting mesh at which the source is searched for its extremes,
  /// where u is within `data`. Collective.
  template <int dim>
  std::vector<dealii::Point<dim>> source_points(const Problem<dim> &problem, const Mesh<dim> &mesh,
                                                const Interval &data);

  /// The most by which the source raises `sign` u at the `points`, where that is `bound`; at least
  /// zero. Collective.
  template <int dim>
  double outward_source(const Problem<dim> &problem, const std::vector<dealii::Point<dim>> &points,
                        double bound, double time, double sign, MPI_Comm communicator);

  /// `range`, widened if need be for a solution that has the `stored` values at `time`. Collective.
  template <int dim>
  Interval range_on_resuming(const Problem<dim> &problem, const Mesh<dim> &mesh,
                             const Interval &range, const Interval &stored, double time);
} // namespace noes::internal
