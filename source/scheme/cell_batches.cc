#include <noes/base/arithmetic.h>
#include <noes/scheme/layout/cell_batches.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/matrix_free/matrix_free.h>

namespace noes::internal
{
  namespace
  {
    /// Unused lanes get the last cell of the batch.
    template <int dim>
    typename dealii::Triangulation<dim>::cell_iterator
    cell_in(const CellBatches<dim> &cells, const unsigned int batch, const unsigned int lane)
    {
      return cells.matrix_free.get_cell_iterator(batch, std::min(lane, cells.n_filled[batch] - 1));
    }
  } // namespace

  template <int dim>
  CellBatches<dim>::CellBatches(const MatrixFree<dim> &matrix_free, const unsigned int quadrature,
                                const bool with_points)
      : matrix_free(matrix_free), communicator(matrix_free.get_dof_handler().get_communicator()),
        n_points(matrix_free.get_quadrature(quadrature).size())
  {
    places.assign(matrix_free.get_dof_handler().get_triangulation().n_active_cells(),
                  dealii::numbers::invalid_unsigned_int);
    shapes.reserve(matrix_free.n_cell_batches());
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
    {
      n_filled.push_back(matrix_free.n_active_entries_per_cell_batch(batch));
      for (unsigned int lane = 0; lane < n_filled.back(); ++lane)
        places[cell_in(*this, batch, lane)->active_cell_index()] = batch * n_lanes + lane;
      is_cartesian = is_cartesian && add_box(batch, quadrature);
    }
    is_cartesian = dealii::Utilities::MPI::min(static_cast<int>(is_cartesian), communicator) == 1;

    const dealii::Quadrature<dim> &gauss = matrix_free.get_quadrature(quadrature);
    if (is_cartesian)
      shares.assign(gauss.get_weights().begin(), gauss.get_weights().end());
    else
      add_curved_cells(gauss);
    if (with_points)
      add_points(gauss);
  }

  /// Returns false if the batch is not Cartesian after all. MatrixFree takes cells for equal that
  /// agree to some nine digits, and totals are to be conserved to more.
  template <int dim>
  bool CellBatches<dim>::add_box(const unsigned int batch, const unsigned int quadrature)
  {
    const auto &info = matrix_free.get_mapping_info();
    if (info.get_cell_type(batch) != dealii::internal::MatrixFreeFunctions::cartesian)
      return false;

    const auto &data = info.cell_data[quadrature];
    CellShape<dim> shape = {Lanes(1.), {}};
    for (int d = 0; d < dim; ++d)
    {
      shape.inverse_width[d] =
          padded(data.jacobians[0][data.data_index_offsets[batch]][d][d], n_filled[batch]);
      shape.volume /= shape.inverse_width[d];
      if (any_less(shape.inverse_width[d], Lanes(0.)))
        return false;
    }
    shapes.push_back(shape);

    // The round-off of a coordinate after some refinements, with room for that of the Jacobian.
    constexpr double round_off = 256. * std::numeric_limits<double>::epsilon();
    const auto &vertices = matrix_free.get_dof_handler().get_triangulation().get_vertices();
    for (unsigned int lane = 0; lane < n_filled[batch]; ++lane)
    {
      const auto cell = cell_in(*this, batch, lane);
      const dealii::Point<dim> origin = cell->vertex(0);
      for (unsigned int v = 1; v < 1U << dim; ++v)
        for (int d = 0; d < dim; ++d)
        {
          const double width = 1. / shape.inverse_width[d][lane];
          const double misfit = cell->vertex(v)[d] - origin[d] - (v >> d & 1U) * width;
          if (std::abs(misfit) >
              round_off * (std::abs(origin[d]) + std::abs(vertices[0][d]) + width))
            return false;
        }
    }
    return true;
  }

  /// Takes the metric from the mapping itself, as the faces do. With MatrixFree's nine digits,
  /// uniform flow would not stay uniform.
  template <int dim>
  void CellBatches<dim>::add_curved_cells(const dealii::Quadrature<dim> &gauss)
  {
    const dealii::FE_Nothing<dim> nothing;
    dealii::FEValues<dim> values(*matrix_free.get_mapping_info().mapping, nothing, gauss,
                                 dealii::update_jacobians);
    shapes.assign(size(), CellShape<dim>{});
    shares.resize(std::size_t{size()} * n_points);
    metrics.resize(shares.size());
    remoteness.assign(size(), Lanes(1.));

    for (unsigned int place = 0; place < size() * n_lanes; ++place)
    {
      const std::size_t batch = place / n_lanes, lane = place % n_lanes;
      values.reinit(cell_in(*this, batch, lane));
      double &volume = shapes[batch].volume[lane];
      for (unsigned int q = 0; q < n_points; ++q)
        volume += gauss.weight(q) * values.jacobian(q).determinant();

      for (unsigned int q = 0; q < n_points; ++q)
      {
        const dealii::Tensor<2, dim> jacobian = values.jacobian(q), gradients = invert(jacobian);
        const double share = gauss.weight(q) * determinant(jacobian) / volume;
        PointMetric<dim> &metric = metrics[batch * n_points + q];
        shares[batch * n_points + q][lane] = share;
        metric.dilution[lane] = volume / determinant(jacobian);
        for (int d = 0; d < dim; ++d)
        {
          shapes[batch].inverse_width[d][lane] += share * gradients[d].norm();
          for (int e = 0; e < dim; ++e)
            metric.cofactor[d][e][lane] = determinant(jacobian) * gradients[d][e];
        }
      }
      for (const Lanes &inverse_width : shapes[batch].inverse_width)
        remoteness[batch][lane] += values.get_cell()->vertex(0).norm() * inverse_width[lane];
    }
  }

  template <int dim>
  void CellBatches<dim>::add_points(const dealii::Quadrature<dim> &gauss)
  {
    const dealii::FE_Nothing<dim> nothing;
    dealii::FEValues<dim> values(*matrix_free.get_mapping_info().mapping, nothing, gauss,
                                 dealii::update_quadrature_points);
    points.resize(std::size_t{size()} * n_points);
    for (unsigned int place = 0; place < size() * n_lanes; ++place)
    {
      values.reinit(cell_in(*this, place / n_lanes, place % n_lanes));
      for (unsigned int q = 0; q < n_points; ++q)
        for (int d = 0; d < dim; ++d)
          points[place / n_lanes * n_points + q][d][place % n_lanes] =
              values.quadrature_point(q)[d];
    }
  }

  template class CellBatches<1>;
  template class CellBatches<2>;
  template class CellBatches<3>;
} // namespace noes::internal
