#include <noes/base/errors.h>
#include <noes/base/text.h>
#include <noes/output/escape.h>
#include <noes/output/file.h>
#include <noes/output/surfaces.h>
#include <noes/scheme/revolution.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>

namespace noes
{
  namespace
  {
    /// The Gauss points of a face, as points of the unit cell; the face's orientation plays no
    /// part.
    template <int dim>
    dealii::Quadrature<dim> face_quadrature(const unsigned int n_points_1d, const unsigned int face)
    {
      const dealii::QGauss<1> line(n_points_1d);
      const dealii::QGauss<dim> cell(n_points_1d);
      std::vector<dealii::Point<dim>> points;
      std::vector<double> weights;
      for (unsigned int q = 0; q < cell.size(); ++q)
        if (cell.point(q)[face / 2] == line.point(0)[0])
        {
          points.push_back(cell.point(q));
          points.back()[face / 2] = face % 2;
          weights.push_back(cell.weight(q) / line.weight(0));
        }
      return {points, weights};
    }
  } // namespace

  std::size_t internal::require_pressure(const Physics &physics, const std::string &user)
  {
    const std::vector<std::string> names = physics.primitive_names();
    const auto pressure = std::find(names.begin(), names.end(), "p");
    if (pressure == names.end())
      throw InputError(user + " needs a law with a pressure p; this one has " + join(names));
    return pressure - names.begin();
  }

  template <int dim>
  internal::WallSampler<dim>::WallSampler(const SolutionView<dim> &solution,
                                          const std::set<dealii::types::boundary_id> &on,
                                          const std::string &user)
      : physics(solution.solver.physics()), pressure(require_pressure(physics, user))
  {
    std::vector<std::unique_ptr<MappedCell<dim>>> geometries;
    const unsigned int n_points = dealii::Utilities::pow(solution.solver.degree() + 1, dim - 1);
    for (unsigned int number = 0; number < 2 * dim; ++number)
    {
      const auto quadrature = face_quadrature<dim>(solution.solver.degree() + 1, number);
      samplers.emplace_back(solution.solver, quadrature.get_points());
      geometries.push_back(std::make_unique<MappedCell<dim>>(solution.mesh.mapping(), quadrature));
    }

    for (const auto &cell : solution.mesh.owned_cells())
      for (const unsigned int number : cell->face_indices())
        if (cell->at_boundary(number) && on.count(cell->face(number)->boundary_id()) != 0)
        {
          faces.emplace_back(cell, number);
          MappedCell<dim> &geometry = *geometries[number];
          geometry.reinit(cell);
          for (unsigned int q = 0; q < n_points; ++q)
          {
            // Nanson's formula: n dA = det(J) J^-T n_unit dA_unit.
            const dealii::Tensor<1, dim> across =
                geometry.covariant(q, dealii::Point<dim>::unit_vector(number / 2));
            const dealii::Point<dim> &x = geometry.position(q);
            const double area =
                geometry.weight(q) * across.norm() * revolved_size(solution.solver.symmetry(), x);
            samples.push_back(
                {x, (number % 2 == 0 ? -1. : 1.) / across.norm() * across, area, 0., {}, 0.});
          }
        }
  }

  /// The energy has the place among the components that the pressure has among the primitives.
  template <int dim>
  auto internal::WallSampler<dim>::evaluate(const typename Solver<dim>::FaceValues &diffusion)
      -> const std::vector<Sample> &
  {
    const int momentum = physics.momentum();
    auto sample = samples.begin();
    for (const auto &face : faces)
    {
      CellSampler<dim> &sampler = samplers[face.second];
      sampler.evaluate(face.first);
      const auto fluxes = diffusion.find(face);
      for (std::size_t q = 0; q < samples.size() / faces.size(); ++q, ++sample)
      {
        sample->pressure = sampler.primitive(q)[pressure];
        if (fluxes == diffusion.end() || momentum < 0)
          continue;
        const double *const flux = &fluxes->second[q * physics.n_components()];
        sample->heat_flux = -flux[pressure];
        for (int d = 0; d < dim; ++d)
        {
          sample->friction[d] = -flux[momentum + d];
          sample->heat_flux -= sample->friction[d] * sampler.primitive(q)[momentum + d];
        }
      }
    }
    return samples;
  }

  template <int dim>
  PressureForces<dim>::PressureForces(const SolutionView<dim> &solution,
                                      const std::vector<Force> &forces)
      : solution(solution), forces(forces),
        has_friction(solution.solver.physics().features().has_diffusion)
  {
    for (const Force &force : forces)
    {
      walls.emplace_back(solution, force.on, "the force " + internal::quote(force.name));
      has_moments = has_moments || (dim > 1 && force.reference.centre);
      has_coefficients = has_coefficients || force.reference.dynamic_pressure > 0.;
    }
  }

