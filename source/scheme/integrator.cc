#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/scheme/detail/integrator.h>

namespace noes::internal
{
  namespace
  {
    /// A step is redone if its end asks for one that is shorter by this factor. That happens when a
    /// jump first opens, or when an inflow starts.
    constexpr double tolerated_speed_up = 1.5;

    /// After this many halvings a step is a millionth of its size; more will not help.
    constexpr unsigned int max_redone = 20;

    /// No run can take more steps than the inverse of this. Larger steps may still be hopeless, but
    /// only the caller knows the end time and can wait to see whether they recover.
    constexpr double collapsed_fraction = 1e-11;

    /// The step, in units of the time in which a source relaxes the state. The methods are stable
    /// up to 2.5; at this value they also follow the relaxation to a part in a thousand.
    constexpr double source_courant_number = 0.5;

    /// A source that only decays shortens the step by this factor at most. What is faster still is
    /// at its equilibrium for all that a step can show, and is treated implicitly.
    constexpr double most_shortening = 100.;

    /// The cell at a sphere's centre has more area for its volume, and is stable up to this
    /// fraction of the step at all degrees.
    constexpr double fraction_at_centre = 0.8;
  } // namespace

  double cfl_number(const SchemeSettings &settings)
  {
    const double fraction = settings.symmetry == Symmetry::spherical ? fraction_at_centre : 1.;
    return settings.cfl > 0. ? settings.cfl : fraction * Stepper(settings).cfl(settings.degree);
  }

  template <int dim>
  Integrator<dim>::Integrator(const Kernels<dim> &kernels, const MappedMesh<dim> &mesh,
                              const SchemeSettings &settings, const Forcing<dim> &forcing,
                              const double time)
      : scheme(kernels, mesh, settings, forcing), stepper(settings), cfl(cfl_number(settings)),
        now(time)
  {
    for (Field *field : {&registers.start, &registers.current, &registers.memory})
      scheme.space.allocate(*field);
    if (kernels.physics().features().energy >= 0)
      registers.undamped_memory.resize(scheme.space.cells.size());
    if (!forcing.tracers.empty())
      tracers.emplace(scheme);
    if (settings.is_steady)
      relaxation.emplace(scheme, cfl, tracers ? &*tracers : nullptr);
    if (settings.is_steady && settings.is_implicit)
      newton.emplace(*this);
    scheme.evaluate_fields({&registers.start, &registers.current});
  }

  template <int dim>
  void Integrator<dim>::limit(const std::vector<Interval> &before)
  {
    Incidents incidents;
    scheme.kernels.limit(scheme.space, registers.start, incidents);
    if (const std::string failure = scheme.describe_failure(incidents); !failure.empty())
      throw InputError(failure);
    if (tracers)
      tracers->limit(registers.start, before);
  }

  template <int dim>
  auto Integrator<dim>::review_of(const bool is_start, const double time,
                                  const Incidents &incidents, const bool with_indicator) -> Review
  {
    const Field &flow = is_start ? registers.start : registers.current;
    if (tracers)
      scheme.space.tracers.values = is_start ? &tracers->start : &tracers->current;
    Review result = scheme.review(flow, time, incidents, with_indicator);
    if (tracers)
      tracers->review(flow, *std::exchange(scheme.space.tracers.values, &tracers->start), time,
                      result);
    return result;
  }

  template <int dim>
  void Integrator<dim>::start(const double time, const bool with_indicator)
  {
    now = time;
    if (relaxation)
      relaxation->share_age();
    review = review_of(true, now, {}, with_indicator);
  }

  template <int dim>
  void Integrator<dim>::evaluate()
  {
    Incidents incidents;
    scheme.update_boundary(now);
    scheme.kernels.evaluate(scheme.space, now, registers.start, false, registers.memory, incidents);
  }

  template <int dim>
  double Integrator<dim>::stable_step(const Review &state, const double remaining) const
  {
    const double for_decay = std::min(state.stiffness.decay / source_courant_number,
                                      most_shortening * std::max(state.rate / cfl, 1. / remaining));
    return cfl / (state.rate + cfl * (for_decay + state.stiffness.other / source_courant_number));
  }

  template <int dim>
  StepReport Integrator<dim>::step(const double until, const double largest,
                                   const ForeignOperator &foreign)
  {
    return newton ? newton->iterate(largest) : explicit_step(until, largest, foreign);
  }

