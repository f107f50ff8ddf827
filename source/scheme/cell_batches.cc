#include <noes/base/arithmetic.h>
#include <noes/base/detail/deal_ii_versions.h>
#include <noes/base/errors.h>
#include <noes/scheme/detail/layout/cell_batches.h>
#include <noes/scheme/detail/layout/mapped_mesh.h>
#include <noes/scheme/detail/layout/workspace.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

#include <optional>

namespace noes::internal
{
  namespace
  {
    template <int dim>
    void require_cubes(const dealii::Triangulation<dim> &triangulation, MPI_Comm communicator)
    {
      const auto check = [&]
      {
        if (!triangulation.all_reference_cells_are_hyper_cube())
          throw InputError("the mesh must have only lines, quadrilaterals or hexahedra");
        for (const auto &cell : triangulation.cell_iterators())
          if (cell->has_children() && cell->n_children() != 1U << dim)
            throw InputError("cells must be refined in all directions at once");
      };
      collectively(communicator, check);
    }

    /// Tells the cells that are boxes along the axes, to round-off.
    template <int dim>
    class BoxFinder
    {
    public:
      BoxFinder(const MappedMesh<dim> &mesh, const unsigned int degree)
          : mapping(mesh.mapping), first_vertex(mesh.triangulation.get_vertices()[0])
      {
        const auto *const polynomial = dynamic_cast<const dealii::MappingQ<dim> *>(&mapping);
        if (polynomial == nullptr || polynomial->get_degree() > 1)
          inner_points.emplace(mapping, nothing, dealii::QGauss<dim>(degree + 1),
                               dealii::update_quadrature_points);
      }

      std::optional<dealii::Point<dim>> widths(const typename CellBatches<dim>::Cell &cell)
      {
        const auto vertices = mapping.get_vertices(cell);
        const dealii::Point<dim> &origin = vertices[0];
        const auto fits = [&](const dealii::Point<dim> &widths, const dealii::Point<dim> &unit,
                              const dealii::Point<dim> &x)
        {
          // The round-off of a coordinate after some refinements.
          constexpr double round_off = 256. * std::numeric_limits<double>::epsilon();
          for (int d = 0; d < dim; ++d)
            if (!(widths[d] > 0.) ||
                std::abs(x[d] - origin[d] - unit[d] * widths[d]) >
                    round_off * (std::abs(origin[d]) + std::abs(first_vertex[d]) + widths[d]))
              return false;
          return true;
        };
        const auto corner = dealii::GeometryInfo<dim>::unit_cell_vertex;

        // Exact fractions of the coarse cell give both sides of a face the very same area.
        dealii::Point<dim> result = widths_from_coarse_cell(cell);
        if (!fits(result, corner(vertices.size() - 1), vertices.back()))
          result = dealii::Point<dim>(vertices.back() - origin);

        bool is_box = true;
        for (unsigned int v = 1; v < vertices.size(); ++v)
          is_box = is_box && fits(result, corner(v), vertices[v]);
        if (is_box && inner_points)
        {
          inner_points->reinit(cell);
          for (const unsigned int q : inner_points->quadrature_point_indices())
            is_box = is_box && fits(result, inner_points->get_quadrature().point(q),
                                    inner_points->quadrature_point(q));
        }
        return is_box ? std::optional(result) : std::nullopt;
      }

    private:
      static dealii::Point<dim> widths_from_coarse_cell(typename CellBatches<dim>::Cell cell)
      {
        const double fraction = std::ldexp(1., -cell->level());
        while (cell->level() > 0)
          cell = cell->parent();
        return dealii::Point<dim>(fraction * (cell->vertex((1U << dim) - 1) - cell->vertex(0)));
      }

      const dealii::Mapping<dim> &mapping;
      dealii::Point<dim> first_vertex;
      dealii::FE_Nothing<dim> nothing;
      std::optional<dealii::FEValues<dim>> inner_points;
    };
  } // namespace

  template <int dim>
  CellBatches<dim>::CellBatches(const MappedMesh<dim> &mesh, const unsigned int degree,
                                const bool with_points)
      : mesh(mesh), communicator(communicator_of(mesh.triangulation)),
        n_points(dealii::Utilities::pow(degree + 1, dim)), n_angles(n_angles_of(mesh.symmetry)),
        places(mesh.triangulation.n_active_cells(), dealii::numbers::invalid_unsigned_int)
  {
    require_cubes(mesh.triangulation, communicator);
    for (const Cell &coarse : mesh.triangulation.cell_iterators_on_level(0))
      list_cells(coarse);
    for (std::size_t first = 0; first < levels_and_indices.size(); first += n_lanes)
      n_filled.push_back(std::min<std::size_t>(n_lanes, levels_and_indices.size() - first));

    is_cartesian = n_angles == 0 && dealii::Utilities::MPI::min(static_cast<int>(add_boxes(degree)),
                                                                communicator) == 1;
    if (!is_cartesian)
      add_curved_cells(degree);
    if (with_points || n_angles > 0)
      add_points(degree);
  }

