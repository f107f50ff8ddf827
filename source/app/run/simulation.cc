// The set-up of a simulation. Its time loop is in time_loop.cc.

#include <noes/app/detail/entries.h>
#include <noes/app/detail/growing_range.h>
#include <noes/app/detail/memory.h>
#include <noes/app/detail/sample_points.h>
#include <noes/app/simulation.h>
#include <noes/output/surfaces.h>
#include <noes/scheme/detail/implicit/newton.h>
#include <noes/scheme/detail/revolution.h>

namespace noes
{
  using namespace internal;

  namespace
  {
    template <int dim>
    void require_compatible_parts(const Problem<dim> &problem)
    {
      if (dim + n_angles_of(problem.scheme.symmetry) > 3)
        throw InputError("Mesh/Symmetry: axial needs 1D or 2D, and spherical needs 1D.");
      if (problem.average_from && (problem.steady_tolerance > 0. || problem.adaptation.levels > 0))
        throw InputError("Output/Average from: it needs a time-accurate run on a fixed mesh.");
      if (problem.average_from &&
          !(*problem.average_from >= 0. && *problem.average_from < problem.end_time))
        throw InputError("Output/Average from: it must be from 0 to before End time.");
    }

    /// The pressure of a far field, at the centre of one of its faces; 0 if there is none.
    template <int dim>
    double free_stream_pressure(const Problem<dim> &problem, const Mesh<dim> &mesh)
    {
      const Physics &physics = problem.equation->physics();
      const auto sides = sides_of_boundaries(problem, mesh);
      std::vector<double> state(physics.n_components());
      for (const auto &cell : mesh.triangulation().cell_iterators_on_level(0))
        for (const unsigned int f : cell->face_indices())
          if (cell->at_boundary(f))
          {
            const dealii::Point<dim> x = cell->face(f)->center();
            if (const std::size_t i =
                    boundary_at(problem, sides, cell->face(f)->boundary_id(), x, 0.);
                i < sides.size() && problem.boundaries[i].type == BoundaryType::far_field)
            {
              problem.boundaries[i].state(x, 0., state.data());
              return state[require_pressure(physics, "a surface")];
            }
          }
      return 0.;
    }

    /// That of the Force of its name, or else of the first that has one of its sides.
    template <int dim>
    Surface with_reference(Surface surface, const Problem<dim> &problem, const Mesh<dim> &mesh)
    {
      for (const Force &force : problem.output.forces)
        if (force.reference.dynamic_pressure > 0. &&
            (force.name == surface.name ||
             (surface.dynamic_pressure == 0. &&
              std::find_first_of(force.on.begin(), force.on.end(), surface.on.begin(),
                                 surface.on.end()) != force.on.end())))
          surface = {surface.name, surface.on, force.reference.dynamic_pressure,
                     force.reference_pressure, force.reference.angle_of_attack};
      if (surface.dynamic_pressure > 0. && surface.reference_pressure == 0. &&
          !problem.equation->needs_data_range())
        surface.reference_pressure = free_stream_pressure(problem, mesh);
      return surface;
    }

    /// Points of an additive recurrence, in the coarse cells by turns. All ranks get the same.
    template <int dim>
    std::vector<std::array<double, 3>> places_in(const dealii::Triangulation<dim> &triangulation)
    {
      constexpr std::size_t n_places = 4096;
      constexpr std::array<double, 3> strides = {0.8191725134, 0.6710436067, 0.5497004779};
      std::vector<std::array<double, 3>> places(n_places);
      for (std::size_t i = 0; i < n_places; ++i)
      {
        const typename Mesh<dim>::Cell cell(
            &triangulation, 0, static_cast<int>(i * triangulation.n_cells(0) / n_places));
        dealii::Point<dim> unit;
        for (int d = 0; d < dim; ++d)
          unit[d] = std::fmod(0.5 + static_cast<double>(i + 1) * strides[d], 1.);
        for (const unsigned int v : cell->vertex_indices())
          for (int d = 0; d < dim; ++d)
            places[i][d] +=
                dealii::GeometryInfo<dim>::d_linear_shape_function(unit, v) * cell->vertex(v)[d];
      }
      return places;
    }
  } // namespace

  template <int dim>
  Simulation<dim>::Simulation(MPI_Comm communicator, const Problem<dim> &problem)
      : Simulation(communicator, problem, false)
  {
  }

