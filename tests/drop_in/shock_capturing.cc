// Compiled with deal.II's own flags, and none of ours.

#include "plain_euler.h"

#include <noes/app/shock_capturing.h>
#include <noes/laws/riemann.h>

#include <deal.II/distributed/solution_transfer.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <gtest/gtest.h>

namespace
{
  using namespace dealii;

  /// Sod's tube on a strip of 50 x 2 cells.
  class Tube
  {
  public:
    static constexpr int degree = 2;
    using Solution = PlainEuler<degree>::Vector;

    explicit Tube(const noes::SchemeSettings &settings = {}) : settings(settings)
    {
      GridGenerator::subdivided_hyper_rectangle(mesh, {50, 2}, {0., 0.}, {1., 0.04});
      set_up();
      std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
        {
          const std::array<double, 4> left = {{1., 0., 0., 2.5}}, right = {{0.125, 0., 0., 0.25}};
          const auto &state = cell->center()[0] < 0.5 ? left : right;
          cell->get_dof_indices(dofs);
          for (unsigned int i = 0; i < dofs.size(); ++i)
            u[dofs[i]] = state[fe.system_to_component_index(i).first];
        }
    }

    /// Refines the lower row of cells once, around the jumps, so that faces hang in both
    /// directions.
    void adapt()
    {
      const std::vector<double> indicators = noes->jump_indicators(u);
      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->is_locally_owned() && cell->center()[1] < 0.02)
        {
          const bool is_rough = indicators[cell->active_cell_index()] > 0.1;
          if (is_rough && cell->level() == 0)
            cell->set_refine_flag();
          else if (!is_rough && cell->level() > 0)
            cell->set_coarsen_flag();
        }
      Solution old = u;
      old.update_ghost_values();
      parallel::distributed::SolutionTransfer<2, Solution> transfer(dof_handler);
      mesh.prepare_coarsening_and_refinement();
      transfer.prepare_for_coarsening_and_refinement(old);
      mesh.execute_coarsening_and_refinement();
      set_up();
      transfer.interpolate(u);
    }

    void step(const double largest)
    {
      time += noes->step(u, time, largest,
                         [&](double, const Solution &v, Solution &rate) { plain.apply(v, rate); });
    }

    /// The means of the density, and of its error.
    std::pair<double, double> mass_and_error() const
    {
      const noes::EulerRiemannSolution exact(1.4, {{1., 0., 1.}}, {{0.125, 0., 0.1}});
      FEValues<2> values(mapping, fe, QGauss<2>(5),
                         update_values | update_JxW_values | update_quadrature_points);
      std::vector<double> rho(values.n_quadrature_points);
      double mass = 0., error = 0.;
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
        {
          values.reinit(cell);
          values[FEValuesExtractors::Scalar(0)].get_function_values(u, rho);
          for (const unsigned int q : values.quadrature_point_indices())
          {
            const auto [density, velocity, p] = exact((values.quadrature_point(q)[0] - 0.5) / time);
            mass += rho[q] * values.JxW(q) / 0.04;
            error += std::abs(rho[q] - density) * values.JxW(q) / 0.04;
          }
        }
      return {Utilities::MPI::sum(mass, MPI_COMM_WORLD),
              Utilities::MPI::sum(error, MPI_COMM_WORLD)};
    }

    void expect_sods_solution(const double cells_out_of_place = 1.) const
    {
      // As if each of the two jumps, of 0.16 and 0.14, were within that many cells of its place.
      EXPECT_NEAR(mass_and_error().first, 0.5625, 1e-12);
      EXPECT_LT(mass_and_error().second, 0.3 * cells_out_of_place / 50.);
    }

    noes::SchemeSettings settings;
    parallel::distributed::Triangulation<2> mesh{MPI_COMM_WORLD};
    MappingQ<2> mapping{3};
    FESystem<2> fe{FE_DGQ<2>(degree), 4};
    DoFHandler<2> dof_handler{mesh};
    PlainEuler<degree> plain;
    std::unique_ptr<noes::ShockCapturing<2>> noes;
    Solution u;
    double time = 0.;

