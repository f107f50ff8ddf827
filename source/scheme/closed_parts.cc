#include <noes/scheme/detail/closed_parts.h>

namespace noes::internal
{
  namespace
  {
    /// A flag for each coarse cell, which all ranks have.
    template <int dim>
    std::vector<unsigned char> coarse_cells_with_openings(const Discretization<dim> &scheme)
    {
      const Workspace<dim> &space = scheme.space;
      std::vector<unsigned char> is_open(scheme.mesh.triangulation.n_cells(0));
      for (const BoundaryBatch &faces : space.schedule.boundaries)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          for (unsigned int q = 0; q < space.face_weights.size(); ++q)
            if (of_boundary(space.boundary.type_at(faces.index, q, lane),
                            [](auto boundary) { return boundary.sets_level; }))
            {
              typename Discretization<dim>::Cell cell = space.cells.cell(faces.places[lane]);
              while (cell->level() > 0)
                cell = cell->parent();
              is_open[cell->index()] = 1;
            }
      MPI_Allreduce(MPI_IN_PLACE, is_open.data(), static_cast<int>(is_open.size()),
                    MPI_UNSIGNED_CHAR, MPI_MAX, space.cells.communicator);
      return is_open;
    }
  } // namespace

  template <int dim>
  bool has_closed_part(const Discretization<dim> &scheme)
  {
    std::vector<unsigned char> is_reached = coarse_cells_with_openings(scheme);
    std::vector<typename Discretization<dim>::Cell> front;
    for (const auto &cell : scheme.mesh.triangulation.cell_iterators_on_level(0))
      if (is_reached[cell->index()] != 0)
        front.push_back(cell);
    while (!front.empty())
    {
      const auto cell = front.back();
      front.pop_back();
      for (const unsigned int f : cell->face_indices())
        if (!cell->at_boundary(f) || cell->has_periodic_neighbor(f))
          if (const auto next = cell->neighbor_or_periodic_neighbor(f);
              std::exchange(is_reached[next->index()], 1) == 0)
            front.push_back(next);
    }
    return std::count(is_reached.begin(), is_reached.end(), 0) > 0;
  }

  template bool has_closed_part(const Discretization<1> &);
  template bool has_closed_part(const Discretization<2> &);
  template bool has_closed_part(const Discretization<3> &);
} // namespace noes::internal
