#include <noes/base/detail/describe.h>
#include <noes/base/errors.h>
#include <noes/scheme/detail/cell_views.h>
#include <noes/scheme/detail/discretization.h>
#include <noes/scheme/detail/layout/shock_sweep.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>

namespace noes::internal
{
  namespace
  {
    /// How much the cells' means differ, over the law's scales.
    double spread_of_means(const Measurements &measured)
    {
      double spread = 0.;
      for (std::size_t m = 0; m < measured.largest_scale.size(); ++m)
        if (measured.largest_scale[m] > 0.)
          spread = std::max(spread, (measured.highest_mean[m] - measured.lowest_mean[m]) /
                                        measured.largest_scale[m]);
      return std::min(spread, 1.);
    }

    /// The largest of the cells' mean momenta, over the law's scales.
    double motion_of_means(const Measurements &measured, const int momentum, const int dim)
    {
      double motion = 0.;
      for (int m = momentum; m < momentum + dim; ++m)
        if (measured.largest_scale[m] > 0.)
          motion = std::max(motion, std::max(measured.highest_mean[m], -measured.lowest_mean[m]) /
                                        measured.largest_scale[m]);
      return std::min(motion, 1.);
    }

    double weight_of_diffusion(const SchemeSettings &settings)
    {
      const Stepper stepper(settings);
      return stepper.cfl(settings.degree) * diffusion_radius(static_cast<int>(settings.degree)) /
             stepper.decay_limit();
    }

    template <int dim>
    MappedMesh<dim> revolved(MappedMesh<dim> mesh, const Symmetry symmetry, const Physics &physics)
    {
      mesh.symmetry = symmetry;
      if (symmetry == Symmetry::planar)
        return mesh;
      if (dim + n_angles_of(symmetry) > 3)
        throw InputError("axial symmetry needs 1D or 2D, and spherical symmetry needs 1D");
      if (!physics.features().can_revolve)
        throw InputError("this law has no axial or spherical symmetry");
      for (const auto &cell : mesh.triangulation.cell_iterators_on_level(0))
        for (const dealii::Point<dim> &vertex : mesh.mapping.get_vertices(cell))
          if (vertex[dim - 1] < 0. && !is_on_axis(vertex, cell->diameter()))
            throw InputError("with a symmetry, " + std::string(1, "xy"[dim > 1]) +
                             " is the radius, but the mesh reaches " + describe(vertex));
      return mesh;
    }

    /// Packs numbers for one reduction, and unpacks them.
    class Reduction
    {
    public:
      void add(double &x, const double sign = 1.) { items.emplace_back(&x, sign); }

      void add(std::vector<double> &values, const double sign = 1.)
      {
        for (double &x : values)
          add(x, sign);
      }

      void run(MPI_Op operation, MPI_Comm communicator)
      {
        std::vector<double> buffer;
        buffer.reserve(items.size());
        for (const auto &[x, sign] : items)
          buffer.push_back(sign * *x);
        MPI_Allreduce(MPI_IN_PLACE, buffer.data(), static_cast<int>(buffer.size()), MPI_DOUBLE,
                      operation, communicator);
        for (std::size_t i = 0; i < items.size(); ++i)
          *items[i].first = items[i].second * buffer[i];
      }

    private:
      std::vector<std::pair<double *, double>> items;
    };
  } // namespace

  void require_operator_can_serve(const SchemeSettings &settings)
  {
    if (settings.symmetry != Symmetry::planar || settings.is_steady)
      throw InputError("symmetries and steady runs need a Solver");
  }

  template <int dim>
  Workspace<dim>::Workspace(const MappedMesh<dim> &mesh, const SchemeSettings &settings,
                            const Forcing<dim> &forcing, const Kernels<dim> &kernels)
      : settings(settings), forcing(forcing), n_components(kernels.physics().n_components()),
        width(kernels.physics().full_size()), diffusion_weight(weight_of_diffusion(settings)),
        basis(settings.degree), face_weights(dealii::QGauss<dim - 1>(basis.n).get_weights()),
        cells(mesh, settings.degree,
              kernels.physics().has_source() || forcing.source || forcing.fields),
        schedule(cells, settings.degree),
        pool(schedule.n_slots * schedule.rows_per_slot, schedule.row_parts, face_weights.size(),
             width, settings.viscosity == Viscosity::published ? basis.n : 2),
        boundary(schedule, forcing, face_weights.size(), kernels.physics()), records(cells.size()),
        source(*this, kernels)
  {
    if (kernels.physics().features().has_diffusion)
    {
      diffusion.in_cells.reinit(cells.size(), std::size_t{cells.n_points} * (dim * width + 1));
      for (Field *field : {&diffusion.boundary_flux, &diffusion.boundary_state})
        field->reinit(schedule.boundaries.size(), face_weights.size() * width);
    }
  }

