#pragma once

// The states on faces: of a cell, behind a boundary, and on the parts of a hanging face.

#include <noes/scheme/detail/kernels/limiter.h>
#include <noes/scheme/detail/kernels/tensor_product.h>
#include <noes/scheme/detail/layout/sweep.h>

namespace noes::internal
{
  /// Writes one layer of the traces of a batch of cells to the pool.
  template <typename E>
  NOES_OUTLINE void store_traces(Workspace<E::dim> &space, const unsigned int batch,
                                 const unsigned int layer, const typename E::Values &u)
  {
    for_each_direction<E::dim>(
        [&](auto d)
        {
          E::template traces<d>(space.basis.at_end[layer], u,
                                space.template on_face<typename E::Trace>(batch, 2 * d, layer),
                                space.template on_face<typename E::Trace>(batch, 2 * d + 1, layer));
        });
  }

  /// For each face point, the mean of `u` along the line into the cell.
  template <typename E>
  typename E::Trace means_behind(const typename E::Law &law, const Workspace<E::dim> &space,
                                 const BoundaryBatch &faces, const Field &u)
  {
    typename E::Trace means;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
    {
      const auto &values = states_of<E>(law, space, u, faces.places[lane] / n_lanes);
      const int d = static_cast<int>(faces.faces[lane] / 2);
      for (int line = 0; line < E::n_lines; ++line)
      {
        std::array<double, E::width> sum = {};
        for (int i = 0; i < E::n; ++i)
        {
          const auto &state = values[E::point(d, line, i)];
          for (int m = 0; m < E::width; ++m)
            sum[m] += space.basis.weights[i] * state[m][faces.places[lane] % n_lanes];
        }
        for (int m = 0; m < E::width; ++m)
          means[line][m][lane] = sum[m];
      }
    }
    return means;
  }

  /// The incoming waves that an outflow boundary or an outlet does not give come from the cell's
  /// interior mean. Taken from the trace, they would follow the polynomial's extrapolation, and
  /// grow without bound. Without `u`, the cells are taken for constant.
  template <typename E>
  NOES_OUTLINE void outer_state(const typename E::Law &law, const Workspace<E::dim> &space,
                                const BoundaryBatch &faces, const Field *u,
                                const typename E::Trace &inner, typename E::Trace &outer)
  {
    const BoundaryValues<E::dim> &boundary = space.boundary;
    const auto normal = [&](const int q) -> const typename E::Vector &
    { return space.schedule.point(faces, q).normal; };
    const auto take = [&](const BoundaryType type, const auto &state_at)
    {
      for (int q = 0; q < E::n_lines && boundary.has(faces.index, type); ++q)
        boundary.take(faces.index, q, type, state_at(q), outer[q]);
    };
    const auto mirrored = [&](const int q) { return law.reflect(inner[q], normal(q)); };

    const auto &data = boundary.states.template as<typename E::Trace>(faces.index);
    const auto given = [&](const int q)
    { return carried(law, with_derived_fields(law, data[q]), inner[q]); };
    outer = inner;
    take(BoundaryType::state, given);
    take(BoundaryType::wall, mirrored);
    take(BoundaryType::far_field,
         [&](const int q) { return law.far_field(inner[q], given(q), normal(q)); });

    typename E::Trace far = inner;
    if (u != nullptr && (boundary.has(faces.index, BoundaryType::outflow) ||
                         boundary.has(faces.index, BoundaryType::pressure_outlet)))
      far = means_behind<E>(law, space, faces, *u);
    const auto continued = [&](const int q)
    { return law.far_field(inner[q], carried(law, far[q], inner[q]), normal(q)); };
    take(BoundaryType::outflow, continued);
    if constexpr (has_no_slip_walls<typename E::Law>)
      take(BoundaryType::no_slip, mirrored);
    if constexpr (has_ducts<typename E::Law>)
    {
      take(BoundaryType::pressure_outlet,
           [&](const int q) { return law.behind_outlet(continued(q), data[q], normal(q)); });
      take(BoundaryType::total_pressure_inlet,
           [&](const int q) { return law.behind_inlet(inner[q], data[q], normal(q)); });
    }
    for (int q = 0; q < E::n_lines; ++q)
      std::copy(inner[q].begin() + E::n_components, inner[q].end(),
                outer[q].begin() + E::n_components);
  }

