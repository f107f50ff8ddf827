#include <noes/scheme/kernels/jump_term.h>

#include <cstdlib>

namespace noes::internal
{
  double tune[32] = {0.3, 2., 0.15, 6., 1e-5, 0.08, 0.05, 2., 1.};
  static const bool tuned = []
  {
    for (int i = 0; i < 32; ++i)
      if (const char *text = std::getenv(("T" + std::to_string(i)).c_str()))
        tune[i] = std::atof(text);
    return true;
  }();

  double contrast(const Survey &survey)
  {
    double z = 1e-6;
    for (std::size_t m = 0; m < survey.largest_scale.size(); ++m)
      if (survey.largest_scale[m] > 0.)
        z = std::max(z, (survey.highest_mean[m] - survey.lowest_mean[m]) / survey.largest_scale[m]);
    return std::min(z, 1.);
  }

  void set_indicators(const double contrast, std::vector<CellRecord> &records)
  {
    for (CellRecord &record : records)
    {
      const Lanes ratio =
          min(tune[3] * record.variation / max(record.jump, Lanes(1e-100)), Lanes(1e3));
      const Lanes gate = 1. / (1. + square(square(square(ratio))));
      record.indicator = positive_part(record.jump * gate * (1. / contrast) - tune[4]);
    }
  }

  void set_jump_strengths(const unsigned int degree, const bool has_composite_waves,
                          const double contrast, std::vector<CellRecord> &records)
  {
    const double factor = tune[2] / std::pow(degree, tune[7]);
    for (CellRecord &record : records)
    {
      Lanes share = factor * record.indicator;
      if (has_composite_waves)
      {
        const Lanes j = positive_part(record.jump / contrast - tune[4]);
        share = max(share, tune[5] * j * j / (j + tune[6]));
      }
      record.damping = record.jump_strength = share * record.speed;
    }
  }
} // namespace noes::internal
