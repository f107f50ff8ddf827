#pragma once

#include <noes/base/config.h>

#include <array>

namespace noes::internal
{
  /// The Lagrange polynomials of the Gauss points on [0, 1], as the matrices that kernels apply.
  /// Only the leading `n` rows and columns are used.
  struct Basis
  {
    using Row = std::array<double, max_degree + 1>;
    using Matrix = std::array<Row, max_degree + 1>;

    explicit Basis(unsigned int degree);
    static const Basis &of_degree(unsigned int degree);

    /// The polynomials' derivatives of this order at any point.
    Row at(double x, unsigned int order = 0) const;

    /// The same as `at(x)`, and much faster.
    Row values_at(double x) const;

    /// The point whose subcell holds x.
    unsigned int subcell_at(double x) const;

    unsigned int n;
    Row points{};
    Row weights{};
    Row barycentric_weights{};
    Row edges{}; ///< where each point's subcell begins; its width is the point's weight
    Row nu{};    ///< the viscosity's weight 1 - X^2, with X = 2 x - 1

    Matrix derivative{};
    Matrix weak_derivative{}; ///< M^-1 (g, phi')
    Matrix stiffness{};       ///< M^-1 (nu g', phi'); its eigenvalues are 4 l (l + 1)

    /// `legendre_part[l]` keeps the part along the Legendre polynomial of degree l.
    std::array<Matrix, max_degree + 1> legendre_part{};

    /// `at_end[order][side]` gives a derivative at x = side.
    std::array<std::array<Row, 2>, max_degree + 1> at_end{};
    std::array<Row, 2> lift{}; ///< M^-1 phi(side)

    /// How far a value at an end can lie beyond those at the points, over their range.
    double overreach = 0.;

    std::array<Matrix, 2> to_half{};
    std::array<Matrix, 2> from_half{}; ///< M^-1 (g, phi), over one half stretched to length 1

    std::array<std::array<unsigned int, max_degree + 1>, 2> subcells_of_half{}; ///< of its points

    Matrix to_lobatto{};
    Matrix from_lobatto{};
  };
} // namespace noes::internal
