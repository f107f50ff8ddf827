#include <noes/base/errors.h>
#include <noes/scheme/stepper.h>

#include <numeric>

namespace noes
{
  namespace
  {
    /// The fraction of the linear stability limit that a step takes. Wave speeds are only known
    /// from the start of the step.
    constexpr double safety = 0.9;

    /// The published tables have 15 digits.
    constexpr double table_precision = 1e-12;

    /// What Stage::combine does to a single number.
    struct Numbers
    {
      static bool is_damped(double /*duration*/) { return false; }
      static void damp(double & /*u*/, double /*duration*/) {}
      static void blend(const double from, const double weight, const double u, const double dt,
                        const double rate, double &result)
      {
        result = from + weight * (u + dt * rate - from);
      }
    };

    Method method_for(const SchemeSettings &settings)
    {
      if (settings.method != Method::automatic)
        return settings.method;
      if (settings.viscosity == Viscosity::published)
        return Method::ssp_3_3;
      return settings.degree <= 2 ? Method::ssp_4_3 : Method::ssp_5_4;
    }
  } // namespace

  StepperTable stepper_table(const Method method)
  {
    switch (method)
    {
      case Method::ssp_3_3:
        return {3. / 4.,
                {1. / 2., 1. / 3.},
                {15. / 128., 0., 54. / 128.},
                {.409, .209, .130, .089, .066, .051, .040}};
      case Method::ssp_4_3:
        return {20. / 11.,
                {1., 5. / 8., 5. / 9.},
                {260. / 1331., 0., 0., 960. / 1331.},
                {.605, .313, .196, .136, .101, .078, .062}};
      case Method::ssp_5_4:
        return {1.346586417284006,
                {0.612607832029627, 0.431297515884365, 0.410208263547908, 0.786525793213812},
                {0.029337521506634, 0.239419175840559, 0., 0.227000995504038, 0.234095162611706},
                {.664, .344, .215, .149, .110, .085, .068}};
      case Method::ssp_8_3:
        return {4.3,
                {1., 0.522027331440780, 0.919284264994412, 1., 0.818207958544821, 0.760414983888480,
                 1.},
                {0., 0.031763872154066, 0., 0.160724049088298, 0.312196144653888, 0., 0.,
                 0.495315934103748},
                {1.440, .745, .465, .322, .230, .172, .134}};
      default:
        throw InputError("the automatic stepper has no table of its own");
    }
  }

  Stepper::Stepper(const SchemeSettings &settings) : Stepper(stepper_table(method_for(settings))) {}

  Stepper::Stepper(const StepperTable &table) : cfl_limits(table.cfl_limits)
  {
    const std::vector<double> &g = table.final_weights;
    if (g.size() != table.stage_weights.size() + 1 || !(table.ssp_coefficient > 0.))
      throw InputError("a stepper table needs a positive SSP coefficient, and one more final "
                       "weight than stage weights");

    const double euler_share = 1. / table.ssp_coefficient;
    double begin = 0., end_of_step = 0.;
    double in_memory = 1. - std::accumulate(g.begin(), g.end(), 0.);
    for (std::size_t j = 0; j < g.size(); ++j)
    {
      const bool is_last = j + 1 == g.size();
      const double weight = is_last ? g[j] : table.stage_weights[j];
      const double end = is_last ? 1. : weight * (begin + euler_share);
      if (end < begin - table_precision || in_memory < -table_precision || g[j] < 0. || weight > 1.)
        throw InputError(
            "a stepper table must have convex weights, and abscissas that never decrease");

      in_memory += g[j];
      end_of_step += g[j] * (begin + euler_share);
      const double memory_weight = is_last || g[j] == 0. ? 0. : std::min(g[j] / in_memory, 1.);
      stage_list.push_back({begin, end < begin + table_precision ? begin : end, euler_share, weight,
                            j == 0, is_last, memory_weight, 0.});
      begin = stage_list.back().end;
    }
    if (std::abs(end_of_step - 1.) > table_precision)
      throw InputError("the stepper table is not consistent: its step does not end at t + dt");
    for (Stage &stage : stage_list)
      stage.memory_wait = stage_list.back().begin - stage.begin;
  }

  double Stepper::decay_limit() const
  {
    constexpr double increment = 0.05;
    for (int i = 1;; ++i)
    {
      double u = 1., memory = 0.;
      for (const Stage &stage : stage_list)
        stage.combine(Numbers(), i * increment, 1., u, -u, memory, u);
      if (std::abs(u) > 1.)
        return (i - 1) * increment;
    }
  }

  std::vector<double> Stepper::rate_weights() const
  {
    std::vector<double> weights(stage_list.size());
    for (std::size_t j = 0; j < weights.size(); ++j)
    {
      double memory = 0.;
      for (const Stage &stage : stage_list)
        stage.combine(Numbers(), 1., 0., weights[j], &stage == &stage_list[j] ? 1. : 0., memory,
                      weights[j]);
    }
    return weights;
  }

  double Stepper::cfl(const unsigned int degree) const
  {
    if (degree < 1 || degree > cfl_limits.size())
      throw InputError("the stepper table has no CFL limit for degree " + std::to_string(degree));
    return safety * cfl_limits[degree - 1];
  }
} // namespace noes
