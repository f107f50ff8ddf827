#include <noes/base/detail/basis.h>
#include <noes/base/detail/deal_ii_versions.h>
#include <noes/mesh/detail/transfer.h>

#include <deal.II/distributed/tria.h>

#include <cstring>
#include <numeric>

namespace noes::internal
{
  namespace
  {
    using Values = std::vector<double>;

    /// Takes Gauss-point values between a cell and its children, in reference coordinates.
    template <int dim>
    class Embedding
    {
    public:
      Embedding(const unsigned int degree, const unsigned int n_components)
          : basis(Basis::of_degree(degree)), n_components(n_components)
      {
      }

      /// The parent's polynomial at a child's points.
      Values to_child(const unsigned int child, Values values) const
      {
        return apply(basis.to_half, 1., child, std::move(values));
      }

      /// A child's part of the L2 projection onto the parent.
      Values to_parent(const unsigned int child, Values values) const
      {
        return apply(basis.from_half, 0.5, child, std::move(values));
      }

    private:
      Values apply(const std::array<Basis::Matrix, 2> &matrices, const double factor,
                   const unsigned int child, Values in) const
      {
        const std::size_t n = basis.n;
        Values out(in.size());
        for (std::size_t d = 0, stride = n_components; d < dim; ++d, stride *= n)
        {
          const Basis::Matrix &matrix = matrices[(child >> d) & 1U];
          std::fill(out.begin(), out.end(), 0.);
          for (std::size_t block = 0; block < in.size(); block += n * stride)
            for (std::size_t i = 0; i < n; ++i)
              for (std::size_t j = 0; j < n; ++j)
                for (std::size_t k = block; k < block + stride; ++k)
                  out[k + i * stride] += factor * matrix[i][j] * in[k + j * stride];
          in.swap(out);
        }
        return in;
      }

      const Basis &basis;
      std::size_t n_components;
    };

    /// The equilibrium with these `totals`, at the points whose fields `full` holds. It must
    /// not depend on how they are spread, so the first point gets them all.
    Values equilibrium_with(const Physics &physics, const double *totals, Values weights,
                            Values full)
    {
      const std::size_t n_components = physics.n_components(), width = physics.full_size();
      const double volume = std::accumulate(weights.begin(), weights.end(), 0.);
      for (std::size_t q = 0; q < weights.size(); ++q)
      {
        weights[q] /= volume;
        for (std::size_t m = 0; m < n_components; ++m)
          full[q * width + m] = q == 0 ? totals[m] / volume / weights[0] : 0.;
      }
      physics.settle(full.data(), weights.data(), weights.size());
      Values rest(weights.size() * n_components);
      for (std::size_t q = 0; q < weights.size(); ++q)
        std::copy_n(&full[q * width], n_components, &rest[q * n_components]);
      return rest;
    }

    /// The embedding ignores the Jacobian, so on a cell that is not affine it misses the totals by
    /// a term of the scheme's order. A constant makes that up. Returns the mean.
    Values restore_totals(const std::size_t n_components, const double *totals,
                          const Values &weights, Values &values)
    {
      const double volume = std::accumulate(weights.begin(), weights.end(), 0.);
      Values mean(n_components);
      for (std::size_t m = 0; m < n_components; ++m)
      {
        mean[m] = totals[m] / volume;
        double excess = 0.;
        for (std::size_t q = 0; q < weights.size(); ++q)
          excess += weights[q] * (values[q * n_components + m] - mean[m]);
        for (std::size_t q = 0; q < weights.size(); ++q)
          values[q * n_components + m] -= excess / volume;
      }
      return mean;
    }

