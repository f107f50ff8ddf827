#pragma once

#include <noes/base/arithmetic.h>
#include <noes/base/interval.h>

#include <functional>
#include <memory>

namespace noes::internal
{
  /// A function of one variable as polynomials that are quick to evaluate on lanes: one cubic, one
  /// longer polynomial, or a table of pieces. Any argument is safe, NaN included.
  class Fit
  {
  public:
    /// How the fit goes on outside its domain. A cubic simply stays that cubic.
    enum class Beyond
    {
      constant,
      linear
    };

    Fit() = default;

    /// Fits to round-off, or to `noise` if the values of `function` have so large an absolute
    /// error. A kink or a jump becomes one short straight piece.
    Fit(const std::function<double(double)> &function, const Interval &domain, double noise,
        Beyond beyond);

    template <typename Number>
    NOES_INLINE Number operator()(const Number &u) const
    {
      if (table)
        return from_table(u);
      const Number t = u - centre;
      return ((cubic[3] * t + cubic[2]) * t + cubic[1]) * t + cubic[0];
    }

    bool is_cubic() const { return !table; }

    /// The largest absolute error that was seen, away from kinks and jumps.
    double error() const { return largest_error; }

    struct Table;

  private:
    static double look_up(const Table &table, double u) noexcept __attribute__((pure));
    static Lanes look_up(const Table &table, Lanes u) noexcept __attribute__((pure));

    /// The library has the look-up for its own vector width only.
    template <typename Number>
    NOES_INLINE Number from_table(Number u) const
    {
      if constexpr (std::is_same_v<Number, double> ||
                    (std::is_same_v<Number, Lanes> && n_lanes == NOES_LANES))
        return look_up(*table, u);
      else
      {
        for (std::size_t lane = 0; lane < Number::size(); ++lane)
          u[lane] = look_up(*table, static_cast<double>(u[lane]));
        return u;
      }
    }

    std::shared_ptr<const Table> table;
    double centre = 0.;
    std::array<double, 4> cubic = {};
    double largest_error = 0.;
  };
} // namespace noes::internal
