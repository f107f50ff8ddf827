#pragma once

#include <noes/laws/physics.h>
#include <noes/scheme/detail/lane_function.h>
#include <noes/scheme/detail/layout/face_schedule.h>
#include <noes/scheme/detail/layout/field.h>
#include <noes/scheme/forcing.h>

#include <optional>

namespace noes::internal
{
  /// The boundary conditions at the quadrature points, in the layout of the boundary batches.
  template <int dim>
  class BoundaryValues
  {
  public:
    BoundaryValues(const FaceSchedule<dim> &schedule, const Forcing<dim> &forcing,
                   unsigned int n_points, const Physics &physics);

    /// Evaluates what has changed. Throws on this rank alone.
    void update(double time);

    bool has(const unsigned int batch, const BoundaryType type) const
    {
      AssertIndexRange(batch, types_present.size());
      return (types_present[batch] >> static_cast<unsigned int>(type) & 1U) != 0;
    }

    BoundaryType type_at(const unsigned int batch, const unsigned int q,
                         const unsigned int lane) const
    {
      AssertIndexRange(q, n_points);
      return static_cast<BoundaryType>(static_cast<int>(types[batch][q][lane]));
    }

    /// `then` in the lanes where point q has this type, else `otherwise`.
    Lanes select(const unsigned int batch, const unsigned int q, const BoundaryType type,
                 const Lanes &then, const Lanes &otherwise) const
    {
      return dealii::compare_and_apply_mask<dealii::SIMDComparison::equal>(
          types[batch][q], Lanes(static_cast<double>(type)), then, otherwise);
    }

    /// Sets `may_change` if another could apply there at another time.
    const BoundaryCondition<dim> &condition_at(dealii::types::boundary_id id,
                                               const dealii::Point<dim> &point, double time,
                                               bool &may_change) const;

    Field states;  ///< or data, with the fields
    Field tracers; ///< their ratios in what flows in; NaN where none is given

  private:
    struct Place
    {
      unsigned int batch, q, lane;
    };

    void find_conditions(const BoundaryBatch &batch, double time);
    void evaluate(const BoundaryCondition<dim> &condition, const LaneFunction<dim> &on_lanes,
                  const std::vector<Place> &places, double time);
    void store(const BoundaryCondition<dim> &condition, const Place &place, double time);
    void copy_from_lane_before(const Place &place);

    const dealii::Point<dim> &point_at(const Place &place) const
    {
      return schedule
          .boundary_points[(std::size_t{place.batch} * n_lanes + place.lane) * n_points + place.q];
    }

    /// `state` must be the condition's, if it takes one.
    void find_ratios(const BoundaryCondition<dim> &condition, const dealii::Point<dim> &point,
                     double time);

    const FaceSchedule<dim> &schedule;
    const Forcing<dim> &forcing;
    unsigned int n_points, n_components, width;
    BoundaryCondition<dim> on_axis;

    Field types;
    std::vector<unsigned int> types_present;
    std::vector<bool> is_final; ///< by batch and lane
    std::optional<double> last_time;
    std::vector<double> state, ratios;

    // By condition.
    std::vector<LaneFunction<dim>> lane_functions;
    std::vector<std::vector<Place>> pending;

    std::vector<Place> repeats;
  };
} // namespace noes::internal
