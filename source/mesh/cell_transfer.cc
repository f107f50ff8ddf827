#include <noes/base/detail/basis.h>
#include <noes/base/detail/reproducible_sum.h>
#include <noes/mesh/detail/cell_transfer.h>
#include <noes/mesh/detail/tracer_transfer.h>
#include <noes/mesh/detail/water_level.h>

namespace noes::internal
{
  namespace
  {
    using Values = std::vector<double>;

    /// Takes Gauss-point values to other points, in reference coordinates.
    template <int dim>
    class Embedding
    {
    public:
      Embedding(const unsigned int degree, const std::size_t n_components)
          : basis(Basis::of_degree(degree)), n_components(n_components)
      {
      }

      /// The parent's polynomial at a child's points.
      Values to_child(const unsigned int child, Values values) const
      {
        return apply(basis.to_half, child, 1., basis.n, std::move(values));
      }

      /// A child's part of the L2 projection onto the parent.
      Values to_parent(const unsigned int child, Values values) const
      {
        return apply(basis.from_half, child, 0.5, basis.n, std::move(values));
      }

      /// The L2 projection onto another degree.
      Values to_degree(const unsigned int degree, Values values) const
      {
        const Basis &other = Basis::of_degree(degree), &rule = other.n > basis.n ? other : basis;
        if (other.n == basis.n)
          return values;
        Basis::Matrix matrix = {};
        for (unsigned int q = 0; q < rule.n; ++q)
        {
          const Basis::Row from = basis.at(rule.points[q]), to = other.at(rule.points[q]);
          for (unsigned int i = 0; i < other.n; ++i)
            for (unsigned int j = 0; j < basis.n; ++j)
              matrix[i][j] += rule.weights[q] / other.weights[i] * to[i] * from[j];
        }
        return apply({matrix}, 0, 1., other.n, std::move(values));
      }

    private:
      Values apply(const std::array<Basis::Matrix, 2> &matrices, const unsigned int child,
                   const double factor, const std::size_t n_rows, Values in) const
      {
        const std::size_t n = basis.n;
        Values out;
        for (std::size_t d = 0, stride = n_components; d < dim; ++d, stride *= n_rows)
        {
          const Basis::Matrix &matrix = matrices[(child >> d) & 1U];
          out.assign(in.size() / n * n_rows, 0.);
          for (std::size_t block = 0; block * n < in.size(); block += stride)
            for (std::size_t i = 0; i < n_rows; ++i)
              for (std::size_t j = 0; j < n; ++j)
                for (std::size_t k = 0; k < stride; ++k)
                  out[block * n_rows + i * stride + k] +=
                      factor * matrix[i][j] * in[block * n + j * stride + k];
          in.swap(out);
        }
        return in;
      }

      const Basis &basis;
      std::size_t n_components;
    };

    Values without_fields(const Physics &physics, const double *full, const std::size_t n_points)
    {
      const std::size_t n = physics.n_components(), width = physics.full_size();
      Values values(n_points * n);
      for (std::size_t q = 0; q < n_points; ++q)
        std::copy_n(full + q * width, n, &values[q * n]);
      return values;
    }

    /// The equilibrium with these `totals`. It must not depend on how they are spread, so the first
    /// point gets them all.
    Values equilibrium_with(const Physics &physics, const double *totals, Patch patch)
    {
      const std::size_t n_components = physics.n_components(), width = physics.full_size();
      for (std::size_t q = 0; q < patch.size(); ++q)
        for (std::size_t m = 0; m < n_components; ++m)
          patch.full[q * width + m] = q == 0 ? totals[m] / patch.weights[0] : 0.;
      return without_fields(physics, patch.settled(physics).data(), patch.size());
    }

    /// The embedding ignores the Jacobian, so on a cell that is not affine it misses the totals by
    /// a term of the scheme's order. A constant makes that up. Returns the mean.
    Values restore_totals(Values totals, const Patch &patch, Values &values)
    {
      const std::size_t n_components = totals.size();
      const double volume = patch.volume();
      for (std::size_t m = 0; m < n_components; ++m)
      {
        const double mean = totals[m] /= volume;
        double excess = 0.;
        for (std::size_t q = 0; q < patch.size(); ++q)
          excess += patch.weights[q] * (values[q * n_components + m] - mean);
        for (std::size_t q = 0; q < patch.size(); ++q)
          values[q * n_components + m] -= excess / volume;
      }
      return totals;
    }

