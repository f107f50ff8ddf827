// A stage of the tracers: DG, with the mass flux times the upwind ratio on the faces (Larrouturou).

#include <noes/laws/detail/tracer_physics.h>
#include <noes/scheme/detail/tracers.h>

namespace noes::internal
{
  template <int dim>
  class Tracers<dim>::Sweep final : public SweepSteps
  {
    using Numbers = std::vector<Lanes>;

  public:
    Sweep(Tracers &tracers, const Stage &stage, const double dt, const Field &flow,
          const Ranges &ranges)
        : SweepSteps(stage.is_first ? tracers.start : tracers.current, {tracer_layer::count, 1, 1}),
          tracers(tracers), space(tracers.space), pool(tracers.pool), lines(tracers.lines),
          stage(stage), dt(dt), flow(flow), ranges(ranges)
    {
      own_pool = &pool;
    }

    void trace(const unsigned int batch) override
    {
      for (unsigned int m = 0; m < width; ++m)
      {
        const Lanes middle = find_deviations(batch, m);
        for (unsigned int i = 0; i < n_faces * n_lines; ++i)
          on_faces[i] = lines.at_end(deviations.data(), i / n_lines, i % n_lines);
        RatioBounds &bounds = bounds_of(batch, m);
        const Lanes theta = m == 0 ? Lanes(0.) : set_bounds(batch, m, middle, bounds);
        const Lanes own_variation = variation(batch);
        for (unsigned int face = 0; face < n_faces; ++face)
        {
          for (unsigned int q = 0; q < n_lines; ++q)
            entry(batch, face, tracer_layer::ratio)[q * width + m] =
                middle + theta * on_faces[face * n_lines + q];
          entry(batch, face, tracer_layer::lower)[m] = m == 0 ? middle : own_range[0];
          entry(batch, face, tracer_layer::upper)[m] = m == 0 ? middle : own_range[1];
          entry(batch, face, tracer_layer::variation)[m] = own_variation;
        }
      }
    }

    /// The limiter has not seen the parts' points.
    void split(const HangingBatch &faces) override
    {
      left.load(pool, faces.whole);
      for (int p = 0; p < n_parts; ++p)
      {
        right = left;
        transform_part(space.basis.to_half, p, right.points);
        for (unsigned int i = 0; i < right.points.size(); ++i)
        {
          const unsigned int m = i % width;
          const Interval range = m == 0 ? Interval{1., 1.} : ranges[m - 1];
          right.points[i] = min(max(right.points[i], min(left.lower[m], Lanes(range.lower))),
                                max(left.upper[m], Lanes(range.upper)));
        }
        right.store(pool, faces.parts[p]);
      }
    }

    void face(const FaceBatch &faces) override
    {
      left.load(pool, faces.left);
      right.load(pool, faces.right);
      meet(space.tracers.through_faces[space.schedule.index_of(faces)]);
      left.store(pool, faces.left);
      right.store(pool, faces.right);
    }

    /// Only a given ratio makes a jump. At a wall, round-off would decide on any other.
    void boundary(const BoundaryBatch &faces) override
    {
      const Lanes *const mass_flux = space.tracers.through_boundary[faces.index];
      const auto for_inflow = [&](const auto &visit)
      {
        for (unsigned int q = 0; q < n_lines; ++q)
          for (unsigned int lane = 0; lane < n_lanes; ++lane)
            for (unsigned int m = 1; m < width && mass_flux[q][lane] < 0.; ++m)
              visit(q, m, lane, space.boundary.tracers[faces.index][q * (width - 1) + m - 1][lane]);
      };
      left.load(pool, faces.left);
      right = left;
      for_inflow(
          [&](const auto q, const auto m, const auto lane, const double given)
          {
            if (std::isnan(given))
              return;
            right.points[q * width + m][lane] = given;
            right.lower[m][lane] = std::min(right.lower[m][lane], given);
            right.upper[m][lane] = std::max(right.upper[m][lane], given);
          });
      meet(mass_flux);
      for_inflow(
          [&](const auto q, const auto m, const auto lane, const double given)
          {
            if (std::isnan(given))
              left.points[q * width + m][lane] =
                  mass_flux[q][lane] * ratio_behind(faces, lane, q, m);
          });
      left.store(pool, faces.left);
    }

