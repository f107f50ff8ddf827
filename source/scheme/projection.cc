#include <noes/scheme/projection.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <numeric>

namespace noes::internal
{
  namespace
  {
    /// A cell whose polynomial misses the samples by this share of their spread holds a jump.
    constexpr double rough_share = 0.1;

    /// A spread below this share of the values is not worth resolving.
    constexpr double negligible_spread = 1e-6;

    /// Into how many pieces a rough cell is cut along each direction.
    constexpr std::array<unsigned int, 3> n_pieces = {32, 4, 2};

    /// A jump parts the flow if the divergence is this share of the whole velocity gradient. That
    /// share is 1 in a plane expansion, and 0 in a shear layer.
    constexpr double parting_share = 0.7;

    /// A mean that is heated by less than this share is left as it is: the missing energy would
    /// disturb a single fan more than the heat does.
    constexpr double tolerated_heat = 0.25;

    /// Projects with one quadrature rule.
    template <int dim>
    class Projector
    {
    public:
      Projector(const dealii::Mapping<dim> &mapping, const dealii::Quadrature<dim> &rule,
                const unsigned int degree, const unsigned int n_components)
          : fe_values(mapping, nothing, rule,
                      dealii::update_quadrature_points | dealii::update_JxW_values),
            gauss(degree + 1), n_components(n_components), shape(rule.size(), gauss.size()),
            samples(rule.size(), n_components)
      {
        const dealii::FE_DGQArbitraryNodes<dim> fe{dealii::QGauss<1>(degree + 1)};
        for (unsigned int s = 0; s < rule.size(); ++s)
          for (unsigned int q = 0; q < gauss.size(); ++q)
            shape(s, q) = fe.shape_value(q, rule.point(s));
      }

      /// `weights` are the cell's, at its own points. Returns whether the data is smooth there.
      bool project(const StateFunction<dim> &state, const double time,
                   const typename Solver<dim>::Cell &cell, const std::vector<double> &weights,
                   std::vector<double> &values)
      {
        fe_values.reinit(cell);
        for (const unsigned int s : fe_values.quadrature_point_indices())
          state(fe_values.quadrature_point(s), time, &samples(s, 0));

        bool is_smooth = true;
        for (unsigned int m = 0; m < n_components; ++m)
        {
          project_component(m, weights);
          is_smooth = is_smooth && fits_samples(m);
          for (unsigned int q = 0; q < gauss.size(); ++q)
            values[q * n_components + m] = samples(0, m) + deviations[q];
        }
        return is_smooth;
      }

      /// In the mean of a cell, the motion within it becomes heat. That is right where streams
      /// collide; but where they part, the hot cell would drive shocks into both. So such a cell
      /// takes its mean velocity, and the samples' mean of the other primitive variables.
      void remove_heat_of_parting(const Physics &physics, std::vector<double> &values) const
      {
        dealii::Table<2, double> primitives(samples.n_rows(), n_components);
        for (const unsigned int s : fe_values.quadrature_point_indices())
          physics.to_primitive(&samples(s, 0), &primitives(s, 0));
        const unsigned int velocity = physics.momentum();
        const dealii::Tensor<2, dim> gradient = fitted_gradient(primitives, velocity);
        if (!(trace(gradient) > parting_share * gradient.norm()))
          return;

        std::vector<double> hot(n_components), cold = mean_of(primitives),
                                               conserved = mean_of(samples);
        physics.to_primitive(conserved.data(), hot.data());
        std::copy_n(&hot[velocity], dim, &cold[velocity]);
        const auto is_close = [](const double a, const double b)
        { return std::abs(a - b) <= tolerated_heat * std::abs(b); };
        if (std::equal(hot.begin(), hot.end(), cold.begin(), is_close))
          return;
        for (unsigned int q = 0; q < gauss.size(); ++q)
          physics.to_conserved(cold.data(), &values[q * n_components]);
      }

    private:
      double volume() const
      {
        return std::accumulate(fe_values.get_JxW_values().begin(), fe_values.get_JxW_values().end(),
                               0.);
      }

      std::vector<double> mean_of(const dealii::Table<2, double> &table) const
      {
        const double size = volume();
        std::vector<double> mean(n_components, 0.);
        for (const unsigned int s : fe_values.quadrature_point_indices())
          for (unsigned int m = 0; m < n_components; ++m)
            mean[m] += fe_values.JxW(s) / size * table(s, m);
        return mean;
      }

