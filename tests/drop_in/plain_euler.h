#pragma once

// A plain DG operator for Euler's equations between walls, as a user might have it: on deal.II's
// own vector width, with k + 2 Gauss points and Rusanov's flux. It knows nothing of noes.

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/operators.h>

template <int degree>
class PlainEuler
{
public:
  using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

  void reinit(const dealii::Mapping<2> &mapping, const dealii::DoFHandler<2> &dof_handler)
  {
    using namespace dealii;
    const AffineConstraints<double> none;
    MatrixFree<2>::AdditionalData data;
    data.tasks_parallel_scheme = MatrixFree<2>::AdditionalData::none;
    data.mapping_update_flags_inner_faces = data.mapping_update_flags_boundary_faces =
        update_JxW_values | update_normal_vectors;
    matrix_free.reinit(mapping, std::vector{&dof_handler}, std::vector{&none},
                       std::vector<Quadrature<1>>{QGauss<1>(degree + 2), QGauss<1>(degree + 1)},
                       data);
  }

  void apply(const Vector &u, Vector &rate) const
  {
    matrix_free.loop(&PlainEuler::cells, &PlainEuler::faces, &PlainEuler::walls, this, rate, u,
                     true);
    dealii::FEEvaluation<2, degree, degree + 1, 4> phi(matrix_free, 0, 1);
    const dealii::MatrixFreeOperators::CellwiseInverseMassMatrix<2, degree, 4> inverse(phi);
    for (unsigned int cell = 0; cell < matrix_free.n_cell_batches(); ++cell)
    {
      phi.reinit(cell);
      phi.read_dof_values(rate);
      inverse.apply(phi.begin_dof_values(), phi.begin_dof_values());
      phi.set_dof_values(rate);
    }
  }

  dealii::MatrixFree<2> matrix_free;

private:
  using Number = dealii::VectorizedArray<double>;
  using State = dealii::Tensor<1, 4, Number>;
  using Direction = dealii::Tensor<1, 2, Number>;
  using Range = std::pair<unsigned int, unsigned int>;
  using FaceValues = dealii::FEFaceEvaluation<2, degree, degree + 2, 4>;
  static constexpr auto values = dealii::EvaluationFlags::values;

  static Number pressure(const State &u)
  {
    return 0.4 * (u[3] - 0.5 * (u[1] * u[1] + u[2] * u[2]) / u[0]);
  }

  static dealii::Tensor<1, 4, Direction> flux(const State &u)
  {
    dealii::Tensor<1, 4, Direction> f;
    for (int d = 0; d < 2; ++d)
    {
      for (int m = 0; m < 4; ++m)
        f[m][d] = u[m] * u[1 + d] / u[0];
      f[1 + d][d] += pressure(u);
      f[3][d] += pressure(u) * u[1 + d] / u[0];
    }
    return f;
  }

  static State rusanov(const State &a, const State &b, const Direction &n)
  {
    const auto speed = [&](const State &u)
    { return std::abs((u[1] * n[0] + u[2] * n[1]) / u[0]) + std::sqrt(1.4 * pressure(u) / u[0]); };
    const auto f_a = flux(a), f_b = flux(b);
    State f = 0.5 * std::max(speed(a), speed(b)) * (a - b);
    for (int m = 0; m < 4; ++m)
      f[m] += 0.5 * (f_a[m] * n + f_b[m] * n);
    return f;
  }

  /// deal.II has renamed this function.
  static Direction normal_of(const FaceValues &side, const unsigned int q)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    return side.normal_vector(q);
#else
    return side.get_normal_vector(q);
#endif
  }

  void cells(const dealii::MatrixFree<2> &, Vector &rate, const Vector &u, const Range &range) const
  {
    dealii::FEEvaluation<2, degree, degree + 2, 4> phi(matrix_free);
    for (unsigned int cell = range.first; cell < range.second; ++cell)
    {
      phi.reinit(cell);
      phi.gather_evaluate(u, values);
      for (unsigned int q = 0; q < phi.n_q_points; ++q)
        phi.submit_gradient(flux(phi.get_value(q)), q);
      phi.integrate_scatter(dealii::EvaluationFlags::gradients, rate);
    }
  }

  void faces(const dealii::MatrixFree<2> &, Vector &rate, const Vector &u, const Range &range) const
  {
    FaceValues inner(matrix_free, true), outer(matrix_free, false);
    for (unsigned int face = range.first; face < range.second; ++face)
    {
      inner.reinit(face);
      outer.reinit(face);
      inner.gather_evaluate(u, values);
      outer.gather_evaluate(u, values);
      for (unsigned int q = 0; q < inner.n_q_points; ++q)
      {
        const State f = rusanov(inner.get_value(q), outer.get_value(q), normal_of(inner, q));
        inner.submit_value(-f, q);
        outer.submit_value(f, q);
      }
      inner.integrate_scatter(values, rate);
      outer.integrate_scatter(values, rate);
    }
  }

  void walls(const dealii::MatrixFree<2> &, Vector &rate, const Vector &u, const Range &range) const
  {
    FaceValues inner(matrix_free, true);
    for (unsigned int face = range.first; face < range.second; ++face)
    {
      inner.reinit(face);
      inner.gather_evaluate(u, values);
      for (unsigned int q = 0; q < inner.n_q_points; ++q)
      {
        const State state = inner.get_value(q);
        const Direction n = normal_of(inner, q);
        State mirrored = state;
        for (int d = 0; d < 2; ++d)
          mirrored[1 + d] -= 2. * (state[1] * n[0] + state[2] * n[1]) * n[d];
        inner.submit_value(-rusanov(state, mirrored, n), q);
      }
      inner.integrate_scatter(values, rate);
    }
  }
};