    void merge(const HangingBatch &faces) override
    {
      // On a curved mesh, a flux holds its area.
      const double fraction = space.cells.is_cartesian ? 1. / n_parts : 1.;
      for (int p = 0; p < n_parts; ++p)
      {
        Side &part = p == 0 ? left : right;
        part.load(pool, faces.parts[p]);
        transform_part(space.basis.from_half, p, part.points);
        for (unsigned int i = 0; i < part.points.size(); ++i)
          left.points[i] = (p == 0 ? Lanes(0.) : left.points[i]) + fraction * part.points[i];
        for (unsigned int m = 0; m < width; ++m)
        {
          left.lower[m] = min(left.lower[m], part.lower[m]);
          left.upper[m] = max(left.upper[m], part.upper[m]);
          left.jump[m] = max(left.jump[m], part.jump[m]);
        }
      }
      left.store(pool, faces.whole);
    }

    void finish(const unsigned int batch) override
    {
      for (unsigned int m = 0; m < width; ++m)
      {
        const Lanes middle = find_deviations(batch, m);
        find_rate(batch, m, middle);
        if (m > 0)
          heed_neighbours(batch, m);
      }
      Lanes *const result = tracers.current[batch];
      for (unsigned int i = 0; i < rate.size(); ++i)
        stage.combine(UndampedAlgebra(), dt, tracers.start[batch][i], u[batch][i], rate[i],
                      tracers.memory[batch][i], result[i]);
      for (unsigned int m = 1; m < width; ++m)
        tracers.limit(batch, m, bounds_of(batch, m), flow, result);
      tracers.take_density(batch, flow, result);
    }

  private:
    static constexpr unsigned int n_faces = 2 * dim;
    static constexpr int n_parts = 1 << (dim - 1);

    /// The layers of an entry. `jump` is the variation until the sides meet.
    struct Side
    {
      Numbers points, lower, upper, jump;

      void load(const TracePool &pool, const PoolEntries &entries)
      {
        unsigned int layer = 0;
        for (Numbers *numbers : {&points, &lower, &upper, &jump})
          pool.load(entries, numbers->data(), numbers->size(), layer++);
      }

      void store(TracePool &pool, const PoolEntries &entries) const
      {
        unsigned int layer = 0;
        for (const Numbers *numbers : {&points, &lower, &upper, &jump})
          pool.store(entries, numbers->data(), numbers->size(), layer++);
      }
    };

    Lanes *entry(const unsigned int batch, const unsigned int face, const unsigned int layer)
    {
      return &pool.template at<Lanes>(space.schedule.row(batch, face), layer);
    }

    RatioBounds &bounds_of(const unsigned int batch, const unsigned int m)
    {
      return (&tracers.bounds_in_step.template as<RatioBounds>(batch))[m];
    }

    /// Of the ratio from its mean, which it returns.
    Lanes find_deviations(const unsigned int batch, const unsigned int m)
    {
      if (m == 0)
      {
        std::fill(deviations.begin(), deviations.end(), Lanes(0.));
        return 1.;
      }
      const Lanes *const values = u[batch];
      const Lanes middle = ratio_of(tracers.mean(batch, values, m), tracers.mean(batch, values, 0),
                                    Lanes(ranges[m - 1].lower));
      for (unsigned int q = 0; q < n_points; ++q)
        deviations[q] = ratio_of(values[q * width + m], values[q * width], middle) - middle;
      return middle;
    }

    Lanes variation(const unsigned int batch) const
    {
      Lanes sum = 1e-290;
      for (unsigned int q = 0; q < n_points; ++q)
        sum += space.cells.geometry(batch).weights[q] * square(deviations[q]);
      return sum;
    }

    /// The flow's smoothness sensor, on one tracer alone.
    Lanes sensor(const Lanes &jumps_squared, const Lanes &variation_squared) const
    {
      const Lanes onset = square(sensor_onset) * variation_squared;
      if (space.settings.viscosity == Viscosity::none || !any_less(onset, jumps_squared))
        return 0.;
      return within_unit_range(sqrt(min(jumps_squared, 4. * onset) / onset) - 1.);
    }

    Lanes euler_step(const unsigned int batch) const
    {
      return stage.euler_share * dt * space.records[batch].step_ratio;
    }