  template <int dim>
  StepReport Integrator<dim>::explicit_step(const double until, double largest,
                                            const ForeignOperator &foreign)
  {
    if (!(until > now))
      throw RunError("a step can't end at t = " + to_text(until, 6) +
                     ", for it starts at t = " + to_text(now, 6));
    if (scheme.space.settings.largest_step > 0.)
      largest = std::min(largest, scheme.space.settings.largest_step);

    StepReport report;
    const double remaining = until - now, stable = stable_step(review, remaining);
    // Where nothing moves and nothing ends the step, any size serves.
    if (std::min({stable, largest, remaining}) == HUGE_VAL)
      largest = 1.;
    report.is_set_by_source =
        stable < 0.5 * cfl / review.rate && stable < std::min(largest, remaining);
    for (double limit = std::min(stable, largest);; ++report.n_redone)
    {
      if (!(limit >= largest))
        require_progress(limit, until);
      // Two equal steps rather than a full one and a sliver.
      report.dt = limit >= remaining ? remaining : std::min(limit, 0.5 * remaining);
      const double end = limit >= remaining ? until : now + report.dt;
      Assert(report.dt > 0. && end <= until,
             dealii::ExcMessage("A step must go forward, and fit."));

      if (relaxation)
        relaxation->prepare_step(cfl / stable, review.rate, limit < largest ? largest / limit : 1.);
      const Incidents incidents = run_stages(report.dt, foreign);
      const Review outcome = review_of(false, end, incidents, false);
      report.n_stages += stepper.stages().size();
      if (outcome.is_admissible &&
          report.dt <= tolerated_speed_up * stable_step(outcome, remaining))
      {
        if (relaxation)
        {
          report.residual =
              relaxation->change(registers.start, registers.current, outcome.tracer_ranges) *
              (std::isfinite(stable) ? stable / report.dt : 1.);
          report.flow = flow_scales(scheme, cfl);
        }
        registers.start.swap(registers.current);
        if (tracers)
          tracers->start.swap(tracers->current);
        review = outcome;
        now = end;
        report.has_restarted = relaxation && !newton && relaxation->finish_step(registers.start);
        if (report.has_restarted)
        {
          this->limit(review.tracer_ranges);
          start(now);
        }
        report.n_cell_evaluations =
            scheme.mesh.triangulation.n_global_active_cells() * stepper.stages().size();
        report.n_capped = outcome.n_capped;
        if (scheme.kernels.physics().features().can_dry)
          MPI_Allreduce(MPI_IN_PLACE, volumes.data(), 3, MPI_DOUBLE, MPI_SUM,
                        scheme.space.cells.communicator);
        report.volumes = {volumes[0], volumes[1], volumes[2]};
        return report;
      }

      const bool gives_up = report.n_redone == max_redone ||
                            (!outcome.is_admissible && has_collapsed(0.5 * report.dt, until));
      const std::string cause = !gives_up               ? ""
                                : outcome.is_admissible ? "the wave speed grows without bound " +
                                                              scheme.describe_fastest_cell()
                                                        : scheme.describe_failure(incidents);
      // A resumed solution was limited for other points, or another range, than the present ones.
      if (report.n_redone == max_redone / 2 && !outcome.is_admissible)
        this->limit(review.tracer_ranges);
      start(now);
      if (gives_up)
        throw StepFailure("at t = " + to_text(now, 6) + ", " + cause + ", even with a step of " +
                          to_text(report.dt, 6));
      // On dry land nothing has bounded the first try.
      limit = (review.rate > 0. ? 0.5 : 0.1) * report.dt;
    }
  }

  template <int dim>
  bool Integrator<dim>::has_collapsed(const double dt, const double until) const
  {
    const double span = std::isfinite(until) ? until - now : 0.;
    return !(dt > collapsed_fraction * std::max(std::abs(now), span));
  }

  template <int dim>
  void Integrator<dim>::require_progress(const double dt, const double until) const
  {
    if (has_collapsed(dt, until))
      throw StepFailure("at t = " + to_text(now, 6) + ", the time step collapsed to " +
                        to_text(dt, 6) + " " + scheme.describe_fastest_cell());
  }

  template <int dim>
  Incidents Integrator<dim>::run_stages(const double dt, const ForeignOperator &foreign)
  {
    if (foreign && !foreign_rate)
      scheme.space.allocate(foreign_rate.emplace());
    registers.foreign_rate = foreign ? &*foreign_rate : nullptr;

    // Within a step, the source may well get several times stiffer.
    registers.is_stiff = review.stiffness.decay * dt > 0.5 * source_courant_number ||
                         (scheme.space.settings.is_steady && review.stiffness.decay > 0.);

    Incidents incidents;
    volumes = {};
    for (std::size_t j = 0; j < rate_weights.size(); ++j)
    {
      const Stage &stage = stepper.stages()[j];
      const double time = now + stage.begin * dt;
      if (foreign)
      {
        // Another operator may not bear the states that follow a failed stage.
        if (!scheme.describe_failure(incidents).empty())
          break;
        foreign(time, stage.is_first ? registers.start : registers.current, *foreign_rate);
      }
      scheme.update_boundary(time);
      scheme.kernels.advance(scheme.space, stage, now, dt, registers, incidents);
      if (tracers)
        tracers->advance(stage, dt, registers.current, review.tracer_ranges);
      for (std::size_t i = 0; i < volumes.size(); ++i)
        volumes[i] += dt * rate_weights[j] * scheme.space.volume_rates[i];
    }
    return incidents;
  }

  NOES_INSTANTIATE_CLASS(Integrator);
} // namespace noes::internal
