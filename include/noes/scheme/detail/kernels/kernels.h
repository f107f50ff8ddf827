#pragma once

#include <noes/base/detail/lane_expression.h>
#include <noes/laws/physics.h>
#include <noes/scheme/detail/layout/workspace.h>
#include <noes/scheme/stepper.h>

#include <memory>

namespace noes::internal
{
  /// The cap on the strength of an explicit term, in units of speed / degree. This is about as much
  /// diffusion as a stage can bear.
  constexpr double explicit_cap = 0.6;

  /// What kernels notice on their way, on this rank.
  struct Incidents
  {
    std::uint64_t n_capped = 0;

    /// The first cell whose mean left the admissible set, and that mean.
    std::optional<unsigned int> failed_place;
    std::vector<double> failed_mean;
  };

  /// The fastest rates at which the sources change the state.
  template <typename Number>
  struct Stiffness
  {
    Number decay = 0.; ///< towards an equilibrium
    Number other = 0.; ///< in growth or oscillation
  };

  /// The figures of a solution that only the whole domain can give, on this rank.
  struct Measurements
  {
    double rate = 0.; ///< the largest sum_d speed_d / h_d
    unsigned int fastest_place = 0;
    std::vector<double> totals; ///< of each component, the entropy and the law's monitors
    Stiffness<double> stiffness;
    double shock = 0.; ///< positive if a cell has a `Shock` to share

    /// Of each component. Only the refinement indicator is measured against them.
    std::vector<double> lowest_mean, highest_mean, largest_scale;
  };

  /// The vectors of a step. The first stage reads `start`, and all write `current`.
  struct Registers
  {
    Field start, current, memory;

    /// If set, du/dt from another operator, which then takes the place of our own DG terms.
    const Field *foreign_rate = nullptr;

    /// Whether the step may be too long for an explicit source.
    bool is_stiff = false;

    /// By batch, for a law with a potential: the potential energy of `memory`, had it not been
    /// damped.
    std::vector<Lanes> undamped_memory;
  };

  /// All that is compiled for a law and a degree.
  template <int dim>
  class Kernels
  {
  public:
    virtual ~Kernels() = default;

    virtual const Physics &physics() const = 0;

    /// Of `n` states, without their fields. The results lie `stride` apart.
    virtual void to_primitive(Column states, std::size_t n, Lanes *primitive,
                              std::size_t stride) const = 0;

    /// One whole stage of the step from `time`, in one pass over memory.
    virtual void advance(Workspace<dim> &space, const Stage &stage, double time, double dt,
                         Registers &registers, Incidents &incidents) const = 0;

    /// Fills in the records' speeds and the jump term; with `with_indicator`, that too, and the
    /// workspace's `neighbours` if it has room for them.
    virtual Measurements measure(Workspace<dim> &space, double time, const Field &u,
                                 bool with_indicator) const = 0;

    /// The parts of `advance`, one by one. If `rate_is_given`, `rate` already holds the DG terms.
    /// `start` is the solution that was last measured.
    virtual void evaluate(Workspace<dim> &space, double time, const Field &u, bool rate_is_given,
                          Field &rate, Incidents &incidents) const = 0;
    virtual void add_damping_rate(const Workspace<dim> &space, const Field &u,
                                  Field &rate) const = 0;
    virtual void damp(const Workspace<dim> &space, const Field &start, double duration,
                      Field &u) const = 0;
    virtual void limit(const Workspace<dim> &space, Field &u, Incidents &incidents) const = 0;

    /// What follows the last stage's limiter.
    virtual void end_step(const Workspace<dim> &space, Field &u, Incidents &incidents) const = 0;

    /// Shrinks those cells of a batch that are not known to be resolved, until these states of them
    /// are admissible.
    virtual void limit_at(const Workspace<dim> &space, unsigned int batch, const Lanes *states,
                          unsigned int n_states, Field &u) const = 0;
  };

  /// Defined in fused_kernels.h.
  template <int degree, typename LawType>
  std::shared_ptr<const Kernels<LawType::dim>> make_kernels_of_degree(const LawType &law);

  /// Defined in solver_factory.h.
  template <typename LawType>
  std::shared_ptr<const Kernels<LawType::dim>> make_kernels(const LawType &law,
                                                            unsigned int degree);
} // namespace noes::internal
