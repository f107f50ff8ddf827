#pragma once

#include <noes/laws/detail/fitted_law.h>

namespace noes
{
  /// How many products the flux of a ScalarInSpace may have in each direction.
  constexpr int n_flux_terms(const int dim)
  {
    return dim == 1 ? 8 : 3;
  }

  /// A scalar law whose flux in direction d is sum_j a_dj(x) g_dj(u). The a_dj are the fields,
  /// direction by direction, and are of order one.
  template <int dim>
  class ScalarInSpace : public internal::FittedLaw<ScalarInSpace<dim>, dim, dim * n_flux_terms(dim)>
  {
  public:
    template <typename Number>
    using State = std::array<Number, 1 + dim * n_flux_terms(dim)>;
    template <typename Number>
    using Vector = std::array<Number, dim>;
    template <typename Number>
    using Flux = std::array<State<Number>, dim>;

    /// `range` holds all values of the solution, and `size` is how much they typically differ.
    ScalarInSpace(const std::array<std::vector<ScalarFunction>, dim> &factors,
                  const ScalarFunction &entropy, const Interval &range, const double size)
        : ScalarInSpace::FittedLaw({in_a_row(factors), entropy, range}, size)
    {
      for (int d = 0; d < dim; ++d)
        n_terms[d] = static_cast<int>(factors[d].size());
    }

    template <typename Number>
    NOES_INLINE Flux<Number> flux(const State<Number> &u) const
    {
      const Vector<Number> sum = sums(&FluxFit::flux, u, u[0]);
      Flux<Number> f = {};
      for (int d = 0; d < dim; ++d)
        f[d][0] = sum[d];
      return f;
    }

    /// With an inflection, a jump between two slow states can hold fast ones.
    template <typename Number>
    NOES_INLINE Number wave_speed(const State<Number> &u, const Vector<Number> &n) const
    {
      if (!fits.has_inflection)
        return abs(dot(sums(&FluxFit::speed, u, u[0]), n));
      Number centre(0.), radius(0.);
      for_each_term(
          [&](const int d, const int a, const FluxFit &fit)
          {
            centre += (fit.speeds.upper + fit.speeds.lower) * u[a] * n[d];
            radius += fit.speeds.width() * abs(u[a] * n[d]);
          });
      return 0.5 * (abs(centre) + radius);
    }

    /// Lax-Friedrichs; but where the flux itself jumps, Godunov's for the limit of no viscosity.
    template <typename Number>
    NOES_INLINE State<Number> numerical_flux(const State<Number> &left, const State<Number> &right,
                                             const Vector<Number> &n) const
    {
      const Number smooth_jump(1e-3); // of the fields, between two cells that resolve them
      Number jump(0.);
      for_each_term([&](const int d, const int a, const FluxFit &)
                    { jump += abs((right[a] - left[a]) * n[d]); });

      State<Number> f = {};
      f[0] = 0.5 * (flux_at(left, left[0], n) + flux_at(right, right[0], n) -
                    this->speed_between(left, right, n) * (right[0] - left[0]));
      if (any_less(smooth_jump, jump))
        f[0] = if_less(smooth_jump, jump, interface_flux(left, right, n), f[0]);
      return f;
    }

    template <typename Number>
    NOES_INLINE Vector<Number> entropy_flux(const State<Number> &u) const
    {
      Vector<Number> result = sums(&FluxFit::flux, u, u[0]);
      for (Number &component : result)
        component *= fits.entropy_variable(u[0]);
      return internal::difference(result, sums(&FluxFit::potential, u, u[0]));
    }

    /// -sum psi_dj(u) d_d a_dj.
    template <typename Number>
    NOES_INLINE Number entropy_source(const State<Number> &u, const Flux<Number> &gradient) const
    {
      Number sum(0.);
      for_each_term([&](const int d, const int a, const FluxFit &fit)
                    { sum -= fit.potential(u[0]) * gradient[d][a]; });
      return sum;
    }

    template <typename Number>
    State<Number> far_field(const State<Number> &inner, const State<Number> &far,
                            const Vector<Number> &n) const
    {
      const Number speed = dot(sums(&FluxFit::speed, inner, inner[0]), n);
      const Number flux_jump = flux_at(inner, far[0], n) - flux_at(inner, inner[0], n);
      return {internal::upwind_value(inner[0], far[0], speed, flux_jump)};
    }

