#pragma once

#include <noes/base/interval.h>
#include <noes/output/solution_view.h>

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace noes
{
  /// Names and values of what must not change when a run is resumed, such as
  /// {"Equation/Name", "euler"}. The dimension, the degree, the names of the variables and the
  /// starting mesh are checked without being listed.
  using Identity = std::vector<std::pair<std::string, std::string>>;

  /// Writes the checkpoint of `folder`, and keeps the last one as the previous. Collective.
  /// Throws a RunError, and then leaves both as they were.
  template <int dim>
  void write_checkpoint(const std::filesystem::path &folder, const SolutionView<dim> &solution,
                        const Counters &counters, const Identity &identity);

  /// A stored state. The constructor and `restore()` are collective.
  template <int dim>
  class Checkpoint
  {
  public:
    /// Opens the newest whole checkpoint of `folder`. Throws an InputError if there is none.
    /// A name that its identity lacks has its value in `defaults`, or else is not compared.
    Checkpoint(MPI_Comm communicator, const std::filesystem::path &folder,
               const Identity &defaults = {});
    ~Checkpoint();

    /// Takes the previous checkpoint in place of the newest, if there is a whole one. Collective.
    bool go_back(MPI_Comm communicator, const std::string &cause);

    /// Renames the newest file if it was passed over. `restore()` does that too. Collective.
    void set_newest_aside(MPI_Comm communicator) const;

    /// Empty, or for the user: why the previous checkpoint was taken in place of the newest.
    const std::string &warning() const;

    double time() const;
    const Counters &counters() const;
    std::uint64_t n_cells() const;

    /// The least and the greatest of all stored values. Collective.
    Interval value_range(MPI_Comm communicator) const;

    /// Empty unless it is of a steady run.
    std::optional<bool> is_implicit() const;

    /// Conserved variables, from cells that are spread over the file.
    std::vector<std::vector<double>> some_states(unsigned int count) const;

    /// Throws an InputError that names whatever differs from the stored run.
    void require_match(const Identity &identity, const SolutionView<dim> &solution) const;

    /// "NAME was ... and is now ...", for each name that differs.
    std::vector<std::string> changes(const Identity &identity) const;

    /// Refines the starting `mesh` to the stored one, attaches `solver` to it, sets its values
    /// and starts it. It calls `require_match()` first.
    void restore(const Identity &identity, Mesh<dim> &mesh, Solver<dim> &solver) const;

    /// Attaches `solver` and resumes it with the stored solution, by the transfer of adaptation.
    /// The starting `mesh` keeps what it can of the stored one, within `levels` refinements. The
    /// degree and the refinement may differ, or else it throws an InputError. `fields` are the
    /// law's.
    void transfer(Mesh<dim> &mesh, unsigned int levels, Solver<dim> &solver,
                  const FieldFunction<dim> &fields) const;

    /// Gives the attached `solver` the stored solution's values at its own points. On other points
    /// that keeps no total, and `solver.limit()` should follow. In 1D, the starting mesh must be
    /// the stored one.
    void interpolate(const Mesh<dim> &mesh, Solver<dim> &solver) const;

    /// Whether the stored mesh is this one, but for its refinements.
    bool is_related_to(const Mesh<dim> &mesh) const;

    /// Likewise from any other mesh, which each rank must hold whole as `stored_mesh`. A point
    /// outside that takes a value from nearby. Returns how many were more than a cell away.
    std::uint64_t interpolate_from(const Mesh<dim> &stored_mesh, const Mesh<dim> &mesh,
                                   Solver<dim> &solver) const;

  private:
    struct Content;
    std::unique_ptr<Content> content;
  };
} // namespace noes
