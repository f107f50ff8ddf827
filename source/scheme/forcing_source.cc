#include <noes/scheme/detail/layout/workspace.h>

namespace noes::internal
{
  template <int dim>
  void Workspace<dim>::evaluate_forcing(const Lanes *u, const std::size_t point, const double time,
                                        Lanes *source)
  {
    const std::size_t n = n_components + forcing.tracers.size();
    in_one_lane.resize(2 * n);
    std::fill_n(source, n, Lanes(0.));
    const auto evaluate = [&]
    {
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        dealii::Point<dim> x;
        for (int d = 0; d < dim; ++d)
          x[d] = cells.points[point][d][lane];
        for (std::size_t m = 0; m < n; ++m)
        {
          in_one_lane[m] = u[m][lane];
          in_one_lane[n + m] = 0.;
        }
        forcing.source(x, time, in_one_lane.data(), &in_one_lane[n]);
        for (std::size_t m = 0; m < n; ++m)
          source[m][lane] = in_one_lane[n + m];
      }
    };
    guarded(evaluate);
  }

  template <int dim>
  void Workspace<dim>::add_forcing(const Lanes *u, const std::size_t point, const double time,
                                   const bool is_stage, Lanes *sum)
  {
    const std::size_t n_tracers = forcing.tracers.size(), first = point * (1 + n_tracers);
    forced_source.resize(n_components + n_tracers);
    if (n_tracers > 0)
    {
      forced_state.assign(u, u + n_components);
      std::copy_n((*tracers.values)[0] + first + 1, n_tracers, std::back_inserter(forced_state));
      u = forced_state.data();
    }
    evaluate_forcing(u, point, time, forced_source.data());
    for (unsigned int m = 0; m < n_components; ++m)
      sum[m] += forced_source[m];
    if (n_tracers > 0 && is_stage)
    {
      tracers.sources[0][first] = forced_source[0];
      std::copy_n(&forced_source[n_components], n_tracers, tracers.sources[0] + first + 1);
    }
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template void Workspace<dim>::evaluate_forcing(const Lanes *, std::size_t, double, Lanes *);     \
  template void Workspace<dim>::add_forcing(const Lanes *, std::size_t, double, bool, Lanes *);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
