#pragma once

#include <noes/scheme/kernels/sources.h>
#include <noes/scheme/kernels/surveyor.h>

namespace noes::internal
{
  /// The scheme for one law and degree, put together from the steps in this folder.
  template <typename Law, int degree>
  class FusedKernels : public Kernels<Law::dim>
  {
    using E = Element<Law, degree>;
    using Values = typename E::Values;
    using Space = Workspace<Law::dim>;

  public:
    explicit FusedKernels(const Law &law) : law(law), pointwise(law) {}

    const Physics &physics() const override { return pointwise; }
    LawTraits traits() const override
    {
      return {has_own_source<Law>, has_signed_speeds<Law>, law.has_composite_waves(),
              has_mixing_flux<Law>};
    }

    void advance(Space &space, const Stage &stage, const double time, const double dt,
                 Registers &registers, Tally &tally) const override
    {
      const Field &input = stage.is_first ? registers.start : registers.current;
      const Field &cold = stage.is_first  ? registers.current
                          : stage.is_last ? registers.memory
                                          : registers.start;
      const auto finish = [&](const unsigned int batch)
      {
        const auto &u = input.as<Values>(batch);
        Values rate;
        space.prefetch(batch);
        cold.prefetch(batch);
        weak_divergence<E>(law, space, batch, u, rate);
        if (stage.is_first || stage.memory_weight > 0.)
          registers.memory.prefetch(batch);
        add_viscosity(space, batch, stage.is_first, u, rate, tally);
        if (!space.cells.points.empty())
          add_sources<E>(law, space, batch, time + stage.begin * dt, u, rate);
        combine(space, stage, dt, batch, u, rate, registers);
        limit_batch<E>(law, space, batch, registers.current.as<Values>(batch), tally);
      };
      FluxSweep<E> sweep{law, space, input, std::ref(finish)};
      space.sweep(sweep);
    }

    Survey survey(Space &space, const Field &u, const bool with_jumps) const override
    {
      Surveyor<E> surveyor(law, space);
      const auto finish = [&](const unsigned int batch)
      { surveyor.visit(batch, u.as<Values>(batch), with_jumps); };
      JumpSweep<E> sweep{law, space, u, std::ref(finish)};
      if (with_jumps)
        space.sweep(sweep);
      else
        for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
          finish(batch);

      for (const BoundaryBatch &faces : space.schedule.boundaries)
        surveyor.visit(faces);
      return surveyor.result();
    }

    void set_mixing([[maybe_unused]] Space &space, [[maybe_unused]] const Field &u) const override
    {
      if constexpr (has_mixing_flux<Law>)
      {
        MixingSweep<E> sweep{law, space, u};
        space.sweep(sweep);
      }
    }

    void evaluate(Space &space, const double time, const Field &u, const bool rate_is_given,
                  Field &rate, Tally &tally) const override
    {
      const auto finish = [&](const unsigned int batch)
      {
        if (!rate_is_given)
          weak_divergence<E>(law, space, batch, u.as<Values>(batch), rate.as<Values>(batch));
        add_viscosity(space, batch, true, u.as<Values>(batch), rate.as<Values>(batch), tally);
        if (!rate_is_given && !space.cells.points.empty())
          add_sources<E>(law, space, batch, time, u.as<Values>(batch), rate.as<Values>(batch));
      };
      FluxSweep<E> sweep{law, space, u, std::ref(finish)};
      space.sweep(sweep);
    }

    void damp(const Space &space, const double duration, Field &u) const override
    {
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
        damp(space, batch, duration, u.as<Values>(batch));
    }

    void limit(const Space &space, Field &u, Tally &tally) const override
    {
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
        limit_batch<E>(law, space, batch, u.as<Values>(batch), tally);
    }

  private:
    void add_viscosity(Space &space, const unsigned int batch, const bool is_first_stage,
                       const Values &u, Values &rate, Tally &tally) const
    {
      if (space.settings.viscosity == Viscosity::published)
        add_published_term<E>(law, space, batch, is_first_stage, u, rate, tally);
      else if (space.settings.viscosity == Viscosity::automatic)
      {
        const Lanes mixing_outflow = add_mixing_term<E>(space, batch, rate);
        if (space.settings.entropy_term)
          add_entropy_term<E>(law, space, batch, u, mixing_outflow, rate, tally);
      }
    }

    static NOES_INLINE bool is_damped(const Space &space, const unsigned int batch,
                                      const double duration)
    {
      return duration > 0. && any_less(Lanes(0.), space.records[batch].largest_damping);
    }

    static NOES_INLINE void damp(const Space &space, const unsigned int batch,
                                 const double duration, Values &u)
    {
      if (is_damped(space, batch, duration))
        damp_batch<E>(space.basis, space.cells.geometry(batch), space.records[batch], duration, u);
    }

    /// `u` after `duration`. Only a batch that is damped needs the copy in `scratch`.
    static NOES_INLINE const Values &damped(const Space &space, const unsigned int batch,
                                            const double duration, const Values &u, Values &scratch)
    {
      if (!is_damped(space, batch, duration))
        return u;
      scratch = u;
      damp(space, batch, duration, scratch);
      return scratch;
    }

    /// result = from + weight (u + dt rate - from).
    static NOES_OUTLINE void blend(const Values &from, const double weight, const Values &u,
                                   const double dt, const Values &rate, Values &result)
    {
      for (int q = 0; q < E::n_points; ++q)
        for (int m = 0; m < E::n_components; ++m)
          result[q][m] = from[q][m] + weight * (u[q][m] - from[q][m] + dt * rate[q][m]);
    }

    /// The Runge-Kutta stage, as in Stepper::step.
    static NOES_INLINE void combine(const Space &space, const Stage &stage, const double dt,
                                    const unsigned int batch, const Values &u, const Values &rate,
                                    Registers &registers)
    {
      const auto &start = registers.start.as<Values>(batch);
      auto &memory = registers.memory.as<Values>(batch);
      auto &result = registers.current.as<Values>(batch);
      const double euler_dt = stage.euler_share * dt, wait = stage.memory_wait * dt;

      Values scratch, rate_scratch;
      if (stage.is_first)
      {
        blend(start, stage.memory_weight, u, euler_dt, rate, memory);
        damp(space, batch, wait, memory);
      }
      else if (stage.memory_weight > 0.)
        blend(memory, stage.memory_weight, damped(space, batch, wait, u, scratch), euler_dt,
              damped(space, batch, wait, rate, rate_scratch), memory);

      blend(stage.is_last ? memory : damped(space, batch, stage.begin * dt, start, scratch),
            stage.weight, u, euler_dt, rate, result);
      damp(space, batch, (stage.end - stage.begin) * dt, result);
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