    /// Of these `values`, in the patch's fields.
    double potential_energy_of(const Physics &physics, const Patch &patch, const Values &values)
    {
      const std::size_t n_components = physics.n_components(), width = physics.full_size();
      double sum = 0.;
      for (std::size_t q = 0; q < patch.size(); ++q)
        sum += patch.weights[q] * values[q * n_components] *
               physics.potential_energy_per_mass(&patch.full[q * width]);
      return sum;
    }

    /// The equilibrium `rest` and as much of the `departure` from it as is admissible.
    Values with_departure(const Physics &physics, const Values &rest, const Values &departure)
    {
      Values values(rest.size());
      for (const double theta : {1., 0.5, 0.25})
      {
        for (std::size_t i = 0; i < values.size(); ++i)
          values[i] = rest[i] + theta * departure[i];
        bool is_admissible = true;
        for (std::size_t i = 0; i < values.size(); i += physics.n_components())
          is_admissible = is_admissible && physics.violation(&values[i]).empty();
        if (is_admissible)
          return values;
      }
      return rest;
    }

    template <typename Cell>
    std::vector<Cell> parts_of(const Cell &cell)
    {
      if (!cell->has_children())
        return {cell};
      std::vector<Cell> children;
      for (unsigned int c = 0; c < cell->n_children(); ++c)
        children.push_back(cell->child(c));
      return children;
    }
  } // namespace

  template <int dim>
  CellTransfer<dim>::CellTransfer(const Mesh<dim> &mesh, const AdaptiveSolution<dim> &solution)
      : communicator(mesh.communicator()), physics(solution.physics()), degree(solution.degree()),
        n_components(physics.n_components()),
        n_points(dealii::Utilities::fixed_power<dim>(degree + 1)), n_values(n_points * n_components)
  {
    const std::size_t n_cells = mesh.triangulation().n_active_cells();
    const std::size_t n_full = n_points * physics.full_size();
    old = {Values(n_cells * n_points), Values(n_cells * n_full)};
    std::vector<Pool> pools(has_water_level(physics) ? n_cells : 0);
    Patch patch;
    for (const Cell &cell : mesh.owned_cells())
    {
      const std::size_t i = cell->active_cell_index();
      patch.clear();
      patch.append(solution, cell);
      std::copy(patch.weights.begin(), patch.weights.end(), &old.weights[i * n_points]);
      std::copy(patch.full.begin(), patch.full.end(), &old.full[i * n_full]);
      if (!pools.empty())
        pools[i] = Pool(physics, patch);
    }
    if (has_water_level(physics))
      levels = water_levels(mesh, pools);
    tracer_ranges = ranges_of_ratios(physics, old, solution.tracer_ranges(), communicator);
  }

  template <int dim>
  void CellTransfer<dim>::forget_old_mesh()
  {
    old = {};
    levels = Values();
  }

  template <int dim>
  void CellTransfer<dim>::pack(const Cell &cell, const bool is_unchanged, double *record) const
  {
    const std::size_t width = physics.full_size(), n_full = n_points * width;
    std::fill_n(record, record_size(), 0.);
    if (is_unchanged)
    {
      const double *const full = &old.full[cell->active_cell_index() * n_full];
      for (std::size_t q = 0; q < n_points; ++q)
        std::copy_n(full + q * width, n_components, record + q * n_components);
      return;
    }

    const std::vector<Cell> parts = parts_of(cell);
    Patch patch;
    double level_nearby = no_level;
    for (const Cell &part : parts)
    {
      const std::size_t i = part->active_cell_index();
      std::copy_n(&old.weights[i * n_points], n_points, std::back_inserter(patch.weights));
      std::copy_n(&old.full[i * n_full], n_full, std::back_inserter(patch.full));
      if (!levels.empty())
        level_nearby = std::max(level_nearby, levels[i]);
    }
    double *const totals = record + n_values;
    for (std::size_t m = 0; m < n_components; ++m)
      totals[m] = patch.total(m);

    Values values = without_fields(physics, patch.full.data(), patch.size());
    if (physics.features().has_equilibrium)
    {
      record[place_of(potential_energy)] = potential_energy_of(physics, patch, values);
      const Values rest = equilibrium_with(physics, totals, patch);
      std::transform(values.begin(), values.end(), rest.begin(), values.begin(), std::minus<>());
    }
    if (has_water_level(physics))
    {
      const double level = record[place_of(water_level)] = Pool(physics, patch).level(level_nearby);
      record[place_of(volume_at_level)] = volume_below(physics, patch, level);
    }

    take_ratios(physics, patch, values);

    const Embedding<dim> embedding(degree, n_components);
    for (unsigned int c = 0; c < parts.size(); ++c)
    {
      const Values own(&values[c * n_values], &values[c * n_values] + n_values);
      const Values part = parts.size() > 1 ? embedding.to_parent(c, own) : own;
      std::transform(part.begin(), part.end(), record, record, std::plus<>());
    }
  }

