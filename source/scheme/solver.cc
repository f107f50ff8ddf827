#include <noes/base/errors.h>
#include <noes/laws/detail/tracer_physics.h>
#include <noes/scheme/detail/cell_views.h>
#include <noes/scheme/detail/integrator.h>
#include <noes/scheme/detail/projection.h>

namespace noes::internal
{
  namespace
  {
    template <int dim>
    class FusedSolver : public Solver<dim>
    {
      using Cell = typename Solver<dim>::Cell;

    public:
      FusedSolver(std::shared_ptr<const Kernels<dim>> kernels, const SchemeSettings &settings,
                  const Forcing<dim> &forcing)
          : kernels(std::move(kernels)), settings(settings), forcing(forcing)
      {
        std::vector<std::string> names;
        for (const Tracer &tracer : forcing.tracers)
          names.push_back(tracer.name);
        if (!names.empty())
          tracer_physics = with_tracers(this->kernels->physics(), names);
      }

      const Physics &physics() const override
      {
        return tracer_physics ? *tracer_physics : kernels->physics();
      }
      unsigned int degree() const override { return settings.degree; }
      double time() const override { return attachment ? attachment->time() : last_time; }
      const Totals &totals() const override
      {
        return attachment ? attachment->totals() : last_totals;
      }
      Symmetry symmetry() const override { return settings.symmetry; }
      double cfl() const override { return cfl_number(settings); }
      double stable_step() const override { return cfl() / integrator().wave_rate(); }

      /// Tracers have none, so that no mesh follows them.
      std::vector<double> scales() const override
      {
        std::vector<double> all = scheme().scales;
        all.resize(all.empty() ? 0 : physics().n_components());
        return all;
      }

      std::vector<Interval> tracer_ranges() const override
      {
        return attachment && !attachment->tracer_ranges().empty() ? attachment->tracer_ranges()
                                                                  : last_ranges;
      }

      bool is_closed() const override
      {
        return std::all_of(forcing.boundaries.begin(), forcing.boundaries.end(),
                           [](const BoundaryCondition<dim> &condition)
                           { return is_wall(condition.type); });
      }

      void attach(const dealii::Mapping<dim> &mapping,
                  const dealii::Triangulation<dim> &triangulation) override
      {
        detach();
        attachment = std::make_unique<Integrator<dim>>(
            *kernels, MappedMesh<dim>{mapping, triangulation}, settings, forcing, last_time);
      }

      void detach() override
      {
        last_time = time();
        last_totals = totals();
        last_ranges = tracer_ranges();
        attachment.reset();
      }

      void project(const StateFunction<dim> &state, const double time) override
      {
        const MappedMesh<dim> &mesh = scheme().mesh;
        collectively(space().cells.communicator,
                     [&] { internal::project(state, forcing.fields, time, mesh, *this); });
        integrator().limit();
        start(time);
      }

      void get_values(const Cell &cell, double *values) const override
      {
        copy_out(cell, space().n_components, values);
      }

      void get_full_values(const Cell &cell, double *values) const override
      {
        copy_out(cell, space().width, values);
      }

      void set_values(const Cell &cell, const double *values) override
      {
        const unsigned int place = scheme().place(cell), lane = place % n_lanes;
        const unsigned int end =
            lane + 1 == space().cells.n_filled[place / n_lanes] ? n_lanes : lane + 1;
        for_each_value(place / n_lanes, space().n_components,
                       [&](Lanes &value)
                       {
                         for (unsigned int target = lane; target < end; ++target)
                           value[target] = *values;
                         ++values;
                       });
        auto &tracers = integrator().tracers;
        for (unsigned int q = 0; q < space().cells.n_points && tracers; ++q)
          for (unsigned int target = lane; target < end; ++target)
            tracers->start[place / n_lanes][q * tracers->width][target] =
                integrator().solution()[place / n_lanes][q * space().width][target];
      }

      unsigned int memory_size() const override
      {
        return !settings.is_steady    ? 0
               : settings.is_implicit ? implicit_memory_size
                                      : Relaxation<dim>::memory_size(physics().n_components());
      }

      void get_memory(const Cell &cell, double *numbers) const override
      {
        if (const auto &newton = integrator().newton)
          std::fill_n(numbers, space().cells.n_points, newton->cfl);
        else if (const auto &relaxation = integrator().relaxation)
          relaxation->get_memory(scheme().place(cell), numbers);
      }

      void set_memory(const Cell &cell, const double *numbers) override
      {
        if (auto &newton = integrator().newton)
          newton->cfl = *numbers;
        else if (auto &relaxation = integrator().relaxation)
          relaxation->set_memory(scheme().place(cell), numbers);
      }

      void get_weights(const Cell &cell, double *weights) const override
      {
        const unsigned int place = scheme().place(cell), lane = place % n_lanes;
        const CellGeometry<dim> geometry = space().cells.geometry(place / n_lanes);
        for (unsigned int q = 0; q < space().cells.n_points; ++q)
          weights[q] = geometry.weights[q][lane] * geometry.shape.volume[lane];
      }

      CellReport report(const Cell &cell) const override { return scheme().report(cell); }

