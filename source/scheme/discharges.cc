#include <noes/base/errors.h>
#include <noes/scheme/detail/discharges.h>

#include <deal.II/base/mpi.h>

namespace noes::internal
{
  template <int dim>
  void Discharges<dim>::measure(Workspace<dim> &space, const Field &u, const double time)
  {
    const auto &conditions = space.forcing.boundaries;
    const auto is_discharge = [](const auto &one) { return one.type == BoundaryType::discharge; };
    if (std::none_of(conditions.begin(), conditions.end(), is_discharge))
      return;

    sections.clear();
    for (std::size_t number = 0; number < conditions.size(); ++number)
      if (is_discharge(conditions[number]))
        sections[number] = {};
    using Row = std::array<double, 6>; // the condition, x, y, and the rest of a Point
    std::vector<Row> rows;
    const std::size_t n = space.basis.n, n_points = space.face_weights.size();
    const auto visit =
        [&](const BoundaryBatch &faces, const unsigned int q, const unsigned int lane)
    {
      const auto &x =
          space.schedule
              .boundary_points[(std::size_t{faces.index} * n_lanes + lane) * n_points + q];
      bool may_change = false;
      const auto &condition = space.boundary.condition_at(faces.ids[lane], x, time, may_change);
      if (!is_discharge(condition))
        return;
      const std::size_t stride = faces.faces[lane] < 2 ? 1 : n, place = faces.places[lane];
      const std::size_t node = q * n / stride + faces.faces[lane] % 2 * (n - 1) * stride;
      const Lanes *const state = u[place / n_lanes] + node * space.width;
      const double bottom = state[space.n_components][place % n_lanes];
      const std::size_t number = &condition - conditions.data();
      sections[number].own.push_back({faces.index, q, lane, bottom});
      if (const double width = space.boundary_area(faces, q, lane); width > 0.)
        rows.push_back({static_cast<double>(number), x[0], x[dim - 1], width, bottom,
                        state[0][place % n_lanes]});
    };
    space.guarded(
        [&]
        {
          for (const BoundaryBatch &faces : space.schedule.boundaries)
            for (unsigned int q = 0; q < n_points; ++q)
              for (unsigned int lane = 0; lane < n_lanes; ++lane)
                if (space.schedule.point(faces, q).area[lane] > 0.)
                  visit(faces, q, lane);
        });

    const auto of_ranks = dealii::Utilities::MPI::all_gather(space.cells.communicator, rows);
    std::map<std::array<double, 3>, Point> sorted;
    for (const auto &of_rank : of_ranks)
      for (const auto &[number, x, y, width, bottom, depth] : of_rank)
      {
        Point &point = sorted[{number, x, y}] = {{}, width, bottom, depth};
        point.x[dim - 1] = y;
        point.x[0] = x;
      }
    for (const auto &[key, point] : sorted)
      sections[static_cast<std::size_t>(key[0])].points.push_back(point);
  }

  /// The higher of the water's mean surface, and the level at which the integral of depth^(3/2) is
  /// `critical_sum`.
  template <int dim>
  double Discharges<dim>::level_of(const std::vector<Point> &points, const double critical_sum)
  {
    double area = 0., moment = 0., width = 0., highest = -HUGE_VAL;
    for (const Point &p : points)
    {
      area += p.width * p.depth;
      moment += p.width * p.depth * (p.bottom + p.depth);
      width += p.width;
      highest = std::max(highest, p.bottom);
    }

    // The integral is convex, so Newton's method comes from above.
    double level = highest + std::pow(critical_sum / width, 2. / 3.);
    for (double before = HUGE_VAL; level < before;)
    {
      double sum = 0., slope = 0.;
      for (const Point &p : points)
      {
        const double root = std::sqrt(std::max(level - p.bottom, 0.));
        sum += p.width * root * root * root;
        slope += 1.5 * p.width * root;
      }
      before = level;
      level -= sum > critical_sum ? (sum - critical_sum) / slope : 0.;
    }
    return area > 0. ? std::max(level, moment / area) : level;
  }

  template <int dim>
  void Discharges<dim>::share_out(Workspace<dim> &space, const double gravity,
                                  const double time) const
  {
    std::vector<double> data(space.width);
    for (const auto &[number, section] : sections)
    {
      const bool is_empty = section.points.empty();
      space.forcing.boundaries[number].state(is_empty ? dealii::Point<dim>() : section.points[0].x,
                                             time, data.data());
      const double whole = data[0];
      if (is_empty && whole != 0.)
        throw InputError("a discharge applies to no point of the boundary: its sides are too "
                         "short for the cells, or a later condition covers them");

      const double level =
          whole == 0. ? 0. : level_of(section.points, std::abs(whole) / std::sqrt(gravity));
      const auto conveyance = [level](const double bottom)
      { return bottom <= level ? std::pow(level - bottom + 1e-100, 5. / 3.) : 0.; };
      double sum = 0.;
      for (const Point &p : section.points)
        sum += p.width * conveyance(p.bottom);
      for (const OwnPoint &p : section.own)
        space.boundary.states[p.batch][p.q * space.width + 1][p.lane] =
            sum > 0. ? whole * (conveyance(p.bottom) / sum) : 0.;
    }
  }

  NOES_INSTANTIATE_CLASS(Discharges);
} // namespace noes::internal
