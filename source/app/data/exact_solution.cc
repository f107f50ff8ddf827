#include <noes/app/detail/problem_data.h>
#include <noes/base/errors.h>

namespace noes::internal
{
  namespace
  {
    template <int dim>
    std::array<Interval, dim> extent_of(const Mesh<dim> &mesh)
    {
      std::array<Interval, dim> extent;
      extent.fill({HUGE_VAL, -HUGE_VAL});
      for (const auto &cell : mesh.triangulation().cell_iterators_on_level(0))
        for (const unsigned int v : cell->vertex_indices())
          for (int d = 0; d < dim; ++d)
            extent[d] = {std::min(extent[d].lower, cell->vertex(v)[d]),
                         std::max(extent[d].upper, cell->vertex(v)[d])};
      return extent;
    }

    template <int dim>
    PrimitiveFunction<dim> by_characteristics(const Problem<dim> &problem,
                                              const std::array<Interval, dim> &extent)
    {
      const auto solution = problem.equation->characteristic_solution(
          [extent, periodic = problem.mesh.periodic,
           initial = problem.initial_state](dealii::Point<dim> x)
          {
            for (int d = 0; d < dim; ++d)
              if (periodic[d])
                x[d] -=
                    extent[d].width() * std::floor((x[d] - extent[d].lower) / extent[d].width());
            double u = 0.;
            initial(x, 0., &u);
            return u;
          });
      if (!solution)
        throw InputError("Exact solution/Type: only a scalar law is solved by characteristics.");
      return [solution](const dealii::Point<dim> &x, const double time, double *u)
      { *u = solution(x, time); };
    }

    template <int dim>
    PrimitiveFunction<dim> from_riemann_problem(const Problem<dim> &problem,
                                                const std::array<Interval, dim> &extent)
    {
      // Points on the box's diagonal, so that a change along any axis shows.
      const auto diagonal = [&](const double fraction)
      {
        dealii::Point<dim> point;
        for (int d = 0; d < dim; ++d)
          point[d] = extent[d].at(fraction);
        return point;
      };
      const auto state_at = [&](const dealii::Point<dim> &point)
      {
        std::vector<double> state(problem.equation->physics().n_components());
        problem.initial_state(point, 0., state.data());
        return state;
      };
      constexpr unsigned int n_samples = 1000;
      const std::vector<double> left = state_at(diagonal(0.5 / n_samples));
      const std::vector<double> right = state_at(diagonal(1. - 0.5 / n_samples));

      // Bisection, for more steps than a double has bits.
      dealii::Point<dim> middle = diagonal(0.5);
      Interval jump = extent[0];
      for (unsigned int i = 0; i < 100; ++i)
      {
        middle[0] = jump.middle();
        (state_at(middle) == left ? jump.lower : jump.upper) = middle[0];
      }

      for (unsigned int i = 0; i < n_samples; ++i)
        if (const dealii::Point<dim> point = diagonal((i + 0.5) / n_samples);
            !jump.contains(point[0]) && state_at(point) != (point[0] < jump.upper ? left : right))
          throw InputError("Exact solution/Type: a Riemann problem has two constant states and one "
                           "jump along x. The initial state departs from that at " +
                           describe_place(point, 0.) + ".");

      const RiemannSolution solution = problem.equation->riemann_solution(left, right);
      if (!solution)
        throw InputError("Exact solution/Type: this law has no exact Riemann solver.");
      return [solution, x_0 = jump.upper](const dealii::Point<dim> &x, const double time,
                                          double *primitive)
      {
        const std::vector<double> state =
            solution(time > 0. ? (x[0] - x_0) / time : std::copysign(HUGE_VAL, x[0] - x_0));
        std::copy(state.begin(), state.end(), primitive);
      };
    }
  } // namespace

  template <int dim>
  PrimitiveFunction<dim> make_exact_solution(const Problem<dim> &problem, const Mesh<dim> &mesh)
  {
    if (problem.exact_solution == ExactSolution::none)
      return {};
    if (problem.exact_solution == ExactSolution::given)
      return problem.exact_state;
    if (problem.source)
      throw InputError("Exact solution/Type: with a source, the solution must be an expression.");
    if (!problem.initial_checkpoint.empty() || problem.scheme.symmetry != Symmetry::planar)
      throw InputError("Exact solution/Type: with a symmetry, or from a checkpoint, the solution "
                       "must be an expression.");
    return problem.exact_solution == ExactSolution::characteristics
               ? by_characteristics<dim>(problem, extent_of(mesh))
               : from_riemann_problem<dim>(problem, extent_of(mesh));
  }

  template PrimitiveFunction<1> make_exact_solution(const Problem<1> &, const Mesh<1> &);
  template PrimitiveFunction<2> make_exact_solution(const Problem<2> &, const Mesh<2> &);
  template PrimitiveFunction<3> make_exact_solution(const Problem<3> &, const Mesh<3> &);
} // namespace noes::internal
