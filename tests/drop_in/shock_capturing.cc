// Compiled with deal.II's own flags, and none of ours.

#include "../../doc/tutorials/drop-in/channel.h"

#include <noes/laws/riemann.h>

#include <deal.II/fe/fe_q.h>

#include <gtest/gtest.h>

namespace
{
  using namespace dealii;

  double zero(const Point<2> & /*x*/)
  {
    return 0.;
  }

  /// Sod's tube on 50 x 2 cells.
  struct Tube : Channel<Gas>
  {
    explicit Tube(const noes::SchemeSettings &settings = {}, const noes::NamedLaw &law = {"euler"})
        : Channel(50, 2, law, settings)
    {
      set_state({[](const Point<2> &x) { return x[0] < 0.5 ? 1. : 0.125; }, zero, zero,
                 [](const Point<2> &x) { return x[0] < 0.5 ? 2.5 : 0.25; }});
    }

    void finish()
    {
      while (time < 0.2)
        step(0.2 - time);
    }

    void expect_sods_solution(const double cells_out_of_place = 1.) const
    {
      // As if each of the two jumps, of 0.16 and 0.14, were within that many cells of its place.
      const noes::EulerRiemannSolution exact(1.4, {{1., 0., 1.}}, {{0.125, 0., 0.1}});
      EXPECT_NEAR(distance(0, zero), 0.5625, 1e-12);
      EXPECT_LT(distance(0, [&](const Point<2> &x) { return exact((x[0] - 0.5) / time)[0]; }),
                0.3 * cells_out_of_place / 50.);
    }
  };

  /// Only in the lower row of cells, so that faces hang in both directions.
  template <typename Fluid>
  void adapt_lower_row(Channel<Fluid> &channel, std::vector<double> indicators)
  {
    for (const auto &cell : channel.mesh.active_cell_iterators())
      if (cell->center()[1] > 0.5 * channel.width)
        indicators[cell->active_cell_index()] = 0.;
    channel.adapt(indicators);
  }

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
      adapt_lower_row(tube, tube.noes->jump_indicators(tube.u));
    tube.step(0.2 - tube.time);
  }
  EXPECT_GT(tube.mesh.n_global_active_cells(), 100U);
  tube.expect_sods_solution();
}

TEST(ShockCapturing, a_transfer_that_leaves_a_child_no_mass_is_mended_with_the_same_total)
{
  // In each cell the density is 0.3 + X, whose mean over the left half is -0.2.
  Tube tube;
  tube.set_state({[](const Point<2> &x) { return 2. * std::fmod(50. * x[0], 1.) - 0.7; }, zero,
                  zero, [](const Point<2> &) { return 1.; }});
  tube.adapt(std::vector(100, 1.));
  EXPECT_NEAR(tube.distance(0, zero), 0.3, 1e-13);
  EXPECT_GT(tube.distance(0, [](const Point<2> &) { return 0.3; }), 0.2);
}

TEST(ShockCapturing, the_published_viscosity_solves_sod)
{
  noes::SchemeSettings settings;
  settings.viscosity = noes::Viscosity::published;
  Tube tube(settings);
  tube.finish();
  // The paper's jump term damps the contact like a shock, and so smears it a little more.
  tube.expect_sods_solution(1.05);
}

TEST(ShockCapturing, the_explicit_viscosity_serves_a_stepper_of_ones_own)
{
  Tube tube;
  Solution start, rate(tube.u);
  constexpr double dt = 1e-3;
  for (int step = 0; step < 200; ++step, tube.time += dt)
  {
    start = tube.u;
    for (const double weight : {1., 1. / 4., 2. / 3.}) // Shu and Osher's method
    {
      tube.find_rate(tube.u, rate);
      tube.noes->add_viscosity(tube.u, rate);
      tube.u.add(dt, rate);
      tube.u.sadd(weight, 1. - weight, start);
      tube.noes->limit(tube.u);
    }
  }
  tube.expect_sods_solution();
}

TEST(ShockCapturing, a_strength_of_ones_own_damps_a_slope_at_its_exact_rate_in_parallel)
{
  noes::SchemeSettings settings;
  settings.entropy_term = false;
  Tube tube(settings);
  tube.set_state({[](const Point<2> &x) { return 1. + x[0]; }, zero, zero,
                  [](const Point<2> &) { return 1.; }});
  tube.noes->set_strength([](const noes::CellView<2> &) { return 3.; });
  const double dt =
      tube.noes->step(tube.u, 0., 1e-3, [](double, const Solution &, Solution &r) { r = 0.; });
  const std::vector<double> slopes =
      tube.noes->measure_cells(tube.u, [](const noes::CellView<2> &cell)
                               { return cell.faces[1].trace[0][0] - cell.faces[0].trace[0][0]; });
  for (const auto &cell : tube.mesh.active_cell_iterators())
    EXPECT_NEAR(slopes[cell->active_cell_index()],
                cell->is_locally_owned() ? 0.02 * std::exp(-8. * 3. / 0.02 * dt) : 0., 1e-13);
}

TEST(ShockCapturing, a_navier_stokes_operator_gets_its_unresolved_shock_captured_in_parallel)
{
  // The shock is a hundredth of a cell wide.
  Tube tube({}, {"navier-stokes", {{"Dynamic viscosity", 2e-5}}});
  tube.mu = 2e-5;
  tube.finish();
  tube.expect_sods_solution();
  const auto overshoot = [](const noes::CellView<2> &cell)
  { return cell.mean[1] / cell.mean[0] - 0.92745; };
  for (const double excess : tube.noes->measure_cells(tube.u, overshoot))
    EXPECT_LT(excess, 0.03);
}

