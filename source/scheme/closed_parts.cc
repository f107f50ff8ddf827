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
              is_open[coarse_index(space.cells.cell(faces.places[lane]))] = 1;
      MPI_Allreduce(MPI_IN_PLACE, is_open.data(), static_cast<int>(is_open.size()),
                    MPI_UNSIGNED_CHAR, MPI_MAX, space.cells.communicator);
      return is_open;
    }
  } // namespace

  template <int dim>
  std::vector<int> closed_parts(const Discretization<dim> &scheme)
  {
    constexpr int unknown = -2, open = -1;
    const std::vector<unsigned char> has_opening = coarse_cells_with_openings(scheme);
    std::vector<int> parts(has_opening.size(), unknown);
    const auto fill = [&](const typename Discretization<dim>::Cell &seed, const int part)
    {
      parts[seed->index()] = part;
      for (std::vector front = {seed}; !front.empty();)
      {
        const auto cell = front.back();
        front.pop_back();
        for (const unsigned int f : cell->face_indices())
          if (!cell->at_boundary(f) || cell->has_periodic_neighbor(f))
            if (const auto next = cell->neighbor_or_periodic_neighbor(f);
                std::exchange(parts[next->index()], part) == unknown)
              front.push_back(next);
      }
    };
    int n_closed = 0;
    for (const bool of_open : {true, false})
      for (const auto &cell : scheme.mesh.triangulation.cell_iterators_on_level(0))
        if (parts[cell->index()] == unknown && (has_opening[cell->index()] != 0 || !of_open))
          fill(cell, of_open ? open : n_closed++);
    return parts;
  }

  template <int dim>
  bool has_closed_part(const Discretization<dim> &scheme)
  {
    const std::vector<int> parts = closed_parts(scheme);
    return *std::max_element(parts.begin(), parts.end()) >= 0;
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template std::vector<int> closed_parts(const Discretization<dim> &);                             \
  template bool has_closed_part(const Discretization<dim> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
