#include "walled.h"

#include <noes/scheme/viscosity_operator.h>

#include <gtest/gtest.h>

namespace
{
  /// The kernels' entropy term is what they add to plain DG.
  template <int dim>
  void expect_the_kernels_term(const walled::Shape shape, const unsigned int degree)
  {
    using namespace walled;
    noes::SchemeSettings settings;
    settings.degree = degree;
    settings.jump_term = false;
    Walled<dim> problem(shape, settings);
    problem.randomize(0.6);
    settings.entropy_term = false;
    noes::Operator<dim> plain(problem.law, problem.matrix_free, settings, problem.forcing);
    DofVector fused(problem.u), without(problem.u), rhs;
    problem.scheme->begin_step(0., problem.u);
    problem.scheme->evaluate(0., problem.u, fused);
    plain.evaluate(0., problem.u, without);
    fused -= without;
    ASSERT_GT(fused.linfty_norm(), 1e-4 * without.linfty_norm());

    rhs.reinit(problem.u);
    const noes::ViscosityOperator<dim, noes::Euler<dim>, -1, 0, noes::Lanes> viscosity(
        problem.matrix_free, problem.law);
    viscosity.add(
        problem.u,
        [&](const auto &cell, double) { return problem.scheme->report(cell).entropy_viscosity; },
        rhs);

    FEValues<dim> values(problem.mapping, problem.fe, Quadrature<dim>(problem.gauss),
                         update_values | update_JxW_values);
    std::vector<Vector<double>> rates(values.n_quadrature_points, Vector<double>(dim + 2));
    Vector<double> tested(problem.fe.n_dofs_per_cell());
    for (const auto &cell : problem.dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      values.get_function_values(fused, rates);
      cell->get_dof_values(rhs, tested);
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int q : values.quadrature_point_indices())
          tested[i] -= rates[q][problem.fe.system_to_component_index(i).first] *
                       values.shape_value(i, q) * values.JxW(q);
      ASSERT_LT(tested.linfty_norm(), 1e-13 * without.linfty_norm() * cell->measure());
    }
  }
} // namespace

TEST(ViscosityOperator, agrees_with_the_kernels_on_curved_cells_and_hanging_faces)
{
  expect_the_kernels_term<2>(walled::Shape::hanging_box, 1);
  expect_the_kernels_term<2>(walled::Shape::curved, 2);
  expect_the_kernels_term<2>(walled::Shape::curved, 4);
  expect_the_kernels_term<3>(walled::Shape::hanging_box, 3);
  expect_the_kernels_term<3>(walled::Shape::curved, 2);
}
