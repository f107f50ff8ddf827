#include <noes/base/basis.h>
#include <noes/output/sampler.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <numeric>

namespace noes::internal
{
  template <int dim>
  CellSampler<dim>::CellSampler(const Solver<dim> &solver,
                                const std::vector<dealii::Point<dim>> &unit_points)
      : solver(solver), n_points(unit_points.size()),
        n_nodes(dealii::Utilities::pow(solver.degree() + 1, dim)),
        n_components(solver.physics().n_components()), nodal(n_nodes * n_components),
        weights(n_nodes), mean(n_components), states(n_points * n_components),
        primitives(states.size())
  {
    const Basis &basis = Basis::of_degree(solver.degree());
    for (const dealii::Point<dim> &point : unit_points)
    {
      std::array<Basis::Row, dim> values, derivatives;
      for (int d = 0; d < dim; ++d)
      {
        values[d] = basis.at(point[d]);
        derivatives[d] = basis.at(point[d], 1);
      }
      for (std::size_t node = 0; node < n_nodes; ++node)
      {
        double product = 1.;
        dealii::Tensor<1, dim> gradient;
        for (std::size_t d = 0, rest = node; d < dim; ++d, rest /= basis.n)
        {
          gradient *= values[d][rest % basis.n];
          gradient[d] = product * derivatives[d][rest % basis.n];
          product *= values[d][rest % basis.n];
        }
        shape_values.push_back(product);
        shape_gradients.push_back(gradient);
      }
    }
  }

  template <int dim>
  void CellSampler<dim>::evaluate(const typename Solver<dim>::Cell &cell)
  {
    solver.get_values(cell, nodal.data());
    solver.get_weights(cell, weights.data());
    const auto combine = [&](const double *factors, const std::size_t m)
    {
      double sum = 0.;
      for (std::size_t node = 0; node < n_nodes; ++node)
        sum += factors[node] * nodal[node * n_components + m];
      return sum;
    };

    const double volume = std::accumulate(weights.begin(), weights.end(), 0.);
    for (std::size_t m = 0; m < n_components; ++m)
    {
      mean[m] = combine(weights.data(), m) / volume;
      for (std::size_t p = 0; p < n_points; ++p)
        states[p * n_components + m] = combine(&shape_values[p * n_nodes], m);
    }

    const Physics &physics = solver.physics();
    const double theta = physics.scaling_factor(mean.data(), states.data(), n_points);
    for (std::size_t p = 0; p < n_points; ++p)
    {
      double *const state = &states[p * n_components];
      if (theta < 1.)
        for (std::size_t m = 0; m < n_components; ++m)
          state[m] = mean[m] + theta * (state[m] - mean[m]);
      physics.to_primitive(state, &primitives[p * n_components]);
    }
  }

  template <int dim>
  dealii::Tensor<1, dim> CellSampler<dim>::unit_gradient(const unsigned int point) const
  {
    // The differences make it exactly zero in a constant state.
    dealii::Tensor<1, dim> gradient;
    for (std::size_t node = 1; node < n_nodes; ++node)
      gradient += (nodal[node * n_components] - nodal[0]) * shape_gradients[point * n_nodes + node];
    return gradient;
  }

  template <int dim>
  MappedCell<dim>::MappedCell(const dealii::Mapping<dim> &mapping,
                              const dealii::Quadrature<dim> &quadrature)
      : element(std::make_unique<dealii::FE_Nothing<dim>>()),
        values(std::make_unique<dealii::FEValues<dim>>(mapping, *element, quadrature,
                                                       dealii::update_quadrature_points |
                                                           dealii::update_JxW_values |
                                                           dealii::update_inverse_jacobians))
  {
  }

  template <int dim>
  MappedCell<dim>::~MappedCell() = default;

  template <int dim>
  void MappedCell<dim>::reinit(const typename Mesh<dim>::Cell &cell)
  {
    values->reinit(cell);
  }

  template <int dim>
  const dealii::Point<dim> &MappedCell<dim>::position(const unsigned int point) const
  {
    return values->quadrature_point(point);
  }

  template <int dim>
  double MappedCell<dim>::weight(const unsigned int point) const
  {
    return values->JxW(point);
  }

  template <int dim>
  dealii::Tensor<1, dim> MappedCell<dim>::covariant(const unsigned int point,
                                                    const dealii::Tensor<1, dim> &unit) const
  {
    dealii::Tensor<1, dim> result;
    for (int d = 0; d < dim; ++d)
      result += unit[d] * values->inverse_jacobian(point)[d];
    return result;
  }

  template class CellSampler<1>;
  template class CellSampler<2>;
  template class CellSampler<3>;
  template class MappedCell<1>;
  template class MappedCell<2>;
  template class MappedCell<3>;
} // namespace noes::internal