      /// By least squares, of the vector in the columns from `first` on.
      dealii::Tensor<2, dim> fitted_gradient(const dealii::Table<2, double> &table,
                                             const unsigned int first) const
      {
        dealii::Point<dim> centre;
        for (const unsigned int s : fe_values.quadrature_point_indices())
          centre += fe_values.JxW(s) * fe_values.quadrature_point(s);
        centre /= volume();

        dealii::Tensor<2, dim> covariance, moments;
        for (const unsigned int s : fe_values.quadrature_point_indices())
        {
          const dealii::Tensor<1, dim> x = fe_values.quadrature_point(s) - centre;
          moments += fe_values.JxW(s) * outer_product(x, x);
          for (unsigned int d = 0; d < dim; ++d)
            covariance[d] += fe_values.JxW(s) * (table(s, first + d) - table(0, first + d)) * x;
        }
        return covariance * invert(moments);
      }

      /// Works with the deviation from the first sample, so that a constant comes out exactly.
      void project_component(const unsigned int m, const std::vector<double> &weights)
      {
        deviations.assign(gauss.size(), 0.);
        double missing = 0., size = 0.;
        for (const unsigned int s : fe_values.quadrature_point_indices())
          if (const double sample = samples(s, m) - samples(0, m); sample != 0.)
          {
            missing += fe_values.JxW(s) * sample;
            const double weighted = fe_values.get_quadrature().weight(s) * sample;
            for (unsigned int q = 0; q < gauss.size(); ++q)
              deviations[q] += weighted * shape(s, q);
          }

        for (unsigned int q = 0; q < gauss.size(); ++q)
        {
          deviations[q] /= gauss.weight(q);
          missing -= weights[q] * deviations[q];
          size += weights[q];
        }
        for (double &deviation : deviations)
          deviation += missing / size;
      }

      bool fits_samples(const unsigned int m) const
      {
        double spread = 0.;
        for (const unsigned int s : fe_values.quadrature_point_indices())
          spread = std::max(spread, std::abs(samples(s, m) - samples(0, m)));
        if (spread <= negligible_spread * std::abs(samples(0, m)))
          return true;

        for (const unsigned int s : fe_values.quadrature_point_indices())
        {
          double error = samples(s, m) - samples(0, m);
          for (unsigned int q = 0; q < gauss.size(); ++q)
            error -= shape(s, q) * deviations[q];
          if (std::abs(error) > rough_share * spread)
            return false;
        }
        return true;
      }

      dealii::FE_Nothing<dim> nothing;
      dealii::FEValues<dim> fe_values;
      dealii::QGauss<dim> gauss;
      unsigned int n_components;
      dealii::Table<2, double> shape, samples;
      std::vector<double> deviations;
    };
  } // namespace

  template <int dim>
  void project(const StateFunction<dim> &state, const double time,
               const dealii::Mapping<dim> &mapping, const dealii::Triangulation<dim> &triangulation,
               const bool keeps_expansions_cold, Solver<dim> &solver)
  {
    // An even rule has no point in the middle of a cell, where jumps like to lie.
    const unsigned int degree = solver.degree(), n_components = solver.physics().n_components();
    const dealii::QGauss<1> rule((degree + 3) / 2 * 2);
    Projector<dim> coarse(mapping, dealii::Quadrature<dim>(rule), degree, n_components);
    Projector<dim> fine(mapping, dealii::QIterated<dim>(rule, n_pieces[dim - 1]), degree,
                        n_components);

    std::vector<double> weights(dealii::Utilities::pow(degree + 1, dim)),
        values(weights.size() * n_components);
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        solver.get_weights(cell, weights.data());
        if (!coarse.project(state, time, cell, weights, values))
        {
          fine.project(state, time, cell, weights, values);
          if (keeps_expansions_cold && solver.physics().momentum() >= 0)
            fine.remove_heat_of_parting(solver.physics(), values);
        }
        solver.set_values(cell, values.data());
      }
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template void project(const StateFunction<dim> &, double, const dealii::Mapping<dim> &,          \
                        const dealii::Triangulation<dim> &, bool, Solver<dim> &);

  NOES_INSTANTIATE(1)
  NOES_INSTANTIATE(2)
  NOES_INSTANTIATE(3)
#undef NOES_INSTANTIATE
} // namespace noes::internal
