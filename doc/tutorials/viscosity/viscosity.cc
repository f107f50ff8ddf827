// Adds the viscosity, the limiter and the stepper of noes to a plain DG program.

#include "../plain_dg.h"

#include <noes/base/errors.h>
#include <noes/laws/scalar.h>
#include <noes/scheme/operator.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <iostream>

namespace
{
  using namespace dealii;
  constexpr int dim = 2, degree = 2;
  using Plain = PlainDG<dim, Burgers<dim, noes::Lanes>, noes::Lanes>;

  void make_periodic_strip(parallel::distributed::Triangulation<dim> &mesh)
  {
    GridGenerator::subdivided_hyper_rectangle(mesh, {100, 2}, {0., 0.}, {2. * numbers::PI, 1.},
                                              true);
    std::vector<GridTools::PeriodicFacePair<Triangulation<dim>::cell_iterator>> pairs;
    for (int d = 0; d < dim; ++d)
      GridTools::collect_periodic_faces(static_cast<Triangulation<dim> &>(mesh), 2 * d, 2 * d + 1,
                                        d, pairs);
    mesh.add_periodicity(pairs);
  }

  void run(const std::string &name, const bool with_noes, const Plain &plain, Solution u)
  {
    // The law as noes needs to know it: the flux, an entropy, and the range of the data.
    const noes::Scalar<dim> law({[](double x) { return x * x / 2; }, [](double) { return 0.; }},
                                [](double x) { return std::exp(x); }, {-0.5, 1.5});
    noes::SchemeSettings settings;
    settings.degree = degree;
    noes::Operator<dim> scheme(law, plain.matrix_free, settings);
    const noes::Stepper stepper(settings);

    const auto evaluate = [&](const double time, const Solution &v, Solution &rate)
    {
      plain.integrate(v, rate);
      plain.apply_inverse_mass(rate);
      if (with_noes)
        scheme.add_viscosity(time, v, rate);
    };
    const auto damp = [&](Solution &v, const double duration)
    {
      if (with_noes)
        scheme.damp(v, duration);
    };
    const auto limit = [&](Solution &v) { return !with_noes || scheme.limit(v); };

    constexpr double end_time = 1.8;
    for (double time = 0.; time < end_time;)
    {
      double dt = std::min(stepper.cfl(degree) / scheme.begin_step(time, u), end_time - time);
      for (int n_redone = 0; !stepper.step(u, time, dt, evaluate, damp, limit); dt /= 2)
        if (++n_redone > 20)
          throw noes::RunError("no step keeps the solution in its range");
      time += dt;
    }

    scheme.begin_step(end_time, u);
    const double largest = u.linfty_norm();
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << name << ": maximum " << largest << ", mean "
                << scheme.totals().conserved[0] / (2. * numbers::PI) << '\n';
  }
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  parallel::distributed::Triangulation<dim> mesh(MPI_COMM_WORLD);
  make_periodic_strip(mesh);
  const MappingQ<dim> mapping(1);
  DoFHandler<dim> dof_handler(mesh);
  dof_handler.distribute_dofs(FE_DGQ<dim>(degree));

  Plain plain;
  plain.reinit(mapping, {&dof_handler});

  Solution u;
  plain.matrix_free.initialize_dof_vector(u);
  plain.project(SineWave<dim>(0.), u);

  run("plain DG", false, plain, u);
  run("with noes", true, plain, u);
}