  template <int dim>
  Discretization<dim>::Discretization(const Kernels<dim> &kernels,
                                      const MappedMesh<dim> &mapped_mesh,
                                      const SchemeSettings &settings, const Forcing<dim> &forcing)
      : kernels(kernels), mesh(revolved(mapped_mesh, settings.symmetry, kernels.physics())),
        space(mesh, settings, forcing, kernels)
  {
    for (const BoundaryCondition<dim> &condition : forcing.boundaries)
    {
      if (const std::string fault = lack_of(condition.type, kernels.physics()); !fault.empty())
        throw InputError(fault);
      if ((takes_state(condition.type) || takes_data(condition.type)) && !condition.state)
        throw InputError("a boundary of this type needs a state");
    }
    if (settings.viscosity == Viscosity::published &&
        (!kernels.physics().features().is_plain || settings.symmetry != Symmetry::planar))
      throw InputError("the published viscosity serves only laws with a plain flux, and no "
                       "symmetry; use the automatic one");
    if (settings.viscosity == Viscosity::published)
      require_uniform_boxes();
  }

  template <int dim>
  void Discretization<dim>::require_uniform_boxes() const
  {
    // Mesh files carry about this many digits.
    constexpr double tolerance = 1e-8;
    bool is_uniform = space.cells.is_cartesian;
    for (int d = 0; d < dim; ++d)
    {
      double lowest = HUGE_VAL, highest = 0.;
      for (unsigned int place = 0; place < space.cells.size() * n_lanes; ++place)
      {
        const double inverse_width =
            space.cells.geometry(place / n_lanes).shape.inverse_width[d][place % n_lanes];
        lowest = std::min(lowest, inverse_width);
        highest = std::max(highest, inverse_width);
      }
      highest = dealii::Utilities::MPI::max(highest, space.cells.communicator);
      lowest = dealii::Utilities::MPI::min(lowest, space.cells.communicator);
      is_uniform = is_uniform && highest <= (1. + tolerance) * lowest;
    }
    if (!is_uniform)
      throw InputError(
          "the published viscosity needs a uniform Cartesian mesh; use the automatic one");
  }

  template <int dim>
  void Discretization<dim>::update_boundary(const double time)
  {
    if (!space.has_foreign_boundaries)
      space.guarded(
          [&]
          {
            space.boundary.update(time);
            discharges.share_out(space, kernels.physics().features().gravity, time);
          });
  }

  template <int dim>
  void Discretization<dim>::throw_pending_error()
  {
    collectively(space.cells.communicator,
                 [&]
                 {
                   if (space.error)
                     std::rethrow_exception(std::exchange(space.error, nullptr));
                 });
  }

  template <int dim>
  auto Discretization<dim>::review(const Field &u, const double time, const Incidents &incidents,
                                   const bool with_indicator) -> Review
  {
    discharges.measure(space, u, time);
    update_boundary(time);
    const bool has_users_strength = static_cast<bool>(space.forcing.strength);
    if (has_users_strength)
    {
      make_room_for_neighbours(space);
      for (CellRecord &record : space.records)
        record.jump_strength = record.damping.strength = 0.;
    }
    local_measurements = kernels.measure(space, time, u, with_indicator || has_users_strength);

    Measurements measured = local_measurements;
    double n_capped = static_cast<double>(incidents.n_capped);
    double n_failed = incidents.failed_place ? 1. : 0., n_errors = space.error ? 1. : 0.;
    Reduction maxima, sums;
    maxima.add(measured.rate);
    maxima.add(measured.lowest_mean, -1.);
    maxima.add(measured.highest_mean);
    maxima.add(measured.largest_scale);
    maxima.add(measured.stiffness.decay);
    maxima.add(measured.stiffness.other);
    maxima.add(measured.shock);
    maxima.run(MPI_MAX, space.cells.communicator);
    sums.add(measured.totals);
    for (double *count : {&n_capped, &n_failed, &n_errors})
      sums.add(*count);
    sums.run(MPI_SUM, space.cells.communicator);
    // A source may well fail on the states of a step that failed, which will be redone.
    if (n_errors > 0. && n_failed == 0.)
      throw_pending_error();
    space.error = nullptr;

    if (measured.shock > 0. && !has_users_strength)
      share_shocks(space);
    else
      space.bluntness.resize_fast(0);

    spread = spread_of_means(measured);
    if (has_users_strength && n_failed == 0.)
      take_users_strength(u, time);
    constexpr double film = 1e-3; // of the greatest depth
    has_dry_land = kernels.physics().features().can_dry &&
                   !(measured.lowest_mean[0] > film * measured.highest_mean[0]);
    const int momentum = kernels.physics().momentum();
    motion = momentum >= 0 ? motion_of_means(measured, momentum, dim) : spread;
    scales = measured.largest_scale;
    AssertDimension(scales.size(), space.n_components);
    AssertIndexRange(space.n_components, measured.totals.size());
    const auto entropy = measured.totals.begin() + space.n_components;
    const Totals totals = {
        {measured.totals.begin(), entropy}, *entropy, {entropy + 1, measured.totals.end()}};
    return {measured.rate, measured.stiffness, totals, static_cast<std::uint64_t>(n_capped),
            n_failed == 0.};
  }

