#include <noes/base/detail/reproducible_sum.h>
#include <noes/mesh/detail/water_level.h>

namespace noes::internal
{
  namespace
  {
    /// Less water than this fraction of what would cover a cell's mean bottom is no lake.
    constexpr double dregs_fraction = 0.1;

    /// A depth or a momentum below this fraction of its scale is round-off.
    constexpr double stillness = 1e-9;

    /// Below this fraction, the momentum is that of a wave on deep water. Other points of the
    /// bottom can displace as much as the whole wave holds.
    constexpr double small_wave = 1e-2;

    /// Water that is less than this many times as deep as the surface moves gives less.
    constexpr double shallow_factor = 10.;
  } // namespace

  Pool::Pool(const Physics &physics, const Patch &patch)
  {
    const Patch rest = {patch.weights, patch.settled(physics)};
    const std::size_t bottom = physics.n_components();
    std::size_t lowest = 0;
    for (std::size_t q = 0; q < rest.size(); ++q)
      lowest = rest.at(q, bottom) < rest.at(lowest, bottom) ? q : lowest;
    const double floor = rest.at(lowest, bottom), depth = rest.at(lowest, 0);
    double relief = 0.;
    for (std::size_t q = 0; q < rest.size(); ++q)
    {
      const double height = rest.at(q, bottom) - floor;
      if (std::abs(std::max(depth - height, 0.) - rest.at(q, 0)) > stillness * (depth + height))
        return;
      relief += rest.weights[q] * height;
    }
    surface = floor + depth;
    kind = depth == 0.                               ? Kind::dry
           : rest.total(0) < dregs_fraction * relief ? Kind::dregs
                                                     : Kind::lake;
  }

  double Pool::level(const double level_nearby) const
  {
    if (kind == Kind::dry)
      return level_nearby <= surface ? level_nearby : no_level;
    return kind == Kind::dregs ? std::min(surface, level_nearby) : surface;
  }

  template <int dim>
  std::vector<double> water_levels(const Mesh<dim> &mesh, const std::vector<Pool> &pools)
  {
    const CellGraph<dim> graph(mesh);
    std::vector<double> levels(pools.size(), no_level);
    // A level goes from a lake to the dregs beside it, and from there round a corner.
    for (int round = 0; round < dim + 2; ++round)
    {
      const std::vector<double> nearby = graph.greatest_around(levels);
      for (std::size_t i = 0; i < pools.size(); ++i)
        levels[i] = pools[i].level(nearby[i]);
    }
    return levels;
  }

  double volume_below(const Physics &physics, const Patch &patch, const double level)
  {
    double volume = 0.;
    for (std::size_t q = 0; q < patch.size(); ++q)
      volume += patch.weights[q] * std::max(level - patch.at(q, physics.n_components()), 0.);
    return volume;
  }

  template <int dim>
  bool restore_volume(const Mesh<dim> &mesh, AdaptiveSolution<dim> &solution, const double excess)
  {
    if (excess == 0.)
      return false;

    const auto cells = mesh.owned_cells();
    const std::size_t n = solution.physics().n_components();
    const std::size_t n_points = dealii::Utilities::fixed_power<dim>(solution.degree() + 1);
    std::vector<double> weights(cells.size() * n_points), values(weights.size() * n);
    for (std::size_t c = 0; c < cells.size(); ++c)
    {
      solution.get_weights(cells[c], &weights[c * n_points]);
      solution.get_values(cells[c], &values[c * n_points * n]);
    }
    const auto integral = [&](const auto &integrand)
    {
      std::vector<double> terms = weights;
      for (std::size_t q = 0; q < terms.size(); ++q)
        terms[q] *= integrand(&values[q * n]);
      return reproducible_sum(terms, mesh.communicator());
    };

    const std::vector<double> scales = solution.scales();
    const double least_motion = solution.is_closed() ? stillness : small_wave;
    const std::size_t first_tracer = solution.physics().first_tracer();
    const auto moves = [&](const double *u)
    {
      for (std::size_t m = 1; m < first_tracer; ++m)
        if (scales.empty() || std::abs(u[m]) > least_motion * scales[m])
          return 1.;
      return 0.;
    };
    const double area = integral([](const double *u) { return u[0] > 0. ? 1. : 0.; });
    if (area == 0. || integral(moves) == 0.)
      return false;

    double deep = shallow_factor * std::abs(excess) / area;
    const auto share = [&](const double *u) { return std::min(u[0], deep); };
    if (integral(share) < std::abs(excess))
      deep = HUGE_VAL;
    const double fraction = std::min(excess / integral(share), 1.);
    for (double *u = values.data(); u != values.data() + values.size(); u += n)
      if (u[0] > 0.)
        std::for_each(u, u + n, [kept = 1. - fraction * share(u) / u[0]](double &x) { x *= kept; });
    for (std::size_t c = 0; c < cells.size(); ++c)
      solution.set_values(cells[c], &values[c * n_points * n]);
    return true;
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template std::vector<double> water_levels(const Mesh<dim> &, const std::vector<Pool> &);         \
  template bool restore_volume(const Mesh<dim> &, AdaptiveSolution<dim> &, double);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
