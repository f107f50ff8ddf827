#include <noes/base/errors.h>
#include <noes/mesh/adaptation.h>
#include <noes/mesh/detail/coarse_mesh.h>
#include <noes/mesh/detail/refinement_plan.h>

#include <optional>

namespace noes
{
  namespace
  {
    /// An adaptation costs as much as about ten steps, and a shock crosses a cell in about ten.
    /// These buffers balance that against their own cells, which weigh more in 3D.
    template <int dim>
    constexpr unsigned int default_buffer = dim == 2 ? 5 : 3;

    /// The mesh changes when a shock has less than this fraction of its buffer left.
    constexpr double reserve = 0.25;

    /// At multiples of this many steps the mesh changes even if no shock demands it, to follow
    /// weak features and to let go of cells. That costs a tenth of the time at most.
    constexpr std::uint64_t review_period = 256;

    /// The fraction of a budget that a plan may fill; balancing the levels adds cells to it.
    constexpr double planned_fraction = 0.95;

    template <int dim>
    void check(const Mesh<dim> &mesh, const AdaptationSettings &settings)
    {
      if (settings.levels == 0)
        return;
      if (dim == 1)
        throw InputError("adaptation needs dimension 2 or 3; in 1D, use more cells");
      const unsigned int most_levels = internal::max_level<dim> - mesh.starting_level();
      if (settings.levels > most_levels)
        throw InputError("this mesh can be refined by " + std::to_string(most_levels) +
                         " levels at most");
      if (!(settings.threshold > 0.))
        throw InputError("the threshold for adaptation must be positive");
      if (settings.max_cells == 0)
        return;
      // The mesh may have been restored to a finer one already.
      const double n_starting_cells =
          mesh.triangulation().n_cells(0) * std::exp2(dim * mesh.starting_level());
      if (static_cast<double>(settings.max_cells) < n_starting_cells)
        throw InputError("the cell budget of " + std::to_string(settings.max_cells) +
                         " is below the starting mesh's " +
                         std::to_string(static_cast<std::uint64_t>(n_starting_cells)) + " cells");
    }
  } // namespace

  template <int dim>
  class Adaptation<dim>::Implementation
  {
  public:
    using Plan = internal::RefinementPlan<dim>;

    Implementation(Mesh<dim> &mesh, AdaptiveSolution<dim> &solution,
                   const AdaptationSettings &requested)
        : mesh(mesh), solution(solution), settings(requested),
          budget(settings.max_cells > 0 ? static_cast<double>(settings.max_cells) : HUGE_VAL),
          watch(mesh.triangulation().signals.post_distributed_refinement.connect(
              [this] { graph.reset(); }))
    {
      if (settings.buffer == 0)
        settings.buffer = default_buffer<dim>;
    }

    void refine_initial_state(const std::function<void()> &project)
    {
      const auto remesh_and_project = [&](const Plan &plan)
      {
        internal::remesh(mesh, solution, plan.change());
        project();
      };
      // The last two passes take back what only the coarser projections asked for.
      for (unsigned int pass = 0; pass < settings.levels + 2; ++pass)
      {
        const Plan plan = make_plan();
        if (plan.is_empty())
          return;
        carry_out(plan, remesh_and_project);
      }
    }

    Outcome adapt(const std::uint64_t step)
    {
      const Plan plan = make_plan();
      if (settings.interval == 0 && step % review_period != 0)
        if (const double margin = plan.margin(); margin > reserve * plan.buffer())
          return {false, next_step(step, margin)};

      if (!plan.is_empty())
        carry_out(plan, [&](const Plan &chosen)
                  { internal::remesh_and_transfer(mesh, solution, chosen.change()); });
      if (settings.interval > 0)
        return {!plan.is_empty(), step + settings.interval};

      const Plan after = make_plan();
      return {!plan.is_empty(),
              next_step(step, std::max(after.margin(), reserve * after.buffer()))};
    }

  private:
    Plan make_plan(const double fraction = planned_fraction)
    {
      if (!graph)
        graph.emplace(mesh.triangulation(), mesh.starting_level() + settings.levels);
      return Plan(mesh, *graph, solution, settings, fraction * budget);
    }

    /// Follows the plan with ever thriftier ones while the mesh is over its budget.
    void carry_out(const Plan &plan, const std::function<void(const Plan &)> &remesh)
    {
      remesh(plan);
      for (double fraction = planned_fraction * planned_fraction;
           mesh.triangulation().n_global_active_cells() > budget; fraction *= fraction)
        remesh(make_plan(fraction));
    }

    /// The last step before which no wave can have crossed `n_cells` cells.
    std::uint64_t next_step(const std::uint64_t step, const double n_cells) const
    {
      const double to_review = static_cast<double>(review_period - step % review_period);
      return step + static_cast<std::uint64_t>(std::clamp(n_cells / solution.cfl(), 1., to_review));
    }

    Mesh<dim> &mesh;
    AdaptiveSolution<dim> &solution;
    AdaptationSettings settings;
    double budget;
    std::optional<internal::CellGraph<dim>> graph;
    boost::signals2::scoped_connection watch;
  };

  template <>
  class Adaptation<1>::Implementation
  {
  };

  template <int dim>
  Adaptation<dim>::Adaptation(Mesh<dim> &mesh, [[maybe_unused]] AdaptiveSolution<dim> &solution,
                              const AdaptationSettings &settings)
  {
    check(mesh, settings);
    if constexpr (dim > 1)
      if (settings.levels > 0)
        implementation = std::make_unique<Implementation>(mesh, solution, settings);
  }

  template <int dim>
  Adaptation<dim>::~Adaptation() = default;

  template <int dim>
  void Adaptation<dim>::refine_initial_state(const std::function<void()> &project)
  {
    project();
    if constexpr (dim > 1)
      if (implementation)
        implementation->refine_initial_state(project);
  }

  template <int dim>
  typename Adaptation<dim>::Outcome
  Adaptation<dim>::adapt([[maybe_unused]] const std::uint64_t step)
  {
    if constexpr (dim > 1)
      if (implementation)
        return implementation->adapt(step);
    return {false, std::numeric_limits<std::uint64_t>::max()};
  }

  NOES_INSTANTIATE_CLASS(Adaptation);
} // namespace noes
