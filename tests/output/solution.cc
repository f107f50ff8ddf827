#include "../mesh/sample_meshes.h"
#include "scratch_folder.h"

#include <noes/base/errors.h>
#include <noes/laws/euler.h>
#include <noes/output/checkpoint.h>
#include <noes/output/frame.h>
#include <noes/output/samples.h>

#include <gtest/gtest.h>

using namespace noes;

namespace
{
  /// A gas at rest whose pressure is linear in space, which degree 2 holds exactly on any cell.
  template <int dim>
  class LinearPressure
  {
  public:
    /// In 2D and 3D, the half of the cells nearest to the y axis can be refined once.
    LinearPressure(MPI_Comm communicator, const MeshSettings &settings, const bool refined)
        : mesh(communicator, settings)
    {
      if (refined)
      {
        for (const auto &cell : mesh.owned_cells())
          if (cell->center()[0] < cell->center()[dim - 1] + 0.1)
            cell->set_refine_flag();
        mesh.triangulation().execute_coarsening_and_refinement();
      }
      BoundaryCondition<dim> walls = {{}, BoundaryType::wall};
      for (const auto &[name, ids] : mesh.boundaries())
        walls.on.insert(ids.begin(), ids.end());
      whole_boundary = walls.on;
      solver = make_solver(Euler<dim>(), {}, Forcing<dim>{{walls}});
      solver->attach(mesh.mapping(), mesh.triangulation());
      solver->project(
          [&](const dealii::Point<dim> &x, double, double *u)
          {
            std::array<double, dim + 2> primitive = {1.};
            primitive.back() = pressure(x);
            solver->physics().to_conserved(primitive.data(), u);
          },
          0.25);
    }

    static double pressure(const dealii::Point<dim> &x)
    {
      double p = 20.;
      for (int d = 0; d < dim; ++d)
        p += (d + 1) * x[d];
      return p;
    }

    SolutionView<dim> view() const { return {*solver, mesh}; }

    Mesh<dim> mesh;
    std::unique_ptr<Solver<dim>> solver;
    std::set<dealii::types::boundary_id> whole_boundary;
  };

  /// By Gauss's theorem, the integral of p n over the boundary is the volume times grad p.
  template <int dim>
  void expect_buoyancy(const MeshSettings &settings)
  {
    const LinearPressure<dim> gas(MPI_COMM_WORLD, settings, dim > 1);
    const std::vector<double> force =
        PressureForces<dim>(gas.view(), {{"all", gas.whole_boundary, 7.}}).evaluate();
    const double size = volume(gas.mesh);
    for (int d = 0; d < dim; ++d)
      EXPECT_NEAR(force[d], (d + 1) * size, 1e-10);
  }
} // namespace

TEST(Forces, parallel_force_on_a_closed_boundary_is_the_buoyancy)
{
  expect_buoyancy<1>({});
  expect_buoyancy<2>(MeshFile(ring_2d, 2).settings);
  expect_buoyancy<3>(MeshFile(ring_3d, 3).settings);
}

TEST(Probes, parallel_samples_are_exact_in_curved_cells_and_absent_outside)
{
  const LinearPressure<2> gas(MPI_COMM_WORLD, MeshFile(ring_2d, 2).settings, true);
  std::vector<dealii::Point<2>> points;
  for (const double radius : {0.9, 1., 1.01, 1.5, 1.99, 2., 2.1})
    for (int i = 0; i <= 20; ++i)
      points.emplace_back(radius * std::cos(i * M_PI / 40), radius * std::sin(i * M_PI / 40));

  PointSamples<2> samples(gas.view(), points);
  const std::vector<double> values = samples.evaluate();
  for (std::size_t p = 0; p < points.size(); ++p)
  {
    // The parabolas miss the circles by less than 1e-3.
    const double depth = 0.5 - std::abs(points[p].norm() - 1.5);
    EXPECT_EQ(samples.is_in_mesh(p), depth > -1e-3) << points[p];
    if (samples.is_in_mesh(p))
    {
      EXPECT_NEAR(values[4 * p + 3], gas.pressure(points[p]), depth > 1e-3 ? 1e-9 : 3e-3);
    }
  }
}

