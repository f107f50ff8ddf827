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

      /// A shock steepens again, so across it this times the compression is added, behind a gate
      /// with this ratio.
      double shock_factor, shock_gate_ratio;

      /// The limiter and the entropy term help with a strong shock, and damping it in full would
      /// erase the waves that pass through it. So the strength across it is divided by
      /// 1 + relief * compression / speed.
      double relief;

      /// In place of all those, for a law that can't tell its slow shocks. They need the huge jump.
      double plain_factor;

      /// A slow shock sheds a ripple at each face that it crosses, unless its cells are nearly
      /// flat. A strong one that lies along the grid buckles, unless they are so along it too.
      double sonic_factor;

      /// But a bow shock loses total pressure with the slopes along it. So those get only this
      /// share, which is about the least that keeps a planar shock planar.
      double slope_share;
    };

    constexpr std::array<Constants, max_degree> constants_by_degree = {
        {{0.28, 1.05, 1.7, 12., 1.25, 0.2, 5., 0.},    //
         {0.086, 0.265, 1.3, 3., 7.5, 0.04, 4.5, 0.},  //
         {0.054, 0.21, 0.7, 3., 3.5, 0.018, 2., 0.03}, //
         {0.02, 0.18, 0.4, 3., 3.5, 0.01, 2., 0.06}}};

    /// An expansion counts as this much compression, for the kink at its head.
    constexpr double expansion_share = 0.12;

    /// From this indicator on, a cell counts as lying in a shock.
    constexpr double shock_indicator = 0.1;

    /// With composite waves, too little damping converges to a wrong weak solution. This much is
    /// free of the gate, and quadratic in small jumps so that the order is kept.
    NOES_INLINE Lanes composite_share(const Lanes &j)
    {
      return 0.08 * j * j / (j + 0.05);
    }

    /// j, where it exceeds `ratio` times the variation.
    NOES_INLINE Lanes gated_jump(const CellRecord &record, const double ratio)
    {
      // The bounds keep the eighth power finite.
      const Lanes x = min(ratio * record.variation / max(record.jump, Lanes(1e-100)), Lanes(1e3));
      return positive_part(record.jump / (1. + square(square(square(x)))) - negligible);
    }

    /// The share of the directions' compressions that does not cancel. An oblique shear layer
    /// compresses in one direction as much as it expands in another, and is no shock.
    NOES_INLINE Lanes net_share(const CellRecord &record)
    {
      Lanes sum = 0., size = 0.;
      for (const Lanes &compression : record.compression)
      {
        sum += compression;
        size += abs(compression);
      }
      return abs(sum) / max(size, Lanes(1e-100));
    }

    /// For a law that tells its shocks from its contacts.
    void set_damping_by_wave(const Constants &c, const double contrast, CellRecord &record)
    {
      const Lanes shock_jump = gated_jump(record, c.shock_gate_ratio);
      record.damping = {};
      record.least_damping = 0.;
      if (!any_less(Lanes(0.), max(record.indicator, shock_jump)))
        return;

      const Lanes capped_speed = record.speed * c.ceiling / max(record.jump, Lanes(c.ceiling));
      const Lanes net_per_speed = net_share(record) / max(record.speed, Lanes(1e-100));
      const Lanes in_shock = min(record.indicator / shock_indicator, Lanes(1.));
      for (std::size_t d = 0; d < record.damping.size(); ++d)
      {
        const Lanes r =
            max(record.compression[d], -expansion_share * record.compression[d]) * net_per_speed;
        const Lanes share =
            c.factor * record.indicator + c.shock_factor / contrast * r * shock_jump;
        const Lanes sonic_part = c.sonic_factor * in_shock * record.sonic[d];
        record.damping[d] = capped_speed * share / (1. + c.relief * r) + sonic_part;
        record.least_damping = max(record.least_damping, sonic_part);
      }
      for (Lanes &strength : record.damping)
        strength = max(strength, c.slope_share * record.least_damping);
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
      record.indicator = gated_jump(record, gate_ratio);
    }
  }

  void set_jump_strengths(const unsigned int degree, const LawTraits &law, const double contrast,
                          std::vector<CellRecord> &records)
  {
    const Constants &c = constants_by_degree[degree - 1];
    for (CellRecord &record : records)
    {
      if (law.has_signed_speeds)
        set_damping_by_wave(c, contrast, record);
      else
        record.damping.fill(c.plain_factor * record.indicator * record.speed);

      const Lanes least =
          law.has_composite_waves
              ? composite_share(positive_part(record.jump - negligible)) * record.speed
              : Lanes(0.);
      record.jump_strength = 0.;
      for (Lanes &strength : record.damping)
      {
        strength = max(strength, least);
        record.jump_strength = max(record.jump_strength, strength);
      }
      record.largest_damping = record.jump_strength;
    }
  }
} // namespace noes::internal
