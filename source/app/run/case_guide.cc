#include <noes/app/detail/case_guide.h>
#include <noes/app/detail/sample_points.h>

namespace noes::internal
{
  namespace
  {
    /// A polynomial misses a jump by more than this fraction of its height.
    constexpr double misfit_at_jump = 0.25;

    /// Where the data fails, it keeps its last values. The run reports that when it gets there.
    template <typename Function>
    auto forgiving(const Function &function, const unsigned int n_values)
    {
      return [function, last = std::vector<double>(n_values)](const auto &x, const double time,
                                                              double *values) mutable
      {
        try
        {
          std::fill_n(values, last.size(), 0.);
          function(x, time, values);
          if (std::all_of(values, values + last.size(), [](double u) { return std::isfinite(u); }))
            return void(std::copy_n(values, last.size(), last.begin()));
        }
        catch (const std::exception &)
        {
        }
        std::copy(last.begin(), last.end(), values);
      };
    }

    template <int dim>
    Datum<dim> plain_datum(const typename Datum<dim>::Function &function,
                           const unsigned int n_values)
    {
      return {[=](const auto &, auto) { return forgiving(std::cref(function), n_values); },
              n_values};
    }

    /// No mesh follows the tracers, which begin at `first` among the values of the `datum`.
    template <int dim>
    Datum<dim> without_tracers(Datum<dim> datum, const Physics &physics, const unsigned int first)
    {
      if (const unsigned int count = physics.features().n_tracers; count > 0)
        datum.function_for = [=, whole = datum.function_for](const auto &centre, const auto id)
        {
          return [=, function = whole(centre, id)](const auto &x, double time, double *values)
          {
            function(x, time, values);
            std::fill_n(values + first, count, 0.);
          };
        };
      return datum;
    }

    /// The case's source and the law's, for one state in each cell.
    template <int dim>
    Datum<dim> source_datum(const Problem<dim> &problem)
    {
      const Physics &physics = problem.equation->physics();
      const unsigned int n = physics.n_components();
      const auto function_for = [&problem, &physics, n](const dealii::Point<dim> &centre, auto)
      {
        std::vector<double> primitive(n), conserved(n);
        const auto probe = [&](const auto &x, double, double *values)
        { state_for_probing_sources(problem, x, values); };
        forgiving(probe, n)(centre, 0., primitive.data());
        physics.to_conserved(primitive.data(), conserved.data());
        const auto function = [&problem, &physics, n, primitive,
                               conserved](dealii::Point<dim> x, const double time, double *values)
        {
          if (problem.source)
            problem.source(x, time, primitive.data(), values);
          physics.source(conserved.data(), &x[0], time, values + n);
        };
        return forgiving(function, 2 * n);
      };
      return {function_for, 2 * n,
              !problem.scheme.is_steady &&
                  ((problem.source && problem.source_depends_on_time) || physics.has_source())};
    }

    /// The outer state, and which boundary section applies.
    template <int dim>
    Datum<dim> boundary_datum(const Problem<dim> &problem, const Mesh<dim> &mesh)
    {
      const unsigned int n = problem.equation->physics().full_size();
      const auto sides = std::make_shared<std::vector<std::set<dealii::types::boundary_id>>>(
          sides_of_boundaries(problem, mesh));
      const auto function_for = [&problem, sides, n](const auto &, const auto id)
      {
        const auto function = [&problem, sides, n, id](const auto &x, double time, double *values)
        {
          const std::size_t i = boundary_at(problem, *sides, id, x, time);
          values[n] = static_cast<double>(i);
          if (i < sides->size() && problem.boundaries[i].state)
            problem.boundaries[i].state(x, time, values);
        };
        return forgiving(function, n + 1);
      };
      const auto varies = [](const NamedBoundary<dim> &boundary)
      { return boundary.depends_on_time && (boundary.state || boundary.where); };
      return {function_for, n + 1,
              !problem.scheme.is_steady &&
                  std::any_of(problem.boundaries.begin(), problem.boundaries.end(), varies),
              true};
    }

    template <int dim>
    Datum<dim> region_datum(const Region<dim> &region, const bool is_steady)
    {
      const auto function = [&region](const dealii::Point<dim> &x, const double time, double *value)
      { *value = !region.where || region.where(x, time) ? 1. : 0.; };
      return {[function](const auto &, auto) { return function; }, 1,
              region.where && region.depends_on_time && !is_steady};
    }

    template <int dim>
    void check_bounds(const Region<dim> &region, const unsigned int levels)
    {
      const std::string start =
          "Region " + region.name + "/Least level: " + std::to_string(region.least_level);
      if (region.least_level > region.greatest_level.value_or(region.least_level))
        throw InputError(start + " is above the Greatest level.");
      if (region.least_level > levels)
        throw InputError(start + " is above Adaptation/Levels, which is " + std::to_string(levels) +
                         ".");
    }
  } // namespace

  template <int dim>
  CaseGuide<dim>::CaseGuide(const Problem<dim> &problem, const SolutionView<dim> &solution)
      : problem(problem), solver(solution.solver), mesh(solution.mesh)
  {
    if (problem.adaptation.levels == 0)
      return;
    for (const Region<dim> &region : problem.regions)
    {
      check_bounds(region, problem.adaptation.levels);
      regions.push_back(survey_of(region_datum(region, problem.scheme.is_steady)));
    }
    const Physics &physics = solver.physics();
    if ((problem.source && problem.source_depends_on_place) || physics.has_source())
      forcing.push_back(
          survey_of(without_tracers(source_datum(problem), physics, physics.first_tracer())));
    if (std::any_of(problem.boundaries.begin(), problem.boundaries.end(),
                    [](const auto &boundary) { return boundary.state || boundary.where; }))
      forcing.push_back(survey_of(without_tracers(boundary_datum(problem, mesh), physics,
                                                  first_primitive_tracer(physics))));
    if (const FieldFunction<dim> given = problem.equation->fields())
      fields.emplace(survey_of(plain_datum<dim>([given](const auto &x, double, double *values)
                                                { given(x, values); },
                                                physics.n_fields())));
  }

