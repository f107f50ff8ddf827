#include <noes/base/detail/basis.h>
#include <noes/laws/detail/tracer_physics.h>
#include <noes/output/detail/sampler.h>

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
        width(solver.physics().full_size()),
        n_outputs(std::max(width, solver.physics().output_names(false).size())),
        nodal(n_nodes * width), weights(n_nodes), states(n_points * width),
        outputs(n_points * n_outputs), interpolated(nodal.size())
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
      std::size_t &subcell = subcells.emplace_back(0);
      for (int d = dim - 1; d >= 0; --d)
        subcell = subcell * basis.n + basis.subcell_at(point[d]);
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
    solver.get_full_values(cell, nodal.data());
    solver.get_weights(cell, weights.data());
    const double volume = std::accumulate(weights.begin(), weights.end(), 0.);
    for (double &weight : weights)
      weight /= volume;

    for (std::size_t p = 0; p < n_points; ++p)
      for (std::size_t m = 0; m < width; ++m)
      {
        double sum = 0.;
        for (std::size_t node = 0; node < n_nodes; ++node)
          sum += shape_values[p * n_nodes + node] * nodal[node * width + m];
        states[p * width + m] = sum;
      }

    const Physics &physics = solver.physics();
    if (physics.features().can_dry && is_partly_wet(solver, nodal, weights))
      show_subcells();
    else
    {
      physics.guard(nodal.data(), weights.data(), n_nodes, states.data(), n_points);
      show_tracers();
    }
    for (std::size_t p = 0; p < n_points; ++p)
      physics.to_output(&states[p * width], &outputs[p * n_outputs]);
  }

  /// It is the ratio that is a polynomial.
  template <int dim>
  void CellSampler<dim>::show_tracers()
  {
    std::size_t m = solver.physics().first_tracer();
    for (const Interval &range : solver.tracer_ranges())
    {
      for (std::size_t p = 0; p < n_points; ++p)
      {
        double ratio = 0.;
        for (std::size_t node = 0; node < n_nodes; ++node)
          ratio += shape_values[p * n_nodes + node] *
                   ratio_of(nodal[node * width + m], nodal[node * width], 0.);
        states[p * width + m] = states[p * width] * std::clamp(ratio, range.lower, range.upper);
      }
      ++m;
    }
  }

  template <int dim>
  bool is_partly_wet(const Solver<dim> &solver, const std::vector<double> &full,
                     const std::vector<double> &weights)
  {
    const Basis &basis = Basis::of_degree(solver.degree());
    const std::size_t width = full.size() / weights.size();
    double mean = 0., volume = 0., lowest = HUGE_VAL;
    for (std::size_t node = 0; node < weights.size(); ++node)
    {
      volume += weights[node];
      mean += weights[node] * full[node * width];
      lowest = std::min(lowest, full[node * width]);
    }
    for (std::size_t stride = 1; stride < weights.size(); stride *= basis.n)
      for (std::size_t block = 0; block < weights.size(); block += stride * basis.n)
        for (std::size_t first = block; first < block + stride; ++first)
          for (const Basis::Row &at_end : basis.at_end[0])
          {
            double trace = 0.;
            for (std::size_t i = 0; i < basis.n; ++i)
              trace += at_end[i] * full[(first + i * stride) * width];
            lowest = std::min(lowest, trace);
          }
    mean /= volume;
    return lowest < least_wet_fraction * mean || mean < solver.physics().features().dry_depth;
  }

  /// Under water the bottom is the subcell's too, so that depth and surface are both the water's.
  template <int dim>
  void CellSampler<dim>::show_subcells()
  {
    const Physics &physics = solver.physics();
    for (std::size_t p = 0; p < n_points; ++p)
    {
      const double *const own = &nodal[subcells[p] * width];
      std::copy_n(own, own[0] > physics.features().dry_depth ? width : physics.n_components(),
                  &states[p * width]);
    }
  }

  template <int dim>
  dealii::Tensor<1, dim> CellSampler<dim>::differentiate(const double *at_nodes,
                                                         const unsigned int point) const
  {
    // The differences make it exactly zero in a constant state.
    dealii::Tensor<1, dim> gradient;
    for (std::size_t node = 1; node < n_nodes; ++node)
      gradient += (at_nodes[node * width] - at_nodes[0]) * shape_gradients[point * n_nodes + node];
    return gradient;
  }

  template <int dim>
  dealii::Tensor<1, dim> CellSampler<dim>::unit_gradient(const unsigned int point) const
  {
    return differentiate(nodal.data(), point);
  }

  template <int dim>
  void CellSampler<dim>::interpolate(const std::function<void(const double *, double *)> &variables)
  {
    for (std::size_t node = 0; node < n_nodes; ++node)
      variables(&nodal[node * width], &interpolated[node * width]);
  }

  template <int dim>
  dealii::Tensor<1, dim> CellSampler<dim>::unit_gradient_of(const unsigned int point,
                                                            const unsigned int variable) const
  {
    return differentiate(&interpolated[variable], point);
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

#define NOES_INSTANTIATE(dim)                                                                      \
  template bool is_partly_wet(const Solver<dim> &, const std::vector<double> &,                    \
                              const std::vector<double> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
  NOES_INSTANTIATE_CLASS(CellSampler);
  NOES_INSTANTIATE_CLASS(MappedCell);
} // namespace noes::internal
