#include <noes/base/arithmetic.h>
#include <noes/scheme/layout/cell_batches.h>

#include <deal.II/matrix_free/matrix_free.h>

namespace noes::internal
{
  namespace
  {
    using dealii::internal::MatrixFreeFunctions::GeometryType;

    /// Gives the unused lanes the value of the last one in use.
    Lanes padded(Lanes x, const unsigned int n_filled)
    {
      for (unsigned int lane = n_filled; lane < n_lanes; ++lane)
        x[lane] = x[n_filled - 1];
      return x;
    }
  } // namespace

  template <int dim>
  CellBatches<dim>::CellBatches(const MatrixFree<dim> &matrix_free, const unsigned int quadrature,
                                const bool with_points)
      : matrix_free(matrix_free), communicator(matrix_free.get_dof_handler().get_communicator()),
        n_points(matrix_free.get_quadrature(quadrature).size())
  {
    const auto &triangulation = matrix_free.get_dof_handler().get_triangulation();
    const auto &info = matrix_free.get_mapping_info();
    const auto &data = info.cell_data[quadrature];
    const dealii::Quadrature<dim> &gauss = matrix_free.get_quadrature(quadrature);

    places.assign(triangulation.n_active_cells(), dealii::numbers::invalid_unsigned_int);
    for (unsigned int batch = 0; batch < matrix_free.n_cell_batches(); ++batch)
    {
      n_filled.push_back(matrix_free.n_active_entries_per_cell_batch(batch));
      for (unsigned int lane = 0; lane < n_filled.back(); ++lane)
        places[matrix_free.get_cell_iterator(batch, lane)->active_cell_index()] =
            batch * n_lanes + lane;

      is_cartesian = is_cartesian && info.get_cell_type(batch) == GeometryType::cartesian;
      for (int d = 0; d < dim; ++d)
        is_cartesian =
            is_cartesian &&
            !any_less(data.jacobians[0][data.data_index_offsets[batch]][d][d], Lanes(0.));
    }
    is_cartesian = dealii::Utilities::MPI::min(static_cast<int>(is_cartesian), communicator) == 1;

    if (is_cartesian)
      shares.assign(gauss.get_weights().begin(), gauss.get_weights().end());
    else
    {
      shares.reserve(std::size_t{size()} * n_points);
      metrics.reserve(std::size_t{size()} * n_points);
    }
    shapes.reserve(size());
    for (unsigned int batch = 0; batch < size(); ++batch)
      add_geometry(batch, quadrature);

    for (unsigned int batch = 0; batch < size() && with_points; ++batch)
    {
      points.resize(points.size() + n_points);
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        const auto cell = matrix_free.get_cell_iterator(batch, std::min(lane, n_filled[batch] - 1));
        for (unsigned int q = 0; q < n_points; ++q)
        {
          const auto x = info.mapping->transform_unit_to_real_cell(cell, gauss.point(q));
          for (int d = 0; d < dim; ++d)
            points[batch * n_points + q][d][lane] = x[d];
        }
      }
    }
  }

  template <int dim>
  void CellBatches<dim>::add_geometry(const unsigned int batch, const unsigned int quadrature)
  {
    const auto &info = matrix_free.get_mapping_info();
    const auto &data = info.cell_data[quadrature];
    const dealii::Quadrature<dim> &gauss = matrix_free.get_quadrature(quadrature);

    // MatrixFree stores an affine batch once, and then leaves the weight out of JxW.
    const bool varies = info.get_cell_type(batch) > GeometryType::affine;
    const auto index = [&](const unsigned int q)
    { return data.data_index_offsets[batch] + (varies ? q : 0); };
    const auto jacobian = [&](const unsigned int q) {
      return padded(data.JxW_values[index(q)], n_filled[batch]) / (varies ? gauss.weight(q) : 1.);
    };
    const auto gradient = [&](const unsigned int q, const int d)
    {
      std::array<Lanes, dim> result;
      for (int e = 0; e < dim; ++e)
        result[e] = padded(data.jacobians[0][index(q)][e][d], n_filled[batch]);
      return result;
    };

    CellShape<dim> shape = {};
    if (is_cartesian)
    {
      shape.volume = jacobian(0);
      for (int d = 0; d < dim; ++d)
        shape.inverse_width[d] = gradient(0, d)[d];
    }
    else
    {
      for (unsigned int q = 0; q < n_points; ++q)
        shape.volume += gauss.weight(q) * jacobian(q);
      for (unsigned int q = 0; q < n_points; ++q)
      {
        PointMetric<dim> metric;
        metric.dilution = shape.volume / jacobian(q);
        shares.push_back(gauss.weight(q) / metric.dilution);
        for (int d = 0; d < dim; ++d)
        {
          metric.cofactor[d] = gradient(q, d);
          shape.inverse_width[d] +=
              shares.back() * sqrt(dot(metric.cofactor[d], metric.cofactor[d]));
          for (Lanes &entry : metric.cofactor[d])
            entry *= jacobian(q);
        }
        metrics.push_back(metric);
      }
    }
    shapes.push_back(shape);
  }

  template class CellBatches<1>;
  template class CellBatches<2>;
  template class CellBatches<3>;
} // namespace noes::internal