    /// Of these `values`, at the points whose fields `full` holds.
    double potential_energy(const Physics &physics, const Values &weights, const double *values,
                            const Values &full)
    {
      double sum = 0.;
      for (std::size_t q = 0; q < weights.size(); ++q)
        sum += weights[q] * values[q * physics.n_components()] *
               physics.potential_energy_per_mass(&full[q * physics.full_size()]);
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

    /// A copy of the solution that travels with the cells. A cell's record is its values, its
    /// totals, and its potential energy. A parent's record stands for all its children, whether
    /// they come or go. If the law has an equilibrium, a cell that changes sends only its departure
    /// from that.
    template <int dim>
    class Transfer
    {
    public:
      using Cell = typename Mesh<dim>::Cell;

      Transfer(const dealii::Triangulation<dim> &tria, AdaptiveSolution<dim> &solution)
          : solution(solution), n_components(solution.physics().n_components()),
            n_points(dealii::Utilities::pow(solution.degree() + 1, dim)),
            n_values(n_points * n_components), record_size(n_values + n_components + 1),
            embedding(solution.degree(), n_components),
            records(tria.n_active_cells() * record_size),
            is_balanced(solution.physics().features().has_equilibrium),
            n_full(n_points * solution.physics().full_size()),
            old_cells(is_balanced ? tria.n_active_cells() : 0)
      {
        Values weights(n_points);
        for (const auto &cell : tria.active_cell_iterators())
          if (cell->is_locally_owned())
          {
            double *record = &records[cell->active_cell_index() * record_size];
            solution.get_values(cell, record);
            solution.get_weights(cell, weights.data());
            for (std::size_t q = 0; q < n_points; ++q)
              for (std::size_t m = 0; m < n_components; ++m)
                record[n_values + m] += weights[q] * record[q * n_components + m];
            if (is_balanced)
            {
              OldCell &old = old_cells[cell->active_cell_index()] = {weights, Values(n_full)};
              solution.get_full_values(cell, old.full.data());
              record[record_size - 1] =
                  potential_energy(solution.physics(), weights, record, old.full);
            }
          }
      }

      /// Takes an active cell of the old mesh, or the parent of some.
      std::vector<char> pack(const Cell &cell, const bool is_unchanged) const
      {
        const Values record = is_unchanged ? Values() : record_of_change(cell);
        const auto *bytes =
            reinterpret_cast<const char *>(is_unchanged ? record_of(cell) : record.data());
        return {bytes, bytes + record_size * sizeof(double)};
      }

      void forget_old_mesh()
      {
        records = Values();
        old_cells.clear();
      }

      /// Takes an active cell of the new mesh, or the parent of some.
      void unpack(const Cell &cell, const bool is_unchanged, const char *bytes)
      {
        received.resize(record_size);
        std::memcpy(received.data(), bytes, record_size * sizeof(double));
        if (is_unchanged)
          return solution.set_values(cell, received.data());

        const Values own(received.begin(), received.begin() + n_values);
        const unsigned int n_parts = cell->has_children() ? cell->n_children() : 1;
        const auto part = [&](const unsigned int c) { return n_parts > 1 ? cell->child(c) : cell; };
        Values values, weights(n_parts * n_points);
        for (unsigned int c = 0; c < n_parts; ++c)
        {
          const Values of_part = n_parts > 1 ? embedding.to_child(c, own) : own;
          values.insert(values.end(), of_part.begin(), of_part.end());
          solution.get_weights(part(c), &weights[c * n_points]);
        }
        const Physics &physics = solution.physics();
        const double *const totals = &received[n_values];
        if (is_balanced)
        {
          Values full(n_parts * n_full);
          for (unsigned int c = 0; c < n_parts; ++c)
            solution.get_full_values(part(c), &full[c * n_full]);
          restore_totals(n_components, Values(n_components).data(), weights, values);
          values =
              with_departure(physics, equilibrium_with(physics, totals, weights, full), values);
          if (const int energy = physics.features().energy; energy >= 0)
          {
            // Heat pays for lifting the mass, as far as it can.
            const double cost =
                potential_energy(physics, weights, values.data(), full) - received.back();
            Values payment(values.size());
            for (std::size_t i = 0; i < values.size(); i += n_components)
              payment[i + energy] = -cost * values[i] / totals[0];
            values = with_departure(physics, values, payment);
          }
        }
        else
        {
          // That makes the mean of each child admissible too.
          const Values mean = restore_totals(n_components, totals, weights, values);
          scale_all_towards(mean,
                            physics.scaling_factor(mean.data(), values.data(), weights.size()),
                            values.data(), weights.size());
        }
        for (unsigned int c = 0; c < n_parts; ++c)
          solution.set_values(part(c), &values[c * n_values]);
      }

    private:
      const double *record_of(const Cell &cell) const
      {
        return &records[cell->active_cell_index() * record_size];
      }

      Values record_of_change(const Cell &cell) const
      {
        const unsigned int n_parts = cell->has_children() ? cell->n_children() : 1;
        Values values, weights, full, result(record_size);
        for (unsigned int c = 0; c < n_parts; ++c)
        {
          const Cell part = n_parts > 1 ? cell->child(c) : cell;
          const double *record = record_of(part);
          values.insert(values.end(), record, record + n_values);
          for (std::size_t i = n_values; i < record_size; ++i)
            result[i] += record[i];
          if (is_balanced)
          {
            const OldCell &old = old_cells[part->active_cell_index()];
            weights.insert(weights.end(), old.weights.begin(), old.weights.end());
            full.insert(full.end(), old.full.begin(), old.full.end());
          }
        }
        if (is_balanced)
        {
          const Values rest =
              equilibrium_with(solution.physics(), &result[n_values], weights, full);
          std::transform(values.begin(), values.end(), rest.begin(), values.begin(),
                         std::minus<>());
        }

        for (unsigned int c = 0; c < n_parts; ++c)
        {
          const Values own(&values[c * n_values], &values[c * n_values] + n_values);
          const Values part = n_parts > 1 ? embedding.to_parent(c, own) : own;
          for (std::size_t i = 0; i < n_values; ++i)
            result[i] += part[i];
        }
        return result;
      }

      struct OldCell
      {
        Values weights, full;
      };

      AdaptiveSolution<dim> &solution;
      std::size_t n_components, n_points, n_values, record_size;
      Embedding<dim> embedding;
      Values records, received;
      bool is_balanced;
      std::size_t n_full;
      std::vector<OldCell> old_cells;
    };

    template <int dim>
    void execute(dealii::Triangulation<dim> &tria, const MeshChange<dim> &change)
    {
      // deal.II smooths the flags with what one rank knows, so its result depends on the ranks.
      // This signal comes after that, and leaves the balance to p4est, whose result does not.
      const boost::signals2::scoped_connection flagging =
          tria.signals.pre_distributed_refinement.connect(
              [&]
              {
                for (const auto &cell : change.refined)
                  cell->set_refine_flag();
                for (const auto &parent : change.coarsened)
                  for (unsigned int c = 0; c < parent->n_children(); ++c)
                    parent->child(c)->set_coarsen_flag();
              });
      tria.execute_coarsening_and_refinement();
    }
  } // namespace

