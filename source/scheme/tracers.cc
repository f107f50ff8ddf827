// What keeps tracers within their bounds, and what is measured of them. See also tracer_sweep.cc.

#include <noes/base/errors.h>
#include <noes/laws/detail/tracer_physics.h>
#include <noes/scheme/detail/tracers.h>

#include <deal.II/base/mpi.h>

namespace noes::internal
{
  namespace
  {
    /// The data's range is widened by this fraction, so that smooth extrema are not clipped.
    constexpr double tracer_margin = 5e-4;

    /// Over all ranks; zero if none has any mass.
    Interval pooled(const Interval &own, MPI_Comm communicator)
    {
      const Interval range = hull_over_ranks(own, communicator);
      return range.width() >= 0. ? range : Interval();
    }

    /// Where there is no mass, there is no ratio to hold.
    void hold_ratios(const Lanes &amount, const Lanes &density, Interval &range)
    {
      const Lanes low = ratio_of(amount, density, Lanes(HUGE_VAL));
      if (any_less(low, Lanes(range.lower)) || any_less(Lanes(range.upper), low))
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          if (std::isfinite(low[lane]))
            range = range.hull({low[lane], low[lane]});
    }
  } // namespace

  template <int dim>
  PointLines<dim>::PointLines(const Basis &basis) : basis(basis)
  {
    for (int d = 0; d < dim; ++d)
      strides[d] = n_lines = d == 0 ? 1 : n_lines * basis.n;
    for (int d = 0; d < dim; ++d)
      for (unsigned int line = 0; line < n_lines; ++line)
        firsts[d].push_back(line % strides[d] + strides[d] * basis.n * (line / strides[d]));
  }

  template <int dim>
  Lanes PointLines<dim>::at_end(const Lanes *values, const unsigned int face,
                                const unsigned int line) const
  {
    Lanes sum = 0.;
    for (unsigned int i = 0; i < basis.n; ++i)
      sum += basis.at_end[0][face % 2][i] * values[point(face / 2, line, i)];
    return sum;
  }

  template <int dim>
  Tracers<dim>::Tracers(Discretization<dim> &scheme)
      : width(1 + scheme.space.forcing.tracers.size()), scheme(scheme), space(scheme.space),
        lines(space.basis),
        pool(space.schedule.n_slots * space.schedule.rows_per_slot, space.schedule.row_parts,
             lines.n_lines, width, tracer_layer::count),
        deviations(space.cells.n_points)
  {
    const std::size_t n_batches = space.cells.size(), n_points = space.cells.n_points;
    TracerFields &shared = space.tracers;
    for (Field *field : {&start, &current, &memory, &shared.sources})
      field->reinit(n_batches, n_points * width);
    bounds_in_step.reinit(n_batches, lanes_in<RatioBounds>() * width);
    shared.through_planes.reinit(n_batches, n_points * dim);
    shared.out_of_cells.reinit(n_batches, std::size_t{2} * dim * lines.n_lines);
    shared.through_faces.reinit(space.schedule.faces.size(), lines.n_lines);
    shared.through_boundary.reinit(space.schedule.boundaries.size(), lines.n_lines);
    shared.values = &start;
  }

  /// The margin leads no fraction past 0 or 1.
  template <int dim>
  auto Tracers<dim>::ranges_of_data() const -> Ranges
  {
    Ranges ranges;
    for (const Tracer &tracer : space.forcing.tracers)
    {
      const Interval &data = tracer.range;
      const Interval wide = data.widened(tracer_margin * std::max(data.width(), 0.));
      ranges.push_back(
          {data.lower >= 0. ? std::max(wide.lower, 0.) : wide.lower,
           data.lower >= 0. && data.upper <= 1. ? std::min(wide.upper, 1.) : wide.upper});
    }
    return ranges;
  }

  template <int dim>
  Lanes Tracers<dim>::mean(const unsigned int batch, const Lanes *values,
                           const unsigned int m) const
  {
    const Lanes *const weights = space.cells.geometry(batch).weights;
    Lanes sum = 0.;
    for (unsigned int q = 0; q < space.cells.n_points; ++q)
      sum += weights[q] * values[q * width + m];
    return sum;
  }

