#include <noes/base/detail/describe.h>
#include <noes/base/errors.h>
#include <noes/laws/detail/tracer_physics.h>
#include <noes/scheme/detail/layout/boundary_values.h>

namespace noes::internal
{
  namespace
  {
    bool has_values(const BoundaryType type)
    {
      return takes_state(type) || takes_data(type);
    }
  } // namespace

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
        state(width + forcing.tracers.size()), ratios(forcing.tracers.size()),
        pending(forcing.boundaries.size())
  {
    for (const BoundaryCondition<dim> &condition : forcing.boundaries)
      lane_functions.push_back(takes_state(condition.type) ? lanes_of<dim>(condition.state)
                                                           : nullptr);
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
    repeats.clear();
    for (std::vector<Place> &places : pending)
      places.clear();
    try
    {
      for (const BoundaryBatch &batch : schedule.boundaries)
        find_conditions(batch, time);
      for (std::size_t i = 0; i < pending.size(); ++i)
        evaluate(forcing.boundaries[i], lane_functions[i], pending[i], time);
    }
    catch (const std::exception &)
    {
      is_final.assign(is_final.size(), false);
      throw;
    }
    for (const Place &place : repeats)
      copy_from_lane_before(place);
    last_time = time;
  }

  template <int dim>
  void BoundaryValues<dim>::find_conditions(const BoundaryBatch &batch, const double time)
  {
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
    {
      const std::size_t face = std::size_t{batch.index} * n_lanes + lane;
      if (is_final[face])
        continue;

      const bool is_repeat = lane > 0 && batch.places[lane] == batch.places[lane - 1] &&
                             batch.faces[lane] == batch.faces[lane - 1];
      bool may_change = is_repeat && !is_final[face - 1];
      for (Place place = {batch.index, 0, lane}; place.q < n_points; ++place.q)
        if (is_repeat)
          repeats.push_back(place);
        else if (schedule.point(batch, place.q).area[lane] == 0.)
          store(on_axis, place, time);
        else
        {
          const BoundaryCondition<dim> &condition =
              condition_at(batch.ids[lane], point_at(place), time, may_change);
          pending[&condition - forcing.boundaries.data()].push_back(place);
          may_change = may_change || (condition.depends_on_time &&
                                      (has_values(condition.type) || condition.tracers));
        }
      is_final[face] = !may_change;
    }
  }

  template <int dim>
  void BoundaryValues<dim>::evaluate(const BoundaryCondition<dim> &condition,
                                     const LaneFunction<dim> &on_lanes,
                                     const std::vector<Place> &places, const double time)
  {
    const std::size_t n = n_components + ratios.size();
    std::vector<Lanes> results;
    if (on_lanes && !places.empty())
    {
      std::vector<std::array<Lanes, dim>> x((places.size() - 1) / n_lanes + 1);
      for (std::size_t i = 0; i < x.size() * n_lanes; ++i)
        for (int d = 0; d < dim; ++d)
          x[i / n_lanes][d][i % n_lanes] = point_at(places[std::min(i, places.size() - 1)])[d];
      results.resize(x.size() * n);
      on_lanes({x.data(), x.size(), time}, results.data());
    }
    for (std::size_t i = 0; i < places.size(); ++i)
    {
      if (on_lanes)
        for (std::size_t m = 0; m < n; ++m)
          state[m] = results[i / n_lanes * n + m][i % n_lanes];
      else if (has_values(condition.type))
        condition.state(point_at(places[i]), time, state.data());
      store(condition, places[i], time);
    }
  }

  /// `state` must be the condition's, if it has values.
  template <int dim>
  void BoundaryValues<dim>::store(const BoundaryCondition<dim> &condition, const Place &place,
                                  const double time)
  {
    const auto [batch, q, lane] = place;
    types[batch][q][lane] = static_cast<double>(condition.type);
    types_present[batch] |= 1U << static_cast<unsigned int>(condition.type);
    find_ratios(condition, point_at(place), time);
    for (std::size_t j = 0; j < ratios.size(); ++j)
      tracers[batch][q * ratios.size() + j][lane] = ratios[j];

    const bool is_given = has_values(condition.type);
    std::fill(state.begin() + (is_given ? n_components : 0), state.end(), 0.);
    if (is_given && forcing.fields)
      forcing.fields(point_at(place), state.data() + n_components);
    for (std::size_t m = 0; m < width; ++m)
      states[batch][std::size_t{q} * width + m][lane] = state[m];
  }

  template <int dim>
  void BoundaryValues<dim>::copy_from_lane_before(const Place &place)
  {
    const auto copy = [&](Field &field, const std::size_t per_point)
    {
      for (std::size_t i = place.q * per_point; i < (place.q + 1) * per_point; ++i)
        field[place.batch][i][place.lane] = field[place.batch][i][place.lane - 1];
    };
    copy(types, 1);
    copy(states, width);
    copy(tracers, ratios.size());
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