  private:
    void set_up()
    {
      dof_handler.distribute_dofs(fe);
      plain.reinit(mapping, dof_handler);
      plain.matrix_free.initialize_dof_vector(u);
      noes = std::make_unique<noes::ShockCapturing<2>>(plain.matrix_free, noes::NamedLaw{"euler"},
                                                       settings);
    }
  };

  template <typename Make>
  std::string refusal(const Make &make)
  try
  {
    make();
    return "accepted";
  }
  catch (const noes::InputError &error)
  {
    return error.what();
  }
} // namespace

TEST(ShockCapturing, a_plain_operator_solves_sod_across_hanging_faces_in_parallel)
{
  Tube tube;
  for (int step = 0; tube.time < 0.2; ++step)
  {
    if (step % 5 == 0)
      tube.adapt();
    tube.step(0.2 - tube.time);
  }
  EXPECT_GT(tube.mesh.n_global_active_cells(), 100U);
  tube.expect_sods_solution();
}

TEST(ShockCapturing, the_published_viscosity_solves_sod)
{
  noes::SchemeSettings settings;
  settings.viscosity = noes::Viscosity::published;
  Tube tube(settings);
  while (tube.time < 0.2)
    tube.step(0.2 - tube.time);
  // The paper's jump term damps the contact like a shock, and so smears it a little more.
  tube.expect_sods_solution(1.05);
}

TEST(ShockCapturing, the_explicit_viscosity_serves_a_stepper_of_ones_own)
{
  Tube tube;
  Tube::Solution start, rate(tube.u);
  constexpr double dt = 1e-3;
  for (int step = 0; step < 200; ++step, tube.time += dt)
  {
    start = tube.u;
    for (const double weight : {1., 1. / 4., 2. / 3.}) // Shu and Osher's method
    {
      tube.plain.apply(tube.u, rate);
      tube.noes->add_viscosity(tube.u, rate);
      tube.u.add(dt, rate);
      tube.u.sadd(weight, 1. - weight, start);
      tube.noes->limit(tube.u);
    }
  }
  tube.expect_sods_solution();
}

TEST(ShockCapturing, an_operator_that_always_fails_ends_the_retries_and_keeps_the_vector)
{
  Tube tube;
  const Tube::Solution before = tube.u;
  const auto broken = [](double, const Tube::Solution &, Tube::Solution &rate) { rate = -1e300; };
  EXPECT_THROW(tube.noes->step(tube.u, 0., 1., broken), noes::RunError);
  tube.u -= before;
  EXPECT_EQ(tube.u.linfty_norm(), 0.);
}

TEST(ShockCapturing, what_it_cannot_serve_is_refused_with_the_reason)
{
  Tube tube;
  const auto message =
      [&](const FiniteElement<2> &fe, const unsigned int n_points, const noes::NamedLaw &law)
  {
    DoFHandler<2> dofs(tube.mesh);
    dofs.distribute_dofs(fe);
    return refusal([&]
                   { noes::ShockCapturing<2>(tube.mapping, dofs, {QGauss<1>(n_points)}, law); });
  };
  const auto expect = [](const std::string &text, const std::string &part)
  { EXPECT_NE(text.find(part), std::string::npos) << text; };

  expect(message(tube.fe, 3, {"shallow water"}), "3 components of FE_DGQ(2)");
  expect(message(tube.fe, 2, {"euler"}), "needs 3 points");
  expect(message(tube.fe, 3, {"euler", {{"Gama", 1.4}}}), "The nearest is 'Gamma'");
  expect(message(FE_DGQ<2>(2), 3, {"scalar"}), "Equation/Range");
  expect(message(FE_Q<2>(2), 3, {"scalar", {{"Range", "0, 1"}}}), "FE_Q");
  expect(message(FE_DGQ<2>(8), 9, {"scalar", {{"Range", "0, 1"}}}), "1 to 7");
  expect(message(FE_DGQ<2>(7), 8, {"scalar", {{"Range", "0, 1"}}}), "accepted");
}
