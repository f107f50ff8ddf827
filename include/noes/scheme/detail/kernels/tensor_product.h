#pragma once

#include <noes/base/detail/basis.h>
#include <noes/laws/detail/states.h>

#include <type_traits>

#define NOES_UNROLL _Pragma("GCC unroll 8")
#define NOES_UNROLL_STATE _Pragma("GCC unroll 20")

/// A step that is compiled once, with all the small steps within it fused.
#define NOES_OUTLINE __attribute__((noinline, flatten))

namespace noes::internal
{
  constexpr int power(const int base, const int exponent)
  {
    return exponent <= 0 ? 1 : base * power(base, exponent - 1);
  }

  /// Calls `work(d)` for each direction, with `d` known at compile time.
  template <int dim, typename Work>
  NOES_INLINE void for_each_direction([[maybe_unused]] const Work &work)
  {
    if constexpr (dim > 0)
    {
      for_each_direction<dim - 1>(work);
      work(std::integral_constant<int, dim - 1>());
    }
  }

  /// Sum factorization on n^dim points, each holding `n_components` lanes, x running fastest.
  /// The points of a face are numbered likewise, over the directions that remain.
  /// A state ends with `n_fields` more, which have traces and means, but which no matrix acts on.
  template <int dim, int n, int n_components, int n_fields = 0>
  struct TensorProduct
  {
    static constexpr int width = n_components + n_fields;
    static constexpr int n_points = power(n, dim);
    static constexpr int n_lines = power(n, dim - 1);

    using State = std::array<Lanes, width>;
    using Values = std::array<State, n_points>;
    using Trace = std::array<State, n_lines>;
    using Line = std::array<Lanes, n>;

    /// The i-th point on a line in direction d.
    static constexpr int point(const int d, const int line, const int i)
    {
      const int stride = power(n, d);
      return line % stride + stride * (i + n * (line / stride));
    }

    /// Where point q lies along direction d.
    static constexpr int coordinate(const int d, const int q) { return q / power(n, d) % n; }

    static NOES_INLINE Line read(const Values &u, const int d, const int line, const int m)
    {
      Line x;
      NOES_UNROLL
      for (int i = 0; i < n; ++i)
        x[i] = u[point(d, line, i)][m];
      return x;
    }

    template <typename Row>
    static NOES_INLINE Lanes contract(const Row &row, const Line &x)
    {
      Lanes sum = row[0] * x[0];
      NOES_UNROLL
      for (int i = 1; i < n; ++i)
        sum += row[i] * x[i];
      return sum;
    }

    /// Applies `matrix` along direction d, and hands each result to `take(line, i, m, result)`,
    /// which may overwrite `u`.
    template <int d, typename Matrix, typename Take>
    static NOES_INLINE void apply(const Matrix &shared_matrix, const Values &u, const Take &take)
    {
      const Matrix matrix = shared_matrix; // a copy can't alias, and so stays in registers
      for (int line = 0; line < n_lines; ++line)
      {
        NOES_UNROLL
        for (int m = 0; m < n_components; ++m)
        {
          const Line x = read(u, d, line, m);
          NOES_UNROLL
          for (int i = 0; i < n; ++i)
            take(line, i, m, contract(matrix[i], x));
        }
      }
    }

    /// Applies `matrix` along direction d, in place.
    template <int d>
    static NOES_OUTLINE void transform(const Basis::Matrix &matrix, Values &u)
    {
      apply<d>(matrix, u,
               [&](const int line, const int i, const int m, const Lanes &x)
               { u[point(d, line, i)][m] = x; });
    }

    /// result += factor * (`matrix` along direction d) u.
    template <int d>
    static NOES_OUTLINE void add_applied(const Basis::Matrix &matrix, const Lanes factor,
                                         const Values &u, Values &result)
    {
      apply<d>(matrix, u,
               [&](const int line, const int i, const int m, const Lanes &x)
               { result[point(d, line, i)][m] += factor * x; });
    }

    static NOES_INLINE void set_zero(Values &u)
    {
      for (State &state : u)
        state.fill(Lanes(0.));
    }

    /// Applies `matrix` along every direction, in place.
    static void transform_all([[maybe_unused]] const Basis::Matrix &matrix,
                              [[maybe_unused]] Values &u)
    {
      for_each_direction<dim>([&](auto d) { transform<d>(matrix, u); });
    }

    /// Contracts each line in direction d with both `rows`, which gives the states at its two ends,
    /// say, and hands them to `take(line, low, high)`.
    template <int d, typename Take>
    static NOES_INLINE void for_each_end(const std::array<Basis::Row, 2> &shared_rows,
                                         const Values &u, const Take &take)
    {
      const std::array<Basis::Row, 2> rows = shared_rows;
      for (int line = 0; line < n_lines; ++line)
      {
        State low, high;
        NOES_UNROLL
        for (int m = 0; m < width; ++m)
        {
          const Line x = read(u, d, line, m);
          low[m] = contract(rows[0], x);
          high[m] = contract(rows[1], x);
        }
        take(line, low, high);
      }
    }

    template <int d>
    static NOES_INLINE void traces(const std::array<Basis::Row, 2> &rows, const Values &u,
                                   Trace &low, Trace &high)
    {
      for_each_end<d>(rows, u,
                      [&](const int line, const State &at_low, const State &at_high)
                      {
                        low[line] = at_low;
                        high[line] = at_high;
                      });
    }

    /// The mean of `u` under `weights` that add up to one.
    template <typename Weight>
    static NOES_INLINE State mean(const Weight *weights, const Values &u)
    {
      return mean_of(u.data(), weights, n_points);
    }
  };

} // namespace noes::internal
