#include "anderson.h"
#include "invariants.h"
#include "two_level.h"

#include <noes/scheme/detail/integrator.h>

#include <deal.II/lac/solver_gmres.h>

namespace noes::internal
{
  namespace
  {
    /// In these, waves cross a few cells, and the viscosity there finds its balance.
    constexpr int n_smoothing_steps = 20;

    /// A change by this part of a scale moves a front into other cells. It then takes more
    /// smoothing, and new matrices.
    constexpr double large_change = 0.15;
    constexpr int n_steps_after_large_change = 60;

    /// A CFL number counts crossings of a cell. Below the least, explicit steps are cheaper, and
    /// an iteration is up to this many of them.
    constexpr double first_cfl = 40., least_cfl = 10., greatest_cfl = 1e8;
    constexpr int most_explicit_steps = 1000;

    /// From this CFL number on, an update hardly depends on it, and so updates can be mixed.
    constexpr double mixing_cfl = 1000.;

    /// A linear solve stops at this fraction of the residual, for the held viscosity allows an
    /// iteration no greater gain. It is poor if it leaves more than half.
    constexpr double linear_tolerance = 0.15, poor_solve = 0.5;

    /// New matrices cost about as much as one such solve.
    constexpr unsigned int most_linear_steps = 40;

    /// What the residual may do in an iteration: for the CFL number to rise, for it not to fall,
    /// and for the update to stand.
    constexpr double good_growth = 1.2, bad_growth = 2., refused_growth = 5.;

    /// What became of one update.
    struct Attempt
    {
      bool has_new_matrices = false, is_poor = true;
      double size = HUGE_VAL;   ///< its largest entry, in the law's scales
      double growth = HUGE_VAL; ///< of the residual

      bool stands() const { return growth < refused_growth; }

      double next_cfl(const double cfl) const
      {
        if (!stands())
          return std::min(0.2 * cfl, mixing_cfl);
        if (size > 1.)
          return cfl * std::max(0.1, 0.5 / size);
        if (growth > bad_growth || (is_poor && has_new_matrices))
          return 0.5 * cfl;
        return growth < good_growth && !is_poor && size < 0.5 ? std::min(3. * cfl, greatest_cfl)
                                                              : cfl;
      }
    };
  } // namespace

  template <int dim>
  class Newton<dim>::Implementation
  {
  public:
    explicit Implementation(Integrator<dim> &integrator)
        : integrator(integrator), system(integrator.scheme), preconditioner(system)
    {
    }

    StepReport iterate(double &cfl, const double largest)
    {
      report = {};
      largest_step = largest;
      smooth(1);
      report.residual_before = report.residual;
      if (!std::exchange(has_begun, true))
        smooth(n_steps_after_large_change);
      for (; cfl >= least_cfl && report.residual > 0.; ++report.n_redone)
      {
        const Field saved = integrator.solution();
        const double before = report.residual;
        Attempt attempt = find_update(cfl);
        if (std::isfinite(attempt.size))
          attempt.growth = try_update(cfl, attempt.size) / before;
        cfl = attempt.next_cfl(cfl);
        if (attempt.stands())
          return report;
        integrator.solution() = saved;
        integrator.start(integrator.time());
        smooth(1);
        mixing.forget();
      }
      if (report.residual > 0.)
        smooth(n_explicit_steps = std::min(2 * n_explicit_steps, most_explicit_steps));
      cfl = 2. * least_cfl;
      return report;
    }

  private:
    void smooth(const int n_steps)
    {
      for (int i = 0; i < n_steps; ++i)
      {
        const StepReport step = integrator.explicit_step(HUGE_VAL, largest_step);
        report.n_stages += step.n_stages;
        report.n_cell_evaluations += step.n_cell_evaluations;
        report.n_capped += step.n_capped;
        report.dt = step.dt;
        report.residual = step.residual;
        report.flow = step.flow;
        if (step.n_redone > 0 && std::isfinite(largest_step))
          return; // a scalar has come to the end of its range, which the caller must widen
      }
    }

