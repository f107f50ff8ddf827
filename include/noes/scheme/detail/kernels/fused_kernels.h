#pragma once

#include <noes/scheme/detail/kernels/diagnostics.h>
#include <noes/scheme/detail/kernels/flux_sweep.h>

namespace noes::internal
{
  /// What Stage::combine does to vectors, for one batch of cells.
  template <typename E>
  struct BatchAlgebra
  {
    using Values = typename E::Values;

    const Workspace<E::dim> &space;
    unsigned int batch;

    NOES_INLINE bool is_damped(const double duration) const
    {
      return duration > 0. && any_less(Lanes(0.), space.records[batch].damping);
    }

    NOES_INLINE void damp(Values &u, const double duration) const
    {
      if (is_damped(duration))
        damp_batch<E>(space.basis, space.cells.geometry(batch), space.records[batch], duration, u);
    }

    static NOES_OUTLINE void blend(const Values &from, const double weight, const Values &u,
                                   const double dt, const Values &rate, Values &result)
    {
      for (int q = 0; q < E::n_points; ++q)
        for (int m = 0; m < E::n_components; ++m)
          result[q][m] = from[q][m] + weight * (u[q][m] - from[q][m] + dt * rate[q][m]);
    }
  };

  /// The scheme for one law and degree, put together from the steps in this folder.
  template <typename Law, int degree>
  class FusedKernels : public Kernels<Law::dim>
  {
    using E = Element<Law, degree>;
    using Values = typename E::Values;
    using Space = Workspace<Law::dim>;

    struct Moment
    {
      double time;
      bool is_first_stage;
      double euler_step;     ///< zero if it is not known
      bool has_stiff_source; ///< see Registers
    };

  public:
    explicit FusedKernels(const Law &law) : law(law), pointwise(law) {}

    const Physics &physics() const override { return pointwise; }

    void advance(Space &space, const Stage &stage, const double time, const double dt,
                 Registers &registers, Incidents &incidents) const override
    {
      const Field &input = stage.is_first ? registers.start : registers.current;
      const Moment moment = {time + stage.begin * dt, stage.is_first, stage.euler_share * dt,
                             registers.has_stiff_source};
      const auto finish = [&](const unsigned int batch)
      {
        Values rate;
        find_rate(space, batch, moment, states_of<E>(law, space, input, batch),
                  registers.foreign_rate, rate, incidents);
        if (space.settings.is_steady)
          hasten(space.records[batch].step_ratio, rate);
        space.upcoming.fetch_portion();
        combine(space, batch, stage, dt, input.as<Values>(batch), rate, registers);
        space.upcoming.fetch_portion();
        limit_batch<E>(law, space, batch, registers.current.as<Values>(batch), incidents);
      };
      const Field *const other = stage.is_first ? &registers.current : &registers.start;
      const bool uses_memory = stage.is_first || stage.is_last || stage.memory_weight > 0.;
      sweep_fluxes(space, input, std::ref(finish),
                   {stage.is_last ? nullptr : other, uses_memory ? &registers.memory : nullptr});
    }

    Measurements measure(Space &space, const double time, const Field &u,
                         const bool with_indicator) const override
    {
      const SchemeSettings &settings = space.settings;
      const bool with_jumps =
          with_indicator || (settings.viscosity == Viscosity::automatic && settings.jump_term);
      Diagnostics<E> diagnostics(law, space, time);
      const auto finish = [&](const unsigned int batch)
      { diagnostics.visit(batch, states_of<E>(law, space, u, batch), with_jumps); };
      if (NeighbourSweep<E> steps(law, space, u, std::ref(finish)); with_jumps)
        sweep(space, steps);
      else
        for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
          finish(batch);

      if constexpr (is_plain<Law>)
        if (PublishedJumpSweep<E> steps(law, space, u); settings.viscosity == Viscosity::published)
          sweep(space, steps);
      for (const BoundaryBatch &faces : space.schedule.boundaries)
        diagnostics.visit(faces);
      return diagnostics.result();
    }

    void evaluate(Space &space, const double time, const Field &u, const bool rate_is_given,
                  Field &rate, Incidents &incidents) const override
    {
      const auto finish = [&](const unsigned int batch)
      {
        Values result;
        find_rate(space, batch, {time, true, 0., false}, states_of<E>(law, space, u, batch),
                  rate_is_given ? &rate : nullptr, result, incidents);
        rate.as<Values>(batch) = result;
      };
      sweep_fluxes(space, u, std::ref(finish), {&rate, nullptr});
    }

