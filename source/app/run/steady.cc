#include <noes/app/detail/steady.h>

namespace noes::internal
{
  namespace
  {
    /// Iterations without progress, after which an implicit run has stalled.
    constexpr double implicit_patience = 100.;

    /// The residual that counts as 1 for the tolerance. That is the first step's, as far as the
    /// flow bears it out: a good start need not beat it, and a violent one gains nothing by it.
    double reference_residual(const double first, const FlowScales &flow, const double n_steps,
                              const double tolerance)
    {
      // An impulsive start past a body has up to this many times the residual that would change
      // the whole flow in one crossing.
      constexpr double impulsive = 10.;
      const double range = std::max(flow.motion, flow.spread);
      const double greatest = impulsive * (range > tolerance ? range : 1.) / flow.crossing_steps;
      // A flow that has taken longer than a crossing to get here has a slower process.
      const double least = flow.motion / std::max(flow.crossing_steps, n_steps);
      return std::clamp(first, least, greatest);
    }
  } // namespace

  SteadyEnding::SteadyEnding(Counters &counters, const double tolerance, const bool is_implicit)
      : counters(counters), tolerance(tolerance), is_implicit(is_implicit)
  {
    // To resume a run that has stalled is to give it more patience.
    if (has_stalled())
      counters.residuals.record_step = static_cast<double>(counters.n_steps);
  }

  void SteadyEnding::add(const StepReport &step)
  {
    Residuals &residuals = counters.residuals;
    const auto n_steps = static_cast<double>(counters.n_steps);
    const double before = residuals.last;
    if (residuals.first == 0.)
      residuals.first = step.residual_before > 0. ? step.residual_before : step.residual;
    residuals.last = step.residual == 0. ? 0. : step.residual / residuals.first;
    if (residuals.first > 0.)
      reference =
          reference_residual(residuals.first, step.flow, n_steps, tolerance) / residuals.first;
    knows_state = !step.has_restarted;

    // After a change of the data, the earlier record is that of another case.
    const bool starts_anew = !std::exchange(has_seen_step, true) && residuals.last > 10. * before;
    if (residuals.last < 0.9 * residuals.record || starts_anew)
    {
      residuals.record = residuals.last;
      residuals.record_step = n_steps;
    }
  }

  /// A residual that has fallen half of its way will do, and so will one that has ceased to fall.
  bool SteadyEnding::has_settled(const StepReport &step) const
  {
    const auto n_steps = static_cast<double>(counters.n_steps);
    const double period =
        is_implicit ? 1. : std::exp2(std::ceil(std::log2(std::max(step.flow.crossing_steps, 1.))));
    const double patience = is_implicit ? implicit_patience / 5. : period / 2.;
    return has_converged() || (std::fmod(n_steps, period) == 0. &&
                               (counters.residuals.last < std::sqrt(tolerance) * reference ||
                                n_steps - counters.residuals.record_step >= patience));
  }

  void SteadyEnding::mesh_changed()
  {
    knows_state = false;
    counters.residuals.record = std::numeric_limits<double>::max();
    counters.residuals.record_step = static_cast<double>(counters.n_steps);
  }

  /// A step that changes only the last digits of the solution has converged at any tolerance.
  bool SteadyEnding::has_converged() const
  {
    constexpr double round_off = 2. * std::numeric_limits<double>::epsilon();
    const Residuals &residuals = counters.residuals;
    return knows_state &&
           (residuals.last <= target() || residuals.last * residuals.first < round_off);
  }

  /// The residual can stand still while a wave crosses the mesh, so a run gets some patience.
  bool SteadyEnding::has_stalled() const
  {
    const double least_patience = is_implicit ? implicit_patience : 20000.;
    const double record_step = counters.residuals.record_step;
    return static_cast<double>(counters.n_steps) - record_step >
           std::max(least_patience, 0.5 * record_step);
  }
} // namespace noes::internal
