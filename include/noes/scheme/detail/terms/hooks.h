#pragma once

// The general kernels know no term of a law. They call these hooks of Terms<E>, and this is what
// those do for a law that has nothing but a flux. Each kind of term is a class in this folder that
// replaces some of them, and calls those of the `Base` below it. all.h stacks the classes.

#include <noes/scheme/detail/kernels/entropy_term.h>
#include <noes/scheme/detail/kernels/flux_sweep.h>
#include <noes/scheme/detail/kernels/shock_foot.h>
#include <noes/scheme/detail/kernels/sources.h>

namespace noes::internal
{
  template <typename E>
  struct Hooks
  {
    using Law = typename E::Law;
    using Space = typename E::Space;
    using State = typename E::State;
    using Trace = typename E::Trace;
    using Values = typename E::Values;

    /// A batch's values, as all terms take them.
    static NOES_INLINE const Values &states(const Cells<E> &, const Values &stored)
    {
      return stored;
    }

    /// `u` at the fields of `at`, so that the two can be compared.
    static NOES_INLINE const State &carried(const Law &, const State &u, const State & /*at*/)
    {
      return u;
    }

    /// 1 in the cells whose values are no polynomial.
    static NOES_INLINE Lanes is_partly_wet(const Cells<E> &, const Values & /*u*/) { return 0.; }

    // On faces, in the order of a stage. See FluxSweep.

    static constexpr unsigned int n_layers = 1;
    static void prepare_stage(const Law &, Space &, const Field & /*u*/) {}

    /// Comes first when a sweep traces a batch. What it notes in the pool lasts until the finish.
    static void mark(const Law &, Space &, unsigned int /*batch*/, const Field & /*u*/) {}
    static NOES_INLINE const Values &marked_states(const Cells<E> &, const Values &stored)
    {
      return stored;
    }

    static NOES_INLINE void store_states(const Law &, Space &space, const unsigned int batch,
                                         const Values &u)
    {
      store_traces<E>(space, batch, layer::state, u);
    }
    static void store_more_traces(Space &, unsigned int /*batch*/) {}
    static void split_more_traces(const Law &, Space &, const HangingBatch &) {}

    static NOES_INLINE void limit_parts(const Law &law, const State &mean, FaceParts<E> &parts)
    {
      shrink_to_admissible(law, mean, reinterpret_cast<State *>(&parts),
                           n_face_parts<E> * E::n_lines);
    }

    static NOES_INLINE void split_states(const Law &law, Space &space, const HangingBatch &faces)
    {
      split_hanging<E>(law, space, faces, layer::state);
    }

    static NOES_INLINE void merge_fluxes(Space &space, const HangingBatch &faces,
                                         const double fraction)
    {
      project_parts<E>(space, faces, fraction);
    }

    /// What the two sides add to the numerical flux.
    struct FaceTerms
    {
    };

    static NOES_INLINE void numerical_fluxes(const Law &law, const Trace &left, const Trace &right,
                                             const FaceNormals<E::dim> &normal, Trace &flux,
                                             FaceTerms &)
    {
      internal::numerical_fluxes(law, left, right, normal, flux, 0);
    }

    static void adjust_face_flux(const Law &, const Space &, const FaceBatch &,
                                 const Trace & /*left*/, const Trace & /*right*/, Trace & /*flux*/)
    {
    }
    static void adjust_boundary_flux(const BoundaryFaces<E> &, const Trace & /*outer*/, Space &,
                                     Trace & /*flux*/)
    {
    }

    static NOES_INLINE EntropyFluxes hand_out_flux(const Law &law, const Space &space,
                                                   const FaceBatch &faces, bool /*is_boundary*/,
                                                   const Trace &flux, const FaceTerms &,
                                                   Trace &left, Trace &right)
    {
      return internal::hand_out_flux<E>(law, space, faces, flux, left, right);
    }

    // In cells, likewise.

    static NOES_INLINE Lanes dg_terms(const Cells<E> &cells, const Values &u, Values &rate)
    {
      return internal::dg_terms(cells, u, rate);
    }

    static void adjust_cell_fluxes(const Cells<E> &, Directions<E> & /*fluxes*/) {}

    /// Returns the mean of the entropy that they may produce.
    static NOES_INLINE Lanes add_cell_terms(const Cells<E> &, const Values & /*u*/,
                                            Values & /*rate*/)
    {
      return 0.;
    }

    /// What the integrating factor does to `u`, as a rate.
    static NOES_INLINE void damping_rate(const Cells<E> &cells, const Damping &damping,
                                         const Values &u, Values &rate)
    {
      internal::damping_rate<E>(cells.space.basis, cells.geometry(), damping, u, rate);
    }

    /// At unit strength. With less than the `least_dissipation`, it would meet its cap. It may add
    /// a constant to `v`.
    static NOES_INLINE void entropy_term(const Cells<E> &cells, const Values &u, Values &v,
                                         const Lanes & /*least_dissipation*/, Values &term)
    {
      unit_entropy_term(cells, cells.law, u, v, term);
    }

    static void add_other_viscosity(const Cells<E> &, bool /*is_first_stage*/, const Values & /*u*/,
                                    CellRecord &, Values & /*rate*/, Incidents &)
    {
    }

    static NOES_INLINE void add_sources(const Law &law, Space &space, const unsigned int batch,
                                        const double time, const double stiff_step, const Values &u,
                                        Values &rate)
    {
      internal::add_sources<E>(law, space, batch, time, stiff_step, u, rate);
    }

    /// For a source that must see the whole `rate`.
    static void add_last_source(const Cells<E> &, double /*euler_step*/, const Values & /*u*/,
                                Values & /*rate*/)
    {
    }

    /// Forms a stage's result in `registers.current`, which may be `u` itself.
    static NOES_INLINE void combine(const Cells<E> &cells, const Stage &stage, const double dt,
                                    const Values &u, const Values &rate, Registers &registers)
    {
      stage.combine(BatchAlgebra<E>{cells}, dt, registers.start.as<Values>(cells.batch), u, rate,
                    registers.memory.as<Values>(cells.batch),
                    registers.current.as<Values>(cells.batch));
    }

    /// The integrating factor on its own, in a step from `start`.
    static void damp(const Cells<E> &cells, const Values & /*start*/, const double duration,
                     Values &u)
    {
      damp_batch(cells, duration, u);
    }

    static NOES_INLINE void limit(const Cells<E> &cells, const State &mean, Values &u)
    {
      if (dips_below_floor<E>(cells.law, cells.space.basis, mean, u))
        shrink_cells<E>(cells.law, cells.space.basis, false, mean, u);
    }

    /// After the last stage's limiter.
    static NOES_INLINE void lift_shock_foot(const Cells<E> &cells, Values &u)
    {
      internal::lift_shock_foot(cells, u);
    }

    // Between steps. See Diagnostics.

    /// From the waves' sum_d speed_d / h_d.
    static NOES_INLINE Lanes step_rate(const Cells<E> &, const Values & /*u*/, const Lanes &rate)
    {
      return rate;
    }

    /// From the jump term's own.
    static NOES_INLINE Damping damping(const Cells<E> &, const State & /*mean*/, const Damping &own)
    {
      return own;
    }

    static constexpr int n_monitors = 0;
    static void add_monitors(const Cells<E> &, const Values & /*u*/, Lanes * /*means*/) {}
    static void finish_record(const Cells<E> &, CellRecord &) {}
    static void finish_measuring(const Law &, Space &, const Field & /*u*/) {}
  };
} // namespace noes::internal
