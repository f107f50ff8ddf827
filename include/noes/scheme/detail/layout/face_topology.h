#pragma once

#include <deal.II/grid/tria.h>

#include <boost/container/static_vector.hpp>

namespace noes::internal
{
  /// A face as one of its cells sees it.
  template <int dim>
  struct CellSide
  {
    typename dealii::Triangulation<dim>::cell_iterator cell;
    unsigned int face;
  };

  /// Two active cells that share a face, or a part of the right one's face. Which is left does not
  /// depend on the partition, so two ranks that share a face compute the very same flux.
  template <int dim>
  struct Contact
  {
    CellSide<dim> left, right;

    /// The corner of the right face that the left one fills; -1 if both have one size.
    int subface = -1;

    /// The right face's corner at each of the left one's. Corners are numbered like face points.
    std::array<unsigned int, 4> corners = {0, 1, 2, 3};
  };

  template <int dim>
  using Contacts = boost::container::static_vector<Contact<dim>, 4>;

  /// All contacts that must be handled together with this face of a locally owned cell: none on
  /// the boundary, all its parts if a locally owned cell's face is split, and otherwise one.
  template <int dim>
  Contacts<dim> contacts_at(const CellSide<dim> &side);

  /// The right face's point at each of the left one's, for n points a direction.
  template <int dim>
  std::vector<unsigned int> matching_points(const Contact<dim> &contact, unsigned int n);
} // namespace noes::internal
