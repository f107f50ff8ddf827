#pragma once

#include <noes/scheme/settings.h>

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

  /// The methods of Isherwood, Grant and Gottlieb. `method` must not be `automatic`.
  StepperTable stepper_table(Method method);

  /// One stage as blends of two vectors, which keep a constant exactly. Times are shares of a step.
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

    /// Advances `u` by `dt`. `evaluate(time, u, rate)` sets rate = L(u); `damp(u, duration)`
    /// multiplies by exp(duration C); `limit(u)` follows each stage, and returns false to give up.
    /// Then `step` returns false and leaves `u` as it was. `Vector` is one of deal.II's.
    template <typename Vector, typename Evaluate, typename Damp, typename Limit>
    bool step(Vector &u, double time, double dt, const Evaluate &evaluate, const Damp &damp,
              const Limit &limit) const;

  private:
    std::vector<Stage> stage_list;
    std::vector<double> cfl_limits;
  };

  template <typename Vector, typename Evaluate, typename Damp, typename Limit>
  bool Stepper::step(Vector &u, const double time, const double dt, const Evaluate &evaluate,
                     const Damp &damp, const Limit &limit) const
  {
    Vector current(u), memory(u), scratch(u);
    damp(memory, stage_list.back().begin * dt);
    for (const Stage &stage : stage_list)
    {
      evaluate(time + stage.begin * dt, current, scratch);
      current.add(stage.euler_share * dt, scratch);

      if (stage.memory_weight > 0.)
      {
        scratch = current;
        damp(scratch, stage.memory_wait * dt);
        memory.sadd(1. - stage.memory_weight, stage.memory_weight, scratch);
      }

      scratch = stage.is_last ? memory : u;
      if (!stage.is_last)
        damp(scratch, stage.begin * dt);
      current.sadd(stage.weight, 1. - stage.weight, scratch);
      damp(current, (stage.end - stage.begin) * dt);
      if (!limit(current))
        return false;
    }
    u.swap(current);
    return true;
  }
} // namespace noes
