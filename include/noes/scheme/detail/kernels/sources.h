#pragma once

#include <noes/base/detail/small_matrix.h>
#include <noes/laws/admissible.h>
#include <noes/scheme/detail/kernels/element.h>

#include <utility>

namespace noes::internal
{
  /// Sources are evaluated at so many points of a batch at once: all, or in 3D those of a plane.
  template <typename E>
  constexpr int n_source_points = E::dim < 3 ? E::n_points : E::n_lines;

  /// Adds the law's own source, and that of the forcing, from the `first` of `space.cells.points`.
  template <typename E>
  NOES_OUTLINE void add_sources_at([[maybe_unused]] const typename E::Law &law,
                                   Workspace<E::dim> &space, const typename E::State *const u,
                                   const std::size_t first, const double time, const SourceUse use,
                                   typename E::State *const sum)
  {
    constexpr int n = n_source_points<E>;
    if constexpr (has_own_source<typename E::Law>)
      for (int q = 0; q < n; ++q)
      {
        const typename E::State own = law.source(u[q], space.cells.points[first + q], time);
        for (int m = 0; m < E::n_components; ++m)
          sum[q][m] += own[m];
      }
    if (!space.forcing.source)
      return;
    const Lanes *const forced = space.source.evaluate(u->data(), first, n, time, use);
    const std::size_t stride = space.source.size();
    for (int q = 0; q < n; ++q)
      for (int m = 0; m < E::n_components; ++m)
        sum[q][m] += forced[q * stride + m];
  }

  /// J = ds/du at a point.
  template <typename Law>
  struct SourceJacobian
  {
    static constexpr int n = Law::n_components;
    using State = typename Law::template State<Lanes>;
    using Matrix = SquareMatrix<Lanes, n>;

    /// About the largest eigenvalue, from the traces of J and J^2. Unlike a norm of J, they have no
    /// unit but time's, and vanish for a force like gravity.
    NOES_INLINE Stiffness<Lanes> stiffness() const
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

    State scales;
    Matrix entries;
  };

  /// By differences just beside `u`, which may sit on a switch such as sign(u). Where the source
  /// is not defined there, J is taken for zero.
  template <typename E>
  NOES_OUTLINE auto source_jacobians(const typename E::Law &law, Workspace<E::dim> &space,
                                     const typename E::State *const u, const std::size_t first,
                                     const double time)
  {
    constexpr int n = n_source_points<E>;
    constexpr double relative_step = 1e-7; // about the root of the round-off error
    std::array<SourceJacobian<typename E::Law>, n> jacobians;
    std::array<typename E::State, n> base, at_base = {};
    const auto moved = [&](const int q, const int m)
    {
      typename E::State x = base[q];
      x[m] += relative_step * jacobians[q].scales[m];
      return if_less(Lanes(0.), admissibility(law, x), x[m], base[q][m]);
    };
    for (int q = 0; q < n; ++q)
      jacobians[q].scales = law.scales(base[q] = u[q]);
    NOES_UNROLL
    for (int m = 0; m < E::n_components; ++m)
      for (int q = 0; q < n; ++q)
        base[q][m] = moved(q, m);
    add_sources_at<E>(law, space, base.data(), first, time, SourceUse::probe, at_base.data());

    NOES_UNROLL
    for (int m = 0; m < E::n_components; ++m)
    {
      std::array<Lanes, n> before;
      std::array<typename E::State, n> source = {};
      for (int q = 0; q < n; ++q)
        before[q] = std::exchange(base[q][m], moved(q, m));
      add_sources_at<E>(law, space, base.data(), first, time, SourceUse::probe, source.data());
      for (int q = 0; q < n; ++q)
      {
        const Lanes per_step = 1. / (std::exchange(base[q][m], before[q]) - before[q]);
        for (int i = 0; i < E::n_components; ++i)
        {
          const Lanes slope = (source[q][i] - at_base[q][i]) * per_step;
          jacobians[q].entries[i][m] = if_less(abs(slope), Lanes(HUGE_VAL), slope, Lanes(0.));
        }
      }
    }
    return jacobians;
  }

  /// Adds the sources to `rate`, for an Euler step of size `stiff_step` if that is not zero.
  template <typename E>
  void add_sources(const typename E::Law &law, Workspace<E::dim> &space, const unsigned int batch,
                   const double time, const double stiff_step, const typename E::Values &u,
                   typename E::Values &rate)
  {
    if (!has_own_source<typename E::Law> && !space.forcing.source)
      return;
    for (int q = 0; q < E::n_points; q += n_source_points<E>)
    {
      const std::size_t first = std::size_t{batch} * E::n_points + q;
      add_sources_at<E>(law, space, &u[q], first, time, SourceUse::stage, &rate[q]);
      if (typename E::State *next = &rate[q]; stiff_step > 0.)
        for (const auto &jacobian : source_jacobians<E>(law, space, &u[q], first, time))
          jacobian.make_implicit(stiff_step * space.records[batch].step_ratio, *next++);
    }
  }
} // namespace noes::internal
