#pragma once

#include <noes/scheme/detail/kernels/element.h>

namespace noes::internal
{
  /// A point of a batch of boundary faces, as the class of a boundary type sees it.
  template <typename E>
  struct BoundaryPoint
  {
    using Law = typename E::Law;
    using State = typename E::State;

    const Law &law;
    const State &inner;
    const State &data;
    const State &interior; ///< the mean along the line into the cell
    const typename E::Vector &n;
    const Lanes &inverse_width; ///< of the cell, along that line

    /// The data, where they are a state.
    State given() const { return Terms<E>::carried(law, with_derived_fields(law, data), inner); }

    /// The outgoing waves of the trace, and the incoming ones of the interior. Taken from the
    /// trace, those would follow the polynomial's extrapolation, and grow without bound.
    State continued() const
    {
      if constexpr (has_own_continuation<Law>)
        return law.far_field(inner, law.continued(interior, inner, n, 0.5 / inverse_width), n);
      else
        return law.far_field(inner, Terms<E>::carried(law, interior, inner), n);
    }
  };

  /// A batch of boundary faces with their `inner` states. Each point follows the class of its type.
  template <typename E>
  struct BoundaryFaces
  {
    using Trace = typename E::Trace;

    const typename E::Law &law;
    const typename E::Space &space;
    const BoundaryBatch &faces;
    const Trace &inner;

    /// Replaces the components of each `x` in `target` by `rule(boundary, point, x)`.
    template <typename Target, typename Rule>
    NOES_INLINE void apply(Target &target, const Rule &rule, const Trace *interior = nullptr) const
    {
      const Trace &data = space.boundary.states.template as<Trace>(faces.index);
      for_each_boundary_type(
          [&](const BoundaryType type, const auto boundary)
          {
            if constexpr (decltype(boundary)::template serves<typename E::Law>)
              for (int q = 0; q < E::n_lines && space.boundary.has(faces.index, type); ++q)
              {
                const BoundaryPoint<E> point = {law,
                                                inner[q],
                                                data[q],
                                                (interior != nullptr ? *interior : inner)[q],
                                                space.schedule.point(faces, q).normal,
                                                faces.inverse_width};
                const auto result = rule(boundary, point, target[q]);
                for (std::size_t m = 0; m < std::min<std::size_t>(result.size(), E::n_components);
                     ++m)
                  target[q][m] =
                      space.boundary.select(faces.index, q, type, result[m], target[q][m]);
              }
          });
    }

    /// With the fields of `inner`. Without `u`, the cells are taken for constant.
    NOES_OUTLINE Trace outer_states(const Field *u) const
    {
      bool uses_interior = false;
      for_each_boundary_type(
          [&](const BoundaryType type, const auto boundary)
          { uses_interior |= boundary.uses_interior && space.boundary.has(faces.index, type); });
      const Trace interior = u != nullptr && uses_interior ? means_behind(*u) : inner;
      Trace outer = inner;
      apply(
          outer,
          [](auto boundary, const auto &point, const auto &) { return boundary.outer(point); },
          &interior);
      return outer;
    }

    /// Where diffusion takes its boundary values from.
    NOES_OUTLINE Trace edge_states(Trace outer) const
    {
      apply(outer, [](auto boundary, const auto &point, const auto &x)
            { return boundary.edge(point, x); });
      return outer;
    }

  private:
    /// For each point, the mean of `u` along the line into the cell. A partly wet cell has its
    /// trace instead.
    Trace means_behind(const Field &u) const
    {
      Trace means;
      for (unsigned int lane = 0; lane < n_lanes;)
      {
        const unsigned int batch = faces.places[lane] / n_lanes;
        const auto &values = Cells<E>{law, space, batch}.states(u);
        const Lanes keeps_trace = Terms<E>::is_partly_wet({law, space, batch}, values);
        for (; lane < n_lanes && faces.places[lane] / n_lanes == batch; ++lane)
          for (int line = 0; line < E::n_lines; ++line)
          {
            std::array<double, E::width> sum = {};
            for (int i = 0; i < E::n; ++i)
            {
              const auto &state =
                  values[E::point(static_cast<int>(faces.faces[lane] / 2), line, i)];
              for (int m = 0; m < E::width; ++m)
                sum[m] += space.basis.weights[i] * state[m][faces.places[lane] % n_lanes];
            }
            for (int m = 0; m < E::width; ++m)
              means[line][m][lane] =
                  keeps_trace[faces.places[lane] % n_lanes] > 0. ? inner[line][m][lane] : sum[m];
          }
      }
      return means;
    }
  };
} // namespace noes::internal
