#pragma once

#include <noes/laws/detail/fit.h>

#include <string>
#include <vector>

namespace noes
{
  using ScalarFunction = std::function<double(double)>;
} // namespace noes

namespace noes::internal
{
  /// The flux in one direction, and what follows from it.
  struct FluxFit
  {
    struct Extremum
    {
      double u, speed;
    };

    Fit flux;                      ///< f
    Fit speed;                     ///< f'
    Fit potential;                 ///< psi = v f - F, where F' = v f'
    std::vector<Extremum> extrema; ///< of f'
    Interval speeds;               ///< the values of f' between the limiter's bounds
  };

  /// The value behind an open boundary: `far`, unless both the `speed` of `inner` and the jump
  /// between the two point outwards.
  template <typename Number>
  Number upwind_value(const Number &inner, const Number &far, const Number &speed,
                      const Number &flux_jump)
  {
    const Number zero(0.);
    return if_less(flux_jump * (far - inner), zero, far, if_less(zero, speed, inner, far));
  }

  /// A scalar law as polynomials.
  struct ScalarFits
  {
    ScalarFits(const std::vector<ScalarFunction> &fluxes, const ScalarFunction &entropy_function,
               const Interval &data_range);

    /// The fraction of the range by which the limiter lets a smooth extremum leave it.
    static constexpr double slack = 1e-3;

    /// Smooth extrema come close to the bounds, and no wave speed grows there.
    static constexpr double limiter_floor = 1e-3;

    double size;     ///< the width of the data's range, or a small one for constant data
    Interval bounds; ///< the limiter's
    std::vector<FluxFit> directions;
    Fit entropy;            ///< U
    Fit entropy_variable;   ///< v = U'
    Fit curvature;          ///< U''
    double least_curvature; ///< keeps A finite where U'' touches zero
    double round_off = 0.;
    bool has_inflection = false;
  };
} // namespace noes::internal