  template <int dim>
  void remesh(Mesh<dim> &mesh, AdaptiveSolution<dim> &solution, const MeshChange<dim> &change)
  {
    solution.detach();
    execute(mesh.triangulation(), change);
    solution.attach(mesh.mapping(), mesh.triangulation());
  }

  template <int dim>
  void remesh_and_transfer(Mesh<dim> &mesh, AdaptiveSolution<dim> &solution,
                           const MeshChange<dim> &change)
  {
    using Forest = dealii::parallel::distributed::Triangulation<dim>;
    auto &forest = dynamic_cast<Forest &>(mesh.triangulation());
    Transfer<dim> transfer(forest, solution);
    const unsigned int handle =
        forest.register_data_attach([&](const auto &cell, const auto status)
                                    { return transfer.pack(cell, status == cell_persists<dim>); },
                                    false);

    solution.detach();
    execute<dim>(forest, change);
    transfer.forget_old_mesh();
    solution.attach(mesh.mapping(), forest);

    forest.notify_ready_to_unpack(
        handle, [&](const auto &cell, const auto status, const auto &bytes)
        { transfer.unpack(cell, status == cell_persists<dim>, &*bytes.begin()); });
    solution.resume();
  }

  template void remesh(Mesh<2> &, AdaptiveSolution<2> &, const MeshChange<2> &);
  template void remesh(Mesh<3> &, AdaptiveSolution<3> &, const MeshChange<3> &);
  template void remesh_and_transfer(Mesh<2> &, AdaptiveSolution<2> &, const MeshChange<2> &);
  template void remesh_and_transfer(Mesh<3> &, AdaptiveSolution<3> &, const MeshChange<3> &);
} // namespace noes::internal
