#include "chebyshev.h"

#include <algorithm>
#include <cmath>

namespace noes::internal
{
  Chebyshev::Chebyshev(const std::function<double(double)> &function, const Interval &domain,
                       const int degree)
      : interval(domain), coefficients(degree + 1)
  {
    const long double pi = std::acos(-1.L), width = 1.L * domain.upper - domain.lower;
    const int period = 2 * degree;
    std::vector<long double> cosines(period);
    for (int j = 0; j <= degree; ++j)
      cosines[j] = cosines[(period - j) % period] = std::cos(pi * j / degree);

    const auto end_weight = [degree](const int j) { return j % degree == 0 ? 0.5L : 1.L; };
    for (int j = 0; j <= degree; ++j)
    {
      const auto u = static_cast<double>(domain.lower + 0.5L * (1 + cosines[j]) * width);
      const long double sample = function(std::clamp(u, domain.lower, domain.upper));
      for (int k = 0; k <= degree; ++k)
        coefficients[k] += end_weight(j) * sample * cosines[j * k % period];
    }
    for (int k = 0; k <= degree; ++k)
      coefficients[k] *= end_weight(k) * 2 / degree;
  }

  // Clenshaw's recurrence.
  long double Chebyshev::value(const double u) const
  {
    const long double x =
        2 * (1.L * u - interval.lower) / (1.L * interval.upper - interval.lower) - 1;
    long double last = 0, before = 0;
    for (int k = degree(); k > 0; --k)
    {
      const long double next = coefficients[k] + 2 * x * last - before;
      before = last;
      last = next;
    }
    return coefficients[0] + x * last - before;
  }

  void Chebyshev::truncate(const double tolerance)
  {
    while (degree() > 0 && std::abs(coefficients.back()) <= tolerance)
      coefficients.pop_back();
  }

  Chebyshev Chebyshev::derivative() const
  {
    const long double half_width = 0.5L * interval.width();
    Chebyshev result = *this;
    result.coefficients.assign(degree() + 2, 0);
    for (int k = degree(); k > 0; --k)
      result.coefficients[k - 1] =
          result.coefficients[k + 1] + 2 * k * coefficients[k] / half_width;
    result.coefficients[0] /= 2;
    result.coefficients.resize(std::max(degree(), 1));
    return result;
  }

  Chebyshev Chebyshev::integral(const double start) const
  {
    std::vector<long double> c = coefficients;
    c[0] *= 2;
    c.resize(degree() + 3, 0);

    Chebyshev result = *this;
    result.coefficients.assign(degree() + 2, 0);
    for (int k = 1; k <= degree() + 1; ++k)
      result.coefficients[k] = (c[k - 1] - c[k + 1]) * interval.width() / (4 * k);
    result.coefficients[0] = start - result.value(interval.lower);
    return result;
  }

  // Taylor's formula.
  std::vector<double> Chebyshev::powers(const double centre, const double unit) const
  {
    std::vector<double> result;
    Chebyshev term = *this;
    for (int k = 1; k <= degree() + 1; ++k)
    {
      result.push_back(term(centre));
      term = term.derivative();
      for (long double &c : term.coefficients)
        c *= 1.L * unit / k;
    }
    return result;
  }
} // namespace noes::internal