    /// Sets `own_range` too, and returns the factor on the faces' deviations.
    Lanes set_bounds(const unsigned int batch, const unsigned int m, const Lanes &middle,
                     RatioBounds &bounds)
    {
      if (stage.is_first)
        bounds = {ranges[m - 1].lower, ranges[m - 1].upper, middle, middle, 0.};
      own_range = {middle, middle};
      for (unsigned int q = 0; q < n_points; ++q)
        include(middle + deviations[q]);
      if (space.forcing.source)
        make_room_for_source(batch, m, middle, bounds);
      bounds.lower_near = min(bounds.lower_near, own_range[0]);
      bounds.upper_near = max(bounds.upper_near, own_range[1]);
      for (Lanes &deviation : on_faces)
        deviation = min(max(deviation, min(bounds.lower, own_range[0]) - middle),
                        max(bounds.upper, own_range[1]) - middle);
      return factor_on_outflow(batch, middle, bounds);
    }

    void include(const Lanes &ratio)
    {
      own_range = {min(own_range[0], ratio), max(own_range[1], ratio)};
    }

    /// A bound that the source passes is lifted, but a fraction that it leaves one stays one.
    void make_room_for_source(const unsigned int batch, const unsigned int m, const Lanes &middle,
                              RatioBounds &bounds)
    {
      constexpr double round_off = 1e-14;
      const Lanes *const source = space.tracers.sources[batch], step = euler_step(batch);
      for (unsigned int q = 0; q < n_points; ++q)
      {
        const Lanes ratio = middle + deviations[q];
        const Lanes change = ratio_of(step * (source[q * width + m] - ratio * source[q * width]),
                                      u[batch][q * width] + step * source[q * width], Lanes(0.));
        const Lanes next = ratio + change, least = round_off * abs(ratio);
        include(next);
        const Lanes upper = if_less(Lanes(1. + round_off), next, Lanes(HUGE_VAL), Lanes(1.));
        const Lanes lower = if_less(next, -least, Lanes(-HUGE_VAL), Lanes(0.));
        bounds.upper = if_less(least, min(change, next - bounds.upper), upper, bounds.upper);
        bounds.lower = if_less(least, min(-change, bounds.lower - next), lower, bounds.lower);
      }
    }

    /// What stays in the cell must keep to the bounds, whatever leaves it in an Euler step.
    Lanes factor_on_outflow(const unsigned int batch, const Lanes &middle,
                            const RatioBounds &bounds)
    {
      const CellGeometry<dim> cell = space.cells.geometry(batch);
      const Lanes *const flux = space.tracers.out_of_cells[batch];
      Lanes staying = tracers.mean(batch, u[batch], 0), excess = 0.;
      for (unsigned int face = 0; face < n_faces; ++face)
      {
        const Lanes factor = euler_step(batch) * cell.face_factor(face / 2);
        for (unsigned int q = 0, i = face * n_lines; q < n_lines; ++q, ++i)
        {
          const Lanes leaving = factor * space.face_weights[q] * positive_part(flux[i]);
          staying -= leaving;
          excess -= leaving * on_faces[i];
        }
      }
      excess /= max(staying, Lanes(1e-200));
      return factor_within(bounds.lower, bounds.upper, middle, excess, excess);
    }

    /// Turns the ratios of both sides into their outward fluxes. Those of a troubled cell keep to
    /// the range of the two cells.
    void meet(const Lanes *const mass_flux)
    {
      const Lanes zero = 0.;
      for (unsigned int m = 0; m < width; ++m)
      {
        Lanes jump = zero;
        for (unsigned int q = 0; q < n_lines; ++q)
          jump += space.face_weights[q] *
                  square(left.points[q * width + m] - right.points[q * width + m]);
        const Lanes of_left = sensor(jump, left.jump[m]), of_right = sensor(jump, right.jump[m]);
        const Lanes lower = min(left.lower[m], right.lower[m]),
                    upper = max(left.upper[m], right.upper[m]);
        for (unsigned int q = 0; q < n_lines; ++q)
        {
          Lanes &own = left.points[q * width + m], &other = right.points[q * width + m];
          Lanes ratio = if_less(zero, mass_flux[q], own, other);
          ratio += if_less(zero, mass_flux[q], of_left, of_right) *
                   (min(max(ratio, lower), upper) - ratio);
          own = mass_flux[q] * ratio;
          other = -own;
        }
        left.jump[m] = right.jump[m] = jump;
        std::swap(left.lower[m], right.lower[m]);
        std::swap(left.upper[m], right.upper[m]);
      }
    }

