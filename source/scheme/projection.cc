#include <noes/laws/detail/tracer_physics.h>
#include <noes/scheme/detail/jump_quadrature.h>
#include <noes/scheme/detail/projection.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <optional>

namespace noes::internal
{
  namespace
  {
    /// A cell whose polynomial misses the samples by this fraction of their spread holds a jump.
    constexpr double rough_fraction = 0.02;

    /// A spread below this fraction of the values is round-off.
    constexpr double negligible_spread = 1e-12;

    /// sum += factor * row.
    void add_row(const double factor, const double *const row, std::vector<double> &sum)
    {
      std::size_t i = 0;
      for (Lanes x, y; i + n_lanes <= sum.size(); i += n_lanes)
      {
        x.load(row + i);
        y.load(&sum[i]);
        (y + factor * x).store(&sum[i]);
      }
      for (; i < sum.size(); ++i)
        sum[i] += factor * row[i];
    }

    /// Projects with one quadrature rule.
    template <int dim>
    class Projector
    {
    public:
      Projector(const MappedMesh<dim> &mesh, const dealii::Quadrature<dim> &rule,
                const unsigned int degree, const unsigned int n_components)
          : symmetry(mesh.symmetry),
            fe_values(mesh.mapping, nothing, rule,
                      dealii::update_quadrature_points | dealii::update_JxW_values),
            gauss(degree + 1), n_components(n_components), shape(rule.size(), gauss.size()),
            shape_by_node(gauss.size(), rule.size()), samples(rule.size(), n_components),
            volumes(rule.size()), errors(rule.size())
      {
        const dealii::FE_DGQArbitraryNodes<dim> fe{dealii::QGauss<1>(degree + 1)};
        for (unsigned int s = 0; s < rule.size(); ++s)
          for (unsigned int q = 0; q < gauss.size(); ++q)
            shape_by_node(q, s) = shape(s, q) = fe.shape_value(q, rule.point(s));
      }

      /// `weights` are the cell's, at its own points. Returns the first component whose data is not
      /// smooth there, or else their number.
      unsigned int project(const StateFunction<dim> &state, const double time,
                           const typename Solver<dim>::Cell &cell,
                           const std::vector<double> &weights, std::vector<double> &values)
      {
        fe_values.reinit(cell);
        for (const unsigned int s : fe_values.quadrature_point_indices())
        {
          const dealii::Point<dim> &x = fe_values.quadrature_point(s);
          state(x, time, &samples(s, 0));
          volumes[s] = fe_values.JxW(s) * revolved_size(symmetry, x);
        }

        unsigned int first_rough = n_components;
        for (unsigned int m = 0; m < n_components; ++m)
        {
          const double base = sampled_mean(m);
          project_component(m, base, weights);
          if (first_rough == n_components && !fits_samples(m, base))
            first_rough = m;
          for (unsigned int q = 0; q < gauss.size(); ++q)
            values[q * n_components + m] = base + deviations[q];
        }
        return first_rough;
      }

    private:
      /// A constant gives itself, exactly.
      double sampled_mean(const unsigned int m) const
      {
        double sum = 0.;
        for (const unsigned int s : fe_values.quadrature_point_indices())
          sum += fe_values.get_quadrature().weight(s) * (samples(s, m) - samples(0, m));
        return samples(0, m) + sum;
      }

