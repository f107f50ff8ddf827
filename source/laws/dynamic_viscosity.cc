#include <noes/laws/dynamic_viscosity.h>

namespace noes
{
  namespace
  {
    constexpr double largest_log_temperature = 28., pieces_per_unit = 64.;

    double cubic_at(const std::vector<std::array<double, 4>> &table, const double log_temperature)
    {
      const double place = (log_temperature + largest_log_temperature) * pieces_per_unit;
      const double x = place > 0. ? std::min(place, static_cast<double>(table.size()) - 1.) : 0.;
      const auto piece = static_cast<std::size_t>(x);
      const double t = 3. * (x - static_cast<double>(piece));
      const auto &[a, b, c, d] = table[piece];
      const double value = a + t * (b + (t - 1.) * (c + (t - 2.) * d));
      return value < 0. ? 0. : value;
    }
  } // namespace

  DynamicViscosity::DynamicViscosity(const std::function<double(double)> &function)
  {
    Table pieces(static_cast<std::size_t>(2. * largest_log_temperature * pieces_per_unit));
    for (std::size_t i = 0; i < pieces.size(); ++i)
    {
      // Newton's divided differences on four points.
      std::array<double, 4> &y = pieces[i];
      for (int j = 0; j < 4; ++j)
      {
        const double place = static_cast<double>(i) + j / 3.;
        y[j] = function(std::exp(place / pieces_per_unit - largest_log_temperature));
        y[j] = y[j] >= 0. && y[j] < HUGE_VAL ? y[j] : std::nan("");
      }
      for (int order = 1; order < 4; ++order)
        for (int j = 3; j >= order; --j)
          y[j] = (y[j] - y[j - 1]) / order;
    }
    table = std::make_shared<const Table>(std::move(pieces));
  }

  double DynamicViscosity::look_up(const Table &table, const double temperature) noexcept
  {
    return cubic_at(table, std::log(temperature));
  }

  Lanes DynamicViscosity::look_up(const Table &table, const Lanes temperature) noexcept
  {
    Lanes result = std::log(temperature);
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      result[lane] = cubic_at(table, result[lane]);
    return result;
  }
} // namespace noes