    /// Solves (1 / CFL - dr/dx) update = r, with the r of the last explicit step.
    Attempt find_update(const double cfl)
    {
      const Field &u = integrator.solution();
      system.read(u, update);
      needs_matrices = needs_matrices || (update -= assembled_state).linfty_norm() > large_change;
      Attempt attempt = {needs_matrices};
      if (needs_matrices &&
          system.set_units(integrator.stiffness(), has_closed_part(system.scheme)))
        mixing.forget();
      system.read_rate(integrator.previous(), u, report.dt, rate);
      system.hold(u, integrator.time());
      system.shift = 1. / cfl;
      if (!invariants)
        invariants.emplace(system, u);
      if (needs_matrices)
      {
        preconditioner.assemble();
        assembled_state = system.state;
      }
      preconditioner.factor();

      const double size = rate.l2_norm();
      dealii::IterationNumberControl control(most_linear_steps, linear_tolerance * size, false,
                                             false);
      update = 0.;
      try
      {
        using Gmres = dealii::SolverGMRES<Unknowns>;
        Gmres(control, Gmres::AdditionalData(most_linear_steps + 2, true))
            .solve(system, update, rate, preconditioner);
        attempt.size = std::isfinite(update.l1_norm()) ? update.linfty_norm() : HUGE_VAL;
        attempt.is_poor = !(control.last_value() < poor_solve * size);
      }
      catch (const dealii::SolverControl::NoConvergence &)
      {
        attempt.size = HUGE_VAL;
      }
      system.release();

      const unsigned int n_steps = control.last_step();
      steps_when_new = needs_matrices ? n_steps : steps_when_new;
      wasted_steps =
          needs_matrices ? 0 : wasted_steps + n_steps - std::min(n_steps, steps_when_new);
      needs_matrices = wasted_steps > most_linear_steps || (attempt.is_poor && !needs_matrices) ||
                       !std::isfinite(attempt.size);
      return attempt;
    }

    /// Returns the residual after it and the smoothing; infinite if that fails.
    double try_update(const double cfl, const double size)
    try
    {
      update /= std::max(size, 1.);
      if (cfl >= mixing_cfl)
        mixing.mix(system.state, update);
      else
        mixing.forget();
      hold_back();
      invariants->restore(update);
      rate = system.state;
      system.write(rate += update, integrator.solution());
      integrator.limit();
      integrator.start(integrator.time());
      smooth(update.linfty_norm() > large_change ? n_steps_after_large_change : n_smoothing_steps);
      return report.residual;
    }
    catch (const InputError &)
    {
      return HUGE_VAL;
    }
    catch (const RunError &)
    {
      return HUGE_VAL;
    }

    /// Shortens a cell's update until twice that would leave its mean admissible.
    void hold_back()
    {
      const Physics &physics = system.scheme.kernels.physics();
      const unsigned int n = system.space.n_components;
      for (unsigned int cell = 0; cell < system.places.size(); ++cell)
      {
        const double *const x = system.state.begin() + std::size_t{cell} * system.n_unknowns;
        double *const change = update.begin() + std::size_t{cell} * system.n_unknowns;
        std::vector<double> means(std::size_t{2} * n);
        for (unsigned int i = 0; i < system.n_unknowns; ++i)
        {
          const double weight = system.weight(cell, i / n) * system.scales[i];
          means[i % n] += weight * x[i];
          means[n + i % n] += weight * (x[i] + 2. * change[i]);
        }
        const double share = physics.scaling_factor(means.data(), means.data(), 2);
        std::for_each(change, change + system.n_unknowns, [share](double &y) { y *= share; });
      }
    }

    Integrator<dim> &integrator;
    Linearization<dim> system;
    TwoLevelPreconditioner<dim> preconditioner;
    std::optional<Invariants<dim>> invariants;
    AndersonMixing mixing;
    Unknowns rate = system.state, update = system.state, assembled_state = system.state;
    StepReport report;
    double largest_step = HUGE_VAL;
    bool has_begun = false, needs_matrices = true;
    int n_explicit_steps = n_steps_after_large_change;
    unsigned int steps_when_new = 0, wasted_steps = 0; ///< of linear solves, with these matrices
  };

  template <int dim>
  Newton<dim>::Newton(Integrator<dim> &integrator) : integrator(integrator)
  {
    const Workspace<dim> &space = integrator.scheme.space;
    if (space.settings.viscosity == Viscosity::published || !space.forcing.tracers.empty())
      throw InputError(
          "Steady/Method: implicit serves neither tracers nor the published viscosity.");
  }

  template <int dim>
  Newton<dim>::~Newton() = default;

  /// The matrices wait until they are needed, for a mesh may adapt several times before.
  template <int dim>
  StepReport Newton<dim>::iterate(const double largest)
  {
    if (integrator.scheme.has_dry_land)
      throw InputError("Steady/Method: implicit can't serve dry land. Use explicit.");
    MPI_Comm communicator = integrator.scheme.space.cells.communicator;
    if (!implementation)
    {
      implementation = std::make_unique<Implementation>(integrator);
      cfl = dealii::Utilities::MPI::max(cfl, communicator); // a rank may have no cells
      cfl = cfl > 0. && cfl <= greatest_cfl ? cfl : first_cfl;
    }
    return implementation->iterate(cfl, largest);
  }

  /// GMRES and the mixing have most of the vectors.
  double implicit_bytes_per_cell(const double n_unknowns, const int dim)
  {
    constexpr double n_vectors = most_linear_steps + 2 * AndersonMixing::depth + 16;
    return BlockIlu::bytes_per_cell(n_unknowns, dim) + n_vectors * n_unknowns * sizeof(double);
  }

  NOES_INSTANTIATE_CLASS(Newton);
} // namespace noes::internal
