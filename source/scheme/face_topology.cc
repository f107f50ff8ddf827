#include <noes/scheme/detail/layout/face_topology.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace noes::internal
{
  namespace
  {
    template <int dim>
    constexpr unsigned int n_corners = dealii::GeometryInfo<dim>::vertices_per_face;

    /// The cell's vertex, and also its child, at a corner of a face. deal.II runs through the faces
    /// across y with z fastest, where kernels keep the order of the axes.
    template <int dim>
    unsigned int vertex_at(const unsigned int face, const unsigned int corner)
    {
      constexpr std::array<unsigned int, 4> transposed = {0, 2, 1, 3};
      return dealii::GeometryInfo<dim>::face_to_cell_vertices(
          face, dim == 3 && face / 2 == 1 ? transposed[corner] : corner);
    }

    /// Pairs the corners of two faces that coincide up to a translation. deal.II's orientations
    /// would serve only within the mesh, and differently in each of its versions.
    template <int dim>
    std::array<unsigned int, 4> match_corners(const CellSide<dim> &left, const CellSide<dim> &right)
    {
      std::array<unsigned int, 4> corners = {0, 1, 2, 3};
      bool is_same = true;
      for (unsigned int corner = 0; corner + 1 < n_corners<dim>; ++corner)
        is_same = is_same && left.cell->vertex_index(vertex_at<dim>(left.face, corner)) ==
                                 right.cell->vertex_index(vertex_at<dim>(right.face, corner));
      if (is_same)
        return corners;

      const auto from_centre = [](const CellSide<dim> &side, const unsigned int corner)
      {
        return side.cell->vertex(vertex_at<dim>(side.face, corner)) -
               side.cell->face(side.face)->center();
      };
      for (unsigned int corner = 0; corner < n_corners<dim>; ++corner)
      {
        const auto distance = [&](const unsigned int other)
        { return (from_centre(left, corner) - from_centre(right, other)).norm_square(); };
        for (unsigned int other = 0; other < n_corners<dim>; ++other)
          if (distance(other) < distance(corners[corner]))
            corners[corner] = other;
      }
      return corners;
    }

    /// The parts of the `coarse` side that `parent`'s children fill; or only that of `child`.
    template <int dim>
    Contacts<dim> parts_of(const CellSide<dim> &coarse, const CellSide<dim> &parent,
                           const CellSide<dim> *child = nullptr)
    {
      const auto corners = match_corners(parent, coarse);
      Contacts<dim> contacts;
      for (unsigned int corner = 0; corner < n_corners<dim>; ++corner)
      {
        const CellSide<dim> fine = {parent.cell->child(vertex_at<dim>(parent.face, corner)),
                                    parent.face};
        if (child == nullptr || fine.cell == child->cell)
          contacts.push_back({fine, coarse, static_cast<int>(corners[corner]), corners});
      }
      return contacts;
    }

    template <int dim>
    CellSide<dim> other_side(const CellSide<dim> &side)
    {
      const auto &[cell, face] = side;
      CellSide<dim> other = {cell->neighbor_or_periodic_neighbor(face),
                             dealii::GeometryInfo<dim>::opposite_face[face]};
      if constexpr (dim > 1)
        other.face = cell->at_boundary(face) ? cell->periodic_neighbor_face_no(face)
                                             : cell->neighbor_face_no(face);
      // A point does not hang, whatever the levels of its cells.
      while (dim == 1 && other.cell->has_children())
        other.cell = other.cell->child(other.face);
      return other;
    }
  } // namespace

  template <int dim>
  Contacts<dim> contacts_at(const CellSide<dim> &side)
  {
    if (side.cell->at_boundary(side.face) && !side.cell->has_periodic_neighbor(side.face))
      return {};

    const CellSide<dim> other = other_side(side);
    if (other.cell->has_children())
      return parts_of(side, other);
    if (dim > 1 && other.cell->level() < side.cell->level())
      return parts_of<dim>(other, {side.cell->parent(), side.face},
                           other.cell->is_locally_owned() ? nullptr : &side);

    // Face numbers and cell ids are the same on every rank.
    const bool is_left =
        side.face != other.face ? side.face > other.face : side.cell->id() < other.cell->id();
    Contact<dim> contact = {is_left ? side : other, is_left ? other : side};
    contact.corners = match_corners(contact.left, contact.right);
    return {contact};
  }

  template <int dim>
  std::vector<unsigned int> matching_points(const Contact<dim> &contact, const unsigned int n)
  {
    // A corner's number has a bit for each of the face's axes.
    const unsigned int origin = contact.corners[0];
    std::vector<unsigned int> order(dealii::Utilities::pow(n, dim - 1), 0);
    for (int left_axis = 0; left_axis < dim - 1; ++left_axis)
    {
      const unsigned int right_axis = (contact.corners[1U << left_axis] ^ origin) / 2;
      const bool is_reversed = (origin >> right_axis & 1U) != 0;
      for (unsigned int q = 0; q < order.size(); ++q)
      {
        const unsigned int i = left_axis == 0 ? q % n : q / n;
        order[q] += (is_reversed ? n - 1 - i : i) * (right_axis == 0 ? 1 : n);
      }
    }
    return order;
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template Contacts<dim> contacts_at(const CellSide<dim> &);                                       \
  template std::vector<unsigned int> matching_points(const Contact<dim> &, unsigned int);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