TEST(ShockCapturing, resolved_sound_decays_by_its_own_viscosity_at_a_step_that_diffusion_sets)
{
  constexpr double mu = 0.01, amplitude = 1e-4, k = numbers::PI;
  Channel<Gas> pipe(20, 2, {"navier-stokes", {{"Dynamic viscosity", mu}}});
  pipe.mu = mu;
  pipe.set_state({[](const Point<2> &) { return 1.4; },
                  [](const Point<2> &x) { return amplitude * std::sin(k * x[0]); }, zero,
                  [](const Point<2> &) { return 2.5; }});
  while (pipe.time < 1.)
    pipe.step(1. - pipe.time);
  // Half a period, with Kirchhoff's rate.
  const double rate = 0.5 * k * k * mu / 1.4 * (4. / 3. + 0.4 / Gas::prandtl);
  EXPECT_NEAR(-std::log(pipe.distance(1, zero) / (amplitude * 2. / k)), rate, 0.02 * rate);
}

TEST(ShockCapturing, a_shallow_water_operator_keeps_its_lake_at_rest_in_parallel)
{
  for (const unsigned int degree : {1, 2, 3})
  {
    Channel<Water> lake(20, degree, {"shallow water", {{"Bottom", 0.}}});
    lake.set_lake([](const Point<2> &x)
                  { return 0.8 * std::exp(-30. * std::abs(x[0] - 0.42)) * std::cos(9. * x[1]); },
                  1.);
    // Every cell is damped, as if a bore were near.
    lake.noes->set_strength([](const noes::CellView<2> &cell) { return cell.speed; });
    for (int step = 0; step < 20; ++step)
      lake.step(1.);
    EXPECT_LT(lake.distance(1, zero) + lake.distance(2, zero), 1e-13) << degree;
  }
}

TEST(ShockCapturing, a_bore_passes_over_a_bottom_on_an_adaptive_mesh_and_leaves_the_lake_ahead)
{
  Channel<Water> lake(40, 2, {"shallow water", {{"Bottom", 0.}}});
  const auto bottom = [](const Point<2> &x) { return 0.7 * x[0] * x[0]; };
  lake.set_lake(bottom, 1.);
  lake.set_state(
      {[&](const Point<2> &x) { return (x[0] < 0.1 ? 2. : 1.) - bottom(x); }, zero, zero});
  for (int step = 0; lake.time < 0.06; ++step)
  {
    if (step % 5 == 0)
      adapt_lower_row(lake, lake.noes->jump_indicators(lake.u));
    lake.step(0.06 - lake.time);
  }
  EXPECT_GT(lake.mesh.n_global_active_cells(), 80U);
  EXPECT_NEAR(lake.distance(0, zero), 1.1 - 0.7 / 3., 1e-13);
  const auto check = [](const noes::CellView<2> &cell)
  {
    const double surface = cell.mean[0] + cell.mean[3];
    EXPECT_NEAR(surface, 1.5, 0.51);
    EXPECT_LT(std::abs(surface - 1.), cell.cell()->center()[0] > 0.7 ? 1e-8 : 1.);
    return 0.;
  };
  lake.noes->measure_cells(lake.u, check);
}

TEST(ShockCapturing, an_operator_that_loses_positivity_is_named_and_the_vector_is_kept)
{
  // The first fails at once. The second drains the energy, in ever shorter steps.
  for (const double drain : {1e300, 10.})
  {
    Tube tube;
    const auto broken = [&](double, const Solution &, Solution &rate)
    {
      for (const auto i : rate.locally_owned_elements())
        rate[i] = tube.fe.system_to_component_index(i % 36).first == 3 ? -drain : 0.;
    };
    Solution before;
    try
    {
      for (int step = 0; step < 1000; ++step)
      {
        before = tube.u;
        tube.time += tube.noes->step(tube.u, tube.time, 1., broken);
      }
      ADD_FAILURE() << "it goes on";
    }
    catch (const noes::RunError &error)
    {
      for (const char *part : {"the pressure is not positive in the cell at", "your operator"})
        EXPECT_NE(std::string(error.what()).find(part), std::string::npos) << error.what();
    }
    tube.u -= before;
    EXPECT_EQ(tube.u.linfty_norm(), 0.);
  }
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
  expect(refusal([&] { tube.noes->set_fields(tube.bottom_dofs, tube.bottom); }), "no fields");
  expect(message(tube.fe, 2, {"euler"}), "needs 3 points");
  expect(message(tube.fe, 3, {"euler", {{"Gama", 1.4}}}), "The nearest is 'Gamma'");
  expect(message(FE_DGQ<2>(2), 3, {"scalar"}), "Equation/Range");
  expect(message(FE_Q<2>(2), 3, {"scalar", {{"Range", "0, 1"}}}), "FE_Q");
  expect(message(FE_DGQ<2>(8), 9, {"scalar", {{"Range", "0, 1"}}}), "1 to 7");
  expect(message(FE_DGQ<2>(7), 8, {"scalar", {{"Range", "0, 1"}}}), "accepted");
}
