// A manufactured solution of the Navier-Stokes equations, on curved cells with hanging faces.

#include <noes/laws/navier_stokes.h>
#include <noes/scheme/solver.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <gtest/gtest.h>

#include <map>

namespace manufactured
{
  using Point = dealii::Point<2>;
  using State = dealii::Tensor<1, 4>;

  constexpr double prandtl = 0.72, step = 1e-4;

  double viscosity(const double temperature)
  {
    return 0.02 * std::sqrt(temperature);
  }

  /// rho, u, v, T.
  State exact(const Point &x)
  {
    return State({1. + 0.2 * std::sin(2. * x[0] + x[1]), 0.5 + 0.2 * std::cos(x[0] - 2. * x[1]),
                  0.3 * std::sin(x[0] * x[1]), 1. + 0.2 * std::cos(2. * x[0]) * std::sin(x[1])});
  }

  State conserved(const Point &x)
  {
    const State w = exact(x);
    return w[0] * State({1., w[1], w[2], 2.5 * w[3] + 0.5 * (w[1] * w[1] + w[2] * w[2])});
  }

  template <typename Function>
  State derivative(const Function &f, const Point &x, const unsigned int d)
  {
    return (f(x + step * Point::unit_vector(d)) - f(Point(x - step * Point::unit_vector(d)))) /
           (2. * step);
  }

  State whole_flux(const Point &x, const unsigned int d)
  {
    const State w = exact(x);
    const std::array<State, 2> slope = {derivative(exact, x, 0), derivative(exact, x, 1)};
    const double mu = viscosity(w[3]), expansion = slope[0][1] + slope[1][2];
    State f = w[1 + d] * conserved(x);
    f[3] -= 3.5 * mu / prandtl * slope[d][3];
    for (unsigned int e = 0; e < 2; ++e)
    {
      const double stress = mu * (slope[d][1 + e] + slope[e][1 + d]) -
                            (d == e ? w[0] * w[3] + 2. / 3. * mu * expansion : 0.);
      f[1 + e] -= stress;
      f[3] -= stress * w[1 + e];
    }
    return f;
  }

  void write(const State &state, double *values)
  {
    for (unsigned int m = 0; m < 4; ++m)
      values[m] = state[m];
  }

  noes::Forcing<2> forcing()
  {
    noes::Forcing<2> result;
    const auto state = [](const Point &x, double, double *u) { write(conserved(x), u); };
    result.boundaries = {{{0}, noes::BoundaryType::state, state, {}, false}};
    result.source_depends_on_state = false;
    result.source = [known = std::map<std::array<double, 2>, State>()](
                        const Point &x, double, const double *, double *source) mutable
    {
      const auto [entry, is_new] = known.try_emplace({x[0], x[1]});
      for (unsigned int d = 0; d < 2 && is_new; ++d)
        entry->second += derivative([d](const Point &y) { return whole_flux(y, d); }, x, d);
      write(entry->second, source);
    };
    return result;
  }

  /// The L1 error of all conserved variables together.
  double error(const unsigned int degree, const unsigned int refinements)
  {
    dealii::parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
    dealii::GridGenerator::quarter_hyper_shell(mesh, Point(), 0.5, 1., 2);
    mesh.begin_active()->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    mesh.refine_global(refinements);
    const dealii::MappingQ<2> mapping(degree + 2);

    noes::SchemeSettings settings;
    settings.degree = degree;
    const noes::NavierStokes<2> law(noes::Euler<2>(), noes::DynamicViscosity(viscosity), prandtl);
    const auto solver = noes::make_solver(law, settings, forcing());
    solver->attach(mapping, mesh);
    solver->project([](const Point &x, double, double *u) { write(conserved(x), u); }, 0.);
    while (solver->time() < 0.1)
      solver->step(0.1);

    const dealii::QGauss<2> gauss(degree + 1);
    std::vector<double> values(std::size_t{4} * gauss.size()), weights(gauss.size());
    double sum = 0.;
    for (const auto &cell : mesh.active_cell_iterators())
    {
      solver->get_values(cell, values.data());
      solver->get_weights(cell, weights.data());
      for (unsigned int i = 0; i < values.size(); ++i)
        sum += weights[i / 4] * std::abs(values[i] - conserved(mapping.transform_unit_to_real_cell(
                                                         cell, gauss.point(i / 4)))[i % 4]);
    }
    return sum;
  }

  TEST(diffusion, converges_on_curved_cells_with_hanging_faces)
  {
    for (const unsigned int degree : {1, 2, 3})
    {
      const unsigned int coarse = degree == 3 ? 1 : 2;
      const double order = std::log2(error(degree, coarse) / error(degree, coarse + 1));
      RecordProperty("order_" + std::to_string(degree), std::to_string(order));
      EXPECT_GT(order, degree + 0.5) << "at degree " << degree;
    }
  }
} // namespace manufactured
