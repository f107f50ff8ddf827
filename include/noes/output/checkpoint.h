#pragma once

#include <noes/output/solution_view.h>

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace noes
{
  /// Names and values of what must not change when a run is resumed, such as
  /// {"Equation/Name", "euler"}. The dimension, the degree, the names of the variables and the
  /// coarse mesh are checked without being listed. A name that only one side has is not compared.
  using Identity = std::vector<std::pair<std::string, std::string>>;

  /// Writes the checkpoint of `folder`, and keeps the last one as the previous. Collective.
  /// Throws a RunError, and then leaves both as they were.
  template <int dim>
  void write_checkpoint(const std::filesystem::path &folder, const SolutionView<dim> &solution,
                        const Counters &counters, const Identity &identity);

  /// A stored state. All functions but the accessors are collective. To resume:
  ///
  ///     Checkpoint<dim> checkpoint(communicator, folder);
  ///     checkpoint.check(identity, solver, triangulation);
  ///     // refine the mesh wherever checkpoint.is_refined(cell), and attach the solver
  ///     checkpoint.restore(solver, triangulation);
  template <int dim>
  class Checkpoint
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    /// Opens the newest whole checkpoint of `folder`. Throws an InputError if there is none.
    Checkpoint(MPI_Comm communicator, const std::filesystem::path &folder);
    ~Checkpoint();

    /// Empty, or for the user: why the previous checkpoint was taken in place of the newest.
    const std::string &warning() const;

    double time() const;
    const Counters &counters() const;
    std::uint64_t n_cells() const;

    /// Throws an InputError that names what differs from the stored run. Only the coarse cells
    /// of `triangulation` matter, and `solver` need not be attached.
    void check(const Identity &identity, const Solver<dim> &solver,
               const dealii::Triangulation<dim> &triangulation) const;

    /// Whether the stored mesh has children of `cell`. Any rank may ask about any cell.
    bool is_refined(const Cell &cell) const;

    /// Sets the values of `solver`, which is attached to the stored mesh, and starts it.
    void restore(Solver<dim> &solver, const dealii::Triangulation<dim> &triangulation) const;

  private:
    struct Content;
    std::unique_ptr<Content> content;
  };
} // namespace noes
