#include <noes/laws/detail/law_sample.h>

#include <noes/base/detail/text.h>

#include <deal.II/lac/lapack_full_matrix.h>

#include <algorithm>
#include <limits>
#include <numeric>
#include <ostream>

namespace noes
{
  namespace
  {
    using internal::LawSample;
    using Vector = LawSample::Vector;
    using Matrix = LawSample::Matrix;

    /// The sum of magnitudes, which a NaN does not slip through.
    double norm(const Vector &x)
    {
      return std::accumulate(x.begin(), x.end(), 0.,
                             [](const double sum, const double y) { return sum + std::abs(y); });
    }

    double norm(const Matrix &a)
    {
      return std::accumulate(a.begin(), a.end(), 0.,
                             [](const double sum, const Vector &row) { return sum + norm(row); });
    }

    double largest_difference(Vector x, const Vector &y, const double sign = 1.)
    {
      for (std::size_t i = 0; i < x.size(); ++i)
        x[i] -= sign * y[i];
      return norm(x);
    }

    double relative(const double error, const double size)
    {
      return error == 0. ? 0. : error / size;
    }

    /// x^T a.
    Vector product(const Vector &x, const Matrix &a)
    {
      Vector result(x.size());
      for (std::size_t i = 0; i < x.size(); ++i)
        for (std::size_t j = 0; j < x.size(); ++j)
          result[j] += x[i] * a[i][j];
      return result;
    }

    /// NaN for a matrix that is not finite.
    std::vector<std::complex<double>> eigenvalues(const Matrix &a)
    {
      std::vector<std::complex<double>> result(a.size(), std::nan(""));
      if (!std::isfinite(norm(a)))
        return result;
      dealii::LAPACKFullMatrix<double> matrix(a.size());
      for (std::size_t i = 0; i < a.size(); ++i)
        for (std::size_t j = 0; j < a.size(); ++j)
          matrix(i, j) = a[i][j];
      matrix.compute_eigenvalues();
      for (std::size_t i = 0; i < a.size(); ++i)
        result[i] = matrix.eigenvalue(i);
      return result;
    }

    /// Measures each component in its own scale, so that norms mix no units.
    LawSample without_units(LawSample s)
    {
      for (std::size_t i = 0; i < s.scales.size(); ++i)
      {
        for (Vector *x : {&s.state, &s.converted_back, &s.flux, &s.normal_flux, &s.flux_to_itself,
                          &s.flux_to_neighbour, &s.flux_from_neighbour})
          if (!x->empty())
            (*x)[i] /= s.scales[i];
        for (Vector *x : {&s.entropy_gradient, &s.entropy_flux_gradient, &s.entropy_variables})
          if (!x->empty())
            (*x)[i] *= s.scales[i];
        for (std::size_t j = 0; j < s.scales.size(); ++j)
        {
          s.entropy_hessian[i][j] *= s.scales[i] * s.scales[j];
          if (!s.inverse_hessian.empty())
            s.inverse_hessian[i][j] /= s.scales[i] * s.scales[j];
          s.flux_jacobian[i][j] *= s.scales[j] / s.scales[i];
        }
      }
      return s;
    }

    double speed_size(const LawSample &s)
    {
      return norm(s.flux_jacobian) + s.standing_speed;
    }
    double flux_size(const LawSample &s)
    {
      return norm(s.flux) + speed_size(s);
    }
    double gradient_size(const LawSample &s)
    {
      return norm(s.entropy_gradient) + norm(s.entropy_hessian);
    }

    /// In hypersonic gas the least eigenvalue is below the round-off of the largest, so its sign
    /// says nothing. The diagonal must be positive all the same.
    double convexity(const LawSample &s)
    {
      constexpr double round_off = 8. * std::numeric_limits<double>::epsilon();
      const double size = norm(s.entropy_hessian);
      double defect = 0.;
      for (const std::complex<double> &value : eigenvalues(s.entropy_hessian))
        if (!(value.real() > -round_off * size))
          defect += relative(-value.real(), size);
      for (std::size_t i = 0; i < s.entropy_hessian.size(); ++i)
        if (!(s.entropy_hessian[i][i] > 0.))
          defect += round_off;
      return defect;
    }

    double symmetry(const LawSample &s)
    {
      Matrix a;
      for (const Vector &row : s.entropy_hessian)
        a.push_back(product(row, s.flux_jacobian));
      double error = 0.;
      for (std::size_t i = 0; i < a.size(); ++i)
        for (std::size_t j = 0; j < i; ++j)
          error += std::abs(a[i][j] - a[j][i]);
      return relative(error, norm(s.entropy_hessian) * speed_size(s));
    }

    double entropy_flux(const LawSample &s)
    {
      return relative(
          largest_difference(s.entropy_flux_gradient, product(s.entropy_gradient, s.flux_jacobian)),
          gradient_size(s) * speed_size(s));
    }

    double entropy_variables(const LawSample &s)
    {
      return relative(largest_difference(s.entropy_variables, s.entropy_gradient),
                      gradient_size(s));
    }

    double inverse_hessian(const LawSample &s)
    {
      double error = 0.;
      for (std::size_t i = 0; i < s.state.size(); ++i)
      {
        Vector row = product(s.inverse_hessian[i], s.entropy_hessian);
        row[i] -= 1.;
        error += norm(row);
      }
      return relative(error, norm(s.inverse_hessian) * norm(s.entropy_hessian));
    }