    /// The mean along the line into the cell, as for the flow at an outflow boundary.
    double ratio_behind(const BoundaryBatch &faces, const unsigned int lane,
                        const unsigned int line, const unsigned int m) const
    {
      const unsigned int place = faces.places[lane];
      double amount = 0., mass = 0.;
      for (unsigned int i = 0; i < space.basis.n; ++i)
      {
        const Lanes *const state =
            u[place / n_lanes] + std::size_t{lines.point(faces.faces[lane] / 2, line, i)} * width;
        mass += space.basis.weights[i] * state[0][place % n_lanes];
        amount += space.basis.weights[i] * state[m][place % n_lanes];
      }
      return ratio_of(amount, mass, ranges[m - 1].lower);
    }

    /// Applies, in each of a face's directions, the matrix for the half that `part` lies in.
    void transform_part(const std::array<Basis::Matrix, 2> &halves, const int part, Numbers &values)
    {
      const std::size_t n = space.basis.n;
      for (std::size_t d = 0, stride = width; d + 1 < dim; ++d, stride *= n)
      {
        const Numbers before = values;
        for (std::size_t k = 0; k < values.size(); ++k)
        {
          const std::size_t i = k / stride % n;
          values[k] = 0.;
          for (std::size_t j = 0; j < n; ++j)
            values[k] += halves[part >> d & 1][i][j] * before[k + j * stride - i * stride];
        }
      }
    }

    void find_rate(const unsigned int batch, const unsigned int m, const Lanes &middle)
    {
      const CellGeometry<dim> cell = space.cells.geometry(batch);
      const Basis &basis = space.basis;
      for (unsigned int q = 0; q < n_points; ++q)
        rate[q * width + m] = 0.;
      for (int d = 0; d < dim; ++d)
      {
        const Lanes *const mass_flux = space.tracers.through_planes[batch] + d * n_points;
        const Lanes *const low = entry(batch, 2 * d, tracer_layer::flux) + m,
                           *const high = entry(batch, 2 * d + 1, tracer_layer::flux) + m;
        const Lanes factor = cell.face_factor(d);
        for (unsigned int line = 0; line < n_lines; ++line)
        {
          std::array<Lanes, max_degree + 1> flux;
          for (unsigned int j = 0; j < basis.n; ++j)
            flux[j] =
                mass_flux[lines.point(d, line, j)] * (middle + deviations[lines.point(d, line, j)]);
          for (unsigned int i = 0; i < basis.n; ++i)
          {
            Lanes sum =
                -basis.lift[0][i] * low[line * width] - basis.lift[1][i] * high[line * width];
            for (unsigned int j = 0; j < basis.n; ++j)
              sum += basis.weak_derivative[i][j] * flux[j];
            rate[lines.point(d, line, i) * width + m] += factor * sum;
          }
        }
      }
      for (unsigned int q = 0, i = m; q < n_points; ++q, i += width)
      {
        if (cell.metric != nullptr)
          rate[i] *= cell.metric[q].inverse_jacobian;
        if (space.forcing.source)
          rate[i] += space.tracers.sources[batch][i];
        rate[i] *= space.records[batch].step_ratio;
      }
    }

    void heed_neighbours(const unsigned int batch, const unsigned int m)
    {
      RatioBounds &bounds = bounds_of(batch, m);
      Lanes jumps = 0.;
      for (unsigned int face = 0; face < n_faces; ++face)
      {
        jumps += entry(batch, face, tracer_layer::jump)[m];
        bounds.lower_near = min(bounds.lower_near, entry(batch, face, tracer_layer::lower)[m]);
        bounds.upper_near = max(bounds.upper_near, entry(batch, face, tracer_layer::upper)[m]);
      }
      bounds.sensor = sensor(jumps, variation(batch));
    }

    Tracers &tracers;
    Workspace<dim> &space;
    TracePool &pool;
    const PointLines<dim> &lines;
    const Stage &stage;
    double dt;
    const Field &flow;
    const Ranges &ranges;

    const unsigned int width = tracers.width, n_points = space.cells.n_points,
                       n_lines = lines.n_lines;
    Numbers deviations = Numbers(n_points), on_faces = Numbers(n_faces * n_lines),
            rate = Numbers(n_points * width);
    std::array<Lanes, 2> own_range;
    Side left = {Numbers(n_lines * width), Numbers(width), Numbers(width), Numbers(width)},
         right = left;
  };

  template <int dim>
  void Tracers<dim>::advance(const Stage &stage, const double dt, const Field &flow,
                             const Ranges &ranges)
  {
    Sweep steps(*this, stage, dt, flow, ranges);
    sweep(space, steps);
    space.tracers.values = &current;
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template void Tracers<dim>::advance(const Stage &, double, const Field &, const Ranges &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
