#include <noes/laws/detail/fit.h>

#include "chebyshev.h"

#include <deal.II/base/aligned_vector.h>

#include <algorithm>

namespace noes::internal
{
  namespace
  {
    using Function = std::function<double(double)>;

    /// The error to stay under, as a fraction of the function's size. A long polynomial in powers
    /// loses two digits to cancellation.
    constexpr double accuracy = 5e-14;

    /// Coefficients below this fraction of the function's size are round-off.
    constexpr double negligible = 1e-15;

    /// A piece has degree 7, so that its coefficients fill one cache line.
    constexpr unsigned int row_length = 8;

    /// Beyond this, a look-up in a table is quicker than one polynomial.
    constexpr int max_global_degree = 39;

    /// At most 256 kB a function, of which a cell touches a few lines.
    constexpr unsigned int min_pieces = 8, most_fit_pieces = 4096;

    /// The largest difference at `n` evenly spaced points.
    double distance(const Function &a, const Function &b, const Interval &domain, const int n)
    {
      double largest = 0.;
      for (int i = 0; i < n; ++i)
      {
        const double u = domain.at((i + 0.5) / n);
        largest = std::max(largest, std::abs(a(u) - b(u)));
      }
      return largest;
    }

    /// The row of each lane, `position` being whole.
    NOES_INLINE void load_rows(const double *rows, const double position, double *c)
    {
      std::copy_n(rows + static_cast<std::size_t>(position) * row_length, row_length, c);
    }

    NOES_INLINE void load_rows(const double *rows, const Lanes &position, Lanes *c)
    {
      // Where the solution is nearly constant, all lanes share a row.
      if (!any_less(Lanes(0.), abs(position - position[0])))
      {
        const double *row = rows + static_cast<std::ptrdiff_t>(position[0]) * row_length;
#pragma GCC unroll 8
        for (unsigned int k = 0; k < row_length; ++k)
          c[k] = row[k];
        return;
      }

      const Lanes start = position * double(row_length);
      unsigned int offsets[n_lanes];
#if NOES_LANES == 8
      _mm256_storeu_si256(reinterpret_cast<__m256i *>(offsets), _mm512_cvttpd_epi32(start.data));
#else
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        offsets[lane] = static_cast<int>(start[lane]);
#endif
      // Four entries at a time leave no loop, so the result stays in registers.
      dealii::vectorized_load_and_transpose(4, rows, offsets, c);
      dealii::vectorized_load_and_transpose(4, rows + 4, offsets, c + 4);
    }

    NOES_INLINE bool all_inside(const double u, const Interval &domain)
    {
      return domain.contains(u);
    }

    NOES_INLINE bool all_inside(const Lanes &u, const Interval &domain)
    {
#if NOES_LANES == 8
      const __mmask8 above = _mm512_cmp_pd_mask(Lanes(domain.lower).data, u.data, _CMP_LE_OQ);
      return _mm512_mask_cmp_pd_mask(above, u.data, Lanes(domain.upper).data, _CMP_LE_OQ) == 0xff;
#else
      const Lanes zero = 0., one = 1.;
      const Lanes outside =
          if_less(Lanes(domain.lower), u, if_less(u, Lanes(domain.upper), zero, one), one);
      return !any_less(zero, outside);
#endif
    }

    /// Adding and subtracting 1.5 * 2^52 leaves no fraction.
    template <typename Number>
    NOES_INLINE Number nearest_whole(const Number &x)
    {
      constexpr double shift = 6755399441055744.;
      return (x + shift) - shift;
    }
  } // namespace

  struct Fit::Table
  {
    Interval domain;
    double slope_below = 0., slope_above = 0.;

    /// Polynomials are in powers of t = (u - origin) * scale, less the number of the piece.
    double origin = 0., scale = 1.;
    double last_piece = 0.;

    /// A row for each piece. A single piece has any multiple of four coefficients.
    dealii::AlignedVector<double> coefficients;

    template <typename Number>
    NOES_INLINE Number operator()(const Number &u) const
    {
      if (__builtin_expect(all_inside(u, domain), true))
        return within(u);

      // In this order a NaN goes to the lower end, and comes back through the distance.
      const Number lower(domain.lower), upper(domain.upper);
      const Number inside = if_less(lower, u, if_less(u, upper, u, upper), lower);
      return within(inside) +
             (u - inside) * if_less(u, lower, Number(slope_below), Number(slope_above));
    }

    /// Kept out of line, so that both callers get the same rounding.
    template <typename Number>
    __attribute__((noinline)) Number within(const Number u) const
    {
      const Number t = (u - origin) * scale;
      return last_piece == 0. ? polynomial(t) : piece(t);
    }

    /// Four chains of Horner's rule in t^4 keep the multipliers busy.
    template <typename Number>
    NOES_INLINE Number polynomial(const Number &t) const
    {
      const Number t2 = t * t, t4 = t2 * t2;
      const double *c = coefficients.end() - 4;
      Number p0(c[0]), p1(c[1]), p2(c[2]), p3(c[3]);
      while (c != coefficients.begin())
      {
        c -= 4;
        p0 = p0 * t4 + c[0];
        p1 = p1 * t4 + c[1];
        p2 = p2 * t4 + c[2];
        p3 = p3 * t4 + c[3];
      }
      return (p0 + p1 * t) + (p2 + p3 * t) * t2;
    }

