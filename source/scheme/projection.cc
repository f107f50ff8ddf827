#include <noes/base/detail/lane_expression.h>
#include <noes/laws/detail/tracer_physics.h>
#include <noes/scheme/detail/jump_quadrature.h>
#include <noes/scheme/detail/lane_function.h>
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

    /// A cell on its way through the projection.
    template <int dim>
    struct Projected
    {
      typename Solver<dim>::Cell cell;
      std::vector<double> weights, values; ///< at its own points
      unsigned int first_rough =
          0; ///< the first component whose data is not smooth, or their number
    };

    /// Projects with one quadrature rule, a cell in each lane.
    template <int dim>
    class Projector
    {
    public:
      Projector(const MappedMesh<dim> &mesh, const dealii::Quadrature<dim> &rule,
                const unsigned int degree, const unsigned int n_components)
          : points(rule.size()), symmetry(mesh.symmetry),
            fe_values(mesh.mapping, nothing, rule,
                      dealii::update_quadrature_points | dealii::update_JxW_values),
            gauss(degree + 1), n_components(n_components), shape(rule.size(), gauss.size()),
            shape_by_node(gauss.size(), rule.size()), samples(rule.size() * n_components),
            volumes(rule.size()), weights(gauss.size()), deviations(gauss.size()),
            terms(rule.size())
      {
        const dealii::FE_DGQArbitraryNodes<dim> fe{dealii::QGauss<1>(degree + 1)};
        for (unsigned int s = 0; s < rule.size(); ++s)
          for (unsigned int q = 0; q < gauss.size(); ++q)
            shape_by_node(q, s) = shape(s, q) = fe.shape_value(q, rule.point(s));
      }

      /// Sets the values of the first `n` cells, and which of them are rough.
      void project(const StateFunction<dim> &state, const LaneFunction<dim> &on_lanes,
                   const double time, Projected<dim> *const cells, const unsigned int n)
      {
        AssertIndexRange(n - 1, n_lanes);
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          place(cells[std::min(lane, n - 1)], lane, lane < n);
        if (on_lanes)
          on_lanes({points.data(), points.size(), time}, samples.data());
        else
          sample(state, time, n);

        for (unsigned int m = n_components; m-- > 0;)
        {
          const Lanes base = sampled_mean(m);
          project_component(m, base);
          const Lanes is_rough = misses_samples(m, base);
          for (unsigned int lane = 0; lane < n; ++lane)
          {
            cells[lane].first_rough = is_rough[lane] > 0. ? m : cells[lane].first_rough;
            for (unsigned int q = 0; q < gauss.size(); ++q)
              cells[lane].values[q * n_components + m] = base[lane] + deviations[q][lane];
          }
        }
      }

      std::vector<std::array<Lanes, dim>> points; ///< of the last samples

    private:
      void place(Projected<dim> &cell, const unsigned int lane, const bool is_new)
      {
        if (is_new)
          fe_values.reinit(cell.cell);
        for (unsigned int s = 0; s < points.size(); ++s)
        {
          const dealii::Point<dim> &x = fe_values.quadrature_point(s);
          for (int d = 0; d < dim; ++d)
            points[s][d][lane] = x[d];
          volumes[s][lane] = fe_values.JxW(s) * revolved_size(symmetry, x);
        }
        for (unsigned int q = 0; q < gauss.size(); ++q)
          weights[q][lane] = cell.weights[q];
        cell.first_rough = n_components;
      }

      void sample(const StateFunction<dim> &state, const double time, const unsigned int n)
      {
        std::vector<double> u(n_components);
        for (unsigned int lane = 0; lane < n; ++lane)
          for (std::size_t s = 0; s < points.size(); ++s)
          {
            state(point_in_lane(points[s], lane), time, u.data());
            for (unsigned int m = 0; m < n_components; ++m)
              samples[s * n_components + m][lane] = u[m];
          }
      }

      Column component(const unsigned int m) const { return {&samples[m], n_components}; }

      /// Two sums that don't wait for each other.
      static Lanes contract(const double *const row, const std::vector<Lanes> &x)
      {
        Lanes even = 0., odd = x.size() % 2 == 1 ? row[x.size() - 1] * x.back() : Lanes(0.);
        for (std::size_t i = 0; i + 1 < x.size(); i += 2)
        {
          even += row[i] * x[i];
          odd += row[i + 1] * x[i + 1];
        }
        return even + odd;
      }

      /// A constant gives itself, exactly.
      Lanes sampled_mean(const unsigned int m) const
      {
        const Column u = component(m);
        Lanes sum = 0.;
        for (unsigned int s = 0; s < points.size(); ++s)
          sum += fe_values.get_quadrature().weight(s) * (u[s] - u[0]);
        return u[0] + sum;
      }

      /// Works with the deviation from `base`, so that the rule need not be exact for the basis.
      void project_component(const unsigned int m, const Lanes &base)
      {
        const Column u = component(m);
        Lanes missing = 0., size = 0.;
        for (unsigned int s = 0; s < points.size(); ++s)
        {
          missing += volumes[s] * (u[s] - base);
          terms[s] = fe_values.get_quadrature().weight(s) * (u[s] - base);
        }
        for (unsigned int q = 0; q < gauss.size(); ++q)
        {
          deviations[q] = contract(&shape_by_node(q, 0), terms) / gauss.weight(q);
          missing -= weights[q] * deviations[q];
          size += weights[q];
        }
        for (Lanes &deviation : deviations)
          deviation += missing / size;
      }

      /// 1 where the polynomial does.
      Lanes misses_samples(const unsigned int m, const Lanes &base) const
      {
        const Column u = component(m);
        Lanes spread = 0., error = 0.;
        for (unsigned int s = 0; s < points.size(); ++s)
          spread = max(spread, abs(u[s] - base));
        const Lanes varies = if_less<Lanes>(negligible_spread * abs(base), spread, 1., 0.);
        for (unsigned int s = 0; s < points.size() && any_less(Lanes(0.), varies); ++s)
          error = max(error, abs(u[s] - base - contract(&shape(s, 0), deviations)));
        return if_less<Lanes>(rough_fraction * spread, error, varies, 0.);
      }

      Symmetry symmetry;
      dealii::FE_Nothing<dim> nothing;
      dealii::FEValues<dim> fe_values;
      dealii::QGauss<dim> gauss;
      unsigned int n_components;
      dealii::Table<2, double> shape, shape_by_node;
      std::vector<Lanes> samples, volumes, weights, deviations, terms;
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

    /// Takes cells one by one, and projects when it has enough of them to fill the lanes.
    template <int dim>
    class Projection
    {
    public:
      Projection(const StateFunction<dim> &state, const FieldFunction<dim> &fields,
                 const double time, const MappedMesh<dim> &mesh, Solver<dim> &solver)
          : state(state), on_lanes(lanes_of<dim>(state)), fields(fields), time(time), mesh(mesh),
            solver(solver), n_components(solver.physics().n_components()),
            is_balanced(fields && solver.physics().features().has_equilibrium),
            rule((solver.degree() + 3) / 2 * 2),
            coarse(mesh, dealii::Quadrature<dim>(rule), solver.degree(), n_components),
            nodes(mesh.mapping, nothing, dealii::QGauss<dim>(solver.degree() + 1),
                  dealii::update_quadrature_points),
            waiting(n_lanes, {{},
                              std::vector<double>(nodes.n_quadrature_points),
                              std::vector<double>(nodes.n_quadrature_points * n_components)})
      {
      }

      void add(const typename Solver<dim>::Cell &cell)
      {
        waiting[n_waiting].cell = cell;
        solver.get_weights(cell, waiting[n_waiting].weights.data());
        if (++n_waiting == n_lanes)
          project_waiting();
      }

      void finish()
      {
        if (n_waiting > 0)
          project_waiting();
        if (!rough.empty())
          project_rough();
      }

    private:
      void project_waiting()
      {
        coarse.project(state, on_lanes, time, waiting.data(), n_waiting);
        for (unsigned int lane = 0; lane < n_waiting; ++lane)
        {
          if (take_at_nodes(waiting[lane], coarse, lane))
            continue;
          if (waiting[lane].first_rough == n_components)
            solver.set_values(waiting[lane].cell, waiting[lane].values.data());
          else
            rough.push_back(waiting[lane]);
          if (rough.size() == n_lanes)
            project_rough();
        }
        n_waiting = 0;
      }

      void project_rough()
      {
        if (!fine)
          fine.emplace(mesh, jump_quadrature<dim>(rule), solver.degree(), n_components);
        std::vector<Projected<dim>> finer = rough;
        fine->project(state, on_lanes, time, finer.data(), finer.size());
        for (unsigned int lane = 0; lane < rough.size(); ++lane)
          if (Projected<dim> &cell = rough[lane]; !take_at_nodes(cell, *fine, lane))
          {
            take_finer(solver.physics(), cell.first_rough, cell.weights, finer[lane].values,
                       cell.values);
            solver.set_values(cell.cell, cell.values.data());
          }
        rough.clear();
      }

      /// Where the fields of an equilibrium vary, at the nodes or at the samples in this `lane`,
      /// the data is taken at the nodes as they are. Returns whether it was.
      bool take_at_nodes(Projected<dim> &cell, const Projector<dim> &sampled,
                         const unsigned int lane)
      {
        if (!is_balanced)
          return false;
        nodes.reinit(cell.cell);
        const std::vector<dealii::Point<dim>> &x = nodes.get_quadrature_points();
        std::vector<double> first(solver.physics().n_fields()), here = first;
        fields(x[0], first.data());
        const auto differs = [&](const dealii::Point<dim> &point)
        {
          fields(point, here.data());
          return here != first;
        };
        if (std::none_of(x.rbegin(), x.rend(), differs) &&
            std::none_of(sampled.points.begin(), sampled.points.end(),
                         [&](const auto &point) { return differs(point_in_lane(point, lane)); }))
          return false;
        for (std::size_t q = 0; q < x.size(); ++q)
          state(x[q], time, &cell.values[q * n_components]);
        solver.set_values(cell.cell, cell.values.data());
        return true;
      }

      const StateFunction<dim> &state;
      LaneFunction<dim> on_lanes;
      const FieldFunction<dim> &fields;
      double time;
      const MappedMesh<dim> &mesh;
      Solver<dim> &solver;
      unsigned int n_components;
      bool is_balanced;

      /// An even rule has no point in the middle of a cell, where jumps like to lie.
      dealii::QGauss<1> rule;
      Projector<dim> coarse;
      std::optional<Projector<dim>> fine;
      dealii::FE_Nothing<dim> nothing;
      dealii::FEValues<dim> nodes;

      std::vector<Projected<dim>> waiting, rough;
      unsigned int n_waiting = 0;
    };
  } // namespace

  template <int dim>
  void project(const StateFunction<dim> &state, const FieldFunction<dim> &fields, const double time,
               const MappedMesh<dim> &mesh, Solver<dim> &solver)
  {
    Projection<dim> projection(state, fields, time, mesh, solver);
    for (const auto &cell : mesh.triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        projection.add(cell);
    projection.finish();
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template void project(const StateFunction<dim> &, const FieldFunction<dim> &, double,            \
                        const MappedMesh<dim> &, Solver<dim> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
