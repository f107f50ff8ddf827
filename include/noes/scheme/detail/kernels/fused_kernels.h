#pragma once

#include <noes/scheme/detail/kernels/diagnostics.h>
#include <noes/scheme/detail/terms/all.h>

namespace noes::internal
{
  /// The scheme for one law and degree, put together from the steps in this folder and from
  /// the hooks of its terms.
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
      double euler_step; ///< zero if it is not known
      bool is_stiff;     ///< see Registers
    };

  public:
    explicit FusedKernels(const Law &law) : law(law), pointwise(law) {}

    const Physics &physics() const override { return pointwise; }

    void to_primitive(const Column states, const std::size_t n, Lanes *const primitive,
                      const std::size_t stride) const override
    {
      for (std::size_t p = 0; p < n; ++p)
      {
        typename E::State u = {};
        for (int m = 0; m < E::n_components; ++m)
          u[m] = (&states[p])[m];
        u = primitive_of(law, u, 0);
        for (int m = 0; m < E::n_components; ++m)
          primitive[p * stride + m] = u[m];
      }
    }

    void advance(Space &space, const Stage &stage, const double time, const double dt,
                 Registers &registers, Incidents &incidents) const override
    {
      const Field &input = stage.is_first ? registers.start : registers.current;
      const Moment moment = {time + stage.begin * dt, stage.is_first, stage.euler_share * dt,
                             registers.is_stiff};
      const auto finish = [&](const unsigned int batch)
      {
        const Cells<E> cells = {law, space, batch};
        Values rate;
        find_rate(space, batch, moment, cells.marked_states(input), registers.foreign_rate, rate,
                  incidents);
        if (space.settings.is_steady)
          take_local_step(cells.record().step_ratio, rate);
        space.upcoming.fetch_portion();
        Terms<E>::combine(cells, stage, dt, input.as<Values>(batch), rate, registers);
        space.upcoming.fetch_portion();
        limit_batch(cells, registers.current.as<Values>(batch), incidents);
        if (stage.is_last)
          end_step(cells, registers.current.as<Values>(batch), incidents);
      };
      const Field *const other = stage.is_first ? &registers.current : &registers.start;
      const bool uses_memory = stage.is_first || stage.is_last || stage.memory_weight > 0.;
      sweep_fluxes(space, input, registers.foreign_rate != nullptr, std::ref(finish),
                   {stage.is_first || (!stage.is_last && stage.weight < 1.) ? other : nullptr,
                    uses_memory ? &registers.memory : nullptr});
    }

    Measurements measure(Space &space, const double time, const Field &u,
                         const bool with_indicator) const override
    {
      const SchemeSettings &settings = space.settings;
      const bool with_jumps =
          with_indicator || (settings.viscosity == Viscosity::automatic && settings.jump_term);
      Diagnostics<E> diagnostics(law, space, time);
      const auto finish = [&](const unsigned int batch)
      {
        if (!with_jumps)
          Terms<E>::mark(law, space, batch, u);
        diagnostics.visit(batch, Cells<E>{law, space, batch}.marked_states(u), with_jumps,
                          space.records[batch]);
        Terms<E>::finish_record({law, space, batch}, space.records[batch]);
        if (space.neighbours && with_jumps)
          space.keep_neighbours(batch);
      };
      if (NeighbourSweep<E> steps(law, space, u, std::ref(finish)); with_jumps)
        sweep(space, steps);
      else
        for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
          finish(batch);

      Terms<E>::finish_measuring(law, space, u);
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
        find_rate(space, batch, {time, true, 0., false},
                  Cells<E>{law, space, batch}.marked_states(u), rate_is_given ? &rate : nullptr,
                  result, incidents);
        rate.as<Values>(batch) = result;
      };
      sweep_fluxes(space, u, rate_is_given, std::ref(finish), {&rate, nullptr});
    }

    void add_damping_rate(const Space &space, const Field &u, Field &rate) const override
    {
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
      {
        const Cells<E> cells = {law, space, batch};
        Values term;
        Terms<E>::damping_rate(cells, cells.record().damping, cells.states(u), term);
        add_scaled<E>(Lanes(1.), term, rate.as<Values>(batch));
      }
    }

    void damp(const Space &space, const Field &start, const double duration,
              Field &u) const override
    {
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
        if (const Cells<E> cells = {law, space, batch}; BatchAlgebra<E>{cells}.is_damped(duration))
          Terms<E>::damp(cells, start.as<Values>(batch), duration, u.as<Values>(batch));
    }

    void limit(const Space &space, Field &u, Incidents &incidents) const override
    {
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
        limit_batch<E>({law, space, batch}, u.as<Values>(batch), incidents);
    }

    void end_step(const Space &space, Field &u, Incidents &incidents) const override
    {
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
        end_step({law, space, batch}, u.as<Values>(batch), incidents);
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
          std::copy_n(scale_towards(mean, theta, state).begin(), E::n_components, state.begin());
    }

  private:
    void sweep_fluxes(Space &space, const Field &u, const bool rate_is_given,
                      std::function<void(unsigned int)> finish,
                      const SweepSteps::Others &others) const
    {
      Terms<E>::prepare_stage(law, space, u);
      FluxSweep<E> fluxes(law, space, u, std::move(finish));
      fluxes.others = others;
      fluxes.stands_in = rate_is_given;
      sweep(space, fluxes);
    }

    static void end_step([[maybe_unused]] const Cells<E> &cells, [[maybe_unused]] Values &u,
                         [[maybe_unused]] Incidents &incidents)
    {
      if constexpr (has_shock_floor<Law>)
      {
        const Lanes zero = 0., floor = cells.record().shock.floor;
        if (!any_less(zero, floor))
          return;
        // Lifting the lines of one direction changes the traces of the others.
        Values lifted = u;
        Terms<E>::lift_shock_foot(cells, lifted);
        limit_batch(cells, lifted, incidents);
        for (int q = 0; q < E::n_points; ++q)
          for (int m = 0; m < E::n_components; ++m)
            u[q][m] = if_less(zero, floor, lifted[q][m], u[q][m]);
      }
    }

    static void take_local_step(const Lanes &step_ratio, Values &rate)
    {
      for (typename E::State &state : rate)
        for (Lanes &component : state)
          component *= step_ratio;
    }

    /// All of du/dt but the jump term. A foreign rate has its own sources.
    void find_rate(Space &space, const unsigned int batch, const Moment &moment, const Values &u,
                   const Field *foreign, Values &rate, Incidents &incidents) const
    {
      const Cells<E> cells = {law, space, batch};
      CellRecord &record = space.records[batch];
      const Lanes entropy_source = Terms<E>::dg_terms(cells, u, rate);
      space.upcoming.fetch_portion();
      const auto add_viscosity = [&](const Values *excess)
      {
        if (space.has_entropy_term())
          record.entropy_strength =
              add_entropy_term(cells, u, entropy_source, excess, rate, incidents);
        Terms<E>::add_other_viscosity(cells, moment.is_first_stage, u, record, rate, incidents);
      };
      if (foreign != nullptr)
      {
        const Values excess = difference(foreign->as<Values>(batch), rate);
        add_viscosity(&excess);
        add_scaled<E>(Lanes(1.), excess, rate);
        return;
      }

      add_viscosity(nullptr);
      Terms<E>::add_sources(law, space, batch, moment.time,
                            moment.is_stiff ? moment.euler_step : 0., u, rate);
      Terms<E>::add_last_source(cells, moment.euler_step, u, rate);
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
