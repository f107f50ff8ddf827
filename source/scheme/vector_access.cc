#include <noes/base/errors.h>
#include <noes/scheme/detail/layout/mapped_mesh.h>
#include <noes/scheme/detail/layout/vector_access.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/lac/full_matrix.h>

namespace noes::internal
{
  namespace
  {
    /// The element's shape functions of one variable, at the Gauss points.
    template <int dim>
    dealii::FullMatrix<double> shapes_at_gauss_points(const dealii::FiniteElement<dim> &fe)
    {
      const dealii::QGauss<1> gauss(fe.degree + 1);
      dealii::Point<dim> point;
      for (int d = 0; d < dim; ++d)
        point[d] = gauss.point(0)[0];
      const double other_directions = std::pow(fe.shape_value(0, point), (dim - 1.) / dim);

      dealii::FullMatrix<double> shapes(gauss.size());
      for (unsigned int q = 0; q < gauss.size(); ++q)
      {
        point[0] = gauss.point(q)[0];
        for (unsigned int i = 0; i < gauss.size(); ++i)
          shapes(q, i) = fe.shape_value(i, point) / other_directions;
      }
      return shapes;
    }

    /// From the element's nodes to the Gauss points, or back.
    template <int dim>
    ChangeOfPoints between_nodes_and_points(const dealii::FiniteElement<dim> &fe, const bool back)
    {
      dealii::FullMatrix<double> matrix = shapes_at_gauss_points(fe.base_element(0));
      if (back)
        matrix.gauss_jordan();
      std::vector<Basis::Row> rows(matrix.m());
      for (unsigned int i = 0; i < rows.size(); ++i)
        std::copy_n(&matrix(i, 0), matrix.n(), rows[i].begin());
      return {dim, fe.degree + 1, fe.n_components(), rows};
    }
  } // namespace

  template <int dim>
  void VectorAccess<dim>::require_element(const dealii::DoFHandler<dim> &dof_handler,
                                          const unsigned int degree,
                                          const unsigned int n_components)
  {
    if (dof_handler.get_fe_collection().size() != 1)
      throw InputError("the DoFHandler must have one element for all cells");
    const dealii::FiniteElement<dim> &fe = dof_handler.get_fe();
    bool fits = fe.degree == degree && fe.n_components() == n_components;
    for (unsigned int base = 0; base < fe.n_base_elements(); ++base)
      fits = fits && dynamic_cast<const dealii::FE_DGQ<dim> *>(&fe.base_element(base)) != nullptr &&
             fe.base_element(base).get_name() == fe.base_element(0).get_name();
    if (!fits)
      throw InputError("the element is " + fe.get_name() +
                       ", but the law and the settings ask for " + std::to_string(n_components) +
                       " components of FE_DGQ(" + std::to_string(degree) + ")");
  }

  template <int dim>
  VectorAccess<dim>::VectorAccess(const dealii::DoFHandler<dim> &dof_handler,
                                  const CellBatches<dim> &cells, const unsigned int width,
                                  const unsigned int first)
      : n_dofs(dof_handler.n_dofs()), n_components(dof_handler.get_fe().n_components()),
        n_per_batch(cells.n_points * n_components), n_batches(cells.size()), width(width),
        first(first), indices(n_batches * n_per_batch),
        to_points(between_nodes_and_points(dof_handler.get_fe(), false)),
        from_points(between_nodes_and_points(dof_handler.get_fe(), true))
  {
    const dealii::IndexSet &owned = dof_handler.locally_owned_dofs();
    std::vector<dealii::types::global_dof_index> dofs(n_per_batch);
    for (unsigned int place = 0; place < n_batches * n_lanes; ++place)
    {
      const auto cell = cells.cell(place);
      typename dealii::DoFHandler<dim>::active_cell_iterator(
          &cell->get_triangulation(), cell->level(), cell->index(), &dof_handler)
          ->get_dof_indices(dofs);
      for (unsigned int i = 0; i < n_per_batch; ++i)
      {
        const auto [m, node] = dof_handler.get_fe().system_to_component_index(i);
        indices[place / n_lanes * n_per_batch + node * n_components + m][place % n_lanes] =
            owned.index_within_set(dofs[i]);
      }
    }
  }

  template <int dim>
  VectorAccess<dim> VectorAccess<dim>::of_fields(const dealii::DoFHandler<dim> &dof_handler,
                                                 const Workspace<dim> &space)
  {
    const unsigned int n_fields = space.width - space.n_components;
    if (n_fields == 0)
      throw InputError("the law has no fields; a law by name gets one from an entry, as in "
                       "{\"Bottom\", 0.}");
    if (dof_handler.get_fe_collection().size() == 0 ||
        &dof_handler.get_triangulation() != &space.cells.mesh.triangulation)
      throw InputError("the fields need a DoFHandler with an element, on the solution's mesh");
    require_element(dof_handler, space.settings.degree,
                    std::min(dof_handler.get_fe().n_components(), n_fields));
    return {dof_handler, space.cells, space.width, space.n_components};
  }

  template <int dim>
  void VectorAccess<dim>::require_size(const Vector &vector) const
  {
    if (vector.size() != n_dofs)
      throw InputError("the vector does not have the size that the DoFHandler had; tell noes when "
                       "the mesh changes");
  }

  template <int dim>
  void VectorAccess<dim>::read(const Vector &vector, Field &field) const
  {
    require_size(vector);
    dealii::AlignedVector<Lanes> nodal(n_per_batch), at_points(n_per_batch);
    for (std::size_t batch = 0; batch < n_batches; ++batch)
    {
      for (std::size_t i = 0; i < n_per_batch; ++i)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          nodal[i][lane] = vector.local_element(indices[batch * n_per_batch + i][lane]);
      to_points.apply(nodal.data(), width == n_components ? field[batch] : at_points.data());
      for (std::size_t i = 0; i < n_per_batch && width != n_components; ++i)
        field[batch][entry(i)] = at_points[i];
    }
  }

  template <int dim>
  void VectorAccess<dim>::write(const Field &field, Vector &vector) const
  {
    require_size(vector);
    vector.zero_out_ghost_values();
    dealii::AlignedVector<Lanes> nodal(n_per_batch), at_points(n_per_batch);
    for (std::size_t batch = 0; batch < n_batches; ++batch)
    {
      for (std::size_t i = 0; i < n_per_batch && width != n_components; ++i)
        at_points[i] = field[batch][entry(i)];
      from_points.apply(width == n_components ? field[batch] : at_points.data(), nodal.data());
      for (std::size_t i = 0; i < n_per_batch; ++i)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          vector.local_element(indices[batch * n_per_batch + i][lane]) = nodal[i][lane];
    }
  }

  NOES_INSTANTIATE_CLASS(VectorAccess);
} // namespace noes::internal
