#pragma once

#include <noes/mesh/adaptive_solution.h>
#include <noes/scheme/forcing.h>
#include <noes/scheme/settings.h>

#include <cmath>
#include <cstdint>
#include <map>
#include <memory>

namespace noes
{
  /// What a steady run's residual is judged against. Sizes are in the law's scales.
  struct FlowScales
  {
    double motion = 0.; ///< the largest momentum of a cell; `spread` for a law that has none
    double spread = 0.; ///< by how much the cells' means differ
    double crossing_steps = 1.; ///< about those that the fastest wave takes to cross the mesh
  };

  /// Of water: what has come in and gone out through the boundary, and what sources have added.
  struct Volumes
  {
    double in = 0., out = 0., sources = 0.;
  };

  /// What one step did, summed over all ranks.
  struct StepReport
  {
    double dt = 0.;
    unsigned int n_stages = 0; ///< those of discarded attempts included
    unsigned int n_redone = 0;
    std::uint64_t n_cell_evaluations = 0;
    std::uint64_t n_capped = 0; ///< cell evaluations in which the entropy viscosity hit its cap
    bool is_set_by_source =
        false; ///< whether the source's stiffness did more for `dt` than the waves

    /// In a steady run: the root mean square of du/dt over all points, in the law's scales, with
    /// each cell's own step for the unit of time.
    double residual = 0.;
    FlowScales flow = {};

    /// Whether a steady run has then gone back to a mean over some steps. `residual` is not that
    /// state's.
    bool has_restarted = false;

    Volumes volumes = {}; ///< for a law that can dry

    /// An implicit step's `residual` is that of its result, and this is that of its start.
    double residual_before = 0.;
  };

  /// Integrals over the whole domain.
  struct Totals
  {
    std::vector<double> conserved;
    double entropy = 0.;
    std::vector<double> monitors = {}; ///< see Physics::monitor_names()
  };

  /// A cell's figures from the last step, or from `measure_jumps()`.
  struct CellReport
  {
    double jump_viscosity = 0.;
    double entropy_viscosity = 0.;
    /// The change across a cell that is not resolved, relative to the whole solution's. It has no
    /// unit: above 0.5 at a strong shock, and zero where the solution is resolved.
    double jump_indicator = 0.;
  };

  /// The `memory_size()` of the implicit method, and of no other.
  constexpr unsigned int implicit_memory_size = 1;

  /// The solution and its time stepping, for any law and degree.
  ///
  /// The cells' values, the time and the memory are its whole state, so a run that is restored from
  /// them goes on bit for bit, unless it is implicit. `start()` must follow the last
  /// `set_values()`. Uniform flow stays uniform up to the mapping's degree k + 2 in 2D, and k / 2 +
  /// 1 in 3D.
  template <int dim>
  class Solver : public AdaptiveSolution<dim>
  {
  public:
    using Cell = typename AdaptiveSolution<dim>::Cell;

    /// Sets the values to the limited projection of `state`, and calls `start(time)`.
    virtual void project(const StateFunction<dim> &state, double time) = 0;

    /// What a steady run remembers beside its values: this many numbers for each point of a cell.
    virtual unsigned int memory_size() const { return 0; }
    virtual void get_memory(const Cell & /*cell*/, double * /*numbers*/) const {}
    virtual void set_memory(const Cell & /*cell*/, const double * /*numbers*/) {}

    virtual Symmetry symmetry() const { return Symmetry::planar; }

    virtual CellReport report(const Cell &cell) const = 0;
    double jump_indicator(const Cell &cell) const override { return report(cell).jump_indicator; }

    /// Applies the limiter, for values that no step has produced. `start()` must follow.
    virtual void limit() = 0;

    /// Takes the values as the solution at `time`. Throws an InputError if a boundary point has no
    /// condition.
    virtual void start(double time) = 0;

    /// Takes one step that ends at `until` exactly, or before. Throws a RunError that says where
    /// and when if it can't; the values and the time are then those before the step.
    virtual StepReport step(double until) = 0;

    /// The same, but no longer than `largest`.
    virtual StepReport bounded_step(const double until, const double largest)
    {
      return step(std::min(until, time() + largest));
    }

    virtual double time() const = 0;

    /// Known from the last `start()` or `step()`, at no further cost.
    virtual const Totals &totals() const = 0;

    /// For a law with diffusion: the scheme's own sigma . n on this rank's boundary faces, by cell
    /// and face number, for each of a face's Gauss points and each component. It costs a stage.
    using FaceValues = std::map<std::pair<Cell, unsigned int>, std::vector<double>>;
    virtual FaceValues boundary_diffusion() const { return {}; }

    /// Likewise the conserved variables that touch the boundary, and that this flux works against.
    virtual FaceValues boundary_states() const { return {}; }

    /// The step that the waves allow, as of the last `start()` or `step()`. It may be infinite.
    virtual double stable_step() const { return HUGE_VAL; }

    /// By active cell index, what `function` makes of each of this rank's cells. It costs a part of
    /// a stage, and has no effect on the next step.
    virtual std::vector<double> measure_cells(const CellFunction<dim> & /*function*/) const
    {
      return {};
    }

    void resume() override
    {
      limit();
      start(time());
    }

    /// The type of boundary that applies now at each Gauss point of this rank's boundary faces.
    using FaceTypes = std::map<std::pair<Cell, unsigned int>, std::vector<BoundaryType>>;
    virtual FaceTypes boundary_types() const { return {}; }
  };

  /// A Solver, seen as an AdaptiveSolution.
  template <int dim>
  using SolutionOf = Solver<dim> &;

  /// The library holds this for the built-in laws. For another, include make_solver.h.
  template <typename LawType>
  std::unique_ptr<Solver<LawType::dim>> make_solver(const LawType &law,
                                                    const SchemeSettings &settings,
                                                    const Forcing<LawType::dim> &forcing);
} // namespace noes
