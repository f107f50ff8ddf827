#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/output/detail/escape.h>
#include <noes/output/detail/file.h>
#include <noes/output/surfaces.h>

#include <deal.II/base/mpi.h>

namespace noes
{
  namespace
  {
    /// A wall stops what is left of the normal velocity, and that raises the pressure by rho c
    /// times it. The scheme's flux has this part, and without it a drag has ten times the error.
    template <int dim>
    double reflected_pressure(const Physics &gas, const double *primitive,
                              const std::size_t pressure, const dealii::Tensor<1, dim> &normal)
    {
      constexpr double compression = 1e-4; // isentropic, to find rho c^2
      std::vector<double> state(gas.n_components()), compressed(state.size());
      gas.to_conserved(primitive, state.data());
      for (double &value : state)
        value *= 1. + compression;
      state[pressure] += compression * primitive[pressure];
      gas.to_primitive(state.data(), compressed.data());
      const double modulus = (compressed[pressure] - primitive[pressure]) / compression;
      const double impedance = std::sqrt(std::max(primitive[0] * modulus, 0.));

      double towards_wall = 0.;
      for (int d = 0; d < dim; ++d)
        towards_wall += primitive[gas.momentum() + d] * normal[d];
      return std::max(primitive[pressure] + impedance * towards_wall, 0.);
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
      : solver(solution.solver), pressure(require_pressure(solver.physics(), user))
  {
    for (unsigned int number = 0; number < 2 * dim; ++number)
      samplers.emplace_back(solver, face_quadrature<dim>(solver.degree(), number).get_points());
    const BoundaryPoints<dim> boundary(solution, on);
    faces = boundary.faces;
    for (const auto &point : boundary.points)
      samples.push_back({point});
  }

  /// The energy has the place among the components that the pressure has among the primitives.
  template <int dim>
  auto internal::WallSampler<dim>::evaluate(const typename Solver<dim>::FaceValues &diffusion,
                                            const typename Solver<dim>::FaceValues &touching)
      -> const std::vector<Sample> &
  {
    const Physics &physics = solver.physics();
    const int momentum = physics.momentum();
    const std::size_t n = physics.n_components();
    std::vector<double> at_wall(n);
    const auto types = physics.features().has_ducts && !faces.empty()
                           ? solver.boundary_types()
                           : typename Solver<dim>::FaceTypes();
    auto sample = samples.begin();
    for (const auto &face : faces)
    {
      CellSampler<dim> &sampler = samplers[face.second];
      sampler.evaluate(face.first);
      const auto fluxes = diffusion.find(face), states = touching.find(face);
      const auto type = types.find(face);
      for (std::size_t q = 0; q < samples.size() / faces.size(); ++q, ++sample)
      {
        const bool reflects = type != types.end() && is_wall(type->second[q]);
        sample->pressure =
            reflects ? reflected_pressure(physics, sampler.primitive(q), pressure, sample->normal)
                     : sampler.primitive(q)[pressure];
        sample->further_stress = {};
        physics.add_further_stress(sampler.primitive(q), &sample->normal[0],
                                   &sample->further_stress[0]);
        if (fluxes == diffusion.end() || momentum < 0)
          continue;
        AssertIndexRange(q * n, fluxes->second.size());
        const double *const flux = &fluxes->second[q * n];
        for (int d = 0; d < dim; ++d)
          sample->friction[d] = -flux[momentum + d];

        // Friction works against the velocity at the wall, which the trace only approaches.
        std::copy_n(sampler.primitive(q), n, at_wall.begin());
        if (states != touching.end())
          physics.to_primitive(&states->second[q * n], at_wall.data());
        sample->heat_flux = -flux[pressure];
        for (int d = 0; d < dim; ++d)
          sample->heat_flux -= sample->friction[d] * at_wall[momentum + d];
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
      for (const auto &sample : walls[f].evaluate(diffusion, {}))
      {
        const auto centre = forces[f].reference.centre.value_or(std::array<double, 3>{});
        dealii::Tensor<1, 3> friction, force, arm;
        for (int d = 0; d < n_axes; ++d)
        {
          friction[d] = sample.area * sample.friction[d];
          force[d] =
              friction[d] + sample.area * sample.further_stress[d] +
              (sample.pressure - forces[f].reference_pressure) * sample.area * sample.normal[d];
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

#define NOES_INSTANTIATE(dim)                                                                      \
  template class internal::WallSampler<dim>;                                                       \
  template class PressureForces<dim>;
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes
