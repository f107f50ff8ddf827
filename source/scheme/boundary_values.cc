#include <noes/base/detail/describe.h>
#include <noes/base/errors.h>
#include <noes/laws/detail/tracer_physics.h>
#include <noes/scheme/detail/layout/boundary_values.h>

namespace noes::internal
{
  template <int dim>
  BoundaryValues<dim>::BoundaryValues(const FaceSchedule<dim> &schedule,
                                      const Forcing<dim> &forcing, const unsigned int n_points,
                                      const Physics &physics)
      : schedule(schedule), forcing(forcing), n_points(n_points),
        n_components(physics.n_components()),
        width(physics.full_size()), on_axis{{},
                                            physics.has_walls() ? BoundaryType::wall
                                                                : BoundaryType::outflow},
        types_present(schedule.boundaries.size()), is_final(schedule.boundaries.size() * n_lanes),
        state(width + forcing.tracers.size()), ratios(forcing.tracers.size())
  {
    tracers.reinit(schedule.boundaries.size(), n_points * ratios.size());
    types.reinit(schedule.boundaries.size(), n_points);
    states.reinit(schedule.boundaries.size(), std::size_t{n_points} * width);
    for (std::size_t batch = 0; batch < schedule.boundaries.size(); ++batch)
    {
      std::fill_n(types[batch], n_points, Lanes(0.));
      std::fill_n(states[batch], n_points * width, Lanes(0.));
    }
  }

  template <int dim>
  void BoundaryValues<dim>::update(const double time)
  {
    if (last_time == time)
      return;
    last_time.reset();
    for (const BoundaryBatch &batch : schedule.boundaries)
      update(batch, time);
    last_time = time;
  }

  template <int dim>
  void BoundaryValues<dim>::update(const BoundaryBatch &batch, const double time)
  {
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
    {
      const std::size_t face = std::size_t{batch.index} * n_lanes + lane;
      if (is_final[face])
        continue;

      const bool is_repeat = lane > 0 && batch.places[lane] == batch.places[lane - 1] &&
                             batch.faces[lane] == batch.faces[lane - 1];
      bool may_change = is_repeat && !is_final[face - 1];
      for (std::size_t q = 0; q < n_points; ++q)
      {
        Lanes &type = types[batch.index][q];
        Lanes *const values = states[batch.index] + q * width;
        Lanes *const inflow = ratios.empty() ? nullptr : tracers[batch.index] + q * ratios.size();
        if (is_repeat)
        {
          for (std::size_t j = 0; j < ratios.size(); ++j)
            inflow[j][lane] = inflow[j][lane - 1];
          type[lane] = type[lane - 1];
          for (unsigned int m = 0; m < width; ++m)
            values[m][lane] = values[m][lane - 1];
          continue;
        }

        const dealii::Point<dim> &point = schedule.boundary_points[face * n_points + q];
        const BoundaryCondition<dim> &condition =
            schedule.point(batch, q).area[lane] == 0.
                ? on_axis
                : condition_at(batch.ids[lane], point, time, may_change);
        type[lane] = static_cast<double>(condition.type);
        types_present[batch.index] |= 1U << static_cast<unsigned int>(condition.type);
        const bool has_values = takes_state(condition.type) || takes_data(condition.type);
        may_change = may_change || (condition.depends_on_time && (has_values || condition.tracers));
        if (has_values)
          condition.state(point, time, state.data());
        find_ratios(condition, point, time);
        for (std::size_t j = 0; j < ratios.size(); ++j)
          inflow[j][lane] = ratios[j];
        if (has_values)
        {
          std::fill(state.begin() + n_components, state.end(), 0.);
          if (forcing.fields)
            forcing.fields(point, state.data() + n_components);
          for (unsigned int m = 0; m < width; ++m)
            values[m][lane] = state[m];
        }
        else
          for (unsigned int m = 0; m < width; ++m)
            values[m][lane] = 0.;
      }
      is_final[face] = !may_change;
    }
  }

  template <int dim>
  void BoundaryValues<dim>::find_ratios(const BoundaryCondition<dim> &condition,
                                        const dealii::Point<dim> &point, const double time)
  {
    const double none = std::nan("");
    for (std::size_t j = 0; j < ratios.size(); ++j)
      ratios[j] =
          takes_state(condition.type) ? ratio_of(state[n_components + j], state[0], none) : none;
    if (condition.tracers && !takes_state(condition.type) && !ratios.empty())
      condition.tracers(point, time, ratios.data());
  }

  template <int dim>
  const BoundaryCondition<dim> &
  BoundaryValues<dim>::condition_at(const dealii::types::boundary_id id,
                                    const dealii::Point<dim> &point, const double time,
                                    bool &may_change) const
  {
    for (auto condition = forcing.boundaries.rbegin(); condition != forcing.boundaries.rend();
         ++condition)
      if (condition->on.count(id) > 0)
      {
        may_change = may_change || (condition->where && condition->depends_on_time);
        if (!condition->where || condition->where(point, time))
          return *condition;
      }

    const std::string name = forcing.boundary_name ? forcing.boundary_name(id) : std::to_string(id);
    throw InputError("the boundary '" + name + "' has no condition at " + describe(point));
  }

  NOES_INSTANTIATE_CLASS(BoundaryValues);
} // namespace noes::internal
