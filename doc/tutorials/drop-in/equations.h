#pragma once

// A gas and shallow water for PlainDG, in 2D, with the terms beyond their fluxes. This knows
// nothing of noes.

#include "../plain_dg.h"

using Number = dealii::VectorizedArray<double>;
using Direction = dealii::Tensor<1, 2, Number>;

/// Rusanov's flux and the walls of a `Fluid`, whose components 1 and 2 are a momentum.
template <typename Fluid, int n>
struct WithMomentum
{
  static constexpr int n_components = n;
  using State = dealii::Tensor<1, n, Number>;
  using Flux = dealii::Tensor<1, n, Direction>;

  static Direction velocity(const State &u) { return Direction({u[1], u[2]}) / u[0]; }

  static Flux flux(const State &u)
  {
    Flux f;
    for (int m = 0; m < n; ++m)
      f[m] = (m < 3 ? u[m] : u[m] + Fluid::pressure(u)) * velocity(u);
    for (int d = 0; d < 2; ++d)
      f[1 + d][d] += Fluid::pressure(u);
    return f;
  }

  static State numerical_flux(const State &a, const State &b, const Direction &normal)
  {
    const auto speed = [&](const State &u) {
      return std::abs(velocity(u) * normal) + std::sqrt(Fluid::gamma * Fluid::pressure(u) / u[0]);
    };
    const Flux f_a = flux(a), f_b = flux(b);
    State f = 0.5 * std::max(speed(a), speed(b)) * (a - b);
    for (int m = 0; m < n; ++m)
      f[m] += 0.5 * ((f_a[m] + f_b[m]) * normal);
    return f;
  }

  static State mirror(State u, const Direction &normal)
  {
    const Number normal_part = u[0] * (velocity(u) * normal);
    for (int d = 0; d < 2; ++d)
      u[1 + d] -= 2. * normal_part * normal[d];
    return u;
  }
};

struct Gas : WithMomentum<Gas, 4>
{
  static constexpr double gamma = 1.4, prandtl = 0.72;

  static Number pressure(const State &u)
  {
    return (gamma - 1.) * (u[3] - 0.5 * u[0] * (velocity(u) * velocity(u)));
  }

  static Flux viscous_flux(const double mu, const State &u, const Flux &gradient)
  {
    const Direction w = velocity(u);
    const std::array<Direction, 2> of_w = {
        {(gradient[1] - w[0] * gradient[0]) / u[0], (gradient[2] - w[1] * gradient[0]) / u[0]}};
    const Direction of_heat =
        (gradient[3] - u[3] / u[0] * gradient[0]) / u[0] - w[0] * of_w[0] - w[1] * of_w[1];
    Flux sigma;
    for (int d = 0; d < 2; ++d)
    {
      for (int e = 0; e < 2; ++e)
        sigma[1 + d][e] = mu * (of_w[d][e] + of_w[e][d]);
      sigma[1 + d][d] -= 2. / 3. * mu * (of_w[0][0] + of_w[1][1]);
    }
    sigma[3] = w[0] * sigma[1] + w[1] * sigma[2] + Number(gamma * mu / prandtl) * of_heat;
    return sigma;
  }

  /// The incomplete interior penalty method. Walls take neither friction nor heat.
  static void add_viscous_terms(const dealii::MatrixFree<2> &matrix_free, const double mu,
                                const double inverse_length, const Solution &u, Solution &rhs)
  {
    using namespace dealii::EvaluationFlags;
    const auto cells = [&](const auto &, Solution &dst, const Solution &src, const Range &range)
    {
      PlainDG<2, Gas>::CellValues phi(matrix_free);
      for (unsigned int batch = range.first; batch < range.second; ++batch)
      {
        phi.reinit(batch);
        phi.gather_evaluate(src, values | gradients);
        for (unsigned int q = 0; q < phi.n_q_points; ++q)
          phi.submit_gradient(viscous_flux(-mu, phi.get_value(q), phi.get_gradient(q)), q);
        phi.integrate_scatter(gradients, dst);
      }
    };
    const auto faces = [&](const auto &, Solution &dst, const Solution &src, const Range &range)
    {
      PlainDG<2, Gas>::FaceValues inner(matrix_free, true), outer(matrix_free, false);
      for (unsigned int batch = range.first; batch < range.second; ++batch)
      {
        for (auto *side : {&inner, &outer})
        {
          side->reinit(batch);
          side->gather_evaluate(src, values | gradients);
        }
        for (unsigned int q = 0; q < inner.n_q_points; ++q)
        {
          const State a = inner.get_value(q), b = outer.get_value(q);
          const Flux sigma_a = viscous_flux(mu, a, inner.get_gradient(q)),
                     sigma_b = viscous_flux(mu, b, outer.get_gradient(q));
          State sigma_n = 2. * mu * inverse_length / (a[0] + b[0]) * (b - a);
          for (int m = 0; m < 4; ++m)
            sigma_n[m] += 0.5 * ((sigma_a[m] + sigma_b[m]) * normal_of(inner, q));
          inner.submit_value(sigma_n, q);
          outer.submit_value(-sigma_n, q);
        }
        for (auto *side : {&inner, &outer})
          side->integrate_scatter(values, dst);
      }
    };
    const auto walls = [](const auto &, Solution &, const Solution &, const Range &) {};
    matrix_free.loop<Solution, Solution>(cells, faces, walls, rhs, u);
  }
};

struct Water : WithMomentum<Water, 3>
{
  static constexpr double gamma = 2., gravity = 9.81;

  static Number pressure(const State &u) { return 0.5 * gravity * u[0] * u[0]; }

  /// -g h grad b, for a `bottom` on the second DoFHandler. If that is continuous, a lake stays at
  /// rest wherever the quadrature is exact.
  static void add_slope(const dealii::MatrixFree<2> &matrix_free, const Solution &bottom,
                        const Solution &u, Solution &rhs)
  {
    using namespace dealii::EvaluationFlags;
    PlainDG<2, Water>::CellValues phi(matrix_free);
    dealii::FEEvaluation<2, -1> b(matrix_free, 1);
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
    {
      phi.reinit(batch);
      b.reinit(batch);
      phi.gather_evaluate(u, values);
      b.gather_evaluate(bottom, gradients);
      for (unsigned int q = 0; q < phi.n_q_points; ++q)
      {
        const Direction force = -gravity * phi.get_value(q)[0] * b.get_gradient(q);
        phi.submit_value(State({Number(0.), force[0], force[1]}), q);
      }
      phi.integrate_scatter(values, rhs);
    }
  }
};
