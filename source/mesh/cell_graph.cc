#include <noes/base/detail/deal_ii_versions.h>
#include <noes/mesh/detail/cell_graph.h>

#include <deal.II/grid/grid_tools.h>

#include <map>
#include <numeric>

namespace noes::internal
{
  template <int dim>
  CellGraph<dim>::CellGraph(const dealii::Triangulation<dim> &triangulation,
                            const unsigned int finest_level)
      : triangulation(triangulation), widths(triangulation.n_active_cells()),
        row_start(widths.size() + 1)
  {
    std::vector<std::pair<unsigned int, unsigned int>> edges;
    edges.reserve(widths.size() * 2 * dim);
    for (const auto &cell : triangulation.active_cell_iterators())
    {
      if (cell->is_artificial())
        continue;
      const unsigned int index = cell->active_cell_index();
      widths[index] = std::ldexp(1., static_cast<int>(finest_level) - cell->level());
      for (unsigned int f = 0; f < 2 * dim; ++f)
      {
        const bool is_inner = cell->neighbor_index(f) >= 0;
        if (!is_inner && !cell->has_periodic_neighbor(f))
          continue;
        const auto neighbor = is_inner ? cell->neighbor(f) : cell->periodic_neighbor(f);
        if (neighbor->has_children() || neighbor->is_artificial())
          continue;
        edges.emplace_back(index, neighbor->active_cell_index());
        if (neighbor->level() < cell->level())
          edges.emplace_back(neighbor->active_cell_index(), index);
      }
    }

    for (const auto &edge : edges)
      ++row_start[edge.first];
    std::partial_sum(row_start.begin(), row_start.end(), row_start.begin());
    neighbors.resize(edges.size());
    for (const auto &[from, to] : edges)
      neighbors[--row_start[from]] = to;
  }

  template <int dim>
  void CellGraph<dim>::spread(const std::vector<unsigned int> &seeds,
                              std::vector<double> &distance) const
  {
    std::map<double, std::vector<unsigned int>> fronts;
    for (const unsigned int cell : seeds)
      fronts[distance[cell]].push_back(cell);
    for (const auto &[reached, front] : fronts)
      for (const unsigned int cell : front)
        for (unsigned int e = row_start[cell]; e < row_start[cell + 1]; ++e)
        {
          const unsigned int next = neighbors[e];
          const double through_cell = reached + (widths[cell] + widths[next]) / 2.;
          if (through_cell < distance[next])
          {
            distance[next] = through_cell;
            fronts[through_cell].push_back(next);
          }
        }
  }

  template <int dim>
  std::vector<double> CellGraph<dim>::distances(const std::vector<unsigned int> &sources,
                                                const double horizon) const
  {
    using Cell = typename dealii::Triangulation<dim>::active_cell_iterator;
    std::vector<double> distance(widths.size(), horizon);
    std::vector<unsigned int> seeds = sources;
    for (const unsigned int cell : seeds)
      distance[cell] = -widths[cell] / 2.;

    MPI_Comm communicator = communicator_of(triangulation);
    while (dealii::Utilities::MPI::max(seeds.empty() ? 0 : 1, communicator) != 0)
    {
      spread(seeds, distance);
      seeds.clear();
      if (dealii::Utilities::MPI::n_mpi_processes(communicator) > 1)
        dealii::GridTools::exchange_cell_data_to_ghosts<double>(
            triangulation, [&](const Cell &cell) { return distance[cell->active_cell_index()]; },
            [&](const Cell &cell, const double &owners_distance)
            {
              const unsigned int ghost = cell->active_cell_index();
              if (owners_distance < distance[ghost])
              {
                distance[ghost] = owners_distance;
                seeds.push_back(ghost);
              }
            });
    }
    return distance;
  }

  template class CellGraph<2>;
  template class CellGraph<3>;
} // namespace noes::internal