  private:
    using FluxFit = internal::FluxFit;
    using ScalarInSpace::FittedLaw::fits;

    static std::vector<ScalarFunction>
    in_a_row(const std::array<std::vector<ScalarFunction>, dim> &factors)
    {
      std::vector<ScalarFunction> all;
      for (const auto &of_direction : factors)
        all.insert(all.end(), of_direction.begin(), of_direction.end());
      return all;
    }

    /// Calls `work(d, a, fit)`, where `a` is the place of the term's field in a state.
    template <typename Work>
    NOES_INLINE void for_each_term(const Work &work) const
    {
      const FluxFit *fit = fits.directions.data();
      for (int d = 0; d < dim; ++d)
        for (int j = 0; j < n_terms[d]; ++j)
          work(d, 1 + d * n_flux_terms(dim) + j, *fit++);
    }

    /// The flux, its derivative or its potential at `value`, with the fields of `at`.
    template <typename Number>
    NOES_INLINE Vector<Number> sums(const internal::Fit FluxFit::*part, const State<Number> &at,
                                    const Number &value) const
    {
      Vector<Number> result = {};
      for_each_term([&](const int d, const int a, const FluxFit &fit)
                    { result[d] += at[a] * (fit.*part)(value); });
      return result;
    }

    template <typename Number>
    NOES_INLINE Number flux_at(const State<Number> &at, const Number &value,
                               const Vector<Number> &n) const
    {
      return dot(sums(&FluxFit::flux, at, value), n);
    }

    /// Halves [low, high] down to round-off, keeping the point where `function` turns negative.
    template <typename Number, typename Function>
    static Number falling_root(Number low, Number high, const Function &function)
    {
      for (int round = 0; round < 50; ++round)
      {
        const Number middle = 0.5 * (low + high), value = function(middle);
        low = if_less(Number(0.), value, middle, low);
        high = if_less(Number(0.), value, high, middle);
      }
      return 0.5 * (low + high);
    }

    /// Godunov's flux between two values, for the fields of `at`. It knows the flux's greatest and
    /// least value in the range, and no other extremum.
    template <typename Number>
    auto godunov_flux(const State<Number> &at, const Vector<Number> &n) const
    {
      constexpr int n_pieces = 16;
      const double piece = fits.bounds.width() / n_pieces;
      const auto extremum = [&](const double sign)
      {
        Number best(0.), highest(-HUGE_VAL);
        for (int i = 0; i <= n_pieces; ++i)
        {
          const Number u(fits.bounds.lower + i * piece), f = sign * flux_at(at, u, n);
          best = if_less(highest, f, u, best);
          highest = max(highest, f);
        }
        return falling_root(best - piece, best + piece,
                            [&](const Number &u)
                            { return sign * dot(sums(&FluxFit::speed, at, u), n); });
      };
      return [this, &at, &n, crest = extremum(1.), trough = extremum(-1.)](const Number &l,
                                                                           const Number &r)
      {
        const Number inner = min(max(if_less(l, r, trough, crest), min(l, r)), max(l, r));
        const Number a = flux_at(at, l, n), b = flux_at(at, r, n), c = flux_at(at, inner, n);
        return if_less(l, r, min(min(a, b), c), max(max(a, b), c));
      };
    }

    /// Both sides send the same flux to a value on the face. For traffic, that flux is the lesser
    /// of demand and supply.
    template <typename Number>
    __attribute__((noinline)) Number interface_flux(const State<Number> &left,
                                                    const State<Number> &right,
                                                    const Vector<Number> &n) const
    {
      const auto before = godunov_flux(left, n), after = godunov_flux(right, n);
      const Number u = falling_root(Number(fits.bounds.lower), Number(fits.bounds.upper),
                                    [&](const Number &middle)
                                    { return before(left[0], middle) - after(middle, right[0]); });
      return 0.5 * (before(left[0], u) + after(u, right[0]));
    }

    std::array<int, dim> n_terms;
  };
} // namespace noes
