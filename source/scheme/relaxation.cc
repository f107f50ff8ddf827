#include <noes/base/errors.h>
#include <noes/scheme/detail/closed_parts.h>
#include <noes/scheme/detail/relaxation.h>

namespace noes::internal
{
  namespace
  {
    /// Bounds the step of a cell in which nothing moves.
    constexpr double ratio_at_rest = 1e6;

    /// Steps between the samples of a mean. Waves that are shorter die by themselves.
    constexpr std::uint64_t sample_interval = 4;

    /// The window that the step after `age` is in: the step it starts after, and its length. The
    /// lengths go 1, 1, 2, 4, ... times the shortest, so each period meets a window that is longer.
    std::array<std::uint64_t, 2> window_at(const std::uint64_t age, const std::uint64_t shortest)
    {
      constexpr std::uint64_t longest = 8;
      const std::uint64_t cycle = 2 * longest * shortest, within = age % cycle;
      std::uint64_t length = shortest;
      while (2 * length <= within)
        length *= 2;
      return {age - within + (within < shortest ? 0 : length), length};
    }
  } // namespace

  /// The shortest window is the steps that sound takes to cross a square mesh, and to come back.
  template <int dim>
  Relaxation<dim>::Relaxation(Discretization<dim> &scheme, const double cfl, Tracers<dim> *tracers)
      : scheme(scheme), tracers(tracers), n_own(scheme.space.n_components),
        width(n_own + scheme.space.forcing.tracers.size())
  {
    const double crossing_steps = flow_scales(scheme, cfl).crossing_steps;
    const auto n_samples = static_cast<std::uint64_t>(1. + crossing_steps / sample_interval);
    shortest_window = 2 * sample_interval * n_samples;
    sum.reinit(scheme.space.cells.size(), std::size_t{scheme.space.cells.n_points} * width);
  }

  template <int dim>
  void Relaxation<dim>::prepare_step(const double fastest, const double of_waves,
                                     double largest_ratio)
  {
    if (!is_closed.has_value())
      is_closed = has_closed_part(scheme);
    // Dry land may close off a lake.
    largest_ratio = *is_closed || scheme.has_dry_land ? 1. : std::min(largest_ratio, ratio_at_rest);
    Assert(largest_ratio >= 1., dealii::ExcMessage("No step is shorter than the shortest."));

    Workspace<dim> &space = scheme.space;
    for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
    {
      CellRecord &record = space.records[batch];

      // A troubled cell allows for its neighbours' speeds, as the shortest step does by itself.
      Lanes rate = 0.;
      for (const Lanes &inverse_width : space.cells.geometry(batch).shape.inverse_width)
        rate += record.neighbours_speed * inverse_width;
      rate = max(rate, record.rate) + (fastest - of_waves);
      record.step_ratio =
          max(fastest / max(rate, Lanes(fastest / largest_ratio + 1e-300)), Lanes(1.));
    }
  }

  template <int dim>
  double Relaxation<dim>::change(const Field &before, const Field &after,
                                 const std::vector<Interval> &ranges) const
  {
    const Workspace<dim> &space = scheme.space;
    double total = 0.;
    for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
    {
      Lanes squares = 0.;
      for (unsigned int m = 0; m < space.n_components; ++m)
      {
        const double unit = scheme.scales[m] > 0. ? 1. / scheme.scales[m] : 1.;
        for (unsigned int i = m; i < space.cells.n_points * space.width; i += space.width)
          squares += square(unit * (after[batch][i] - before[batch][i]));
      }
      for (unsigned int j = 0; j < ranges.size(); ++j)
      {
        const double scale = scheme.scales[0] * std::max(-ranges[j].lower, ranges[j].upper);
        for (unsigned int i = 1 + j; i < tracers->start.batch_size() && scale > 0.;
             i += tracers->width)
          squares += square((tracers->current[batch][i] - tracers->start[batch][i]) / scale);
      }
      for (unsigned int lane = 0; lane < space.cells.n_filled[batch]; ++lane)
        total += squares[lane];
    }
    MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, space.cells.communicator);
    return std::sqrt(total / space.cells.n_points /
                     scheme.mesh.triangulation.n_global_active_cells());
  }

  template <int dim>
  bool Relaxation<dim>::finish_step(Field &u)
  {
    const auto [start, length] = window_at(age++, shortest_window);
    // A mean lags behind a slow drift, so it takes only the second half of a window.
    const std::uint64_t used = length / 2;
    if (age % sample_interval != 0 || age + used <= start + length)
      return false;
    const Workspace<dim> &space = scheme.space;
    Assert(used % sample_interval == 0, dealii::ExcMessage("The samples' weights must sum to 1."));
    const bool is_last = age == start + length;
    const double fraction = static_cast<double>(sample_interval) / static_cast<double>(used);
    for (std::size_t i = 0; i < std::size_t{space.cells.size()} * space.cells.n_points; ++i)
    {
      for (std::size_t m = 0; m < width; ++m)
      {
        Lanes &value = m < n_own ? u[0][i * space.width + m]
                                 : tracers->start[0][i * tracers->width + 1 + m - n_own];
        sum[0][i * width + m] += value;
        if (is_last)
          value = fraction * std::exchange(sum[0][i * width + m], Lanes(0.));
      }
      if (tracers != nullptr)
        tracers->start[0][i * tracers->width] = u[0][i * space.width];
    }
    return is_last;
  }

  /// The sums come first. Then the age, and room that is not used.
  template <int dim>
  void Relaxation<dim>::get_memory(const unsigned int place, double *numbers) const
  {
    const Workspace<dim> &space = scheme.space;
    const unsigned int batch = place / n_lanes, lane = place % n_lanes;
    for (unsigned int q = 0; q < space.cells.n_points; ++q)
      for (unsigned int m = 0; m < width; ++m)
        *numbers++ = sum[batch][q * width + m][lane];
    std::fill_n(numbers, 2 * space.cells.n_points, 0.);
    *numbers = static_cast<double>(age);
  }

  template <int dim>
  void Relaxation<dim>::set_memory(const unsigned int place, const double *numbers)
  {
    const Workspace<dim> &space = scheme.space;
    const unsigned int batch = place / n_lanes, lane = place % n_lanes;
    for (unsigned int q = 0; q < space.cells.n_points; ++q)
      for (unsigned int m = 0; m < width; ++m)
      {
        Lanes &target = sum[batch][q * width + m];
        target[lane] = *numbers++;
        target = padded(target, space.cells.n_filled[batch]);
      }
    constexpr double oldest = 1e18;
    if (!(*numbers >= 0. && *numbers < oldest))
      throw InputError("the stored memory of the steady run is damaged");
    age = static_cast<std::uint64_t>(*numbers);
  }

  template <int dim>
  void Relaxation<dim>::share_age()
  {
    MPI_Allreduce(MPI_IN_PLACE, &age, 1, MPI_UINT64_T, MPI_MAX, scheme.space.cells.communicator);
  }

  NOES_INSTANTIATE_CLASS(Relaxation);
} // namespace noes::internal
