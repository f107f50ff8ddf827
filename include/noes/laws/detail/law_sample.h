#pragma once

// What the law checker needs of a law, as plain numbers.

#include <noes/laws/law_report.h>

namespace noes::internal
{
  /// A law's functions at a state u and, where they take two, a neighbour w. Fluxes and speeds
  /// are along one unit vector n.
  struct LawSample
  {
    using Vector = std::vector<double>;
    using Matrix = std::vector<Vector>;

    Vector state, scales;

    // By differentiation.
    Vector entropy_gradient, entropy_flux_gradient;
    Matrix entropy_hessian, flux_jacobian;

    // From the law.
    Vector entropy_variables;
    Matrix inverse_hessian;
    double wave_speed = 0., speed_between = 0., standing_speed = 0.;
    Vector flux, normal_flux;
    Vector flux_to_itself, flux_to_neighbour, flux_from_neighbour;
    Vector converted_back;
    double numerical_entropy_flux = 0.;

    /// The terms whose sum defines the numerical entropy flux.
    Vector entropy_flux_terms;

    /// A property that only some laws have. It holds if `excess` is at most `tolerance` of `size`.
    struct Term
    {
      const char *property;
      double excess, size, tolerance;
    };
    std::vector<Term> terms;
  };

  LawReport judge(const std::vector<LawSample> &samples, double tolerance);
} // namespace noes::internal
