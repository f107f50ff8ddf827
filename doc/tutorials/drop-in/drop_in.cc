// Shock capturing for operators of your own: an adaptive shock tube, a viscous one, and a lake.

#include "channel.h"

#include <noes/laws/riemann.h>

#include <deal.II/base/conditional_ostream.h>

#include <iostream>

namespace
{
  using Point = dealii::Point<2>;

  double zero(const Point & /*x*/)
  {
    return 0.;
  }

  /// Sod's tube. Returns the density's mean distance from that of the inviscid solution.
  double solve_tube(Channel<Gas> &tube, const bool adapts)
  {
    tube.set_state({[](const Point &x) { return x[0] < 0.5 ? 1. : 0.125; }, zero, zero,
                    [](const Point &x) { return x[0] < 0.5 ? 2.5 : 0.25; }});
    for (int step = 0; tube.time < 0.2; ++step)
    {
      if (adapts && step % 5 == 0)
        tube.adapt(tube.noes->jump_indicators(tube.u));
      tube.step(0.2 - tube.time);
    }
    const noes::EulerRiemannSolution exact(Gas::gamma, {{1., 0., 1.}}, {{0.125, 0., 0.1}});
    return tube.distance(0, [&](const Point &x) { return exact((x[0] - 0.5) / 0.2)[0]; });
  }
} // namespace

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const dealii::ConditionalOStream out(
      std::cout, dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);

  Channel<Gas> tube(50, 2, {"euler", {{"Gamma", Gas::gamma}}});
  out << "adaptive tube: error " << solve_tube(tube, true) << '\n';

  Channel<Gas> viscous(50, 2, {"navier-stokes", {{"Dynamic viscosity", 1e-4}}});
  viscous.mu = 1e-4;
  out << "viscous tube: distance " << solve_tube(viscous, false) << '\n';

  Channel<Water> lake(20, 2, {"shallow water", {{"Gravity", Water::gravity}, {"Bottom", 0.}}});
  lake.set_lake([](const Point &x) { return 0.8 * std::exp(-30. * std::abs(x[0] - 0.42)); }, 1.);
  while (lake.time < 0.3)
    lake.step(0.3 - lake.time);
  out << "lake: discharge " << lake.distance(1, zero) << '\n';
}