    void add_damping_rate(const Space &space, const Field &u, Field &rate) const override
    {
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
      {
        Values term;
        damping_rate<E>(space.basis, space.cells.geometry(batch), space.records[batch],
                        u.as<Values>(batch), term);
        add_scaled<E>(Lanes(1.), term, rate.as<Values>(batch));
      }
    }

    void damp(const Space &space, const double duration, Field &u) const override
    {
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
        BatchAlgebra<E>{space, batch}.damp(u.as<Values>(batch), duration);
    }

    void limit(const Space &space, Field &u, Incidents &incidents) const override
    {
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
        limit_batch<E>(law, space, batch, u.as<Values>(batch), incidents);
    }

    void limit_at(const Space &space, const unsigned int batch, const Lanes *const states,
                  const unsigned int n_states, Field &u) const override
    {
      using State = typename E::State;
      auto &values = u.as<Values>(batch);
      const State mean = E::mean(space.cells.geometry(batch).weights, values);
      const Lanes needed =
          scaling_factor(law, mean, reinterpret_cast<const State *>(states), n_states);
      const Lanes theta = if_less(Lanes(0.), space.records[batch].sensor, needed, Lanes(1.));
      if (any_less(theta, Lanes(1.)))
        for (State &state : values)
          state = scale_towards(mean, theta, state);
    }

  private:
    void sweep_fluxes(Space &space, const Field &u, std::function<void(unsigned int)> finish,
                      const SweepSteps::Others &others) const
    {
      if constexpr (has_diffusion<Law>)
      {
        GradientSweep<E> gradients(law, space, u);
        sweep(space, gradients);
      }
      FluxSweep<E> fluxes(law, space, u, std::move(finish));
      fluxes.others = others;
      sweep(space, fluxes);
    }

    static void hasten(const Lanes &step_ratio, Values &rate)
    {
      for (typename E::State &state : rate)
        for (Lanes &component : state)
          component *= step_ratio;
    }

    /// Forms a stage's result. Only the departure from the equilibrium of the step's start is
    /// damped.
    NOES_INLINE void combine(const Space &space, const unsigned int batch, const Stage &stage,
                             const double dt, const Values &u, const Values &rate,
                             Registers &registers) const
    {
      const BatchAlgebra<E> algebra = {space, batch};
      const auto &start = registers.start.as<Values>(batch);
      auto &memory = registers.memory.as<Values>(batch);
      auto &result = registers.current.as<Values>(batch);
      if constexpr (has_equilibrium<Law>)
      {
        const Values rest = equilibrium_of<E>(law, space.cells.geometry(batch), start);
        stage.combine(algebra, dt, difference(start, rest), difference(u, rest), rate, memory,
                      result);
        add_scaled<E>(Lanes(1.), rest, result);
      }
      else
        stage.combine(algebra, dt, start, u, rate, memory, result);
    }

    /// All of du/dt but the jump term. A foreign rate has its own sources.
    void find_rate(Space &space, const unsigned int batch, const Moment &moment, const Values &u,
                   const Field *foreign, Values &rate, Incidents &incidents) const
    {
      const Lanes entropy_source = dg_terms<E>(law, space, batch, u, rate);
      space.upcoming.fetch_portion();
      const auto add_viscosity = [&](const Values *excess)
      {
        if (space.settings.viscosity == Viscosity::automatic && space.settings.entropy_term)
          add_entropy_term<E>(law, space, batch, u, entropy_source, excess, rate, incidents);
        if constexpr (is_plain<Law>)
          if (space.settings.viscosity == Viscosity::published)
            add_published_term<E>(law, space, batch, moment.is_first_stage, u, rate, incidents);
      };
      if (foreign != nullptr)
      {
        const Values excess = difference(foreign->as<Values>(batch), rate);
        add_viscosity(&excess);
        add_scaled<E>(Lanes(1.), excess, rate);
        return;
      }

      add_viscosity(nullptr);
      if (has_own_source<Law> || space.forcing.source)
        add_sources<E>(law, space, batch, moment.time,
                       moment.has_stiff_source ? moment.euler_step : 0., u, rate);
      if constexpr (has_stiff_source<Law>)
        for (int q = 0; q < E::n_points; ++q)
          law.add_stiff_source(u[q], moment.euler_step * space.records[batch].step_ratio, rate[q]);
    }

    Law law;
    PhysicsOf<Law> pointwise;
  };

  template <int degree, typename LawType>
  std::shared_ptr<const Kernels<LawType::dim>> make_kernels_of_degree(const LawType &law)
  {
    return std::make_shared<FusedKernels<LawType, degree>>(law);
  }
} // namespace noes::internal
