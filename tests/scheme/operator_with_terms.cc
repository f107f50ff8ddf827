// The pieces of the scheme, for laws with more than a flux.

#include <noes/laws/euler_with_gravity.h>
#include <noes/laws/navier_stokes.h>
#include <noes/laws/shallow_water_over_bottom.h>
#include <noes/scheme/operator.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <gtest/gtest.h>

namespace
{
  /// A law between walls, as a Solver and as an Operator. The nodes are the Gauss points.
  template <typename Law>
  struct Twins
  {
    using DofVector = noes::Operator<2>::Vector;

    Twins(const Law &law, const noes::FieldFunction<2> &fields, const noes::StateFunction<2> &state,
          const noes::CellFunction<2> &strength = {})
    {
      dealii::GridGenerator::subdivided_hyper_cube(mesh, 5);
      mesh.begin_active()->set_refine_flag();
      mesh.execute_coarsening_and_refinement();
      dofs.distribute_dofs(fe);
      matrix_free.reinit(mapping, dofs, dealii::AffineConstraints<double>(), dealii::QGauss<1>(3),
                         noes::MatrixFree<2>::AdditionalData());
      noes::Forcing<2> forcing = {{{{0}, noes::BoundaryType::wall}}};
      forcing.fields = fields;
      forcing.strength = strength;
      pieces.emplace(law, matrix_free, noes::SchemeSettings(), forcing);
      fused = noes::make_solver(law, {}, forcing);
      fused->attach(mapping, mesh);
      fused->project(state, 0.);
      u = of_solver();
    }

    DofVector of_solver() const
    {
      DofVector result(dofs.n_dofs());
      std::vector<double> values(fe.n_dofs_per_cell());
      std::vector<dealii::types::global_dof_index> indices(values.size());
      for (const auto &cell : dofs.active_cell_iterators())
      {
        fused->get_values(cell, values.data());
        cell->get_dof_indices(indices);
        for (unsigned int i = 0; i < indices.size(); ++i)
        {
          const auto [m, q] = fe.system_to_component_index(i);
          result[indices[i]] = values[q * Law::n_components + m];
        }
      }
      return result;
    }

    /// Returns how far the two are apart afterwards.
    double take_steps()
    {
      noes::Operator<2> &scheme = *pieces;
      for (int step = 0; step < 5; ++step)
      {
        scheme.begin_step(0., u);
        EXPECT_TRUE(noes::Stepper(noes::SchemeSettings())
                        .step(
                            u, 0., fused->step(1.).dt,
                            [&](double t, const DofVector &x, DofVector &rate)
                            { scheme.evaluate(t, x, rate); },
                            [&](DofVector &x, const double duration) { scheme.damp(x, duration); },
                            [&](DofVector &x) { return scheme.limit(x); }));
        scheme.end_step(u);
      }
      scheme.begin_step(0., u);
      return (of_solver() -= u).linfty_norm();
    }

    dealii::Triangulation<2> mesh;
    dealii::MappingQ<2> mapping{1};
    dealii::FESystem<2> fe{dealii::FE_DGQArbitraryNodes<2>(dealii::QGauss<1>(3)),
                           Law::n_components};
    dealii::DoFHandler<2> dofs{mesh};
    noes::MatrixFree<2> matrix_free;
    std::optional<noes::Operator<2>> pieces;
    std::unique_ptr<noes::Solver<2>> fused;
    DofVector u;
  };

  void hill(const dealii::Point<2> &x, double *height)
  {
    *height = 0.3 * std::sin(4. * x[0]) * std::cos(3. * x[1]);
  }

  void blast(const dealii::Point<2> &x, double /*time*/, double *u)
  {
    std::copy_n(std::array{1., 0., 0., x.norm() < 0.5 ? 10. : 2.}.begin(), 4, u);
  }

  noes::StateFunction<2> lake(const double raised)
  {
    return [=](const dealii::Point<2> &x, double, double *u)
    {
      hill(x, u);
      std::copy_n(std::array{(x.norm() < 0.5 ? 1. + raised : 1.) - *u, 0., 0.}.begin(), 3, u);
    };
  }
} // namespace

TEST(Operator, takes_the_solvers_steps_with_diffusion)
{
  const noes::NavierStokes<2> law(noes::Euler<2>(), noes::DynamicViscosity(2e-3));
  EXPECT_LT(Twins(law, {}, blast).take_steps(), 1e-11);
}

TEST(Operator, takes_the_solvers_steps_over_a_bottom)
{
  EXPECT_LT(Twins(noes::ShallowWaterOverBottom<2>(), hill, lake(1.)).take_steps(), 1e-11);
}

TEST(Operator, damping_leaves_a_lake_at_rest)
{
  Twins twins(noes::ShallowWaterOverBottom<2>(), hill, lake(0.), [](const auto &) { return 5.; });
  auto before = twins.u;
  twins.take_steps();
  EXPECT_LT((before -= twins.u).linfty_norm(), 1e-13);
}

TEST(Operator, keeps_the_total_energy_under_gravity)
{
  Twins twins(noes::EulerWithGravity<2>(), hill, blast);
  const double before = twins.fused->totals().monitors.back();
  EXPECT_LT(twins.take_steps(), 1e-3);
  EXPECT_NEAR(twins.pieces->totals().monitors.back(), before, 1e-13);
}