  /// In a film, the ratio is mostly the round-off of the water that has left. To remove the
  /// ordinary round-off too, and on one side only, would make the total drift.
  template <int dim>
  Lanes Tracers<dim>::mean_ratio(const unsigned int batch, const unsigned int m,
                                 const RatioBounds &bounds, const Lanes *values) const
  {
    constexpr double round_off = 64. * std::numeric_limits<double>::epsilon();
    const Lanes mass = mean(batch, values, 0), amount = mean(batch, values, m);
    const Lanes exact = ratio_of(amount, mass, Lanes(0.));
    const Lanes held = min(max(exact, bounds.lower), bounds.upper);
    const Lanes noise = round_off * max(abs(bounds.lower_near), abs(bounds.upper_near)) *
                        max(mass, Lanes(scheme.scales.empty() ? 0. : scheme.scales[0]));
    return if_less(noise, abs(amount - held * mass), exact,
                   if_less(abs(exact - held), round_off * abs(held), exact, held));
  }

  /// Scaling the whole cell for one point would smear a step up to twice as much.
  template <int dim>
  void Tracers<dim>::limit(const unsigned int batch, const unsigned int m,
                           const RatioBounds &bounds, const Field &flow, Lanes *values) const
  {
    const Lanes zero = 0., middle = mean_ratio(batch, m, bounds, values);
    const Lanes *const weights = space.cells.geometry(batch).weights;
    const auto density = [&](const std::size_t q) { return flow[batch][q * space.width]; };
    const auto clipped = [&](const Lanes &x, const Lanes &lower, const Lanes &upper)
    { return min(max(x, min(lower - middle, zero)), positive_part(upper - middle)); };

    Lanes above = zero, below = zero, cut_off = zero;
    for (std::size_t q = 0; q < deviations.size(); ++q)
    {
      const Lanes excess = values[q * width + m] - middle * values[q * width];
      Lanes x = clipped(ratio_of(excess, density(q), zero), bounds.lower, bounds.upper);
      x += bounds.sensor * (clipped(x, bounds.lower_near, bounds.upper_near) - x);
      above += weights[q] * density(q) * positive_part(x);
      below += weights[q] * density(q) * positive_part(-x);
      cut_off += weights[q] * (excess - density(q) * x);
      deviations[q] = x;
    }
    const Lanes upwards = within_unit_range(1. + ratio_of(cut_off, above, zero)),
                downwards = within_unit_range(1. - ratio_of(cut_off, below, zero));
    for (std::size_t q = 0; q < deviations.size(); ++q)
    {
      const Lanes ratio = middle + if_less(zero, deviations[q], upwards, downwards) * deviations[q];
      values[q * width + m] = density(q) * max(ratio, min(middle, bounds.lower));
    }
  }

  template <int dim>
  void Tracers<dim>::take_density(const unsigned int batch, const Field &flow, Lanes *values) const
  {
    for (unsigned int q = 0; q < space.cells.n_points; ++q)
      values[q * width] = flow[batch][q * space.width];
  }

  template <int dim>
  void Tracers<dim>::limit(const Field &flow, const Ranges &earlier)
  {
    Ranges ranges = ranges_of_data();
    for (unsigned int m = 1; m < width; ++m)
    {
      Interval &range = ranges[m - 1];
      if (!earlier.empty())
        range = range.hull(earlier[m - 1]);
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
        hold_ratios(mean(batch, start[batch], m), mean(batch, start[batch], 0), range);
      range = pooled(range, space.cells.communicator);
    }
    for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
    {
      for (unsigned int m = 1; m < width; ++m)
      {
        const auto [lower, upper] = ranges[m - 1];
        limit(batch, m, {lower, upper, lower, upper, 0.}, flow, start[batch]);
      }
      take_density(batch, flow, start[batch]);
    }
  }

