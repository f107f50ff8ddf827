#include <noes/laws/dynamic_viscosity.h>

namespace noes
{
  namespace
  {
    constexpr double largest_log_temperature = 70., pieces_per_unit = 64.;

    /// A piece that misses the function by more than this fraction is no use.
    constexpr double table_accuracy = 1e-8;

    double checked_viscosity(const double value)
    {
      return value >= 0. && value < HUGE_VAL ? value : std::nan("");
    }

    /// Newton's form on four points, for a fraction of the piece from 0 to 1.
    double cubic_at(const std::array<double, 4> &differences, const double fraction)
    {
      const auto &[a, b, c, d] = differences;
      const double t = 3. * fraction;
      return a + t * (b + (t - 1.) * (c + (t - 2.) * d));
    }
  } // namespace

  struct DynamicViscosity::Table
  {
    /// Cubics on equal pieces of ln T. They are NaN where they can't serve.
    std::vector<std::array<double, 4>> pieces;
    std::function<double(double)> function; ///< may be empty

    double at(const double temperature, const double log_temperature) const
    {
      const double place = (log_temperature + largest_log_temperature) * pieces_per_unit;
      if (place >= 0. && place < static_cast<double>(pieces.size()))
      {
        const auto piece = static_cast<std::size_t>(place);
        if (const double value = cubic_at(pieces[piece], place - static_cast<double>(piece));
            !std::isnan(value))
          return std::max(value, 0.);
      }
      return function ? checked_viscosity(function(temperature)) : std::nan("");
    }
  };

  DynamicViscosity::DynamicViscosity(const std::function<double(double)> &function,
                                     const bool keeps_function)
  {
    Table made = {{}, keeps_function ? function : nullptr};
    made.pieces.resize(static_cast<std::size_t>(2. * largest_log_temperature * pieces_per_unit));
    for (std::size_t i = 0; i < made.pieces.size(); ++i)
    {
      const auto exact = [&](const double fraction)
      {
        const double place = static_cast<double>(i) + fraction;
        return checked_viscosity(
            function(std::exp(place / pieces_per_unit - largest_log_temperature)));
      };
      std::array<double, 4> &y = made.pieces[i];
      for (int j = 0; j < 4; ++j)
        y[j] = exact(j / 3.);
      for (int order = 1; order < 4; ++order)
        for (int j = 3; j >= order; --j)
          y[j] = (y[j] - y[j - 1]) / order;

      for (const double fraction : {1. / 6., 5. / 6.})
        if (keeps_function &&
            !(std::abs(cubic_at(y, fraction) - exact(fraction)) <= table_accuracy * y[0]))
          y[0] = std::nan("");
    }
    table = std::make_shared<const Table>(std::move(made));
  }

  double DynamicViscosity::look_up(const Table &table, const double temperature) noexcept
  {
    return table.at(temperature, std::log(temperature));
  }

  Lanes DynamicViscosity::look_up(const Table &table, const Lanes temperature) noexcept
  {
    Lanes result = std::log(temperature);
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      result[lane] = table.at(temperature[lane], result[lane]);
    return result;
  }
} // namespace noes
