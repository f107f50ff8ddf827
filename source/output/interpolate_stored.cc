#include "stored_solution.h"

namespace noes::internal
{
  template <int dim>
  void interpolate_stored(CheckpointReader &reader, const Mesh<dim> &mesh, Solver<dim> &solver)
  {
    const Physics &physics = solver.physics();
    const Basis &basis = Basis::of_degree(solver.degree());
    const std::size_t n_points = dealii::Utilities::pow(basis.n, dim), n = physics.n_components();
    StoredSolution<dim> stored(reader);
    std::vector<double> values(n_points * n);
    for (const auto &cell : mesh.owned_cells())
    {
      const CellKey key = mesh.key(cell);
      for (std::size_t q = 0; q < n_points; ++q)
      {
        std::array<double, dim> unit;
        for (std::size_t d = 0, rest = q; d < dim; ++d, rest /= basis.n)
          unit[d] = basis.points[rest % basis.n];
        stored.evaluate(key, unit, physics, &values[q * n]);
      }
      solver.set_values(cell, values.data());
    }
  }

  template void interpolate_stored(CheckpointReader &, const Mesh<1> &, Solver<1> &);
  template void interpolate_stored(CheckpointReader &, const Mesh<2> &, Solver<2> &);
  template void interpolate_stored(CheckpointReader &, const Mesh<3> &, Solver<3> &);
} // namespace noes::internal
