#pragma once

// Zhang and Shu's scaling towards the mean, for any set of points.

#include <noes/laws/law.h>

namespace noes
{
  /// 1 where `u` is finite and all the law's positive quantities are positive, else 0.
  template <typename LawType, typename State>
  NOES_INLINE typename State::value_type admissibility(const LawType &law, const State &u)
  {
    using Number = typename State::value_type;
    const Number zero(0.);
    Number size = zero;
    for (const Number &component : u)
      size += abs(component);
    Number result = if_less(size, Number(HUGE_VAL), Number(1.), zero);
    for (const Number &quantity : law.positive_quantities(u))
      result = if_less(zero, quantity, result, zero);
    return result;
  }

  /// mean + theta (u - mean), and `u` itself, bit for bit, where theta is 1.
  template <typename State, typename Number>
  NOES_INLINE State scale_towards(const State &mean, const Number &theta, State u)
  {
    for (std::size_t m = 0; m < u.size(); ++m)
      u[m] = if_less(theta, Number(1.), mean[m] + theta * (u[m] - mean[m]), u[m]);
    return u;
  }

  namespace internal
  {
    /// Empty for an admissible state; else what is wrong with it.
    template <typename LawType, typename State>
    std::string violation_of(const LawType &law, const State &u)
    {
      if (admissibility(law, u) != 0.)
        return "";
      const auto quantities = law.positive_quantities(u);
      const std::vector<std::string> names = law.positive_names();
      for (std::size_t i = 0; i < quantities.size(); ++i)
        if (quantities[i] <= 0.)
          return (i < names.size() ? names[i] : "a quantity") + " is not positive";
      return "the state is not finite";
    }

    /// Water is a polynomial while it is deeper than this fraction of the cell's mean depth, at the
    /// Gauss points and on the faces. That bounds its speeds. Any other cell is partly wet.
    constexpr double least_wet_fraction = 0.1;

    /// The same for states that follow each other, and whose size is only known at run time.
    inline void scale_all_towards(const std::vector<double> &mean, const double theta,
                                  double *points, const std::size_t n_points)
    {
      for (std::size_t i = 0; i < n_points * mean.size() && theta < 1.; ++i)
        points[i] = mean[i % mean.size()] + theta * (points[i] - mean[i % mean.size()]);
    }
  } // namespace internal

  /// The factor theta in [0, 1] for `scale_towards` that lifts all `points` to the law's floors.
  /// The quantities are concave, so the chord from the mean gives a safe factor for each in turn.
  template <typename LawType, typename State>
  typename State::value_type scaling_factor(const LawType &law, const State &mean,
                                            const State *points, const unsigned int n_points)
  {
    using Number = typename State::value_type;

    // A quantity can be lower at every point than at the mean, whose pressure includes the motion
    // within the cell. In cold gas that is most of it, and a floor taken from it would flatten
    // smooth flow. So the floor follows the points, down to this fraction.
    constexpr double least_fraction = 1e-3;

    Number theta(1.);
    const auto at_mean = law.positive_quantities(mean);
    for (std::size_t i = 0; i < at_mean.size(); ++i)
    {
      Number lowest = at_mean[i], highest = least_fraction * at_mean[i];
      for (unsigned int q = 0; q < n_points; ++q)
      {
        const Number value = law.positive_quantities(scale_towards(mean, theta, points[q]))[i];
        lowest = min(lowest, value);
        highest = max(highest, value);
      }
      const Number floor = LawType::limiter_floor * min(at_mean[i], highest);
      theta *= if_less(lowest, floor, (at_mean[i] - floor) / (at_mean[i] - lowest), Number(1.));
    }
    return theta;
  }
} // namespace noes
