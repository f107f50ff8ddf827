#include <noes/scheme/layout/face_topology.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace noes::internal
{
  namespace
  {
    template <int dim>
    using Cell = typename Contact<dim>::Cell;

    template <int dim>
    constexpr unsigned int n_corners = 1U << (dim - 1);

    /// The cell's vertex, and also its child, at a corner of a face.
    unsigned int vertex_at(const unsigned int face, const unsigned int corner)
    {
      const unsigned int d = face / 2, below = corner & ((1U << d) - 1);
      return below | (face % 2) << d | (corner - below) << 1U;
    }

    template <int dim>
    dealii::Point<dim> centre_of(const Cell<dim> &cell, const unsigned int face)
    {
      dealii::Point<dim> sum;
      for (unsigned int corner = 0; corner < n_corners<dim>; ++corner)
        sum += cell->vertex(vertex_at(face, corner));
      return sum / n_corners<dim>;
    }

    /// Pairs the corners of two faces that coincide up to a translation.
    template <int dim>
    std::array<unsigned int, 4> match_corners(const Cell<dim> &left, const unsigned int left_face,
                                              const Cell<dim> &right, const unsigned int right_face)
    {
      std::array<unsigned int, 4> corners = {0, 1, 2, 3};
      bool is_same = true;
      for (unsigned int corner = 0; corner + 1 < n_corners<dim>; ++corner)
        is_same = is_same && left->vertex_index(vertex_at(left_face, corner)) ==
                                 right->vertex_index(vertex_at(right_face, corner));
      if (is_same)
        return corners;

      const auto shift = centre_of<dim>(right, right_face) - centre_of<dim>(left, left_face);
      for (unsigned int corner = 0; corner < n_corners<dim>; ++corner)
      {
        const dealii::Point<dim> target = left->vertex(vertex_at(left_face, corner)) + shift;
        const auto distance = [&](const unsigned int other)
        { return target.distance_square(right->vertex(vertex_at(right_face, other))); };
        for (unsigned int other = 0; other < n_corners<dim>; ++other)
          if (distance(other) < distance(corners[corner]))
            corners[corner] = other;
      }
      return corners;
    }

    /// The parts of the face of `coarse` that `parent`'s children fill; or only that of `child`.
    template <int dim>
    Contacts<dim> parts_of(const Cell<dim> &coarse, const unsigned int coarse_face,
                           const Cell<dim> &parent, const unsigned int face,
                           const Cell<dim> *child = nullptr)
    {
      const auto corners = match_corners<dim>(parent, face, coarse, coarse_face);
      Contacts<dim> contacts;
      for (unsigned int corner = 0; corner < n_corners<dim>; ++corner)
      {
        const Cell<dim> fine = parent->child(vertex_at(face, corner));
        if (child == nullptr || fine == *child)
          contacts.push_back(
              {fine, coarse, face, coarse_face, static_cast<int>(corners[corner]), corners});
      }
      return contacts;
    }
  } // namespace

  template <int dim>
  Contacts<dim> contacts_at(const typename Contact<dim>::Cell &cell, const unsigned int face)
  {
    const bool is_periodic = cell->at_boundary(face);
    if (is_periodic && !cell->has_periodic_neighbor(face))
      return {};

    Cell<dim> other = is_periodic ? cell->periodic_neighbor(face) : cell->neighbor(face);
    unsigned int other_face = face ^ 1U;
    if constexpr (dim == 1)
    {
      // A point does not hang, whatever the levels of its cells.
      while (other->has_children())
        other = other->child(other_face);
    }
    else
    {
      other_face =
          is_periodic ? cell->periodic_neighbor_face_no(face) : cell->neighbor_face_no(face);
      if (other->has_children())
        return parts_of<dim>(cell, face, other, other_face);
      if (other->level() < cell->level())
        return parts_of<dim>(other, other_face, cell->parent(), face,
                             other->is_locally_owned() ? nullptr : &cell);
    }

    // Face numbers and cell ids are the same on every rank.
    Contact<dim> contact = {cell, other, face, other_face};
    if (face != other_face ? face < other_face : other->id() < cell->id())
      contact = {other, cell, other_face, face};
    contact.corners =
        match_corners<dim>(contact.left, contact.left_face, contact.right, contact.right_face);
    return {contact};
  }

  template <int dim>
  std::vector<unsigned int> matching_points(const Contact<dim> &contact, const unsigned int n)
  {
    std::vector<unsigned int> order(dealii::Utilities::pow(n, dim - 1), 0);
    for (unsigned int q = 0; q < order.size(); ++q)
      for (int d = 0; d < dim - 1; ++d)
      {
        // Going along the left face's direction d flips this bit of the right corner's number.
        const unsigned int bit = contact.corners[1U << d] ^ contact.corners[0];
        const unsigned int i = d == 0 ? q % n : q / n;
        order[q] += ((contact.corners[0] & bit) != 0 ? n - 1 - i : i) * (bit == 1 ? 1 : n);
      }
    return order;
  }

  template <int dim>
  double width_across(const typename Contact<dim>::Cell &cell, const unsigned int face)
  {
    return centre_of<dim>(cell, face).distance(centre_of<dim>(cell, face ^ 1U));
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template Contacts<dim> contacts_at<dim>(const Contact<dim>::Cell &, unsigned int);               \
  template std::vector<unsigned int> matching_points(const Contact<dim> &, unsigned int);          \
  template double width_across<dim>(const Contact<dim>::Cell &, unsigned int);

  NOES_INSTANTIATE(1)
  NOES_INSTANTIATE(2)
  NOES_INSTANTIATE(3)
#undef NOES_INSTANTIATE
} // namespace noes::internal