  template <int dim>
  Simulation<dim>::Simulation(MPI_Comm communicator, const Problem<dim> &given,
                              const bool only_checks)
      : problem(given)
  {
    if (!problem.equation || (!problem.initial_state && problem.initial_checkpoint.empty()))
      throw InputError("A problem needs an equation and an initial state.");
    require_compatible_parts(problem);
    problem.scheme.is_steady = problem.output.has_residual = problem.steady_tolerance > 0.;
    Equation<dim> &equation = *problem.equation;
    const bool is_scalar = equation.needs_data_range();
    if (!is_scalar)
      collectively(communicator, [&] { equation.prepare({problem.constants, {}}); });
    const double values_per_cell = std::pow(problem.scheme.degree + 1., dim) *
                                   (is_scalar ? 1 : equation.physics().full_size());
    const char *const mesh_entry = !problem.mesh.file.empty()     ? "Mesh/File"
                                   : problem.mesh.refinements > 0 ? "Mesh"
                                                                  : "Mesh/Cells";
    // Above this order, the Gauss points would not keep uniform flow uniform.
    const unsigned int exact_order = dim == 3 || problem.scheme.symmetry != Symmetry::planar
                                         ? problem.scheme.degree / 2 + 1
                                         : problem.scheme.degree + 2;
    problem.mesh.highest_order = std::min(problem.mesh.highest_order, exact_order);
    problem.mesh.allow_curved_cells = problem.mesh.allow_curved_cells && exact_order > 1;
    const double n_unknowns = std::pow(problem.scheme.degree + 1., dim) *
                              (is_scalar ? 1 : equation.physics().n_components());
    const double implicit_bytes = problem.scheme.is_steady && problem.scheme.is_implicit
                                      ? implicit_bytes_per_cell(n_unknowns, dim)
                                      : 0.;
    const auto check_size = [&](const MeshSize &size)
    {
      refuse_if_too_large(communicator, size.n_cells, values_per_cell, size.coarse_bytes(dim),
                          implicit_bytes);
    };
    grid =
        for_entry(mesh_entry, [&]
                  { return std::make_unique<Mesh<dim>>(communicator, problem.mesh, check_size); });

    if (GrowingRange<dim>::is_needed(problem))
      growing_range = std::make_shared<GrowingRange<dim>>(problem, *grid);
    if (is_scalar)
      range = problem.range   ? *problem.range
              : growing_range ? growing_range->range()
                              : find_data_range(problem, *grid);
    for (const NamedForce &force : problem.forces)
      problem.output.forces.push_back({force.name, find_sides(*grid, "Force", force.name, force.on),
                                       force.reference_pressure, force.reference});
    for (const NamedSurface &surface : problem.surfaces)
      problem.output.surfaces.push_back(with_reference(
          {surface.name, find_sides(*grid, "Surface", surface.name, surface.on)}, problem, *grid));
    if (!problem.write_checkpoints)
      problem.output.checkpoint_seconds = 0.;
    if (equation.is_typed() && only_checks)
      return;
    if (equation.is_typed())
      require_sound_law();
    make_solver();
  }

  template <int dim>
  void Simulation<dim>::make_solver()
  {
    Equation<dim> &equation = *problem.equation;
    if (equation.needs_data_range())
      collectively(grid->communicator(),
                   [&]
                   {
                     equation.prepare({problem.constants, range, problem.range.has_value(),
                                       places_in(grid->triangulation())});
                   });
    if (problem.initial_state)
      initial_state =
          checked_conserved<dim>(problem.initial_state, equation, "Initial state/Expression");
    scheme = equation.make_solver(problem.scheme, make_forcing(problem, *grid));
  }

  template <int dim>
  void Simulation<dim>::make_room_for(const Checkpoint<dim> &checkpoint)
  {
    checkpoint.require_match(problem.identity, solution());
    const Interval stored = checkpoint.value_range(grid->communicator());
    if (growing_range)
      growing_range->hold(stored);
    // The law of a flux in space has made room beyond the range of its data by itself.
    const Physics &physics = scheme->physics();
    const auto has_room = [&](const Interval &values)
    {
      return problem.equation->fields() && physics.violation(&values.lower).empty() &&
             physics.violation(&values.upper).empty();
    };
    if (!problem.source && has_room(stored))
      return;
    const Interval wider =
        growing_range ? growing_range->range()
                      : range_on_resuming(problem, *grid, range, stored, checkpoint.time());
    if (wider.width() > range.width() && (growing_range || !has_room(wider)))
    {
      range = wider;
      make_solver();
    }
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template Simulation<dim>::Simulation(MPI_Comm, const Problem<dim> &);                            \
  template void Simulation<dim>::make_solver();                                                    \
  template void Simulation<dim>::make_room_for(const Checkpoint<dim> &);                           \
  template Simulation<dim>::Simulation(MPI_Comm, const Problem<dim> &, bool);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE

  RunResult run(MPI_Comm communicator, const ParameterFile &file, const RunOptions &options)
  {
    return with_problem(communicator, file,
                        [&](const auto &problem)
                        { return Simulation(communicator, problem).run(options); });
  }

  LawReport check_law(MPI_Comm communicator, const ParameterFile &file)
  {
    return with_problem(
        communicator, file,
        [&](const auto &problem)
        { return decltype(Simulation(communicator, problem))::check_law(communicator, problem); });
  }
} // namespace noes
