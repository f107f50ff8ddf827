#include <noes/scheme/point_guard.h>

#include <deal.II/base/quadrature_lib.h>

namespace noes::internal
{
  template <int dim>
  PointGuard<dim>::PointGuard(const Physics &physics, const Workspace<dim> &space,
                              const std::vector<dealii::Quadrature<1>> &rules)
      : physics(physics), space(space)
  {
    for (const dealii::Quadrature<1> &rule : rules)
      if (!(rule == dealii::QGauss<1>(space.basis.n)))
      {
        Rows &rows = grids.emplace_back(Rows{space.basis.at(0.), space.basis.at(1.)});
        for (const dealii::Point<1> &point : rule.get_points())
          rows.push_back(space.basis.at(point[0]));
      }
  }

  template <int dim>
  void PointGuard<dim>::apply(Field &u) const
  {
    std::vector<Lanes> values;
    for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
      if (any_less(Lanes(0.), space.records[batch].gate))
        for (const Rows &rows : grids)
        {
          evaluate(rows, u[batch], values);
          shrink(batch, values, u[batch]);
        }
  }

  template <int dim>
  void PointGuard<dim>::evaluate(const Rows &rows, const Lanes *u, std::vector<Lanes> &values) const
  {
    const std::size_t n = space.basis.n;
    values.assign(u, u + space.cells.n_points * space.n_components);
    std::vector<Lanes> next;
    for (std::size_t d = 0, stride = space.n_components; d < dim; ++d, stride *= rows.size())
    {
      next.assign(values.size() / n * rows.size(), Lanes(0.));
      for (std::size_t block = 0; block < values.size() / (n * stride); ++block)
        for (std::size_t i = 0; i < rows.size(); ++i)
          for (std::size_t j = 0; j < n; ++j)
            for (std::size_t k = 0; k < stride; ++k)
              next[(block * rows.size() + i) * stride + k] +=
                  rows[i][j] * values[(block * n + j) * stride + k];
      values.swap(next);
    }
  }

  template <int dim>
  void PointGuard<dim>::shrink(const unsigned int batch, const std::vector<Lanes> &values,
                               Lanes *u) const
  {
    const std::size_t n_components = space.n_components,
                      n_values = space.cells.n_points * n_components;
    const Lanes *const shares = space.cells.geometry(batch).shares;
    std::vector<double> mean, points(values.size());
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
    {
      if (space.records[batch].gate[lane] == 0.)
        continue;
      mean.assign(n_components, 0.);
      for (std::size_t i = 0; i < n_values; ++i)
        mean[i % n_components] += shares[i / n_components][lane] * u[i][lane];
      for (std::size_t i = 0; i < points.size(); ++i)
        points[i] = values[i][lane];
      const double theta =
          physics.scaling_factor(mean.data(), points.data(), points.size() / n_components);
      for (std::size_t i = 0; i < n_values && theta < 1.; ++i)
        u[i][lane] = mean[i % n_components] + theta * (u[i][lane] - mean[i % n_components]);
    }
  }

  template class PointGuard<1>;
  template class PointGuard<2>;
  template class PointGuard<3>;
} // namespace noes::internal