  template <int dim>
  void Tracers<dim>::review(const Field &flow, const Field &values, const double time,
                            typename Discretization<dim>::Review &review) const
  {
    Ranges ranges = ranges_of_data();
    std::vector<double> totals;
    for (unsigned int m = 1; m < width; ++m)
    {
      long double total = 0.;
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
      {
        const Lanes *const u = values[batch];
        for (unsigned int q = 0; q < space.cells.n_points; ++q)
          hold_ratios(u[q * width + m], u[q * width], ranges[m - 1]);
        const Lanes amount = mean(batch, u, m) * space.cells.geometry(batch).shape.volume;
        for (unsigned int lane = 0; lane < space.cells.n_filled[batch]; ++lane)
          total += amount[lane];
      }
      totals.push_back(static_cast<double>(total));
    }
    MPI_Comm communicator = space.cells.communicator;
    dealii::Utilities::MPI::sum(totals, communicator, totals);
    review.totals.conserved.insert(review.totals.conserved.end(), totals.begin(), totals.end());
    for (const Interval &range : ranges)
      review.tracer_ranges.push_back(pooled(range, communicator));

    // A reaction is explicit, however fast it is.
    if (space.forcing.source && space.forcing.source_depends_on_state && review.is_admissible)
      review.stiffness.other += dealii::Utilities::MPI::max(
          reaction_rate(flow, values, time, review.tracer_ranges), communicator);
  }

  /// As for the flow, from the traces of J and J^2, where J is the sources' Jacobian in the
  /// tracers.
  template <int dim>
  double Tracers<dim>::reaction_rate(const Field &flow, const Field &values, const double time,
                                     const Ranges &ranges) const
  {
    constexpr double relative_step = 1e-7;
    const std::size_t n = width - 1, first = space.n_components;
    std::vector<Lanes> amounts(width), base(n), jacobian(n * n);
    Lanes fastest = 0.;
    for (std::size_t i = 0; i < std::size_t{space.cells.size()} * space.cells.n_points; ++i)
    {
      const Lanes *const state = flow[0] + i * space.width;
      const auto step = [&](const std::size_t j)
      {
        const double size = std::max(std::abs(ranges[j].lower), std::abs(ranges[j].upper));
        const Lanes amount = values[0][i * width + 1 + j];
        const Lanes change = relative_step * (size > 0. ? size : 1.) * state[0];
        return if_less(ranges[j].middle() * state[0], amount, -change, change);
      };
      const auto reactions = [&] {
        return space.source.evaluate(state, 0, amounts.data(), i, 1, time, SourceUse::probe) +
               first;
      };
      // Just beside the state, which may sit on a switch.
      for (std::size_t j = 0; j < n; ++j)
        amounts[1 + j] = values[0][i * width + 1 + j] + step(j);
      std::copy_n(reactions(), n, base.begin());
      for (std::size_t j = 0; j < n; ++j)
      {
        const Lanes before = std::exchange(amounts[1 + j], amounts[1 + j] + step(j));
        const Lanes *const moved = reactions();
        amounts[1 + j] = before;
        for (std::size_t k = 0; k < n; ++k)
          jacobian[k * n + j] = (moved[k] - base[k]) / step(j);
      }
      Lanes trace = 0., of_square = 0.;
      for (std::size_t k = 0; k < n * n; ++k)
      {
        trace += k % (n + 1) == 0 ? jacobian[k] : Lanes(0.);
        of_square += jacobian[k] * jacobian[k % n * n + k / n];
      }
      const Lanes rate = max(abs(trace), sqrt(abs(of_square)));
      fastest = max(fastest, if_less(rate, Lanes(HUGE_VAL), rate, Lanes(0.)));
    }
    return *std::max_element(&fastest[0], &fastest[0] + n_lanes);
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template struct PointLines<dim>;                                                                 \
  template Tracers<dim>::Tracers(Discretization<dim> &);                                           \
  template Lanes Tracers<dim>::mean(unsigned int, const Lanes *, unsigned int) const;              \
  template Lanes Tracers<dim>::mean_ratio(unsigned int, unsigned int, const RatioBounds &,         \
                                          const Lanes *) const;                                    \
  template void Tracers<dim>::limit(unsigned int, unsigned int, const RatioBounds &,               \
                                    const Field &, Lanes *) const;                                 \
  template void Tracers<dim>::take_density(unsigned int, const Field &, Lanes *) const;            \
  template void Tracers<dim>::limit(const Field &, const Ranges &);                                \
  template void Tracers<dim>::review(const Field &, const Field &, double,                         \
                                     Discretization<dim>::Review &) const;
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