    template <typename Number>
    NOES_INLINE Number piece(const Number &position) const
    {
      const Number number = min(max(nearest_whole(position), Number(0.)), Number(last_piece));
      const Number t = position - number, t2 = t * t;
      Assert(coefficients.size() == (last_piece + 1.) * row_length,
             dealii::ExcMessage("Each piece needs a row."));
      Number c[row_length];
      load_rows(coefficients.data(), number, c);
      return ((c[0] + c[1] * t) + (c[2] + c[3] * t) * t2) +
             ((c[4] + c[5] * t) + (c[6] + c[7] * t) * t2) * (t2 * t2);
    }

    void take_polynomial(const Chebyshev &series)
    {
      origin = domain.middle();
      scale = 2. / domain.width();
      const std::vector<double> powers = series.powers(origin, 0.5 * domain.width());
      coefficients.resize((powers.size() + 3) / 4 * 4, 0.);
      std::copy(powers.begin(), powers.end(), coefficients.begin());
    }

    /// Returns each piece's error; nothing if one is above `tolerance` and there may be more
    /// pieces.
    std::vector<double> take_pieces(const Function &function, const unsigned int n,
                                    const double tolerance)
    {
      const double width = domain.width() / n;
      last_piece = n - 1.;
      origin = domain.lower + 0.5 * width;
      scale = 1. / width;
      coefficients.clear();
      coefficients.resize(std::size_t{n} * row_length, 0.);

      std::vector<double> errors;
      for (std::size_t i = 0; i < n; ++i)
      {
        const double fraction = static_cast<double>(i) / n;
        const Interval part{domain.at(fraction), domain.at(fraction + 1. / n)};
        Chebyshev series(function, part, row_length - 1);
        errors.push_back(distance(function, std::cref(series), part, 5));
        if (errors.back() > tolerance)
        {
          if (n < most_fit_pieces)
            return {};
          // Where the higher degree gains little, it would only add wiggles.
          const Chebyshev chord(function, part, 1);
          if (distance(function, std::cref(chord), part, 5) < 50. * errors.back())
            series = chord;
        }
        const std::vector<double> powers = series.powers(part.middle(), width);
        std::copy(powers.begin(), powers.end(), &coefficients[i * row_length]);
      }
      return errors;
    }

    /// Returns the error, leaving out the few pieces around a kink.
    double take_enough_pieces(const Function &function, const double tolerance)
    {
      std::vector<double> errors;
      for (unsigned int n = min_pieces; errors.empty(); n *= 2)
        errors = take_pieces(function, n, tolerance);
      std::sort(errors.begin(), errors.end());
      return std::max(std::min(errors.back(), tolerance), errors[errors.size() * 49 / 50]);
    }

    void extend_linearly()
    {
      // The square root of epsilon balances a difference quotient's two errors.
      const double step = 1e-8 * domain.width();
      slope_below = ((*this)(domain.lower + step) - (*this)(domain.lower)) / step;
      slope_above = ((*this)(domain.upper) - (*this)(domain.upper - step)) / step;
    }
  };

  Fit::Fit(const Function &function, const Interval &domain, const double noise,
           const Beyond beyond)
  {
    constexpr int n_checks = 1000;
    const double size = largest_magnitude(function, domain);
    const double tolerance = std::max(accuracy * size, noise);
    const double round_off = std::max(negligible * size, 0.05 * noise);
    Chebyshev series(function, domain, 64);
    series.truncate(round_off);

    if (series.degree() <= 3)
    {
      // In powers of u itself, u^2 / 2 keeps its relative accuracy near zero.
      centre = domain.widened(domain.width()).contains(0.) ? 0. : domain.middle();
      const std::vector<double> powers = series.powers(centre, domain.width());
      for (int k = 0; k <= series.degree(); ++k)
        if (std::abs(powers[k]) > round_off)
          cubic[k] = powers[k] / std::pow(domain.width(), k);
      largest_error = distance(function, std::cref(*this), domain, n_checks);
      if (largest_error <= tolerance)
        return;
    }

    const auto built = std::make_shared<Table>();
    built->domain = domain;
    largest_error = HUGE_VAL;
    if (series.degree() <= max_global_degree)
    {
      built->take_polynomial(series);
      largest_error = distance(function, std::cref(*built), domain, n_checks);
    }
    if (largest_error > tolerance)
      largest_error = built->take_enough_pieces(function, tolerance);
    if (beyond == Beyond::linear)
      built->extend_linearly();
    table = built;
  }

  double Fit::look_up(const Table &table, const double u) noexcept
  {
    return table(u);
  }

  Lanes Fit::look_up(const Table &table, const Lanes u) noexcept
  {
    return table(u);
  }
} // namespace noes::internal