  /// The `outer` state; but at a no-slip wall, that of the gas which touches it.
  template <typename E>
  NOES_INLINE typename E::State
  edge_state([[maybe_unused]] const typename E::Law &law,
             [[maybe_unused]] const BoundaryValues<E::dim> &boundary,
             [[maybe_unused]] const BoundaryBatch &faces, [[maybe_unused]] const int q,
             [[maybe_unused]] const typename E::State &inner, typename E::State outer)
  {
    if constexpr (has_no_slip_walls<typename E::Law>)
    {
      const auto &data = boundary.states.template as<typename E::Trace>(faces.index);
      boundary.take(faces.index, q, BoundaryType::no_slip, law.at_no_slip_wall(inner, data[q]),
                    outer);
    }
    return outer;
  }

  template <typename E>
  constexpr int n_face_parts = power(2, E::dim - 1);

  /// Gives hanging faces the mean of what their parts hold in one layer, which is an `Answer`.
  template <typename E, typename Answer>
  NOES_OUTLINE void average_parts(Workspace<E::dim> &space, const HangingBatch &faces,
                                  const unsigned int layer)
  {
    Answer whole = {}, part;
    for (int p = 0; p < n_face_parts<E>; ++p)
    {
      space.pool.load(faces.parts[p], part, layer);
      for (std::size_t i = 0; i < whole.size(); ++i)
        whole[i] += (1. / n_face_parts<E>)*part[i];
    }
    space.pool.store(faces.whole, whole, layer);
  }

  /// Applies, in each of a face's directions, the matrix for the half that `part` lies in.
  template <typename E>
  void transform_part([[maybe_unused]] const std::array<Basis::Matrix, 2> &halves,
                      [[maybe_unused]] const int part, [[maybe_unused]] typename E::Trace &trace)
  {
    for_each_direction<E::dim - 1>(
        [&](auto d) { E::Face::template transform<d>(halves[part >> d & 1], trace); });
  }

  /// Tests the first layer of the parts with the coarse side's polynomials. Each counts `fraction`.
  template <typename E>
  NOES_OUTLINE void project_parts(Workspace<E::dim> &space, const HangingBatch &faces,
                                  const double fraction)
  {
    typename E::Trace whole = {}, part;
    for (int p = 0; p < n_face_parts<E>; ++p)
    {
      space.pool.load(faces.parts[p], part);
      transform_part<E>(space.basis.from_half, p, part);
      for (int q = 0; q < E::n_lines; ++q)
        for (int m = 0; m < E::width; ++m)
          whole[q][m] += fraction * part[q][m];
    }
    space.pool.store(faces.whole, whole);
  }

  /// Evaluates one layer of hanging faces on their parts. The limiter has not seen these points,
  /// so states shrink towards the face's mean as far as needed. That mean is admissible, and
  /// it is all that the proof of positivity asks of the coarse side. Each part gets `fraction` of
  /// the values.
  template <typename E>
  NOES_OUTLINE void split_hanging(const typename E::Law &law, Workspace<E::dim> &space,
                                  const HangingBatch &faces, const unsigned int layer,
                                  const double fraction = 1.)
  {
    typename E::Trace whole;
    space.pool.load(faces.whole, whole, layer);
    for (typename E::State &state : whole)
      for (Lanes &component : state)
        component *= fraction;
    const typename E::State mean = E::Face::mean(space.face_weights.data(), whole);

    std::array<typename E::Trace, n_face_parts<E>> parts;
    for (int part = 0; part < n_face_parts<E>; ++part)
    {
      parts[part] = whole;
      transform_part<E>(space.basis.to_half, part, parts[part]);
    }
    if (layer == 0)
      shrink_to_admissible(law, mean, reinterpret_cast<typename E::State *>(&parts),
                           n_face_parts<E> * E::n_lines);
    for (int part = 0; part < n_face_parts<E>; ++part)
      space.pool.store(faces.parts[part], parts[part], layer);
  }
} // namespace noes::internal
