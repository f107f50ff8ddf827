#pragma once

// Accurate but slow approximations, from which derivatives, integrals and the fast fits are taken.

#include <noes/base/interval.h>

#include <functional>
#include <string>
#include <vector>

namespace noes::internal
{
  /// A Chebyshev series on an interval. Extended precision keeps its own round-off out of sight.
  class Chebyshev
  {
  public:
    /// Interpolates at the Chebyshev-Lobatto points. The degree is at least 1.
    Chebyshev(const std::function<double(double)> &function, const Interval &domain, int degree);

    double operator()(const double u) const { return static_cast<double>(value(u)); }

    const Interval &domain() const { return interval; }
    int degree() const { return static_cast<int>(coefficients.size()) - 1; }

    /// Drops the last coefficients, as far as they are no larger than `tolerance`.
    void truncate(double tolerance);

    Chebyshev derivative() const;

    /// The antiderivative that has this value at the lower end.
    Chebyshev integral(double start) const;

    /// The coefficients of the powers of (u - centre) / unit.
    std::vector<double> powers(double centre, double unit) const;

  private:
    long double value(double u) const;

    Interval interval;
    std::vector<long double> coefficients;
  };

  /// Chebyshev series on pieces that are halved until they match a function to its round-off.
  class PiecewiseChebyshev
  {
  public:
    /// Throws an InputError that begins with `name` unless the function is finite and continuous.
    PiecewiseChebyshev(const std::function<double(double)> &function, const Interval &domain,
                       const std::string &name);

    double operator()(const double u) const { return piece_at(u)(u); }

    Interval domain() const;
    PiecewiseChebyshev derivative() const;

    /// The integral of this function times `other`, from the lower end of `domain`.
    PiecewiseChebyshev integral_of_product(const PiecewiseChebyshev &other,
                                           const Interval &domain) const;

    /// The largest of the jumps between pieces that are too small to be the function's own.
    /// It estimates the error of a derivative.
    double noise() const;

  private:
    PiecewiseChebyshev() = default;
    const Chebyshev &piece_at(double u) const;

    std::vector<Chebyshev> pieces;
  };

  /// The largest |function| at evenly spaced points.
  double largest_magnitude(const std::function<double(double)> &function, const Interval &domain);

  /// `range` widened by `margin` on each side, or by less where the function ends or has a pole.
  Interval widen_where_defined(const std::function<double(double)> &function, const Interval &range,
                               double margin);

  /// How far approximations reach beyond the range of a law's data.
  double margin_of(const Interval &range);
} // namespace noes::internal