TEST(Probes, a_value_beyond_the_gauss_points_is_admissible)
{
  LinearPressure<1> gas(MPI_COMM_SELF, {}, false);
  const std::array<double, 9> steep = {1e-3, 0., 1e-3, 1., 0., 1., 2., 0., 2.};
  gas.solver->set_values(gas.mesh.owned_cells()[0], steep.data());
  const std::vector<double> values = PointSamples<1>(gas.view(), {dealii::Point<1>(0.)}).evaluate();
  EXPECT_GT(values[0], 0.);
  EXPECT_GT(values[2], 0.);
}

TEST(Checkpoint, parallel_file_restores_an_adapted_mesh_and_its_values_on_one_rank)
{
  const ScratchFolder scratch(MPI_COMM_WORLD);
  const MeshFile file(ring_2d, 2);
  const LinearPressure<2> written(MPI_COMM_WORLD, file.settings, true);
  write_checkpoint(scratch.path, written.view(), {1, 2, 3, 4, 5, 6, 7., 8.}, {});

  LinearPressure<2> read(MPI_COMM_SELF, file.settings, false);
  const Checkpoint<2> checkpoint(MPI_COMM_SELF, scratch.path);
  checkpoint.restore({}, read.mesh, *read.solver);
  EXPECT_EQ(checkpoint.counters().next_adaptation, 6U);
  EXPECT_EQ(read.solver->time(), 0.25);

  std::map<CellKey, std::array<double, 36>> restored;
  for (const auto &cell : read.mesh.owned_cells())
    read.solver->get_values(cell, restored[read.mesh.key(cell)].data());
  EXPECT_EQ(restored.size(), written.mesh.triangulation().n_global_active_cells());
  for (const auto &cell : written.mesh.owned_cells())
  {
    std::array<double, 36> values = {};
    written.solver->get_values(cell, values.data());
    EXPECT_EQ(values, restored[written.mesh.key(cell)]);
  }
}

TEST(Checkpoint, any_changed_byte_and_any_cut_is_noticed)
{
  const ScratchFolder scratch;
  MeshSettings two_cells;
  two_cells.cells[0] = 2;
  const LinearPressure<1> gas(MPI_COMM_SELF, two_cells, false);
  write_checkpoint(scratch.path, gas.view(), {}, {{"name", "value"}});
  const std::string whole = scratch.read("checkpoint.noes");
  EXPECT_EQ(Checkpoint<1>(MPI_COMM_SELF, scratch.path).n_cells(), 2U);

  for (std::size_t at = 0; at < whole.size(); ++at)
  {
    std::string changed = whole;
    changed[at] = static_cast<char>(changed[at] ^ (1 << at % 8));
    for (const std::string &damaged : {changed, whole.substr(0, at)})
    {
      scratch.write("checkpoint.noes", damaged);
      EXPECT_THROW(Checkpoint<1>(MPI_COMM_SELF, scratch.path), InputError) << at;
    }
  }
}

TEST(frames, take_fields_of_ones_own_under_new_names_only)
{
  const ScratchFolder folder;
  MeshSettings settings;
  settings.cells = {3, 2};
  const LinearPressure<2> gas(MPI_COMM_SELF, settings, false);
  unsigned int n_calls = 0;
  const auto at_point = [&](const dealii::Point<2> &x, const double time, const double *primitive)
  {
    EXPECT_NEAR(primitive[3], gas.pressure(x), 1e-12);
    EXPECT_EQ(time, 0.25);
    return ++n_calls;
  };
  write_frame<2>(folder.path, "frame", gas.view(), {{"a < b", at_point}});
  EXPECT_EQ(n_calls, 6U * 9U);
  EXPECT_NE(folder.read("frame.pvtu").find("a &#60; b"), std::string::npos);

  for (const OutputField<2> &field : {OutputField<2>{"rho", at_point},
                                      {"velocity", at_point},
                                      {"level", at_point},
                                      {"", at_point},
                                      {"mine", CellFunction<2>()}})
    EXPECT_THROW(write_frame<2>(folder.path, "frame", gas.view(), {field}), InputError);
}
