#include <noes/app/error_norms.h>
#include <noes/base/errors.h>
#include <noes/scheme/detail/revolution.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_values.h>

namespace noes
{
  template <int dim>
  std::vector<ErrorNorms> measure_errors(const SolutionView<dim> &solution,
                                         const StateFunction<dim> &exact)
  {
    const Solver<dim> &solver = solution.solver;
    const Physics &physics = solver.physics();
    const std::size_t n = physics.n_components();
    const dealii::FE_DGQArbitraryNodes<dim> element(dealii::QGauss<1>(solver.degree() + 1));
    dealii::FEValues<dim> points(
        solution.mesh.mapping(), element, dealii::QGauss<dim>(solver.degree() + 3),
        dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values);

    // The integrals of |e| for each variable, of e^2 for each, and of 1.
    std::vector<double> integrals(2 * n + 1), maxima(n);
    std::vector<double> values(element.n_dofs_per_cell() * n), conserved(n), primitive(n), truth(n);
    const std::vector<Interval> ranges = solver.tracer_ranges();
    const std::size_t first_ratio = physics.primitive_names().size() - ranges.size();
    const auto add_cell = [&](const typename Solver<dim>::Cell &cell)
    {
      points.reinit(cell);
      solver.get_values(cell, values.data());
      for (const unsigned int q : points.quadrature_point_indices())
      {
        std::fill(conserved.begin(), conserved.end(), 0.);
        for (const unsigned int i : points.dof_indices())
          for (std::size_t m = 0; m < n; ++m)
            conserved[m] += points.shape_value(i, q) * values[i * n + m];
        physics.to_primitive(conserved.data(), primitive.data());
        for (std::size_t j = 0; j < ranges.size(); ++j) // as the frames show them
          primitive[first_ratio + j] =
              std::clamp(primitive[first_ratio + j], ranges[j].lower, ranges[j].upper);
        exact(points.quadrature_point(q), solver.time(), truth.data());
        const double weight =
            points.JxW(q) * internal::revolved_size(solver.symmetry(), points.quadrature_point(q));
        for (std::size_t m = 0; m < n; ++m)
        {
          const double error = std::abs(primitive[m] - truth[m]);
          integrals[m] += error * weight;
          integrals[n + m] += error * error * weight;
          maxima[m] = std::max(maxima[m], error);
        }
        integrals.back() += weight;
      }
    };
    MPI_Comm communicator = solution.mesh.communicator();
    collectively(communicator,
                 [&]
                 {
                   for (const auto &cell : solution.mesh.triangulation().active_cell_iterators())
                     if (cell->is_locally_owned())
                       add_cell(cell);
                 });
    MPI_Allreduce(MPI_IN_PLACE, integrals.data(), static_cast<int>(integrals.size()), MPI_DOUBLE,
                  MPI_SUM, communicator);
    MPI_Allreduce(MPI_IN_PLACE, maxima.data(), static_cast<int>(n), MPI_DOUBLE, MPI_MAX,
                  communicator);

    std::vector<ErrorNorms> norms(physics.primitive_names().size());
    for (std::size_t m = 0; m < norms.size(); ++m)
      norms[m] = {physics.primitive_names()[m], integrals[m] / integrals.back(),
                  std::sqrt(integrals[n + m] / integrals.back()), maxima[m]};
    return norms;
  }

  template std::vector<ErrorNorms> measure_errors(const SolutionView<1> &,
                                                  const StateFunction<1> &);
  template std::vector<ErrorNorms> measure_errors(const SolutionView<2> &,
                                                  const StateFunction<2> &);
  template std::vector<ErrorNorms> measure_errors(const SolutionView<3> &,
                                                  const StateFunction<3> &);
} // namespace noes
