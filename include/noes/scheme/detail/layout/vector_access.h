#pragma once

#include <noes/scheme/detail/layout/change_of_points.h>
#include <noes/scheme/detail/layout/workspace.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace noes::internal
{
  /// Takes a solution from a user's vector to the Gauss points of our batches, and back.
  template <int dim>
  class VectorAccess
  {
  public:
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    /// Throws an InputError unless the element is FE_DGQ(degree) for each component.
    static void require_element(const dealii::DoFHandler<dim> &dof_handler, unsigned int degree,
                                unsigned int n_components);

    /// The element's components are the entries from `first` on, of states that have `width`.
    VectorAccess(const dealii::DoFHandler<dim> &dof_handler, const CellBatches<dim> &cells,
                 unsigned int width, unsigned int first = 0);

    /// For a vector of a law's fields. Throws an InputError if the element does not fit them.
    static VectorAccess of_fields(const dealii::DoFHandler<dim> &dof_handler,
                                  const Workspace<dim> &space);

    void read(const Vector &vector, Field &field) const;
    void write(const Field &field, Vector &vector) const;

  private:
    void require_size(const Vector &vector) const;

    /// Where a batch has the i-th of the element's values.
    std::size_t entry(const std::size_t i) const
    {
      return i / n_components * width + first + i % n_components;
    }

    std::size_t n_dofs, n_components, n_per_batch, n_batches, width, first;
    std::vector<std::array<unsigned int, n_lanes>> indices; ///< by batch, node and component
    ChangeOfPoints to_points, from_points;
  };
} // namespace noes::internal
