#include "cell_colours.h"

#include <noes/scheme/detail/layout/face_topology.h>

#include <set>

namespace noes::internal
{
  template <int dim>
  std::vector<unsigned int> places_in_use(const CellBatches<dim> &cells)
  {
    std::vector<unsigned int> places;
    for (unsigned int batch = 0; batch < cells.size(); ++batch)
      for (unsigned int lane = 0; lane < cells.n_filled[batch]; ++lane)
        places.push_back(batch * n_lanes + lane);
    return places;
  }

  template <int dim>
  Neighbours face_neighbours(const Discretization<dim> &scheme,
                             const std::vector<unsigned int> &places)
  {
    const auto index_of = [&](const CellSide<dim> &side) -> unsigned int
    {
      return std::lower_bound(places.begin(), places.end(), scheme.place(side.cell)) -
             places.begin();
    };
    std::vector<std::set<unsigned int>> sets(places.size());
    for (const unsigned int place : places)
      for (unsigned int face = 0; face < 2 * dim; ++face)
        for (const Contact<dim> &contact : contacts_at<dim>({scheme.space.cells.cell(place), face}))
          if (contact.left.cell != contact.right.cell && contact.left.cell->is_locally_owned() &&
              contact.right.cell->is_locally_owned())
          {
            sets[index_of(contact.left)].insert(index_of(contact.right));
            sets[index_of(contact.right)].insert(index_of(contact.left));
          }
    Neighbours neighbours;
    for (const auto &set : sets)
      neighbours.emplace_back(set.begin(), set.end());
    return neighbours;
  }

  /// By Brelaz's rule: the cell that has the least choice goes first.
  std::vector<std::vector<unsigned int>> colour_cells(const Neighbours &neighbours, const int reach)
  {
    const auto around = [&](const unsigned int cell)
    {
      std::set<unsigned int> near = {cell};
      for (int step = 0; step < reach; ++step)
        for (const unsigned int i : std::vector(near.begin(), near.end()))
          near.insert(neighbours[i].begin(), neighbours[i].end());
      return near;
    };
    std::vector<std::set<unsigned int>> taken(neighbours.size());
    const auto key = [&](const unsigned int i)
    { return std::pair(-static_cast<int>(taken[i].size()), i); };
    std::set<std::pair<int, unsigned int>> waiting;
    for (unsigned int i = 0; i < neighbours.size(); ++i)
      waiting.insert(key(i));

    std::vector<std::vector<unsigned int>> colours;
    while (!waiting.empty())
    {
      const unsigned int cell = waiting.extract(waiting.begin()).value().second;
      unsigned int colour = 0;
      while (taken[cell].count(colour) > 0)
        ++colour;
      colours.resize(std::max<std::size_t>(colours.size(), colour + 1));
      colours[colour].push_back(cell);
      for (const unsigned int i : around(cell))
        if (waiting.erase(key(i)) > 0)
        {
          taken[i].insert(colour);
          waiting.insert(key(i));
        }
    }
    for (std::vector<unsigned int> &cells : colours)
      std::sort(cells.begin(), cells.end());
    return colours;
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template std::vector<unsigned int> places_in_use(const CellBatches<dim> &);                      \
  template Neighbours face_neighbours(const Discretization<dim> &,                                 \
                                      const std::vector<unsigned int> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
