// The solver on meshes with hanging faces in fixed places.

#include "sample_meshes.h"

#include <noes/laws/euler.h>
#include <noes/scheme/solver.h>

#include <gtest/gtest.h>

namespace
{
  using namespace noes;

  template <int dim, typename Predicate>
  void refine_where(Mesh<dim> &mesh, const Predicate &is_chosen)
  {
    for (const auto &cell : mesh.owned_cells())
      if (is_chosen(cell->center()))
        cell->set_refine_flag();
    mesh.triangulation().execute_coarsening_and_refinement();
  }

  /// Runs to `end` with `exact` on all sides, and returns the error's mean and its maximum.
  template <int dim>
  std::pair<double, double> errors(const Mesh<dim> &mesh, const unsigned int degree,
                                   const StateFunction<dim> &exact, const double end)
  {
    BoundaryCondition<dim> condition = {{}, BoundaryType::state, exact};
    for (const auto &[name, ids] : mesh.boundaries())
      condition.on.insert(ids.begin(), ids.end());
    SchemeSettings settings;
    settings.degree = degree;
    const auto solver = make_solver(Euler<dim>(), settings, Forcing<dim>{{condition}});
    solver->attach(mesh.mapping(), mesh.triangulation());
    solver->project(exact, 0.);
    while (solver->time() < end)
      solver->step(end);

    const dealii::FE_DGQ<dim> element(0);
    dealii::FEValues<dim> points(mesh.mapping(), element, dealii::QGauss<dim>(degree + 1),
                                 dealii::update_JxW_values | dealii::update_quadrature_points);
    std::array<double, dim + 2> expected = {};
    std::vector<double> values(points.n_quadrature_points * expected.size());
    double integral = 0., largest = 0.;
    for (const auto &cell : mesh.owned_cells())
    {
      points.reinit(cell);
      solver->get_values(cell, values.data());
      for (const unsigned int q : points.quadrature_point_indices())
      {
        exact(points.quadrature_point(q), end, expected.data());
        for (std::size_t m = 0; m < expected.size(); ++m)
        {
          const double error = std::abs(values[q * expected.size() + m] - expected[m]);
          integral += points.JxW(q) * error;
          largest = std::max(largest, error);
        }
      }
    }
    return {dealii::Utilities::MPI::sum(integral, mesh.communicator()) / volume(mesh),
            dealii::Utilities::MPI::max(largest, mesh.communicator())};
  }

  template <int dim>
  void check_uniform_flow(MeshSettings settings)
  {
    const auto uniform = [](const dealii::Point<dim> &, double, double *u)
    {
      for (int m = 0; m < dim + 2; ++m)
        u[m] = m == 0 ? 1. : m <= dim ? 0.2 * m : 2.;
    };
    for (unsigned int degree = 1; degree <= max_degree; ++degree)
    {
      settings.allow_curved_cells = dim == 2 || degree > 1;
      Mesh<dim> mesh(MPI_COMM_WORLD, settings);
      refine_where(mesh, [](const auto &p) { return p[0] + p[dim - 1] / 2. > 1.6; });
      EXPECT_LT(errors<dim>(mesh, degree, uniform, 0.02).second, 1e-12) << dim << "D, " << degree;
    }
  }

  /// The isentropic vortex of strength 5, moving along the diagonal.
  void vortex(const dealii::Point<2> &point, const double time, double *u)
  {
    const double x = point[0] - time, y = point[1] - time;
    const double swirl = 2.5 / M_PI * std::exp((1. - x * x - y * y) / 2.);
    const double temperature = 1. - swirl * swirl / 7.;
    u[0] = std::pow(temperature, 2.5);
    u[1] = u[0] * (1. - y * swirl);
    u[2] = u[0] * (1. + x * swirl);
    u[3] = 2.5 * u[0] * temperature + (u[1] * u[1] + u[2] * u[2]) / (2. * u[0]);
  }
} // namespace

TEST(HangingFaces, uniform_flow_stays_uniform_on_unstructured_curved_cells_in_parallel)
{
  check_uniform_flow<2>(MeshFile(ring_2d, 2).settings);
  check_uniform_flow<3>(MeshFile(ring_3d, 3).settings);
}

TEST(HangingFaces, vortex_that_crosses_them_converges_at_full_order)
{
  for (unsigned int degree = 1; degree <= 3; ++degree)
  {
    std::vector<double> error;
    for (const unsigned int n : {16, 32})
    {
      MeshSettings settings;
      settings.lower_corner = {-4., -4., 0.};
      settings.upper_corner = {4., 4., 0.};
      settings.cells = {n, n, 1};
      Mesh<2> mesh(MPI_COMM_WORLD, settings);
      refine_where(mesh, [](const auto &p) { return p[0] * p[1] > 0.; });
      error.push_back(errors<2>(mesh, degree, vortex, 0.5).first);
    }
    EXPECT_GT(std::log2(error[0] / error[1]), degree + 0.5) << "degree " << degree;
    RecordProperty("order_" + std::to_string(degree),
                   std::to_string(std::log2(error[0] / error[1])));
  }
}