  template <int dim>
  std::vector<std::string> PressureForces<dim>::columns() const
  {
    std::vector<std::string> names;
    const auto add = [&](const std::string &prefix, const int first, const int end)
    {
      for (int d = first; d < end; ++d)
        names.push_back(prefix + "xyz"[d]);
    };
    add("force_", 0, dim);
    add("friction_", 0, has_friction ? dim : 0);
    add("moment_", dim == 3 ? 0 : 2, has_moments ? 3 : 0);
    if (has_coefficients)
      names.insert(names.end(), {"drag_coefficient", "lift_coefficient"});
    if (has_coefficients && has_moments)
      names.emplace_back("moment_coefficient");
    return names;
  }

  /// From the three components each of the force, of its friction and of its moment.
  template <int dim>
  std::vector<double> PressureForces<dim>::columns_of(const Force &force, const double *sums) const
  {
    std::vector<double> values(sums, sums + dim);
    if (has_friction)
      values.insert(values.end(), sums + 3, sums + 3 + dim);
    if (has_moments)
      values.insert(values.end(), sums + (dim == 3 ? 6 : 8), sums + 9);

    const ForceReference &reference = force.reference;
    const double unit = reference.dynamic_pressure > 0.
                            ? reference.dynamic_pressure * reference.area
                            : std::nan("");
    const double angle = reference.angle_of_attack * dealii::numbers::PI / 180.;
    if (has_coefficients)
      values.insert(values.end(), {(sums[0] * std::cos(angle) + sums[1] * std::sin(angle)) / unit,
                                   (sums[1] * std::cos(angle) - sums[0] * std::sin(angle)) / unit});
    if (has_coefficients && has_moments)
      values.push_back(sums[8] / (unit * reference.length));
    return values;
  }

  template <int dim>
  std::vector<double> PressureForces<dim>::evaluate()
  {
    if (forces.empty())
      return {};
    const auto diffusion = solution.solver.boundary_diffusion();
    // Round a body of revolution, the radial forces cancel, and so do the moments.
    const int n_axes = solution.solver.symmetry() == Symmetry::planar ? dim : dim - 1;
    constexpr std::size_t n_sums = 9;
    std::vector<double> sums(forces.size() * n_sums), values;
    for (std::size_t f = 0; f < forces.size(); ++f)
      for (const auto &sample : walls[f].evaluate(diffusion))
      {
        const auto centre = forces[f].reference.centre.value_or(std::array<double, 3>{});
        dealii::Tensor<1, 3> friction, force, arm;
        for (int d = 0; d < n_axes; ++d)
        {
          friction[d] = sample.area * sample.friction[d];
          force[d] = friction[d] + (sample.pressure - forces[f].reference_pressure) * sample.area *
                                       sample.normal[d];
          arm[d] = sample.position[d] - centre[d];
        }
        double *sum = &sums[f * n_sums];
        for (const dealii::Tensor<1, 3> &vector : {force, friction, cross_product_3d(arm, force)})
          for (int d = 0; d < 3; ++d)
            *sum++ += vector[d];
      }
    internal::sum_over_ranks(solution.mesh.communicator(), sums);
    for (std::size_t f = 0; f < forces.size(); ++f)
      for (const double value : columns_of(forces[f], &sums[f * n_sums]))
        values.push_back(value);
    return values;
  }

  template <int dim>
  void write_surfaces(const std::filesystem::path &path, const SolutionView<dim> &solution,
                      const std::vector<Surface> &surfaces)
  {
    using namespace internal;
    MPI_Comm communicator = solution.mesh.communicator();
    const bool has_diffusion = solution.solver.physics().features().has_diffusion;
    const auto diffusion = solution.solver.boundary_diffusion();
    std::string text = "surface" + csv_axes(dim) + ",p" +
                       (has_diffusion ? csv_axes(dim, "shear_") + ",heat_flux" : "") +
                       csv_axes(dim, "normal_") + ",area\n";
    for (const Surface &surface : surfaces)
    {
      std::string rows;
      WallSampler<dim> wall(solution, surface.on, "the surface " + quote(surface.name));
      for (const auto &sample : wall.evaluate(diffusion))
      {
        rows += csv_field(surface.name);
        append_point(rows, sample.position);
        append_numbers(rows, &sample.pressure, 1);
        if (has_diffusion)
        {
          append_point(rows, dealii::Point<dim>(sample.friction -
                                                (sample.friction * sample.normal) * sample.normal));
          append_numbers(rows, &sample.heat_flux, 1);
        }
        append_point(rows, dealii::Point<dim>(sample.normal));
        append_numbers(rows, &sample.area, 1);
        rows += '\n';
      }
      for (const std::string &of_rank : dealii::Utilities::MPI::gather(communicator, rows))
        text += of_rank;
    }
    on_first_rank(communicator, [&] { write_atomically(path, text); });
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template class internal::WallSampler<dim>;                                                       \
  template class PressureForces<dim>;                                                              \
  template void write_surfaces(const std::filesystem::path &, const SolutionView<dim> &,           \
                               const std::vector<Surface> &);

  NOES_INSTANTIATE(1)
  NOES_INSTANTIATE(2)
  NOES_INSTANTIATE(3)
#undef NOES_INSTANTIATE
} // namespace noes
