#include "chebyshev.h"

#include <noes/base/detail/text.h>
#include <noes/base/errors.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace noes::internal
{
  namespace
  {
    using Function = std::function<double(double)>;

    constexpr double epsilon = std::numeric_limits<double>::epsilon();

    /// A piece is resolved if the last third of its coefficients has vanished.
    constexpr int sampled_degree = 64, resolved_degree = 42;

    /// A kink is located to 2^-32 of the domain, and bridged by a straight piece.
    constexpr int max_depth = 32;

    /// Enough for some sixty kinks.
    constexpr std::size_t max_pieces = 2048;

    /// Evenly spaced points that guard against a narrow feature between the Chebyshev points.
    constexpr int n_probes = 1024;

    /// The round-off in a function's values, which cancellation inside it can raise far above
    /// epsilon: its sixth differences over steps so short that nothing else is left in them.
    double round_off_of(const Function &function, const Interval &domain)
    {
      constexpr int n_spots = 64;
      constexpr double weights[] = {1, -6, 15, -20, 15, -6, 1};
      const double norm = std::sqrt(924.), step = std::sqrt(2e-12) * domain.width();
      std::vector<double> differences;
      for (int i = 0; i < n_spots; ++i)
      {
        const double start = domain.at((i + 0.5) / n_spots), first = function(start);
        double sum = 0.;
        for (int j = 1; j < 7; ++j)
          sum += weights[j] * (function(start + j * step) - first);
        differences.push_back(std::abs(sum) / norm);
      }
      // The two largest may have met a kink.
      std::sort(differences.begin(), differences.end());
      return differences[n_spots - 3];
    }

    struct Bisection
    {
      const Function &function;
      const std::string &name;
      double magnitude, tolerance;
      std::vector<Chebyshev> pieces = {};

      bool matches(const Chebyshev &series, const double allowed, const int depth) const
      {
        const int n = n_probes >> std::min(depth, 8);
        for (int i = 0; i < n; ++i)
        {
          const double u = series.domain().at((i + 0.5) / n);
          if (std::abs(series(u) - function(u)) > sampled_degree * allowed)
            return false;
        }
        return true;
      }

      /// False if it takes too many pieces.
      bool cover(const Interval &part, const int depth)
      {
        if (pieces.size() >= max_pieces)
          return false;

        // Rounding the argument moves the value by the slope times that.
        const double rise = std::abs(function(part.upper) - function(part.lower));
        const double spacing = epsilon * std::max(std::abs(part.lower), std::abs(part.upper));
        const double allowed = std::max(tolerance, 0.5 * spacing * rise / part.width());

        if (depth == max_depth || part.width() < 1e3 * spacing)
        {
          // A square root rises by 2^-16 here, and anything much steeper is a jump.
          if (rise > 1e-3 * magnitude)
            throw InputError(name + " is not continuous at u = " + to_text(part.middle(), 6));
          pieces.emplace_back(function, part, 1);
          return true;
        }

        Chebyshev series(function, part, sampled_degree);
        series.truncate(allowed);
        if (series.degree() > resolved_degree || !matches(series, allowed, depth))
          return cover({part.lower, part.middle()}, depth + 1) &&
                 cover({part.middle(), part.upper}, depth + 1);
        pieces.push_back(series);
        return true;
      }
    };

    bool can_be_resolved(const Function &function, const Interval &domain)
    {
      try
      {
        return PiecewiseChebyshev(function, domain, "").domain().width() > 0.;
      }
      catch (const InputError &)
      {
        return false;
      }
    }
  } // namespace

  PiecewiseChebyshev::PiecewiseChebyshev(const Function &function, const Interval &domain,
                                         const std::string &name)
  {
    const Function finite = [&](const double u)
    {
      const double value = function(u);
      if (!std::isfinite(value))
        throw InputError(name + " is not finite at u = " + to_text(u, 6));
      return value;
    };

    const double magnitude = largest_magnitude(finite, domain);
    if (!(domain.width() > 0.))
      throw InputError(name + " is not defined around u = " + to_text(domain.lower, 6));

    // The estimate of the round-off can be too low, so there are a few coarser attempts.
    double tolerance = std::max(0.5 * epsilon * magnitude, round_off_of(finite, domain));
    for (int attempt = 0; attempt < 3; ++attempt, tolerance *= 100.)
    {
      Bisection bisection{finite, name, magnitude, tolerance};
      if (bisection.cover(domain, 0))
      {
        pieces = std::move(bisection.pieces);
        return;
      }
    }
    throw InputError(name + " is too rough between u = " + to_text(domain.lower, 6) + " and " +
                     to_text(domain.upper, 6));
  }

  const Chebyshev &PiecewiseChebyshev::piece_at(const double u) const
  {
    return *std::partition_point(pieces.begin(), pieces.end() - 1,
                                 [u](const Chebyshev &piece) { return piece.domain().upper < u; });
  }

  Interval PiecewiseChebyshev::domain() const
  {
    return {pieces.front().domain().lower, pieces.back().domain().upper};
  }

  PiecewiseChebyshev PiecewiseChebyshev::derivative() const
  {
    PiecewiseChebyshev result;
    for (const Chebyshev &piece : pieces)
      result.pieces.push_back(piece.derivative());
    return result;
  }

  PiecewiseChebyshev PiecewiseChebyshev::integral_of_product(const PiecewiseChebyshev &other,
                                                             const Interval &domain) const
  {
    std::vector<double> ends = {domain.upper};
    for (const PiecewiseChebyshev *factor : {this, &other})
      for (const Chebyshev &piece : factor->pieces)
        if (domain.contains(piece.domain().upper))
          ends.push_back(piece.domain().upper);
    std::sort(ends.begin(), ends.end());

    PiecewiseChebyshev result;
    double start = domain.lower, sum = 0.;
    for (const double end : ends)
      if (end > start)
      {
        const Interval part{start, end};
        const Chebyshev &a = piece_at(part.middle()), &b = other.piece_at(part.middle());
        const Chebyshev product([&](const double u) { return a(u) * b(u); }, part,
                                std::max(a.degree() + b.degree(), 1));
        result.pieces.push_back(product.integral(sum));
        sum = result.pieces.back()(end);
        start = end;
      }
    return result;
  }

  double PiecewiseChebyshev::noise() const
  {
    const double own_jump = 1e-8 * largest_magnitude(std::cref(*this), domain());
    // Short pieces crowd around kinks, and say nothing about the rest.
    const double short_piece = domain().width() / n_probes;
    double largest = 0.;
    for (std::size_t i = 1; i < pieces.size(); ++i)
    {
      const Chebyshev &before = pieces[i - 1], &after = pieces[i];
      const double jump = std::abs(after(after.domain().lower) - before(after.domain().lower));
      if (jump < own_jump &&
          std::min(before.domain().width(), after.domain().width()) > short_piece)
        largest = std::max(largest, jump);
    }
    return largest;
  }

  double largest_magnitude(const Function &function, const Interval &domain)
  {
    double largest = 0.;
    for (int i = 0; i <= n_probes; ++i)
      largest = std::max(largest, std::abs(function(domain.at(1. * i / n_probes))));
    return largest;
  }

  Interval widen_where_defined(const Function &function, const Interval &range, const double margin)
  {
    // Trying twice the distance keeps the new end away from a singularity.
    const auto moved = [&](const double end, double step)
    {
      for (int attempt = 0; attempt < 6; ++attempt, step /= 4.)
        if (can_be_resolved(function,
                            {std::min(end, end + 2. * step), std::max(end, end + 2. * step)}))
          return end + step;
      return end;
    };
    return {moved(range.lower, -margin), moved(range.upper, margin)};
  }

  double margin_of(const Interval &range)
  {
    // A derivative needs room, however little the data vary.
    const double magnitude = std::max(std::abs(range.lower), std::abs(range.upper));
    return 0.02 * (magnitude > 0. ? std::max(range.width(), 0.01 * magnitude) : 1.);
  }
} // namespace noes::internal
