#include <noes/base/detail/basis.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

namespace noes::internal
{
  namespace
  {
    /// Rounds `matrix` so that reversing both indices multiplies it by `sign` exactly. Round-off
    /// then has no preferred direction, and does not make totals drift.
    void symmetrize(Basis::Matrix &matrix, const unsigned int n, const double sign)
    {
      const Basis::Matrix given = matrix;
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int j = 0; j < n; ++j)
          matrix[i][j] = 0.5 * (given[i][j] + sign * given[n - 1 - i][n - 1 - j]);
    }
  } // namespace

  Basis::Basis(const unsigned int degree) : n(degree + 1)
  {
    using dealii::Polynomials::generate_complete_Lagrange_basis;
    const dealii::QGauss<1> gauss(n);
    const dealii::QGaussLobatto<1> lobatto(n);
    const auto lobatto_phi = generate_complete_Lagrange_basis(lobatto.get_points());
    const auto x = [&](const unsigned int i) { return gauss.point(i)[0]; };
    for (unsigned int i = 0; i < n; ++i)
      points[i] = x(i);

    for (unsigned int i = 0; i < n; ++i)
    {
      weights[i] = gauss.weight(i);
      barycentric_weights[i] = 1.;
      barycentric_weights[i] /= values_at(x(i))[i];
      edges[i] = i == 0 ? 0. : edges[i - 1] + weights[i - 1];
      nu[i] = 4. * x(i) * x(n - 1 - i);
      for (unsigned int order = 0; order < n; ++order)
      {
        at_end[order][0][i] = at(0., order)[i];
        at_end[order][1][n - 1 - i] = (order % 2 == 0 ? 1. : -1.) * at_end[order][0][i];
      }
      lift[0][i] = lift[1][n - 1 - i] = at_end[0][0][i] / weights[i];
      overreach += std::max(-at_end[0][0][i], 0.);
    }

    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int half = 0; half < 2; ++half)
        subcells_of_half[half][i] = subcell_at(0.5 * (x(i) + half));

    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j)
      {
        derivative[i][j] = at(x(i), 1)[j];
        weak_derivative[j][i] = derivative[i][j] * weights[i] / weights[j];
        to_lobatto[i][j] = at(lobatto.point(i)[0])[j];
        from_lobatto[i][j] = lobatto_phi[j].value(x(i));
        for (unsigned int half = 0; half < 2; ++half)
        {
          to_half[half][i][j] = at(0.5 * (x(i) + half))[j];
          from_half[half][j][i] = to_half[half][i][j] * weights[i] / weights[j];
        }
        for (unsigned int l = 0; l < n; ++l)
        {
          const dealii::Polynomials::Legendre legendre(l); // of norm 1 on [0, 1]
          legendre_part[l][i][j] = legendre.value(x(i)) * legendre.value(x(j)) * weights[j];
          stiffness[i][j] += 4. * l * (l + 1) * legendre_part[l][i][j];
        }
      }

    symmetrize(derivative, n, -1.);
    symmetrize(weak_derivative, n, -1.);
    symmetrize(stiffness, n, 1.);
    for (Matrix &part : legendre_part)
      symmetrize(part, n, 1.);
  }

  const Basis &Basis::of_degree(const unsigned int degree)
  {
    static const std::vector<Basis> all = []
    {
      std::vector<Basis> bases;
      for (unsigned int k = 1; k <= max_degree; ++k)
        bases.emplace_back(k);
      return bases;
    }();
    return all.at(degree - 1);
  }

  Basis::Row Basis::values_at(const double x) const
  {
    Row row = barycentric_weights;
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j)
        row[i] *= j == i ? 1. : x - points[j];
    return row;
  }

  unsigned int Basis::subcell_at(const double x) const
  {
    return std::upper_bound(edges.begin() + 1, edges.begin() + n, x) - edges.begin() - 1;
  }

  Basis::Row Basis::at(const double x, const unsigned int order) const
  {
    std::vector<dealii::Point<1>> nodes;
    for (unsigned int i = 0; i < n; ++i)
      nodes.emplace_back(points[i]);
    Row row = {}, derivatives;
    for (unsigned int i = 0; i < n; ++i)
    {
      dealii::Polynomials::Polynomial<double>(nodes, i).value(x, order, derivatives.data());
      row[i] = derivatives[order];
    }
    return row;
  }
} // namespace noes::internal
