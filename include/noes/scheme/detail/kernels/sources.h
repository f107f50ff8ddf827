#pragma once

#include <noes/base/detail/small_matrix.h>
#include <noes/laws/admissible.h>
#include <noes/scheme/detail/kernels/element.h>

#include <utility>

namespace noes::internal
{
  /// The law's own source, and that of the forcing, at one of `space.cells.points`.
  template <typename Law, typename State>
  __attribute__((noinline)) State
  source_at([[maybe_unused]] const Law &law, Workspace<Law::dim> &space, const State &u,
            const std::size_t point, const double time, const bool is_stage = false)
  {
    State sum = {};
    if constexpr (has_own_source<Law>)
      sum = law.source(u, space.cells.points[point], time);
    if (space.forcing.source)
      space.add_forcing(u.data(), point, time, is_stage, sum.data());
    return sum;
  }

  /// J = ds/du at a point, by differences.
  template <typename Law>
  class SourceJacobian
  {
    static constexpr int n = Law::n_components;
    using State = typename Law::template State<Lanes>;
    using Matrix = SquareMatrix<Lanes, n>;

  public:
    /// The differences are taken just beside `u`, which may sit on a switch such as sign(u). Where
    /// the source is not defined there, J is taken for zero.
    __attribute__((noinline))
    SourceJacobian(const Law &law, Workspace<Law::dim> &space, const State &u,
                   const std::size_t point, const double time)
        : scales(law.scales(u))
    {
      constexpr double relative_step = 1e-7; // about the root of the round-off error
      const auto moved = [&](State x, const int m)
      {
        const Lanes before = x[m];
        x[m] += relative_step * scales[m];
        x[m] = if_less(Lanes(0.), admissibility(law, x), x[m], before);
        return x;
      };
      State base = u;
      for (int m = 0; m < n; ++m)
        base = moved(base, m);

      const std::exception_ptr earlier_error = std::exchange(space.error, nullptr);
      const State source = source_at(law, space, base, point, time);
      for (int m = 0; m < n; ++m)
      {
        const State x = moved(base, m),
                    change = difference(source_at(law, space, x, point, time), source);
        for (int i = 0; i < n; ++i)
        {
          const Lanes slope = change[i] / (x[m] - base[m]);
          entries[i][m] = if_less(abs(slope), Lanes(HUGE_VAL), slope, Lanes(0.));
        }
      }
      if (std::exchange(space.error, earlier_error))
        entries = {};
    }

    /// About the largest eigenvalue, from the traces of J and J^2. Unlike a norm of J, they have no
    /// unit but time's, and vanish for a force like gravity.
    Stiffness<Lanes> stiffness() const
    {
      Lanes trace = 0., of_square = 0.;
      for (int i = 0; i < n; ++i)
      {
        trace += entries[i][i];
        for (int j = 0; j < n; ++j)
          of_square += entries[i][j] * entries[j][i];
      }
      // Eigenvalues that are all negative have 0 < tr J^2 <= (tr J)^2.
      const Lanes zero = 0., size = max(abs(trace), sqrt(abs(of_square)));
      const Lanes decay = if_less(zero, of_square, if_less(size, -1.01 * trace, size, zero), zero);
      return {decay, size - decay};
    }

    /// Where an Euler step of this size would pass the source's equilibrium, turns `rate` into
    /// (1 - theta step J)^-1 rate, with the least theta that lands on it. Conserved sums stay so.
    __attribute__((noinline)) void make_implicit(const Lanes &step, State &rate) const
    {
      const Lanes factor = positive_part(step - 1. / max(stiffness().decay, Lanes(1e-100)));
      if (!any_less(Lanes(0.), factor))
        return;
      Matrix matrix;
      std::array<Lanes, n> given;
      for (int i = 0; i < n; ++i)
      {
        const Lanes per_scale = if_less(Lanes(0.), scales[i], 1. / scales[i], Lanes(1.));
        for (int j = 0; j < n; ++j)
          matrix[i][j] = per_scale * ((i == j ? 1. : 0.) - factor * entries[i][j]);
        given[i] = per_scale * rate[i];
      }
      const std::array<Lanes, n> solution = solve_with_pivoting(matrix, given);
      for (int i = 0; i < n; ++i)
        rate[i] = if_less(Lanes(0.), factor, solution[i], rate[i]);
    }

  private:
    State scales;
    Matrix entries;
  };

  /// Adds the sources to `rate`, for an Euler step of size `stiff_step` if that is not zero.
  template <typename E>
  void add_sources(const typename E::Law &law, Workspace<E::dim> &space, const unsigned int batch,
                   const double time, const double stiff_step, const typename E::Values &u,
                   typename E::Values &rate)
  {
    if (!has_own_source<typename E::Law> && !space.forcing.source)
      return;
    const std::size_t first = std::size_t{batch} * E::n_points;
    for (int q = 0; q < E::n_points; ++q)
    {
      const typename E::State source = source_at(law, space, u[q], first + q, time, true);
      for (int m = 0; m < E::n_components; ++m)
        rate[q][m] += source[m];
      if (stiff_step > 0.)
        SourceJacobian(law, space, u[q], first + q, time)
            .make_implicit(stiff_step * space.records[batch].step_ratio, rate[q]);
    }
  }
} // namespace noes::internal
