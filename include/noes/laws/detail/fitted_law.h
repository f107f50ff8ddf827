#pragma once

#include <noes/laws/detail/scalar_fits.h>
#include <noes/laws/law.h>

namespace noes::internal
{
  /// The bounds and the entropy of a scalar law that is held as polynomials.
  template <typename Derived, int dim, int n_fields>
  class FittedLaw : public Law<Derived, dim, 1, -1, n_fields>
  {
  public:
    template <typename Number>
    using State = std::array<Number, 1 + n_fields>;
    template <typename Number>
    using Flux = std::array<State<Number>, dim>;

    static constexpr double limiter_floor = ScalarFits::limiter_floor;

    static std::vector<std::string> conserved_names() { return {"u"}; }
    static std::vector<std::string> positive_names()
    {
      return {"the distance of u from the lower end of its range",
              "the distance of u from the upper end of its range"};
    }

    template <typename Number>
    NOES_INLINE std::array<Number, 2> positive_quantities(const State<Number> &u) const
    {
      return {u[0] - fits.bounds.lower, fits.bounds.upper - u[0]};
    }

    template <typename Number>
    NOES_INLINE Number entropy(const State<Number> &u) const
    {
      return fits.entropy(u[0]);
    }

    template <typename Number>
    NOES_INLINE State<Number> entropy_variables(const State<Number> &u) const
    {
      return {fits.entropy_variable(u[0])};
    }

    template <typename Number>
    NOES_INLINE Flux<Number> apply_inverse_hessian(const State<Number> &u, Flux<Number> w) const
    {
      const Number inverse = 1. / max(fits.curvature(u[0]), Number(fits.least_curvature));
      for (State<Number> &x : w)
        x = {inverse * x[0]};
      return w;
    }

    template <typename Number>
    NOES_INLINE State<Number> scales(const State<Number> & /*mean*/) const
    {
      return {Number(size)};
    }

    bool has_composite_waves() const { return fits.has_inflection; }
    double entropy_round_off() const { return fits.round_off; }

  protected:
    /// `size` is how much the values typically differ. Zero takes the range's.
    FittedLaw(const ScalarFits &fits, const double size)
        : fits(fits), size(size > 0. ? size : fits.size)
    {
    }

    ScalarFits fits;
    double size;
  };
} // namespace noes::internal
