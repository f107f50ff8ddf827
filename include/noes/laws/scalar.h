#pragma once

#include <noes/laws/detail/fitted_law.h>

namespace noes
{
  /// Any scalar law u_t + div f(u) = 0. The solution stays within the range of its data, so the
  /// flux and the entropy are fitted there once, and the given functions are not called again.
  template <int dim>
  class Scalar : public internal::FittedLaw<Scalar<dim>, dim, 0>
  {
  public:
    template <typename Number>
    using State = std::array<Number, 1>;
    template <typename Number>
    using Vector = std::array<Number, dim>;
    template <typename Number>
    using Flux = std::array<State<Number>, dim>;

    /// `range` holds all values of the solution; it may be a single point. Throws an InputError if
    /// a function is not finite there, or the entropy is not convex.
    Scalar(const std::array<ScalarFunction, dim> &flux, const ScalarFunction &entropy,
           const Interval &range)
        : Scalar::FittedLaw({{flux.begin(), flux.end()}, entropy, range}, 0.)
    {
    }

    template <typename Number>
    NOES_INLINE Flux<Number> flux(const State<Number> &u) const
    {
      Flux<Number> f;
      for (int d = 0; d < dim; ++d)
        f[d][0] = fits.directions[d].flux(u[0]);
      return f;
    }

    template <typename Number>
    NOES_INLINE State<Number> normal_flux(const State<Number> &u, const Vector<Number> &n) const
    {
      return {along(n, &FluxFit::flux, u[0])};
    }

    template <typename Number>
    NOES_INLINE Number wave_speed(const State<Number> &u, const Vector<Number> &n) const
    {
      return abs(along(n, &FluxFit::speed, u[0]));
    }

    /// max |f' . n| over all values between the two; an upper bound of it if `n` is oblique.
    template <typename Number>
    NOES_INLINE Number speed_between(const State<Number> &left, const State<Number> &right,
                                     const Vector<Number> &n) const
    {
      const Number from = min(left[0], right[0]), to = max(left[0], right[0]);
      SpeedBound<Number> bound;
      for (int d = 0; d < dim; ++d)
        if (counts(n[d]))
        {
          const FluxFit &direction = fits.directions[d];
          const Number first = direction.speed(from), last = direction.speed(to);
          Number slowest = min(first, last), fastest = max(first, last);
          for (const FluxFit::Extremum &extremum : direction.extrema)
          {
            const Number at(extremum.u);
            const Number speed =
                if_less(from, at, if_less(at, to, Number(extremum.speed), first), first);
            slowest = min(slowest, speed);
            fastest = max(fastest, speed);
          }
          bound.add(slowest, fastest, n[d]);
        }
      return bound.value();
    }

    /// A jump between two slow states can hold fast ones, so the step allows for the whole range.
    template <typename Number>
    NOES_INLINE Number standing_speed_bound(const Vector<Number> &n) const
    {
      SpeedBound<Number> bound;
      for (int d = 0; d < dim; ++d)
      {
        const Interval &speeds = fits.directions[d].speeds;
        bound.add(Number(speeds.lower), Number(speeds.upper), n[d]);
      }
      return bound.value();
    }

    template <typename Number>
    NOES_INLINE Vector<Number> entropy_flux(const State<Number> &u) const
    {
      const Number v = fits.entropy_variable(u[0]);
      Vector<Number> result;
      for (int d = 0; d < dim; ++d)
        result[d] = v * fits.directions[d].flux(u[0]) - fits.directions[d].potential(u[0]);
      return result;
    }

    template <typename Number>
    NOES_INLINE Number numerical_entropy_flux(const State<Number> &left, const State<Number> &right,
                                              const State<Number> &f, const Vector<Number> &n) const
    {
      const Number v = fits.entropy_variable(left[0]) + fits.entropy_variable(right[0]);
      const Number potential =
          along(n, &FluxFit::potential, left[0]) + along(n, &FluxFit::potential, right[0]);
      return 0.5 * (v * f[0] - potential);
    }

    template <typename Number>
    State<Number> far_field(const State<Number> &inner, const State<Number> &far,
                            const Vector<Number> &n) const
    {
      const Number flux_jump =
          along(n, &FluxFit::flux, far[0]) - along(n, &FluxFit::flux, inner[0]);
      return {
          internal::upwind_value(inner[0], far[0], along(n, &FluxFit::speed, inner[0]), flux_jump)};
    }

  private:
    using FluxFit = internal::FluxFit;
    using Scalar::FittedLaw::fits;

    /// Bounds |s . n| for a vector s whose components lie in given intervals.
    template <typename Number>
    struct SpeedBound
    {
      Number centre = Number(0.), radius = Number(0.);

      NOES_INLINE void add(const Number &slowest, const Number &fastest, const Number &n_d)
      {
        centre += (fastest + slowest) * n_d;
        radius += (fastest - slowest) * abs(n_d);
      }
      NOES_INLINE Number value() const { return 0.5 * (abs(centre) + radius); }
    };

    /// The faces of a box need one direction only. Leaving out terms that are zero in all lanes
    /// changes no lane's result.
    static NOES_INLINE bool counts(const double n_d) { return dim == 1 || n_d != 0.; }
    static NOES_INLINE bool counts(const Lanes &n_d)
    {
      return dim == 1 || any_less(Lanes(0.), abs(n_d));
    }

    template <typename Number>
    NOES_INLINE Number along(const Vector<Number> &n, const internal::Fit FluxFit::*fit,
                             const Number &u) const
    {
      Number sum(0.);
      for (int d = 0; d < dim; ++d)
        if (counts(n[d]))
          sum += (fits.directions[d].*fit)(u)*n[d];
      return sum;
    }
  };
} // namespace noes