  template <int dim>
  void Discretization<dim>::take_users_strength(const Field &u, const double time)
  {
    const std::vector<double> strengths = evaluate_in_cells(
        space, u, time, indicator_unit(), not_negative<dim>(space.forcing.strength, "strength"));
    for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
    {
      CellRecord &record = space.records[batch];
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        record.jump_strength[lane] =
            record.shock.heeds_nearby[lane] *
            strengths[space.cells.cell(batch * n_lanes + lane)->active_cell_index()];
      record.damping = {record.jump_strength};
      record.shock = {};
    }
  }

  template <int dim>
  std::vector<double> Discretization<dim>::measure_cells(const Field &u, const double time,
                                                         const CellFunction<dim> &function)
  {
    struct Restore
    {
      Workspace<dim> &space;
      std::vector<CellRecord> records;

      ~Restore()
      {
        space.records.swap(records);
        if (!space.forcing.strength)
          space.neighbours.reset();
      }
    };
    Restore in_force = {space, space.records};
    make_room_for_neighbours(space);
    update_boundary(time);
    kernels.measure(space, time, u, true);
    throw_pending_error();
    for (std::size_t batch = 0; batch < space.records.size(); ++batch)
      space.records[batch].jump_strength = in_force.records[batch].jump_strength;
    return evaluate_in_cells(space, u, time, indicator_unit(), function);
  }

  template <int dim>
  void Discretization<dim>::evaluate_fields(const std::initializer_list<Field *> states) const
  {
    std::vector<double> fields(space.width - space.n_components);
    const auto evaluate = [&]
    {
      for (std::size_t i = 0; i < space.cells.points.size(); ++i)
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
        {
          space.forcing.fields(point_in_lane(space.cells.points[i], lane), fields.data());
          for (Field *values : states)
            for (std::size_t a = 0; a < fields.size(); ++a)
              (*values)[0][i * space.width + space.n_components + a][lane] = fields[a];
        }
    };
    if (space.forcing.fields)
      collectively(space.cells.communicator, evaluate);
  }

  /// With the spread for its unit, the indicator finds the shocks of a nearly uniform flow.
  template <int dim>
  double Discretization<dim>::indicator_unit() const
  {
    constexpr double noise = 1e-6;
    return std::max(spread, noise);
  }

  template <int dim>
  std::string Discretization<dim>::describe_place(const unsigned int place) const
  {
    return "in the cell at " + describe(space.cells.cell(place)->center());
  }

  template <int dim>
  std::string Discretization<dim>::describe_failure(const Incidents &incidents) const
  {
    return first_text(space.cells.communicator,
                      incidents.failed_place
                          ? kernels.physics().violation(incidents.failed_mean.data()) + " " +
                                describe_place(*incidents.failed_place)
                          : "");
  }

  template <int dim>
  std::string Discretization<dim>::describe_fastest_cell() const
  {
    const double rate =
        dealii::Utilities::MPI::max(local_measurements.rate, space.cells.communicator);
    const bool is_here = space.cells.size() > 0 && local_measurements.rate == rate;
    return first_text(space.cells.communicator,
                      is_here ? describe_place(local_measurements.fastest_place) : "");
  }

  template <int dim>
  unsigned int Discretization<dim>::place(const Cell &cell) const
  {
    if (!cell->is_active() || !cell->is_locally_owned())
      throw RunError("the cell is not an active cell of this rank");
    AssertIndexRange(cell->active_cell_index(), space.cells.places.size());
    return space.cells.places[cell->active_cell_index()];
  }

  template <int dim>
  CellReport Discretization<dim>::report(const Cell &cell) const
  {
    const unsigned int batch = place(cell) / n_lanes, lane = place(cell) % n_lanes;
    double inverse_h = 0.;
    for (const Lanes &inverse_width : space.cells.geometry(batch).shape.inverse_width)
      inverse_h = std::max(inverse_h, inverse_width[lane]);
    const CellRecord &record = space.records[batch];
    return {record.jump_strength[lane] / inverse_h, record.entropy_strength[lane] / inverse_h,
            record.indicator[lane] / indicator_unit()};
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template Workspace<dim>::Workspace(const MappedMesh<dim> &, const SchemeSettings &,              \
                                     const Forcing<dim> &, const Kernels<dim> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
  NOES_INSTANTIATE_CLASS(Discretization);
} // namespace noes::internal
