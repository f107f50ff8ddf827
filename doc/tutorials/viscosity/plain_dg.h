#pragma once

// A plain DG operator for Burgers' equation u_t + (u^2 / 2)_x = 0 on a periodic mesh. Of noes it
// only uses the vector type.

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/operators.h>

constexpr int dim = 2, degree = 2;

using noes::Lanes;
using Solution = dealii::LinearAlgebra::distributed::Vector<double>;

class PlainDG
{
public:
  using MatrixFree = dealii::MatrixFree<dim, double, Lanes>;

  explicit PlainDG(const MatrixFree &matrix_free) : matrix_free(matrix_free) {}

  /// rate = M^-1 [(f(u), grad w) - <fhat, w>]
  void evaluate(const Solution &u, Solution &rate) const
  {
    matrix_free.loop(&PlainDG::cells, &PlainDG::faces, &PlainDG::no_boundary, this, rate, u, true);

    CellValues phi(matrix_free);
    const dealii::MatrixFreeOperators::CellwiseInverseMassMatrix<dim, degree, 1, double, Lanes>
        inverse(phi);
    for (unsigned int cell = 0; cell < matrix_free.n_cell_batches(); ++cell)
    {
      phi.reinit(cell);
      phi.read_dof_values(rate);
      inverse.apply(phi.begin_dof_values(), phi.begin_dof_values());
      phi.set_dof_values(rate);
    }
  }

private:
  using CellValues = dealii::FEEvaluation<dim, degree, degree + 1, 1, double, Lanes>;
  using FaceValues = dealii::FEFaceEvaluation<dim, degree, degree + 1, 1, double, Lanes>;
  using Range = std::pair<unsigned int, unsigned int>;

  void cells(const MatrixFree &, Solution &rate, const Solution &u, const Range &range) const
  {
    CellValues phi(matrix_free);
    for (unsigned int cell = range.first; cell < range.second; ++cell)
    {
      phi.reinit(cell);
      phi.gather_evaluate(u, dealii::EvaluationFlags::values);
      for (unsigned int q = 0; q < phi.n_q_points; ++q)
      {
        dealii::Tensor<1, dim, Lanes> flux;
        flux[0] = 0.5 * phi.get_value(q) * phi.get_value(q);
        phi.submit_gradient(flux, q);
      }
      phi.integrate_scatter(dealii::EvaluationFlags::gradients, rate);
    }
  }

  /// The local Lax-Friedrichs flux.
  void faces(const MatrixFree &, Solution &rate, const Solution &u, const Range &range) const
  {
    FaceValues inner(matrix_free, true), outer(matrix_free, false);
    for (unsigned int face = range.first; face < range.second; ++face)
    {
      for (FaceValues *side : {&inner, &outer})
      {
        side->reinit(face);
        side->gather_evaluate(u, dealii::EvaluationFlags::values);
      }
      for (unsigned int q = 0; q < inner.n_q_points; ++q)
      {
#if DEAL_II_VERSION_GTE(9, 6, 0)
        const Lanes n = inner.normal_vector(q)[0];
#else
        const Lanes n = inner.get_normal_vector(q)[0];
#endif
        const Lanes a = inner.get_value(q), b = outer.get_value(q);
        const Lanes speed = std::max(std::abs(a * n), std::abs(b * n));
        const Lanes flux = 0.25 * (a * a + b * b) * n - 0.5 * speed * (b - a);
        inner.submit_value(-flux, q);
        outer.submit_value(flux, q);
      }
      for (FaceValues *side : {&inner, &outer})
        side->integrate_scatter(dealii::EvaluationFlags::values, rate);
    }
  }

  void no_boundary(const MatrixFree &, Solution &, const Solution &, const Range &) const {}

  const MatrixFree &matrix_free;
};
