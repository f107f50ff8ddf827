#pragma once

// What the law checker needs of a law, as plain numbers.

#include <noes/laws/admissible.h>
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

  /// The same for a typed system, whose samples have only what follows from its entries.
  LawReport judge_typed(const std::vector<LawSample> &samples);

  /// The scale of a law that is wrong may be of no use.
  inline double usable_scale(const double scale, const double component)
  {
    return scale > 1e-90 && scale < HUGE_VAL ? scale : component != 0. ? std::abs(component) : 1.;
  }

  /// Calls `visit(u, is_given)` for the given states, and for random ones between and around them.
  template <typename State, typename Sampler, typename Visit>
  void for_states_around(const std::vector<State> &states, Sampler &sampler, const Visit &visit)
  {
    constexpr std::size_t n_rounds = 200;
    for (std::size_t i = 0; i < n_rounds && !states.empty(); ++i)
    {
      const State &u = states[i * states.size() / n_rounds];
      const State &other = states[(7919 * i + 1) % states.size()]; // a prime scatters the pairs
      visit(u, true);
      visit(sampler.near(scale_towards(u, std::abs(sampler.random()), other)), false);
    }
  }
} // namespace noes::internal
