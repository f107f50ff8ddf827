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

  /// How much a jump of the slope counts, beside that of the value. At degree 1 the slope jumps at
  /// every face of a smooth solution too, so it counts for less.
  constexpr double slope_weight(const int degree)
  {
    return degree == 1 ? 1.2 : 2.;
  }

  /// How much more the momentum counts in the variation V. In a vortex it varies far more than the
  /// density does, and at a shock it does not; so this shuts the gate on coarsely resolved
  /// vortices.
  constexpr double velocity_allowance = 2.5;

  /// z: how much the cell means differ across the domain, relative to the law's scales. Dividing by
  /// it lets the shocks of a nearly uniform flow count.
  double contrast(const Survey &survey);

  /// Divides each record's jump and variation by the contrast, and sets its indicator from them.
  void set_indicators(double contrast, std::vector<CellRecord> &records);

  /// Sets each record's jump strength and damping after that.
  void set_jump_strengths(unsigned int degree, const LawTraits &law,
                          std::vector<CellRecord> &records);
} // namespace noes::internal
