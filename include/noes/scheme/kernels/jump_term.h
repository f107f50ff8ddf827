#pragma once

// How the automatic viscosity turns a cell's jumps into damping.

#include <noes/scheme/kernels/kernels.h>

namespace noes::internal
{
  /// How fast one family of waves runs into a cell from two opposite sides: positive in a shock
  /// that hardly moves, and zero in a fast one. The arguments are the slowest and the fastest
  /// outward speed behind each of the two faces.
  NOES_INLINE Lanes sonic_convergence(const std::array<Lanes, 2> &low,
                                      const std::array<Lanes, 2> &high)
  {
    // A shock counts as slow while its speed is below (0.5 + reach) times its jump in wave speed.
    constexpr double reach = 0.3;

    Lanes largest = 0.;
    for (int wave = 0; wave < 2; ++wave)
    {
      // The slowest wave out through one face is the fastest in through the other.
      const Lanes a = -low[wave], b = -high[1 - wave];
      // The other family may turn around too, but a shock belongs to the one that converges more.
      const Lanes lead = a + b + low[1 - wave] + high[wave];
      largest = max(largest, min(min(a, b) + reach * (a + b), min(a + b, 2. * lead)));
    }
    return largest;
  }

  /// How much faster the medium enters a cell through one side than it leaves through the opposite
  /// one, with the arguments above. Unlike the speed of one family, this is blind to contacts.
  NOES_INLINE Lanes compression(const std::array<Lanes, 2> &low, const std::array<Lanes, 2> &high)
  {
    return -0.5 * ((low[0] + low[1]) + (high[0] + high[1]));
  }

  /// How much a jump of the slope counts, beside that of the value. At degree 1 the slope jumps at
  /// every face of a smooth solution too, so it counts for less.
  constexpr double slope_weight(const int degree)
  {
    return degree == 1 ? 1.2 : 2.;
  }

  /// The square of the momentum's variation, from its covariances within a cell. Across a plane
  /// wave the momentum varies along one direction; in a vortex it turns. The part that turns counts
  /// for far more, which shuts the gate on coarsely resolved vortices but not on shear layers.
  template <std::size_t dim>
  NOES_INLINE Lanes momentum_variance(const std::array<std::array<Lanes, dim>, dim> &covariance)
  {
    constexpr double swirl_weight = 200.;

    Lanes trace = 0., minors = 0.;
    for (std::size_t d = 0; d < dim; ++d)
    {
      trace += covariance[d][d];
      for (std::size_t e = 0; e < d; ++e)
        minors += covariance[d][d] * covariance[e][e] - square(covariance[d][e]);
    }
    return trace + swirl_weight * minors / max(trace, Lanes(1e-200));
  }

  /// z: how much the cell means differ across the domain, relative to the law's scales. Dividing by
  /// it lets the shocks of a nearly uniform flow count.
  double contrast(const Survey &survey);

  /// Divides each record's jump and variation by the contrast, and sets its indicator from them.
  void set_indicators(double contrast, std::vector<CellRecord> &records);

  /// Sets each record's jump strength and damping after that.
  void set_jump_strengths(unsigned int degree, const LawTraits &law, double contrast,
                          std::vector<CellRecord> &records);
} // namespace noes::internal