      void limit() override { integrator().limit(tracer_ranges()); }
      void start(const double time) override { integrator().start(time); }

      void measure_jumps() override
      {
        if (settings.viscosity != Viscosity::automatic || !settings.jump_term)
          integrator().start(time(), true);
        if (forcing.indicator)
          users_indicators = measure_cells(not_negative<dim>(forcing.indicator, "indicator"));
      }

      double jump_indicator(const Cell &cell) const override
      {
        return forcing.indicator ? users_indicators.at(cell->active_cell_index())
                                 : report(cell).jump_indicator;
      }

      std::vector<double> measure_cells(const CellFunction<dim> &function) const override
      {
        return scheme().measure_cells(integrator().solution(), time(), function);
      }

      typename Solver<dim>::FaceValues boundary_diffusion() const override
      {
        return by_face(space().diffusion.boundary_flux);
      }

      typename Solver<dim>::FaceValues boundary_states() const override
      {
        return by_face(space().diffusion.boundary_state);
      }

      typename Solver<dim>::FaceTypes boundary_types() const override
      {
        typename Solver<dim>::FaceTypes types;
        const Workspace<dim> &own = space();
        for (const BoundaryBatch &faces : own.schedule.boundaries)
          for (unsigned int lane = 0; lane < n_lanes; ++lane)
          {
            auto &of_face = types[{own.cells.cell(faces.places[lane]), faces.faces[lane]}];
            of_face.resize(own.face_weights.size());
            for (unsigned int q = 0; q < of_face.size(); ++q)
              of_face[q] = own.boundary.type_at(faces.index, q, lane);
          }
        return types;
      }

      StepReport step(const double until) override { return bounded_step(until, HUGE_VAL); }

      StepReport bounded_step(const double until, const double largest) override
      {
        return integrator().step(until, largest);
      }

    private:
      Integrator<dim> &integrator() const
      {
        if (!attachment)
          throw RunError("the solver is not attached to a mesh");
        return *attachment;
      }

      Discretization<dim> &scheme() const { return integrator().scheme; }
      Workspace<dim> &space() const { return scheme().space; }

      /// One of the fields that diffusion leaves in the workspace, for the present solution.
      typename Solver<dim>::FaceValues by_face(const Field &field) const
      {
        typename Solver<dim>::FaceValues result;
        if (!physics().features().has_diffusion)
          return result;
        integrator().evaluate();
        const Workspace<dim> &own = space();
        for (const BoundaryBatch &faces : own.schedule.boundaries)
          for (unsigned int lane = 0; lane < n_lanes; ++lane)
          {
            auto &values = result[{own.cells.cell(faces.places[lane]), faces.faces[lane]}];
            const std::size_t n = physics().n_components();
            values.resize(own.face_weights.size() * n);
            for (std::size_t i = 0; i < values.size(); ++i)
              if (i % n < own.n_components)
                values[i] = field[faces.index][i / n * own.width + i % n][lane];
          }
        return result;
      }

      /// At each point of a batch: the law's components, any tracers, and the rest of `n_each`.
      template <typename Visit>
      void for_each_value(const unsigned int batch, const unsigned int n_each,
                          const Visit &visit) const
      {
        const Workspace<dim> &own = space();
        auto &tracers = integrator().tracers;
        Lanes *state = integrator().solution()[batch];
        for (unsigned int q = 0; q < own.cells.n_points; ++q, state += own.width)
        {
          std::for_each(state, state + own.n_components, visit);
          for (unsigned int m = 1; tracers && m < tracers->width; ++m)
            visit(tracers->start[batch][q * tracers->width + m]);
          std::for_each(state + own.n_components, state + n_each, visit);
        }
      }

      void copy_out(const Cell &cell, const unsigned int n_each, double *values) const
      {
        const unsigned int place = scheme().place(cell);
        for_each_value(place / n_lanes, n_each,
                       [&](const Lanes &value) { *values++ = value[place % n_lanes]; });
      }

      std::shared_ptr<const Kernels<dim>> kernels;
      SchemeSettings settings;
      Forcing<dim> forcing;

      std::unique_ptr<Integrator<dim>> attachment;
      std::vector<double> users_indicators; ///< by active cell index
      double last_time = 0.;
      Totals last_totals;
      std::vector<Interval> last_ranges;
      std::unique_ptr<Physics> tracer_physics;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Solver<dim>> make_solver(std::shared_ptr<const Kernels<dim>> kernels,
                                           const SchemeSettings &settings,
                                           const Forcing<dim> &forcing)
  {
    return std::make_unique<FusedSolver<dim>>(std::move(kernels), settings, forcing);
  }

  template std::unique_ptr<Solver<1>> make_solver(std::shared_ptr<const Kernels<1>>,
                                                  const SchemeSettings &, const Forcing<1> &);
  template std::unique_ptr<Solver<2>> make_solver(std::shared_ptr<const Kernels<2>>,
                                                  const SchemeSettings &, const Forcing<2> &);
  template std::unique_ptr<Solver<3>> make_solver(std::shared_ptr<const Kernels<3>>,
                                                  const SchemeSettings &, const Forcing<3> &);
} // namespace noes::internal
