#pragma once

// All that differs between the versions of deal.II, but for one line of lanes.h.

#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/tria.h>

#include <algorithm>
#include <array>
#include <vector>

namespace noes::internal
{
  template <int dim>
  MPI_Comm communicator_of(const dealii::Triangulation<dim> &triangulation)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return triangulation.get_mpi_communicator();
#else
    return triangulation.get_communicator();
#endif
  }

  /// The status of a cell that is neither refined nor coarsened.
  template <int dim>
#if DEAL_II_VERSION_GTE(9, 6, 0)
  constexpr auto cell_persists = dealii::CellStatus::cell_will_persist;
#else
  constexpr auto cell_persists = dealii::Triangulation<dim>::CELL_PERSIST;
#endif

  /// The code for two periodic faces, of which the first has its vertex v at the second's vertex
  /// `matching[v]`. The codes differ in type and in meaning: 9.7 made 0 the standard one.
  template <int dim>
  auto periodic_orientation(const std::vector<unsigned int> &matching)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    const std::array<unsigned int, 4> own = {0, 1, 2, 3};
    return dealii::ReferenceCells::get_hypercube<dim - 1>().get_combined_orientation(
        dealii::ArrayView<const unsigned int>(own.data(), matching.size()),
        dealii::ArrayView<const unsigned int>(matching.data(), matching.size()));
#else
    // By code, where a quadrilateral has its vertices 0 and 1.
    constexpr std::array<std::array<unsigned int, 2>, 8> images = {
        {{0, 2}, {0, 1}, {3, 1}, {3, 2}, {2, 3}, {1, 3}, {1, 0}, {2, 0}}};
    if constexpr (dim < 3)
      return matching[0] == 0 ? 1U : 3U;
    else
      return static_cast<unsigned int>(
          std::find(images.begin(), images.end(), std::array{matching[0], matching[1]}) -
          images.begin());
#endif
  }

  /// A MappingQ whose support points come from `support_points()`.
  template <int dim>
  class MappingThroughPoints : public dealii::MappingQ<dim>
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;
    using dealii::MappingQ<dim>::MappingQ;

  protected:
    virtual std::vector<dealii::Point<dim>> support_points(const Cell &cell) const = 0;

#if DEAL_II_VERSION_GTE(9, 8, 0)
    void compute_mapping_support_points(
        const Cell &cell,
        boost::container::small_vector<dealii::Point<dim>, 200> &points) const override
    {
      const std::vector<dealii::Point<dim>> ours = support_points(cell);
      points.assign(ours.begin(), ours.end());
    }
#else
    std::vector<dealii::Point<dim>> compute_mapping_support_points(const Cell &cell) const override
    {
      return support_points(cell);
    }
#endif
  };
} // namespace noes::internal