  template <int dim>
  void CellTransfer<dim>::unpack(const double *record, const Cell &cell, const bool is_unchanged,
                                 AdaptiveSolution<dim> &solution)
  {
    if (is_unchanged)
      return solution.set_values(cell, record);

    const std::vector<Cell> parts = parts_of(cell);
    const Values own = Embedding<dim>(degree, n_components)
                           .to_degree(solution.degree(), Values(record, record + n_values));
    const Embedding<dim> embedding(solution.degree(), n_components);
    Patch patch;
    Values values;
    for (unsigned int c = 0; c < parts.size(); ++c)
    {
      const Values part = parts.size() > 1 ? embedding.to_child(c, own) : own;
      values.insert(values.end(), part.begin(), part.end());
      solution.set_values(parts[c], part.data()); // so that the patch reads nothing that is unset
      patch.append(solution, parts[c]);
    }

    const Values ratios = tracer_ranges.empty() ? Values() : values;
    if (physics.features().has_equilibrium)
      values = add_equilibrium(record, patch, std::move(values));
    else
    {
      // That makes the mean of each child admissible too.
      const Values mean =
          restore_totals({record + n_values, record + n_values + n_components}, patch, values);
      scale_all_towards(mean, physics.scaling_factor(mean.data(), values.data(), patch.size()),
                        values.data(), patch.size());
    }
    give_ratios(physics, patch, record + n_values, tracer_ranges, ratios, values);
    for (unsigned int c = 0; c < parts.size(); ++c)
      solution.set_values(parts[c], &values[c * own.size()]);
  }

  template <int dim>
  void CellTransfer<dim>::keep_water_level(const double *record, const Patch &patch, Values &totals)
  {
    const double level = record[place_of(water_level)], before = record[place_of(volume_at_level)];
    const double gain = std::max(volume_below(physics, patch, level) - before, -totals[0]);
    constexpr double round_off = 64. * std::numeric_limits<double>::epsilon();
    if (std::abs(gain) <= round_off * (before + std::abs(level) * patch.volume()))
      return;
    // Water that leaves takes its momentum along; water that comes has none.
    for (std::size_t m = 1; m < n_components && gain < 0.; ++m)
      totals[m] *= 1. + gain / totals[0];
    totals[0] += gain;
    gains.push_back(gain);
  }

  template <int dim>
  auto CellTransfer<dim>::add_equilibrium(const double *record, const Patch &patch,
                                          Values departure) -> Values
  {
    Values totals(record + n_values, record + n_values + n_components);
    if (has_water_level(physics))
      keep_water_level(record, patch, totals);
    restore_totals(Values(n_components), patch, departure);
    Values values =
        with_departure(physics, equilibrium_with(physics, totals.data(), patch), departure);
    const int energy = physics.features().energy;
    if (energy < 0)
      return values;

    // Heat pays for lifting the mass, as far as it can.
    const double cost =
        potential_energy_of(physics, patch, values) - record[place_of(potential_energy)];
    Values payment(values.size());
    for (std::size_t i = 0; i < values.size(); i += n_components)
      payment[i + energy] = -cost * values[i] / totals[0];
    return with_departure(physics, values, payment);
  }

  template <int dim>
  double CellTransfer<dim>::gained() const
  {
    return reproducible_sum(gains, communicator);
  }

  NOES_INSTANTIATE_CLASS(CellTransfer);
} // namespace noes::internal
