#pragma once

#include "linearization.h"

#include <noes/scheme/detail/closed_parts.h>

namespace noes::internal
{
  /// The totals that the closed parts of a mesh keep. They select the steady state, and an update
  /// that is not exact would change them.
  template <int dim>
  class Invariants
  {
  public:
    /// The `system` must hold `u`. Closed parts must have one pseudo-time step. Collective.
    Invariants(const Linearization<dim> &system, const Field &u)
        : system(system), n(system.space.n_components)
    {
      const std::vector<int> of_coarse_cells = closed_parts(system.scheme);
      n_parts = 1 + *std::max_element(of_coarse_cells.begin(), of_coarse_cells.end());
      for (unsigned int cell = 0; cell < system.places.size() && n_parts > 0; ++cell)
        add_points(cell,
                   of_coarse_cells[coarse_index(system.space.cells.cell(system.places[cell]))], u);
      if (n_parts > 0)
        probe();
    }

    /// The correction goes with the density, if there is one. Collective.
    void restore(Unknowns &update) const
    {
      for (unsigned int m = 0; m < n && n_parts > 0; ++m)
      {
        const auto share = [&](const std::size_t p)
        { return has_density ? system.state.local_element(p * n) : 1.; };
        const std::vector<double> excess = integrals([&](auto p) { return density(update, p, m); });
        const std::vector<double> shares = integrals(share);
        for (std::size_t p = 0; p < points.size(); ++p)
          if (const int part = points[p].part; part >= 0 && is_kept[m * n_parts + part])
            update.local_element(p * n + m) -= excess[part] / shares[part] * share(p);
      }
    }

  private:
    struct Point
    {
      int part;
      double volume, potential;
    };

    void add_points(const unsigned int cell, const int part, const Field &u)
    {
      const unsigned int batch = system.places[cell] / n_lanes,
                         lane = system.places[cell] % n_lanes;
      const Workspace<dim> &space = system.space;
      std::vector<double> full(space.width);
      for (unsigned int q = 0; q < space.cells.n_points; ++q)
      {
        for (unsigned int m = 0; m < space.width; ++m)
          full[m] = u[batch][q * space.width + m][lane];
        points.push_back({part,
                          system.weight(cell, q) * space.cells.geometry(batch).shape.volume[lane],
                          physics.potential_energy_per_mass(full.data())});
      }
    }

    /// Of the total that goes with component `m`. That of the energy has the potential one.
    double density(const Unknowns &x, const std::size_t p, const unsigned int m) const
    {
      const double potential = static_cast<int>(m) == energy ? points[p].potential : 0.;
      return x.local_element(p * n + m) +
             potential * system.scales[0] / system.scales[m] * x.local_element(p * n);
    }

    template <typename Integrand>
    std::vector<double> integrals(const Integrand &integrand) const
    {
      std::vector<double> sums(n_parts);
      for (std::size_t p = 0; p < points.size(); ++p)
        if (points[p].part >= 0)
          sums[points[p].part] += points[p].volume * integrand(p);
      dealii::Utilities::MPI::sum(sums, system.space.cells.communicator, sums);
      return sums;
    }

    /// A total is kept if a rough change of the state gives it no rate.
    void probe()
    {
      constexpr double round_off = 1e-7; // of a difference quotient
      Unknowns change(system.state), rate(system.state);
      for (unsigned int i = 0; i < change.locally_owned_size(); ++i)
        change.local_element(i) = 1. + std::sin(square(1. * i));
      system.vmult(rate, change);
      rate.add(-system.shift, change);
      for (unsigned int m = 0; m < n; ++m)
      {
        const std::vector<double> net = integrals([&](auto p) { return density(rate, p, m); }),
                                  gross =
                                      integrals([&](auto p) { return abs(density(rate, p, m)); });
        for (std::size_t part = 0; part < n_parts; ++part)
          is_kept.push_back(std::abs(net[part]) <= round_off * gross[part]);
      }
    }

    const Linearization<dim> &system;
    const Physics &physics = system.scheme.kernels.physics();
    const bool has_density = physics.has_density();
    const int energy = physics.features().energy;
    unsigned int n;
    std::size_t n_parts = 0;
    std::vector<Point> points;
    std::vector<bool> is_kept; ///< by component and part
  };
} // namespace noes::internal
