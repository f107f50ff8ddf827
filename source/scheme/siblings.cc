#include <noes/scheme/detail/siblings.h>

namespace noes::internal
{
  namespace
  {
    template <int dim>
    std::vector<double> mean_at(const Workspace<dim> &space, const Field &u,
                                const unsigned int place)
    {
      const unsigned int batch = place / n_lanes, lane = place % n_lanes;
      const Lanes *const weights = space.cells.geometry(batch).weights;
      std::vector<double> mean(space.n_components);
      for (unsigned int q = 0; q < space.cells.n_points; ++q)
        for (unsigned int m = 0; m < space.n_components; ++m)
          mean[m] += weights[q][lane] * u[batch][q * space.width + m][lane];
      return mean;
    }

    template <int dim>
    void shrink_family(const Discretization<dim> &scheme, const std::vector<unsigned int> &places,
                       Field &u)
    {
      const Workspace<dim> &space = scheme.space;
      std::vector<double> means, common(space.n_components);
      double volume = 0.;
      for (const unsigned int place : places)
      {
        const double own = space.cells.geometry(place / n_lanes).shape.volume[place % n_lanes];
        const std::vector<double> mean = mean_at(space, u, place);
        means.insert(means.end(), mean.begin(), mean.end());
        volume += own;
        for (std::size_t m = 0; m < mean.size(); ++m)
          common[m] += own / volume * (mean[m] - common[m]);
      }
      const Physics &physics = scheme.kernels.physics();
      if (!physics.violation(common.data()).empty())
        return;

      const double theta = physics.scaling_factor(common.data(), means.data(), places.size());
      for (const unsigned int place : places)
        for (unsigned int q = 0; q < space.cells.n_points; ++q)
          for (unsigned int m = 0; m < space.n_components; ++m)
          {
            Lanes &x = u[place / n_lanes][q * space.width + m];
            x[place % n_lanes] = common[m] + theta * (x[place % n_lanes] - common[m]);
            x = padded(x, space.cells.n_filled[place / n_lanes]);
          }
    }
  } // namespace

  template <int dim>
  void limit_siblings(const Discretization<dim> &scheme, Field &u)
  {
    for (const auto &cell : scheme.mesh.triangulation.active_cell_iterators())
    {
      if (!cell->is_locally_owned() || cell->level() == 0 ||
          scheme.kernels.physics()
              .violation(mean_at(scheme.space, u, scheme.place(cell)).data())
              .empty())
        continue;
      std::vector<unsigned int> places;
      for (unsigned int child = 0; child < cell->parent()->n_children(); ++child)
        if (const auto sibling = cell->parent()->child(child);
            sibling->is_active() && sibling->is_locally_owned())
          places.push_back(scheme.place(sibling));
      shrink_family(scheme, places, u);
    }
  }

  template void limit_siblings(const Discretization<1> &, Field &);
  template void limit_siblings(const Discretization<2> &, Field &);
  template void limit_siblings(const Discretization<3> &, Field &);
} // namespace noes::internal
