#include <noes/laws/detail/tracer_physics.h>
#include <noes/scheme/detail/kernels/kernels.h>

#include <numeric>

namespace noes::internal
{
  template <int dim>
  ForcingSource<dim>::ForcingSource(Workspace<dim> &space, const Kernels<dim> &kernels)
      : space(space), kernels(kernels), on_lanes(lanes_of<dim>(space.forcing.source)),
        n_components(space.n_components), n_primitives(kernels.physics().primitive_names().size()),
        n_tracers(space.forcing.tracers.size()), primitive(space.cells.n_points * size(), 0.),
        sources(primitive), in_one_lane(2 * size())
  {
  }

  template <int dim>
  void ForcingSource<dim>::evaluate_on_lanes(const Lanes *const u, const Lanes *const amounts,
                                             LanePoints<dim> points)
  {
    kernels.to_primitive({u, points.stride}, points.size, primitive.data(), size());
    for (std::size_t p = 0; p < points.size && n_tracers > 0; ++p)
      for (std::size_t j = 0; j < n_tracers; ++j)
        primitive[p * size() + n_primitives + j] =
            ratio_of(amounts[p * (1 + n_tracers) + 1 + j], u[p * points.stride], Lanes(0.));
    points.primitive = primitive.data();
    points.stride = size();
    on_lanes(points, sources.data());
  }

  template <int dim>
  void ForcingSource<dim>::evaluate_in_lane(const Lanes *const u, const Lanes *const amounts,
                                            const dealii::Point<dim> &x, const double time,
                                            const unsigned int lane, Lanes *const source)
  {
    for (std::size_t m = 0; m < size(); ++m)
    {
      in_one_lane[m] = m < n_components ? u[m][lane] : amounts[1 + m - n_components][lane];
      in_one_lane[size() + m] = 0.;
    }
    space.forcing.source(x, time, in_one_lane.data(), &in_one_lane[size()]);
    for (std::size_t m = 0; m < size(); ++m)
      source[m][lane] = in_one_lane[size() + m];
  }

  template <int dim>
  bool ForcingSource<dim>::is_finite(const std::size_t n) const
  {
    Lanes sum = 0.;
    for (const Lanes *point = sources.data(); point != sources.data() + n * size(); point += size())
      sum += std::accumulate(point + 1, point + size(), *point);
    return !any_less(if_less<Lanes>(abs(sum), HUGE_VAL, 1., 0.), Lanes(1.));
  }

  template <int dim>
  const Lanes *ForcingSource<dim>::evaluate(const Lanes *const u, const std::size_t stride,
                                            const Lanes *const amounts, const std::size_t first,
                                            const std::size_t n, const double time,
                                            const SourceUse use)
  {
    AssertIndexRange(n, space.cells.n_points + 1);
    const std::array<Lanes, dim> *const x = &space.cells.points[first];
    if (on_lanes)
      evaluate_on_lanes(u, amounts, {x, n, time, nullptr, stride});
    if (on_lanes && (use == SourceUse::probe || is_finite(n)))
      return sources.data();

    // After a failure the step is lost, and more exceptions would only take time.
    std::fill_n(sources.begin(), n * size(), Lanes(0.));
    for (std::size_t p = 0; p < n && (use == SourceUse::probe || !space.error); ++p)
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        try
        {
          evaluate_in_lane(u + p * stride, n_tracers > 0 ? amounts + p * (1 + n_tracers) : nullptr,
                           point_in_lane(x[p], lane), time, lane, &sources[p * size()]);
        }
        catch (const std::exception &)
        {
          for (std::size_t m = 0; m < size() && use == SourceUse::probe; ++m)
            sources[p * size() + m][lane] = std::nan("");
          if (use == SourceUse::stage && !space.error)
            space.error = std::current_exception();
        }
    return sources.data();
  }

  template <int dim>
  const Lanes *ForcingSource<dim>::evaluate(const Lanes *const u, const std::size_t first,
                                            const std::size_t n, const double time,
                                            const SourceUse use)
  {
    const std::size_t per_point = 1 + n_tracers;
    evaluate(u, space.width,
             n_tracers > 0 ? (*space.tracers.values)[0] + first * per_point : nullptr, first, n,
             time, use);
    for (std::size_t p = 0; p < n && n_tracers > 0 && use == SourceUse::stage; ++p)
    {
      Lanes *const kept = space.tracers.sources[0] + (first + p) * per_point;
      kept[0] = sources[p * size()];
      std::copy_n(&sources[p * size() + n_components], n_tracers, kept + 1);
    }
    return sources.data();
  }

  NOES_INSTANTIATE_CLASS(ForcingSource);
} // namespace noes::internal