  template <int dim>
  auto CellBatches<dim>::cell(const unsigned int place) const -> Cell
  {
    const auto [level, index] =
        levels_and_indices[std::min<std::size_t>(place, levels_and_indices.size() - 1)];
    return Cell(&mesh.triangulation, level, index);
  }

  template <int dim>
  void CellBatches<dim>::list_cells(const Cell &cell)
  {
    if (cell->has_children())
      for (unsigned int child = 0; child < cell->n_children(); ++child)
        list_cells(cell->child(child));
    else if (cell->is_locally_owned())
    {
      places[cell->active_cell_index()] = levels_and_indices.size();
      levels_and_indices.emplace_back(cell->level(), cell->index());
    }
  }

  /// Returns false at the first cell that is no box.
  template <int dim>
  bool CellBatches<dim>::add_boxes(const unsigned int degree)
  {
    const dealii::QGauss<dim> gauss(degree + 1);
    weights.assign(gauss.get_weights().begin(), gauss.get_weights().end());
    shapes.assign(size(), {Lanes(1.), {}});

    BoxFinder<dim> finder(mesh, degree);
    for (unsigned int place = 0; place < size() * n_lanes; ++place)
    {
      const auto widths = finder.widths(cell(place));
      if (!widths)
        return false;
      for (int d = 0; d < dim; ++d)
      {
        shapes[place / n_lanes].inverse_width[d][place % n_lanes] = 1. / (*widths)[d];
        shapes[place / n_lanes].volume[place % n_lanes] *= (*widths)[d];
      }
    }
    return true;
  }

  template <int dim>
  void CellBatches<dim>::add_curved_cells(const unsigned int degree)
  {
    const dealii::QGauss<dim> gauss(degree + 1);
    const dealii::FE_Nothing<dim> nothing;
    dealii::FEValues<dim> values(mesh.mapping, nothing, gauss,
                                 dealii::update_jacobians | dealii::update_quadrature_points);
    const auto density = [&](const unsigned int q)
    {
      return values.jacobian(q).determinant() *
             revolved_size(mesh.symmetry, values.quadrature_point(q));
    };
    steepest.assign(size(), {});
    shapes.assign(size(), CellShape<dim>{});
    weights.resize(std::size_t{size()} * n_points);
    metrics.resize(weights.size());
    remoteness.assign(size(), Lanes(1.));

    for (unsigned int place = 0; place < size() * n_lanes; ++place)
    {
      const std::size_t batch = place / n_lanes, lane = place % n_lanes;
      values.reinit(cell(place));
      double &volume = shapes[batch].volume[lane];
      for (unsigned int q = 0; q < n_points; ++q)
        volume += gauss.weight(q) * density(q);

      for (unsigned int q = 0; q < n_points; ++q)
      {
        const auto gradients = invert(dealii::Tensor<2, dim>(values.jacobian(q)));
        const double jacobian = density(q), fraction = gauss.weight(q) * jacobian / volume;
        PointMetric<dim> &metric = metrics[batch * n_points + q];
        weights[batch * n_points + q][lane] = fraction;
        // Diffusion round an axis has the rate (n_angles / r)^2, for which we leave a margin.
        const double of_axis = n_angles == 0
                                   ? 0.
                                   : 1.2 * n_angles / values.quadrature_point(q)[dim - 1] /
                                         std::sqrt(diffusion_radius(degree));
        metric.inverse_jacobian[lane] = volume / jacobian;
        for (int d = 0; d < dim; ++d)
        {
          shapes[batch].inverse_width[d][lane] += fraction * gradients[d].norm();
          steepest[batch][d][lane] =
              std::max(steepest[batch][d][lane],
                       std::hypot(gradients[d].norm(),
                                  of_axis * gradients[d][dim - 1] / gradients[d].norm()));
          for (int e = 0; e < dim; ++e)
            metric.cofactor[d][e][lane] = jacobian * gradients[d][e];
        }
      }
      for (const Lanes &inverse_width : shapes[batch].inverse_width)
        remoteness[batch][lane] += values.get_cell()->vertex(0).norm() * inverse_width[lane];
    }
  }

  template <int dim>
  void CellBatches<dim>::add_points(const unsigned int degree)
  {
    const dealii::FE_Nothing<dim> nothing;
    dealii::FEValues<dim> values(mesh.mapping, nothing, dealii::QGauss<dim>(degree + 1),
                                 dealii::update_quadrature_points);
    points.resize(std::size_t{size()} * n_points);
    for (unsigned int place = 0; place < size() * n_lanes; ++place)
    {
      values.reinit(cell(place));
      for (unsigned int q = 0; q < n_points; ++q)
        for (int d = 0; d < dim; ++d)
          points[place / n_lanes * n_points + q][d][place % n_lanes] =
              values.quadrature_point(q)[d];
    }
  }

  NOES_INSTANTIATE_CLASS(CellBatches);
} // namespace noes::internal
