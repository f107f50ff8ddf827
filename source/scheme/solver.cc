#include <noes/base/errors.h>
#include <noes/base/text.h>
#include <noes/scheme/discretization.h>
#include <noes/scheme/projection.h>

namespace noes::internal
{
  namespace
  {
    /// A step is redone if the waves at its end are this much faster than its size allows for.
    /// That happens when a jump first opens, or when an inflow starts.
    constexpr double tolerated_speed_up = 1.5;

    /// After this many halvings a step is a millionth of its size; more will not help.
    constexpr unsigned int max_redone = 20;

    /// No run can take more steps than the inverse of this. Larger steps may still be hopeless, but
    /// only the caller knows the end time and can wait to see whether they recover.
    constexpr double collapsed_share = 1e-11;

    template <int dim>
    class FusedSolver : public Solver<dim>
    {
      using Cell = typename Solver<dim>::Cell;

    public:
      FusedSolver(std::shared_ptr<const Kernels<dim>> kernels, const SchemeSettings &settings,
                  const Forcing<dim> &forcing)
          : kernels(std::move(kernels)), settings(settings), forcing(forcing), stepper(settings)
      {
      }

      const Physics &physics() const override { return kernels->physics(); }
      unsigned int degree() const override { return settings.degree; }
      double time() const override { return now; }
      const Totals &totals() const override { return review.totals; }
      double cfl() const override
      {
        return settings.cfl > 0. ? settings.cfl : stepper.cfl(settings.degree);
      }

      void attach(const dealii::Mapping<dim> &mapping,
                  const dealii::Triangulation<dim> &triangulation) override
      {
        detach();
        mesh = std::make_unique<Attachment>(*this, mapping, triangulation);
      }

      void detach() override { mesh.reset(); }

      void project(const StateFunction<dim> &state, const double time) override
      {
        collectively(space().cells.communicator,
                     [&]
                     {
                       internal::project(state, time, scheme().mesh.mapping,
                                         scheme().mesh.triangulation,
                                         kernels->traits().has_mixing_flux, *this);
                     });
        limit();
        start(time);
      }

      void get_values(const Cell &cell, double *values) const override
      {
        const unsigned int place = scheme().place(cell);
        const Lanes *batch = mesh->registers.start[place / n_lanes];
        for (unsigned int i = 0, n = n_values(); i < n; ++i)
          values[i] = batch[i][place % n_lanes];
      }

      void set_values(const Cell &cell, const double *values) override
      {
        const unsigned int place = scheme().place(cell), lane = place % n_lanes;
        const unsigned int end =
            lane + 1 == space().cells.n_filled[place / n_lanes] ? n_lanes : lane + 1;
        Lanes *batch = mesh->registers.start[place / n_lanes];
        for (unsigned int i = 0, n = n_values(); i < n; ++i)
          for (unsigned int target = lane; target < end; ++target)
            batch[i][target] = values[i];
      }

      void get_weights(const Cell &cell, double *weights) const override
      {
        const unsigned int place = scheme().place(cell), lane = place % n_lanes;
        const CellGeometry<dim> geometry = space().cells.geometry(place / n_lanes);
        for (unsigned int q = 0; q < space().cells.n_points; ++q)
          weights[q] = geometry.shares[q][lane] * geometry.shape.volume[lane];
      }

      CellReport report(const Cell &cell) const override { return scheme().report(cell); }

      void limit() override
      {
        Tally tally;
        kernels->limit(space(), mesh->registers.start, tally);
        if (const std::string failure = scheme().describe_failure(tally); !failure.empty())
          throw InputError(failure);
      }

      void start(const double time) override
      {
        now = time;
        review = scheme().review(mesh->registers.start, now, {}, needs_jumps());
      }

      void measure_jumps() override
      {
        if (!needs_jumps())
          scheme().review(mesh->registers.start, now, {}, true);
      }

      StepReport step(const double until) override
      {
        if (!(until > now))
          throw RunError("a step can't end at t = " + to_text(until, 6) +
                         ", for it starts at t = " + to_text(now, 6));

        StepReport report;
        for (double limit = cfl() / review.rate;; ++report.n_redone)
        {
          require_progress(limit, until);
          // Two equal steps rather than a full one and a sliver.
          const double remaining = until - now;
          report.dt = limit >= remaining ? remaining : std::min(limit, 0.5 * remaining);
          const double end = limit >= remaining ? until : now + report.dt;

          const Tally tally = run_stages(report.dt);
          const auto outcome = scheme().review(mesh->registers.current, end, tally, needs_jumps());
          report.n_stages += stepper.stages().size();
          if (outcome.is_admissible && outcome.rate * report.dt <= tolerated_speed_up * cfl())
          {
            mesh->registers.start.swap(mesh->registers.current);
            review = outcome;
            now = end;
            report.n_cell_evaluations = mesh->n_cells * stepper.stages().size();
            report.n_capped = outcome.n_capped;
            return report;
          }

          const bool gives_up = report.n_redone == max_redone;
          const std::string cause =
              !gives_up ? ""
              : outcome.is_admissible
                  ? "the wave speed grows without bound " + scheme().describe_fastest_cell()
                  : scheme().describe_failure(tally);
          start(now);
          if (gives_up)
            throw RunError("at t = " + to_text(now, 6) + ", " + cause + ", even with a step of " +
                           to_text(report.dt, 6));
          limit = 0.5 * report.dt;
        }
      }

    private:
      struct Attachment
      {
        Attachment(const FusedSolver &solver, const dealii::Mapping<dim> &mapping,
                   const dealii::Triangulation<dim> &triangulation)
            : n_cells(triangulation.n_global_active_cells())
        {
          scheme.emplace(*solver.kernels, MappedMesh<dim>{mapping, triangulation}, solver.settings,
                         solver.forcing);
          for (Field *field : {&registers.start, &registers.current, &registers.memory})
            scheme->space.allocate(*field);
        }

        std::uint64_t n_cells;
        std::optional<Discretization<dim>> scheme;
        Registers registers;
      };

      Discretization<dim> &scheme() const
      {
        if (!mesh)
          throw RunError("the solver is not attached to a mesh");
        return *mesh->scheme;
      }

      Workspace<dim> &space() const { return scheme().space; }
      unsigned int n_values() const { return space().cells.n_points * space().n_components; }

      bool needs_jumps() const
      {
        return settings.viscosity == Viscosity::published ||
               (settings.viscosity == Viscosity::automatic && settings.jump_term);
      }

      void require_progress(const double dt, const double until) const
      {
        if (!(dt > collapsed_share * std::max(std::abs(now), until - now)))
          throw RunError("at t = " + to_text(now, 6) + ", the time step collapsed to " +
                         to_text(dt, 6) + " " + scheme().describe_fastest_cell());
      }

      Tally run_stages(const double dt)
      {
        Tally tally;
        for (const Stage &stage : stepper.stages())
        {
          scheme().update_boundary(now + stage.begin * dt);
          // A source may well fail on the states that follow a failed stage, which will be redone.
          const bool is_doomed = tally.failed_place.has_value();
          const std::exception_ptr error = space().error;
          kernels->advance(space(), stage, now, dt, mesh->registers, tally);
          if (is_doomed)
            space().error = error;
        }
        return tally;
      }

      std::shared_ptr<const Kernels<dim>> kernels;
      SchemeSettings settings;
      Forcing<dim> forcing;
      Stepper stepper;

      std::unique_ptr<Attachment> mesh;
      double now = 0.;
      typename Discretization<dim>::Review review;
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
