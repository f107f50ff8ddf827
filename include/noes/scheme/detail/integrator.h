#pragma once

#include <noes/base/errors.h>
#include <noes/scheme/detail/implicit/newton.h>
#include <noes/scheme/detail/relaxation.h>

namespace noes::internal
{
  /// No step, however short, keeps the solution admissible and its speeds bounded.
  class StepFailure : public RunError
  {
  public:
    using RunError::RunError;
  };

  /// A solution on one mesh, and its way through time. All functions are collective.
  template <int dim>
  class Integrator
  {
  public:
    /// Sets `rate` to du/dt. It may limit `u` further.
    using ForeignOperator = std::function<void(double time, Field &u, Field &rate)>;

    /// What the arguments refer to must outlive this.
    Integrator(const Kernels<dim> &kernels, const MappedMesh<dim> &mesh,
               const SchemeSettings &settings, const Forcing<dim> &forcing, double time);

    Field &solution() { return registers.start; }

    /// The solution and the stages, which must have the same fields.
    std::array<Field *, 2> states() { return {&registers.start, &registers.current}; }

    double time() const { return now; }
    const Totals &totals() const { return review.totals; }
    const std::vector<Interval> &tracer_ranges() const { return review.tracer_ranges; }

    const Stiffness<double> &stiffness() const { return review.stiffness; }

    /// The largest sum_d speed_d / h_d.
    double wave_rate() const { return review.rate; }

    /// Applies the limiter. Throws an InputError if a cell's mean is not admissible.
    /// Tracers keep to the ranges that they have had `before`, on another mesh.
    void limit(const std::vector<Interval> &before = {});

    /// Takes the solution as that at `time`.
    void start(double time, bool with_indicator = false);

    /// Forms du/dt of the solution, for the sake of what that leaves in the workspace.
    void evaluate();

    /// As Solver::bounded_step. With a foreign operator, that takes the place of our DG terms.
    StepReport step(double until, double largest, const ForeignOperator &foreign = {});

    /// The same, even in an implicit run.
    StepReport explicit_step(double until, double largest, const ForeignOperator &foreign = {});

    /// The solution before the last step.
    const Field &previous() const { return registers.current; }

    Discretization<dim> scheme;
    std::optional<Tracers<dim>> tracers;
    std::optional<Relaxation<dim>> relaxation; ///< in a steady run
    std::optional<Newton<dim>> newton;

  private:
    using Review = typename Discretization<dim>::Review;

    Review review_of(bool is_start, double time, const Incidents &incidents, bool with_indicator);
    double stable_step(const Review &state, double remaining) const;
    bool has_collapsed(double dt, double until) const;
    void require_progress(double dt, double until) const;
    Incidents run_stages(double dt, const ForeignOperator &foreign);

    Stepper stepper;
    double cfl;
    std::vector<double> rate_weights = stepper.rate_weights();
    std::array<double, 3> volumes = {}; ///< of the last stages, on this rank
    Registers registers;
    std::optional<Field> foreign_rate;
    double now;
    Review review;
  };

  /// The settings' own CFL number, or else a stable one.
  double cfl_number(const SchemeSettings &settings);
} // namespace noes::internal
