#include <noes/app/detail/growing_range.h>
#include <noes/app/detail/sample_points.h>
#include <noes/base/detail/text.h>
#include <noes/laws/detail/scalar_fits.h>

namespace noes::internal
{
  template <int dim>
  GrowingRange<dim>::GrowingRange(const Problem<dim> &problem, const Mesh<dim> &mesh)
      : problem(problem), communicator(mesh.communicator())
  {
    const Interval data = range_without_source(problem, mesh);
    points = source_points(problem, mesh, data);
    const double magnitude = std::max(-data.lower, data.upper);
    margin = first_margin = std::max(data.width() / 8., 1e-4 * (magnitude > 0. ? magnitude : 1.));
    ends = {{{-1., -data.lower, -data.lower}, {1., data.upper, data.upper}}};
    for (End &end : ends)
    {
      end.push = push_at(end, end.bound);
      extend(end);
    }
  }

  template <int dim>
  double GrowingRange<dim>::push_at(const End &end, const double bound) const
  {
    return outward_source(problem, points, bound, 0., end.sign, communicator);
  }

  /// By the comparison principle, the solution can't pass a value that the source does not push.
  /// The bound stays on this side of it, for beyond it the law may not be defined.
  template <int dim>
  void GrowingRange<dim>::extend(End &end) const
  {
    if (end.push == 0.)
      return;
    // Where the source is not defined, it takes the solution no further either.
    const auto defined_push = [&](const double bound)
    {
      try
      {
        return push_at(end, bound);
      }
      catch (const InputError &)
      {
        return 0.;
      }
    };
    double beyond = end.data + margin;
    end.push = defined_push(beyond);
    if (end.push > 0.)
      end.bound = beyond;
    constexpr int n_bisections = 20;
    for (int i = 0; i < n_bisections && end.push == 0.; ++i)
    {
      const double middle = 0.5 * (end.bound + beyond);
      (defined_push(middle) > 0. ? end.bound : beyond) = middle;
    }
  }

  template <int dim>
  double GrowingRange<dim>::largest_step() const
  {
    const double push = std::max(ends[0].push, ends[1].push);
    return push > 0. ? 0.25 * margin / push : HUGE_VAL;
  }

  template <int dim>
  bool GrowingRange<dim>::make_room(const Interval &values)
  {
    const auto is_crowded = [&](const End &end)
    { return end.push > 0. && end.reached_by(values) > end.data + 0.5 * margin; };
    const double before = margin;
    while (is_crowded(ends[0]) || is_crowded(ends[1]))
    {
      margin *= 2.;
      if (margin > 1e30 * first_margin)
        throw RunError("The source has taken u to between " + to_text(values.lower, 3) + " and " +
                       to_text(values.upper, 3) + ", and on: this case has no steady state.");
      for (End &end : ends)
        extend(end);
    }
    return margin > before;
  }

  template <int dim>
  bool GrowingRange<dim>::make_room(const SolutionView<dim> &solution)
  {
    if (ends[0].push == 0. && ends[1].push == 0.)
      return false;
    Interval reached = empty_interval;
    std::vector<double> values(dealii::Utilities::pow(solution.solver.degree() + 1, dim));
    for (const auto &cell : solution.mesh.triangulation().active_cell_iterators())
      if (cell->is_locally_owned())
      {
        solution.solver.get_values(cell, values.data());
        for (const double u : values)
          reached = reached.hull({u, u});
      }
    return make_room(hull_over_ranks(reached, communicator));
  }

  template <int dim>
  void GrowingRange<dim>::hold(const Interval &values)
  {
    make_room(values);
    const double slack = ScalarFits::slack * range().width();
    for (End &end : ends)
      if (const double reached = end.reached_by(values); reached > end.bound + slack)
      {
        end.data = end.bound = reached;
        end.push = push_at(end, reached);
        extend(end);
      }
  }

  NOES_INSTANTIATE_CLASS(GrowingRange);
} // namespace noes::internal
