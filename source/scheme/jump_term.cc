#include <noes/scheme/kernels/jump_term.h>

namespace noes::internal
{
  namespace
  {
    // The constants were chosen on all the cases of doc/verification.md together.

    /// Below this contrast, the means differ by noise.
    constexpr double least_contrast = 1e-6;

    /// A jump counts where it exceeds this many times the variation within the cell. Without the
    /// gate, damping would create the jumps that feed it.
    constexpr double gate_ratio = 6.;

    /// A smaller indicator could not damp anything within a run. Dropping it spares most batches
    /// the integrating factor.
    constexpr double negligible = 1e-5;

    struct Constants
    {
      /// strength = factor * speed * gate * min(j, ceiling). Measured against its own means, the
      /// cell ahead of a strong shock has a huge jump, which says nothing of the damping that it
      /// needs.
      double factor, ceiling;

      /// In place of both, for a law that can't tell its slow shocks. They need the huge jump.
      double plain_factor;

      /// A slow shock sheds a ripple at each face that it crosses, unless its cells are nearly
      /// flat. Along the shock they must keep their slopes, or a bow shock loses total pressure.
      double sonic_factor;
    };

    constexpr std::array<Constants, max_degree> constants_by_degree = {{{0.3, 1.2, 0.2, 5.},    //
                                                                        {0.07, 0.38, 0.04, 5.}, //
                                                                        {0.03, 0.3, 0.018, 2.}, //
                                                                        {0.015, 0.3, 0.01, 2.}}};

    /// From this indicator on, a cell counts as lying in a shock.
    constexpr double shock_indicator = 0.1;

    /// With composite waves, too little damping converges to a wrong weak solution. This much is
    /// free of the gate, and quadratic in small jumps so that the order is kept.
    NOES_INLINE Lanes composite_share(const Lanes &j)
    {
      return 0.08 * j * j / (j + 0.05);
    }
  } // namespace

  double contrast(const Survey &survey)
  {
    double z = least_contrast;
    for (std::size_t m = 0; m < survey.largest_scale.size(); ++m)
      if (survey.largest_scale[m] > 0.)
        z = std::max(z, (survey.highest_mean[m] - survey.lowest_mean[m]) / survey.largest_scale[m]);
    return std::min(z, 1.);
  }

  void set_indicators(const double contrast, std::vector<CellRecord> &records)
  {
    for (CellRecord &record : records)
    {
      record.jump *= 1. / contrast;
      record.variation *= 1. / contrast;
      // The bounds keep the eighth power finite.
      const Lanes ratio =
          min(gate_ratio * record.variation / max(record.jump, Lanes(1e-100)), Lanes(1e3));
      record.indicator =
          positive_part(record.jump / (1. + square(square(square(ratio)))) - negligible);
    }
  }

  void set_jump_strengths(const unsigned int degree, const LawTraits &law,
                          std::vector<CellRecord> &records)
  {
    const Constants &c = constants_by_degree[degree - 1];
    for (CellRecord &record : records)
    {
      Lanes share = record.indicator;
      share *= law.has_signed_speeds ? c.factor * c.ceiling / max(record.jump, Lanes(c.ceiling))
                                     : Lanes(c.plain_factor);
      if (law.has_composite_waves)
        share = max(share, composite_share(positive_part(record.jump - negligible)));

      const Lanes in_shock = min(record.indicator / shock_indicator, Lanes(1.));
      record.jump_strength = 0.;
      for (std::size_t d = 0; d < record.damping.size(); ++d)
      {
        record.damping[d] = share * record.speed + c.sonic_factor * in_shock * record.sonic[d];
        record.jump_strength = max(record.jump_strength, record.damping[d]);
      }
      record.largest_damping = record.jump_strength;
    }
  }
} // namespace noes::internal
