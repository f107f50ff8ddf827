#pragma once

#include <noes/scheme/settings.h>

#include <utility>
#include <vector>

namespace noes
{
  /// An SSP Runge-Kutta method in Shu-Osher form, whose abscissas never decrease. With the Euler
  /// steps E_j = u_j + (dt / C) L(u_j), every stage but the last is u_j+1 = (1 - b_j) u_0 + b_j
  /// E_j, and the last is (1 - sum_j g_j) u_0 + sum_j g_j E_j.
  struct StepperTable
  {
    double ssp_coefficient;            ///< C
    std::vector<double> stage_weights; ///< b_j
    std::vector<double> final_weights; ///< g_j, one more than there are b_j

    /// The CFL number at which DG of degree 1, 2, ... is still linearly stable.
    std::vector<double> cfl_limits;
  };

  /// The methods of Isherwood, Grant and Gottlieb, and our own of eight stages. `method` must not
  /// be `automatic`.
  StepperTable stepper_table(Method method);

  /// One stage as blends of two vectors, which keep a constant exactly. Times are fractions of a
  /// step.
  struct Stage
  {
    double begin;       ///< c_j
    double end;         ///< c_j+1
    double euler_share; ///< 1 / C
    double weight;      ///< of E_j in the result; the rest is u_0, or the memory in the last stage
    bool is_first, is_last;

    /// The memory holds the blend of u_0 and earlier E_j that the last stage needs, damped until
    /// that stage begins.
    double memory_weight; ///< of E_j in the memory
    double memory_wait;   ///< from `begin` to the last stage

    /// Forms the stage's `result`, which may be `u` itself, from u_0, u_j and L(u_j). `algebra` has
    ///
    ///     is_damped(duration)                       whether exp(duration C) changes anything
    ///     damp(x, duration)                         x = exp(duration C) x
    ///     blend(from, weight, u, dt, rate, result)  result = from + weight (u + dt rate - from)
    template <typename Algebra, typename Vector>
    void combine(const Algebra &algebra, double dt, const Vector &start, const Vector &u,
                 const Vector &rate, Vector &memory, Vector &result) const;
  };

  /// Integrates u' = L(u) + C u, where the stiff linear part C is applied exactly.
  class Stepper
  {
  public:
    /// Throws an InputError if the table is not of the kind described above.
    explicit Stepper(const StepperTable &table);
    explicit Stepper(const SchemeSettings &settings);

    const std::vector<Stage> &stages() const { return stage_list; }

    /// A safe CFL number.
    double cfl(unsigned int degree) const;

    /// The largest z at which a step of u' = -z u / dt still decays.
    double decay_limit() const;

    /// Butcher's b: the weight of each stage's rate in the step.
    std::vector<double> rate_weights() const;

    /// Advances `u` by `dt`. `evaluate(time, u, rate)` sets rate = L(u); `damp(u, duration)`
    /// multiplies by exp(duration C); `limit(u)` follows each stage, and returns false to give up.
    /// Then `step` returns false and leaves `u` as it was. `Vector` is one of deal.II's. `damp`
    /// gets only states, and no rates, so it may keep an equilibrium.
    template <typename Vector, typename Evaluate, typename Damp, typename Limit>
    bool step(Vector &u, double time, double dt, const Evaluate &evaluate, const Damp &damp,
              const Limit &limit) const;

  private:
    std::vector<Stage> stage_list;
    std::vector<double> cfl_limits;
  };

  template <typename Algebra, typename Vector>
  inline void Stage::combine(const Algebra &algebra, const double dt, const Vector &start,
                             const Vector &u, const Vector &rate, Vector &memory,
                             Vector &result) const
  {
    Vector scratch, rate_scratch;
    const auto damped = [&](const Vector &x, const double duration, Vector &copy) -> const Vector &
    {
      if (!algebra.is_damped(duration))
        return x;
      copy = x;
      algebra.damp(copy, duration);
      return copy;
    };

    const double euler_dt = euler_share * dt, wait = memory_wait * dt;
    if (is_first)
    {
      algebra.blend(start, memory_weight, u, euler_dt, rate, memory);
      algebra.damp(memory, wait);
    }
    else if (memory_weight > 0.)
      algebra.blend(memory, memory_weight, damped(u, wait, scratch), euler_dt,
                    damped(rate, wait, rate_scratch), memory);

    // With all the weight on the Euler step, any vector serves for the rest.
    algebra.blend(is_last        ? memory
                  : weight == 1. ? u
                                 : damped(start, begin * dt, scratch),
                  weight, u, euler_dt, rate, result);
    algebra.damp(result, (end - begin) * dt);
  }

  namespace internal
  {
    /// What Stage::combine does to numbers that nothing damps.
    struct UndampedAlgebra
    {
      static bool is_damped(double /*duration*/) { return false; }

      template <typename Number>
      static void damp(Number & /*x*/, double /*duration*/)
      {
      }

      template <typename Number>
      static void blend(const Number &from, const double weight, const Number &u, const double dt,
                        const Number &rate, Number &result)
      {
        result = from + weight * (u - from + dt * rate);
      }
    };

    /// What Stage::combine does to one of deal.II's vectors, after the Euler step.
    template <typename Vector, typename Damp>
    struct VectorAlgebra
    {
      const Damp &damp;

      static bool is_damped(const double duration) { return duration > 0.; }

      static void blend(const Vector &from, const double weight, Vector u, double /*dt*/,
                        const Vector & /*rate*/, Vector &result)
      {
        u.sadd(weight, 1. - weight, from);
        result = u;
      }
    };
  } // namespace internal

  template <typename Vector, typename Evaluate, typename Damp, typename Limit>
  bool Stepper::step(Vector &u, const double time, const double dt, const Evaluate &evaluate,
                     const Damp &damp, const Limit &limit) const
  {
    Vector current(u), memory(u), rate(u);
    for (Stage stage : stage_list)
    {
      // With the Euler step taken here, what is left of the stage is to blend it.
      evaluate(time + stage.begin * dt, current, rate);
      current.add(std::exchange(stage.euler_share, 0.) * dt, rate);
      stage.combine(internal::VectorAlgebra<Vector, Damp>{damp}, dt, u, current, current, memory,
                    current);
      if (!limit(current))
        return false;
    }
    u.swap(current);
    return true;
  }
} // namespace noes
