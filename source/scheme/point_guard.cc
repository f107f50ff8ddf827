#include <noes/scheme/detail/point_guard.h>

#include <deal.II/base/quadrature_lib.h>

namespace noes::internal
{
  template <int dim>
  PointGuard<dim>::PointGuard(const Kernels<dim> &kernels, const Workspace<dim> &space,
                              const std::vector<dealii::Quadrature<1>> &rules)
      : kernels(kernels), space(space)
  {
    for (const dealii::Quadrature<1> &rule : rules)
      if (!(rule == dealii::QGauss<1>(space.basis.n)) || kernels.physics().features().can_dry)
      {
        std::vector<Basis::Row> rows = {space.basis.at(0.), space.basis.at(1.)};
        for (const dealii::Point<1> &point : rule.get_points())
          rows.push_back(space.basis.at(point[0]));
        grids.emplace_back(dim, space.basis.n, space.width, rows);
      }
  }

  template <int dim>
  void PointGuard<dim>::apply(Field &u) const
  {
    for (const ChangeOfPoints &grid : grids)
    {
      std::vector<Lanes> states(std::size_t{grid.n_new_points()} * space.width);
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
        if (any_less(Lanes(0.), space.records[batch].sensor))
        {
          grid.apply(u[batch], states.data());
          kernels.limit_at(space, batch, states.data(), grid.n_new_points(), u);
        }
    }
  }

  NOES_INSTANTIATE_CLASS(PointGuard);
} // namespace noes::internal