  template <int dim>
  Survey<dim> CaseGuide<dim>::survey_of(const Datum<dim> &datum) const
  {
    return {mesh, datum, solver.degree(), problem.adaptation.levels, problem.end_time};
  }

  template <int dim>
  void CaseGuide<dim>::search_initial_state(const bool is_on)
  {
    initial_state.reset();
    const Physics &physics = solver.physics();
    if (is_on)
      initial_state.emplace(
          survey_of(without_tracers(plain_datum<dim>(problem.initial_state, physics.n_components()),
                                    physics, first_primitive_tracer(physics))));
  }

  /// The smallest cells set the step. A coarser cell looks further ahead, so that the mesh grows
  /// finer level by level as an event draws near.
  template <int dim>
  Outlook CaseGuide<dim>::outlook(const std::vector<Cell> &cells, const double n_crossings) const
  {
    int finest = 0;
    for (const Cell &cell : cells)
      finest = std::max(finest, cell->level() - static_cast<int>(mesh.starting_level()));
    finest = dealii::Utilities::MPI::max(finest, mesh.communicator());
    const double crossing = std::ldexp(solver.stable_step() / solver.cfl(), finest);
    return {solver.time(), (n_crossings + 1.) * crossing, crossing};
  }

  template <int dim>
  void CaseGuide<dim>::add_regions(const std::vector<Cell> &cells, const Outlook &ahead,
                                   std::vector<LevelWish> &wishes)
  {
    for (std::size_t r = 0; r < regions.size(); ++r)
    {
      const Region<dim> &region = problem.regions[r];
      for (std::size_t c = 0; c < cells.size(); ++c)
      {
        // A coarser cell decides for all within it, so that no two levels disagree.
        const unsigned int level = cells[c]->level() - mesh.starting_level();
        const auto reaches_in = [&](const unsigned int at_most, const Outlook &times)
        {
          Cell cell = cells[c];
          for (unsigned int l = level; l > at_most; --l)
            cell = cell->parent();
          return regions[r](cell, times)[0].range.upper > 0.;
        };
        for (unsigned int least = std::min(level + 1, region.least_level);
             least > wishes[c].least && least >= std::min(level, region.least_level); --least)
          if (reaches_in(least - 1, ahead))
            wishes[c].least = least;
        if (region.greatest_level && *region.greatest_level < problem.adaptation.levels &&
            reaches_in(*region.greatest_level, {ahead.now}))
          wishes[c].greatest = std::min(wishes[c].greatest, *region.greatest_level);
      }
      regions[r].tidy();
    }
  }

  template <int dim>
  void CaseGuide<dim>::add_indicator(const std::vector<Cell> &cells,
                                     std::vector<LevelWish> &wishes) const
  {
    const Basis &basis = Basis::of_degree(solver.degree());
    const std::size_t n = solver.physics().n_components();
    const std::size_t n_points = dealii::Utilities::fixed_power<dim>(basis.n);
    std::vector<double> values(n_points * n), primitive(n);
    for (std::size_t c = 0; c < cells.size(); ++c)
    {
      solver.get_values(cells[c], values.data());
      const CellMap<dim> map(mesh, cells[c]);
      for (std::size_t q = 0; q < n_points && wishes[c].wanted < problem.adaptation.levels; ++q)
      {
        solver.physics().to_primitive(&values[q * n], primitive.data());
        if (problem.refine_where(map(gauss_point<dim>(basis, q)), solver.time(), primitive.data()))
          wishes[c].wanted = problem.adaptation.levels;
      }
    }
  }

  template <int dim>
  std::vector<LevelWish> CaseGuide<dim>::operator()(const std::vector<Cell> &cells,
                                                    const double n_crossings)
  {
    const Outlook ahead = outlook(cells, n_crossings);
    std::vector<LevelWish> wishes(cells.size());
    const auto raise = [&](unsigned int LevelWish::*const part, const auto &levels)
    {
      for (std::size_t c = 0; c < cells.size(); ++c)
        wishes[c].*part = std::max(wishes[c].*part, levels[c]);
    };
    for (Survey<dim> &survey : forcing)
      raise(&LevelWish::wanted, survey.levels_for(cells, ahead));
    if (initial_state)
    {
      // No level resolves a jump, and the solution's own indicator will say so.
      raise(&LevelWish::least, initial_state->levels_for(cells, ahead, misfit_at_jump));
      for (LevelWish &wish : wishes)
        wish.least = std::min(wish.least, problem.adaptation.levels);
    }
    if (fields)
      raise(&LevelWish::least, fields->levels_for(cells, ahead));

    const auto add_conditions = [&]
    {
      add_regions(cells, ahead, wishes);
      if (problem.refine_where)
        add_indicator(cells, wishes);
    };
    try
    {
      collectively(mesh.communicator(), add_conditions);
    }
    catch (const InputError &error)
    {
      throw GuideError(error.what());
    }
    return wishes;
  }

  NOES_INSTANTIATE_CLASS(CaseGuide);
} // namespace noes::internal
