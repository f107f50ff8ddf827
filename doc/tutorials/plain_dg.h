#pragma once

// An ordinary DG operator on FE_DGQ, as you might have it. It knows nothing of noes.

#include <deal.II/base/function.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/operators.h>
#include <deal.II/numerics/vector_tools_rhs.h>

using Solution = dealii::LinearAlgebra::distributed::Vector<double>;
using Range = std::pair<unsigned int, unsigned int>;

/// deal.II has renamed this function.
template <typename FaceValues>
auto normal_of(const FaceValues &side, const unsigned int q)
{
#if DEAL_II_VERSION_GTE(9, 6, 0)
  return side.normal_vector(q);
#else
  return side.get_normal_vector(q);
#endif
}

/// `Equation` has `n_components`, `flux(u)`, `numerical_flux(u, other, n)` and `mirror(u, n)`, on
/// FEEvaluation's types. All boundaries are walls.
template <int dim, typename Equation, typename Number = dealii::VectorizedArray<double>>
class PlainDG
{
public:
  using MatrixFree = dealii::MatrixFree<dim, double, Number>;
  using CellValues = dealii::FEEvaluation<dim, -1, 0, Equation::n_components, double, Number>;
  using FaceValues = dealii::FEFaceEvaluation<dim, -1, 0, Equation::n_components, double, Number>;

  /// The integrals take k + 2 Gauss points a direction, and the mass matrix k + 1. The first
  /// DoFHandler is the solution's.
  void reinit(const dealii::Mapping<dim> &mapping,
              const std::vector<const dealii::DoFHandler<dim> *> &dof_handlers)
  {
    using namespace dealii;
    const unsigned int degree = dof_handlers[0]->get_fe().degree;
    const AffineConstraints<double> none;
    typename MatrixFree::AdditionalData data;
    data.tasks_parallel_scheme = MatrixFree::AdditionalData::none;
    data.mapping_update_flags_inner_faces = data.mapping_update_flags_boundary_faces =
        update_JxW_values | update_normal_vectors | update_gradients;
    matrix_free.reinit(mapping, dof_handlers, std::vector(dof_handlers.size(), &none),
                       std::vector<Quadrature<1>>{QGauss<1>(degree + 2), QGauss<1>(degree + 1)},
                       data);
  }

  /// rhs = (f(u), grad w) - <fhat, w>
  void integrate(const Solution &u, Solution &rhs) const
  {
    matrix_free.loop(&PlainDG::cells, &PlainDG::faces, &PlainDG::walls, this, rhs, u, true);
  }

  void apply_inverse_mass(Solution &rhs) const
  {
    CellValues phi(matrix_free, 0, 1);
    const dealii::MatrixFreeOperators::CellwiseInverseMassMatrix<dim, -1, Equation::n_components,
                                                                 double, Number>
        inverse(phi);
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
    {
      phi.reinit(batch);
      phi.read_dof_values(rhs);
      inverse.apply(phi.begin_dof_values(), phi.begin_dof_values());
      phi.set_dof_values(rhs);
    }
  }

  void project(const dealii::Function<dim> &function, Solution &u) const
  {
    const dealii::DoFHandler<dim> &dofs = matrix_free.get_dof_handler();
    dealii::VectorTools::create_right_hand_side(*matrix_free.get_mapping_info().mapping, dofs,
                                                dealii::QGauss<dim>(dofs.get_fe().degree + 3),
                                                function, u);
    apply_inverse_mass(u);
  }

  MatrixFree matrix_free;

private:
  static constexpr auto values = dealii::EvaluationFlags::values;

  void cells(const MatrixFree &, Solution &rhs, const Solution &u, const Range &range) const
  {
    CellValues phi(matrix_free);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      phi.reinit(batch);
      phi.gather_evaluate(u, values);
      for (unsigned int q = 0; q < phi.n_q_points; ++q)
        phi.submit_gradient(Equation::flux(phi.get_value(q)), q);
      phi.integrate_scatter(dealii::EvaluationFlags::gradients, rhs);
    }
  }

  void faces(const MatrixFree &, Solution &rhs, const Solution &u, const Range &range) const
  {
    FaceValues inner(matrix_free, true), outer(matrix_free, false);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      for (FaceValues *side : {&inner, &outer})
      {
        side->reinit(batch);
        side->gather_evaluate(u, values);
      }
      for (unsigned int q = 0; q < inner.n_q_points; ++q)
      {
        const auto f =
            Equation::numerical_flux(inner.get_value(q), outer.get_value(q), normal_of(inner, q));
        inner.submit_value(-f, q);
        outer.submit_value(f, q);
      }
      for (FaceValues *side : {&inner, &outer})
        side->integrate_scatter(values, rhs);
    }
  }

  void walls(const MatrixFree &, Solution &rhs, const Solution &u, const Range &range) const
  {
    FaceValues inner(matrix_free, true);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      inner.reinit(batch);
      inner.gather_evaluate(u, values);
      for (unsigned int q = 0; q < inner.n_q_points; ++q)
      {
        const auto state = inner.get_value(q);
        const auto n = normal_of(inner, q);
        inner.submit_value(-Equation::numerical_flux(state, Equation::mirror(state, n), n), q);
      }
      inner.integrate_scatter(values, rhs);
    }
  }
};

/// u_t + (u^2 / 2)_x = 0, with the local Lax-Friedrichs flux.
template <int dim, typename Number = dealii::VectorizedArray<double>>
struct Burgers
{
  static constexpr int n_components = 1;
  using Direction = dealii::Tensor<1, dim, Number>;

  static Direction flux(const Number &u)
  {
    Direction f;
    f[0] = 0.5 * u * u;
    return f;
  }

  static Number numerical_flux(const Number &a, const Number &b, const Direction &n)
  {
    const Number speed = std::max(std::abs(a * n[0]), std::abs(b * n[0]));
    return 0.5 * ((flux(a) + flux(b)) * n - speed * (b - a));
  }

  static Number mirror(const Number &u, const Direction & /*n*/) { return -u; }
};

/// Its solution from 0.5 + sin x, until the shock forms at t = 1.
template <int dim>
struct SineWave : dealii::Function<dim>
{
  explicit SineWave(const double time) : dealii::Function<dim>(1, time) {}

  /// u = 0.5 + sin(x - u t), by bisection.
  double value(const dealii::Point<dim> &x, unsigned int /*component*/) const override
  {
    double u = 0.5;
    for (int i = 1; i < 54; ++i)
      u += std::copysign(std::ldexp(1., -i), 0.5 + std::sin(x[0] - u * this->get_time()) - u);
    return u;
  }
};