    double excess_over(const LawSample &s, const double bound)
    {
      double excess = 0.;
      for (const std::complex<double> &value : eigenvalues(s.flux_jacobian))
        if (!(std::abs(value) <= bound))
          excess += std::abs(value) - bound;
      return relative(excess, speed_size(s));
    }

    double wave_speed(const LawSample &s)
    {
      return excess_over(s, s.wave_speed);
    }
    double speed_between(const LawSample &s)
    {
      return excess_over(s, s.speed_between);
    }

    double consistency(const LawSample &s)
    {
      return relative(largest_difference(s.normal_flux, s.flux) +
                          largest_difference(s.flux_to_itself, s.flux),
                      flux_size(s));
    }

    double conservation(const LawSample &s)
    {
      return relative(largest_difference(s.flux_to_neighbour, s.flux_from_neighbour, -1.),
                      flux_size(s) + norm(s.flux_to_neighbour));
    }

    double numerical_entropy_flux(const LawSample &s)
    {
      const Vector &terms = s.entropy_flux_terms;
      const double sum = std::accumulate(terms.begin(), terms.end(), 0.);
      return relative(std::abs(s.numerical_entropy_flux - sum), norm(terms));
    }

    double conversion(const LawSample &s)
    {
      return relative(largest_difference(s.converted_back, s.state), 1. + norm(s.state));
    }

    void note(const double defect, const LawSample &sample, LawReport::Check &check)
    {
      if (defect <= check.defect)
        return;
      check.defect = std::isnan(defect) ? HUGE_VAL : defect;
      check.state = sample.state;
    }

    struct Property
    {
      const char *statement;
      double (*defect)(const LawSample &);
    };

    const std::vector<Property> of_any_law = {
        {"the entropy is strictly convex", convexity},
        {"the entropy symmetrizes the flux", symmetry},
        {"entropy_flux satisfies F' = U' f'", entropy_flux},
        {"entropy_variables is U'", entropy_variables},
        {"apply_inverse_hessian inverts U''", inverse_hessian},
        {"wave_speed bounds the eigenvalues of f'", wave_speed},
        {"speed_between bounds them too", speed_between},
        {"normal_flux and numerical_flux are consistent with flux", consistency},
        {"numerical_flux is conservative", conservation},
        {"numerical_entropy_flux is {v} . f - {psi} . n", numerical_entropy_flux},
        {"to_conserved inverts to_primitive", conversion}};

    const std::vector<Property> of_typed_system = {
        {"Entropy: it is strictly convex", convexity},
        {"Entropy flux: it goes with the Entropy and the Flux, as F' = U' f'", entropy_flux},
        {"Wave speed: it bounds the eigenvalues of f'", wave_speed},
        {"From primitive: it inverts the Primitive variables", conversion}};

    LawReport judge_by(const std::vector<Property> &properties,
                       const std::vector<LawSample> &samples, const double tolerance)
    {
      LawReport report;
      report.n_states = static_cast<unsigned int>(samples.size());
      for (const Property &property : properties)
      {
        LawReport::Check check{property.statement, 0.,
                               property.defect == convexity ? 0. : tolerance};
        for (const LawSample &sample : samples)
          note(property.defect(without_units(sample)), sample, check);
        report.checks.push_back(check);
      }
      for (const LawSample &sample : samples)
        for (const LawSample::Term &term : sample.terms)
        {
          auto check =
              std::find_if(report.checks.begin(), report.checks.end(),
                           [&](const auto &known) { return known.property == term.property; });
          if (check == report.checks.end())
            check = report.checks.insert(check, {term.property, 0., term.tolerance});
          note(relative(term.excess, term.size), sample, *check);
        }
      return report;
    }
  } // namespace

  LawReport internal::judge(const std::vector<LawSample> &samples, const double tolerance)
  {
    return judge_by(of_any_law, samples, tolerance);
  }

  /// A law with no value fails all the rest, so that goes first.
  LawReport internal::judge_typed(const std::vector<LawSample> &samples)
  {
    LawReport report = judge_by(of_typed_system, samples, 1e-7);
    std::stable_partition(report.checks.begin(), report.checks.end(),
                          [](const LawReport::Check &check)
                          { return check.property.rfind("Variables", 0) == 0; });
    return report;
  }

  bool LawReport::passed() const
  {
    return n_states > 0 && std::all_of(checks.begin(), checks.end(), std::mem_fn(&Check::passed));
  }

  std::ostream &operator<<(std::ostream &out, const LawReport &report)
  {
    if (!report.composed_with.empty())
      out << "Composed with: " << internal::join(report.composed_with) << '\n';
    out << "Terms found: "
        << (report.terms.empty() ? "none but the flux" : internal::join(report.terms)) << '\n';
    for (const LawReport::Check &check : report.checks)
    {
      out << (check.passed() ? "ok      " : "FAILED  ") << check.property;
      if (!check.passed())
      {
        std::vector<std::string> values;
        for (const double value : check.state)
          values.push_back(internal::to_text(value, 6));
        out << ": off by " << internal::to_text(check.defect, 2) << " at the conserved state ("
            << internal::join(values) << ")";
      }
      out << '\n';
    }
    return out << "The law " << (report.passed() ? "passed" : "failed") << " on "
               << std::to_string(report.n_states) << " states.\n";
  }
} // namespace noes
