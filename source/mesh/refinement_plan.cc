#include <noes/mesh/detail/refinement_plan.h>

#include <deal.II/base/mpi.h>

namespace noes::internal
{
  namespace
  {
    /// A cell stays as it is while its indicator is above this fraction of the threshold. Otherwise
    /// a feature that only the fine cells resolve would be coarsened and refined in turn.
    constexpr double keep_factor = 0.3;

    /// Jumps above this multiple of the threshold are shocks, for which the mesh changes at once.
    /// Weaker ones come and go from step to step, and wait for the next adaptation.
    constexpr double shock_factor = 3.;

    /// A budget narrows the buffer no further: below this, the mesh would change at every step.
    constexpr unsigned int narrowest_buffer = 2;
  } // namespace

  template <int dim>
  RefinementPlan<dim>::RefinementPlan(const Mesh<dim> &mesh, const CellGraph<dim> &graph,
                                      AdaptiveSolution<dim> &solution,
                                      const AdaptationSettings &settings, const double max_cells)
      : mesh(mesh), graph(graph), settings(settings),
        indicator(mesh.triangulation().n_active_cells()), top_level(settings.levels),
        buffer_in_use(settings.buffer)
  {
    solution.measure_jumps();
    cells = mesh.owned_cells();
    for (const Cell &cell : cells)
      indicator[cell->active_cell_index()] = solution.jump_indicator(cell);

    // Under any top level, cells this far from a jump want the starting mesh.
    const double horizon = (settings.buffer + dim) * std::exp2(settings.levels);
    distance = distances_above(settings.threshold, horizon);

    while (choose_cells() > max_cells && top_level > 0)
      if (buffer_in_use > narrowest_buffer)
        buffer_in_use = std::max(buffer_in_use / 2, narrowest_buffer);
      else
      {
        --top_level;
        buffer_in_use = settings.buffer;
      }
  }

  template <int dim>
  std::vector<double> RefinementPlan<dim>::distances_above(const double threshold,
                                                           const double horizon) const
  {
    std::vector<unsigned int> sources;
    for (unsigned int i = 0; i < indicator.size(); ++i)
      if (indicator[i] > threshold)
        sources.push_back(i);
    return graph.distances(sources, horizon);
  }

  template <int dim>
  double RefinementPlan<dim>::wanted_level(const double gap) const
  {
    return top_level - std::floor(std::max(gap, 0.) / (buffer_in_use * unit()));
  }

  template <int dim>
  bool RefinementPlan<dim>::is_too_fine(const Cell &cell) const
  {
    if (cell->has_children() || !cell->is_locally_owned())
      return false;
    // The gap is to the nearest corner here and to the nearest face for refinement, so that a
    // parent is not split again at once.
    const unsigned int i = cell->active_cell_index();
    return level(cell) > top_level ||
           (level(cell) > wanted_level(distance[i] - dim * graph.width(i) / 2.) &&
            indicator[i] <= keep_factor * settings.threshold);
  }

  template <int dim>
  double RefinementPlan<dim>::choose_cells()
  {
    constexpr unsigned int n_children = 1U << dim;
    planned = {};
    for (const Cell &cell : cells)
    {
      const unsigned int i = cell->active_cell_index();
      if (level(cell) < wanted_level(distance[i] - graph.width(i) / 2.))
        planned.refined.push_back(cell);
      else if (level(cell) > 0 && is_too_fine(cell) && cell->parent()->child(0) == cell)
      {
        // p4est keeps active siblings on one rank.
        bool all_too_fine = true;
        for (unsigned int sibling = 1; sibling < n_children; ++sibling)
          all_too_fine = all_too_fine && is_too_fine(cell->parent()->child(sibling));
        if (all_too_fine)
          planned.coarsened.push_back(cell->parent());
      }
    }

    std::array<double, 2> counts = {static_cast<double>(planned.refined.size()),
                                    static_cast<double>(planned.coarsened.size())};
    MPI_Allreduce(MPI_IN_PLACE, counts.data(), 2, MPI_DOUBLE, MPI_SUM, mesh.communicator());
    n_changes = counts[0] + counts[1];
    return mesh.triangulation().n_global_active_cells() +
           (n_children - 1) * (counts[0] - counts[1]);
  }

  template <int dim>
  double RefinementPlan<dim>::margin() const
  {
    const double full = buffer_in_use * unit();
    const std::vector<double> to_shock =
        distances_above(shock_factor * settings.threshold, full + dim * std::exp2(settings.levels));
    double least = full;
    for (const Cell &cell : cells)
      if (const unsigned int i = cell->active_cell_index(); level(cell) < top_level)
        least = std::min(least, to_shock[i] - dim * graph.width(i) / 2.);
    return std::max(dealii::Utilities::MPI::min(least, mesh.communicator()), 0.) / unit();
  }

  template class RefinementPlan<2>;
  template class RefinementPlan<3>;
} // namespace noes::internal