      /// Works with the deviation from `base`, so that the rule need not be exact for the basis.
      void project_component(const unsigned int m, const double base,
                             const std::vector<double> &weights)
      {
        deviations.assign(gauss.size(), 0.);
        double missing = 0., size = 0.;
        for (const unsigned int s : fe_values.quadrature_point_indices())
          if (const double sample = samples(s, m) - base; sample != 0.)
          {
            missing += volumes[s] * sample;
            add_row(fe_values.get_quadrature().weight(s) * sample, &shape(s, 0), deviations);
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

      bool fits_samples(const unsigned int m, const double base)
      {
        double spread = 0.;
        for (const unsigned int s : fe_values.quadrature_point_indices())
        {
          errors[s] = samples(s, m) - base;
          spread = std::max(spread, std::abs(errors[s]));
        }
        if (spread <= negligible_spread * std::abs(base))
          return true;

        for (unsigned int q = 0; q < gauss.size(); ++q)
          add_row(-deviations[q], &shape_by_node(q, 0), errors);
        return std::none_of(errors.begin(), errors.end(),
                            [&](const double error)
                            { return std::abs(error) > rough_fraction * spread; });
      }

      Symmetry symmetry;
      dealii::FE_Nothing<dim> nothing;
      dealii::FEValues<dim> fe_values;
      dealii::QGauss<dim> gauss;
      unsigned int n_components;
      dealii::Table<2, double> shape, shape_by_node, samples;
      std::vector<double> volumes, errors, deviations;
    };

    /// A jump in a tracer leaves the flow's values as they are, so the tracers go to those.
    void take_finer(const Physics &physics, const unsigned int first_rough,
                    const std::vector<double> &weights, std::vector<double> &finer,
                    std::vector<double> &values)
    {
      if (first_rough < physics.first_tracer())
        return values.swap(finer);
      const std::size_t n = physics.n_components();
      for (std::size_t m = first_rough; m < n; ++m)
      {
        double mass = 0., amount = 0.;
        for (std::size_t q = 0; q < weights.size(); ++q)
        {
          mass += weights[q] * finer[q * n];
          amount += weights[q] * finer[q * n + m];
        }
        for (std::size_t i = 0; i < values.size(); i += n)
          values[i + m] = finer[i + m] + ratio_of(amount, mass, 0.) * (values[i] - finer[i]);
      }
    }

    /// Notices whether the fields differ between the points that it is shown.
    template <int dim>
    struct FieldWatch
    {
      const FieldFunction<dim> &fields;
      std::vector<double> here, first = {};
      bool has_varied = false;

      void reset()
      {
        first.clear();
        has_varied = false;
      }

      void visit(const dealii::Point<dim> &x)
      {
        fields(x, here.data());
        if (first.empty())
          first = here;
        has_varied = has_varied || here != first;
      }
    };
  } // namespace

  template <int dim>
  void project(const StateFunction<dim> &state, const FieldFunction<dim> &fields, const double time,
               const MappedMesh<dim> &mesh, Solver<dim> &solver)
  {
    // An even rule has no point in the middle of a cell, where jumps like to lie.
    const unsigned int degree = solver.degree(), n_components = solver.physics().n_components();
    const dealii::QGauss<1> rule((degree + 3) / 2 * 2);
    Projector<dim> coarse(mesh, dealii::Quadrature<dim>(rule), degree, n_components);
    std::optional<Projector<dim>> fine;

    const dealii::FE_Nothing<dim> nothing;
    dealii::FEValues<dim> nodes(mesh.mapping, nothing, dealii::QGauss<dim>(degree + 1),
                                dealii::update_quadrature_points);
    const bool is_balanced = fields && solver.physics().features().has_equilibrium;
    FieldWatch<dim> watch = {fields, std::vector<double>(solver.physics().n_fields())};
    const StateFunction<dim> watched = [&](const dealii::Point<dim> &x, const double t, double *u)
    {
      watch.visit(x);
      state(x, t, u);
    };
    const StateFunction<dim> &sampled = is_balanced ? watched : state;

    std::vector<double> weights(nodes.n_quadrature_points), values(weights.size() * n_components),
        finer = values;
    for (const auto &cell : mesh.triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        solver.get_weights(cell, weights.data());
        watch.reset();
        if (const unsigned int rough = coarse.project(sampled, time, cell, weights, values);
            rough < n_components && !watch.has_varied)
        {
          if (!fine)
            fine.emplace(mesh, jump_quadrature<dim>(rule), degree, n_components);
          fine->project(sampled, time, cell, weights, finer);
          take_finer(solver.physics(), rough, weights, finer, values);
        }
        if (is_balanced)
        {
          nodes.reinit(cell);
          for (const dealii::Point<dim> &x : nodes.get_quadrature_points())
            watch.visit(x);
        }
        for (std::size_t q = 0; q < weights.size() && watch.has_varied; ++q)
          state(nodes.quadrature_point(q), time, &values[q * n_components]);
        solver.set_values(cell, values.data());
      }
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template void project(const StateFunction<dim> &, const FieldFunction<dim> &, double,            \
                        const MappedMesh<dim> &, Solver<dim> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
