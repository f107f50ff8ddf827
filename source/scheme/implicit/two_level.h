#pragma once

#include "linearization.h"

namespace noes::internal
{
  /// The preconditioner: a correction of the cells' means, which carries sound through the mesh,
  /// and then block ILU (Persson and Peraire). Both leave out the faces between ranks.
  template <int dim>
  class TwoLevelPreconditioner
  {
  public:
    explicit TwoLevelPreconditioner(Linearization<dim> &system)
        : system(system), n(system.space.n_components), n_points(system.space.cells.n_points),
          fine(system.neighbours, system.n_unknowns), coarse(system.neighbours, n),
          correction(system.state), defect(system.state)
    {
    }

    /// Forms the matrices at the system's state.
    void assemble()
    {
      system.differentiate(fine);
      for (unsigned int cell = 0; cell < system.places.size(); ++cell)
        for (unsigned int k = 0; k <= system.neighbours[cell].size(); ++k)
          restrict_block(cell, k);
      fine.find_order(wanted_shift());
      coarse.find_order(wanted_shift());
      shift = 0.;
    }

    /// For the system's present shift.
    void factor()
    {
      if (std::exchange(shift, wanted_shift()) == wanted_shift())
        return;
      fine.factor(shift);
      coarse.factor(shift);
    }

    void vmult(Unknowns &y, const Unknowns &v) const
    {
      correct_means(v);
      system.vmult(defect, correction);
      defect.sadd(-1., 1., v);
      fine.solve(defect.begin(), y.begin());
      y += correction;
    }

  private:
    /// Without one, a closed domain has a singular matrix.
    double wanted_shift() const { return std::max(system.shift, 1e-4); }

    void restrict_block(const unsigned int cell, const unsigned int k)
    {
      const unsigned int row = system.row_of(cell, k);
      for (unsigned int j = 0; j < system.n_unknowns; ++j)
      {
        float *const sum = coarse.column(cell, k, j % n);
        const float *entry = fine.column(cell, k, j);
        std::fill_n(sum, j < n ? n : 0, 0.F);
        for (unsigned int q = 0; q < n_points; ++q)
          for (unsigned int m = 0; m < n; ++m)
            sum[m] += static_cast<float>(system.weight(row, q)) * *entry++;
      }
    }

    void correct_means(const Unknowns &v) const
    {
      constexpr int n_sweeps = 4; // of ILU on the means
      const std::size_t n_cells = system.places.size();
      std::vector<double> means(n_cells * n), solution(means), change(means);
      const double *value = v.begin();
      for (unsigned int cell = 0; cell < n_cells; ++cell)
        for (unsigned int q = 0; q < n_points; ++q)
          for (unsigned int m = 0; m < n; ++m)
            means[cell * n + m] += system.weight(cell, q) * *value++;
      for (int sweep = 0; sweep < n_sweeps; ++sweep)
      {
        change = means;
        if (sweep > 0)
          coarse.subtract_product(shift, solution.data(), change.data());
        coarse.solve(change.data(), change.data());
        std::transform(change.begin(), change.end(), solution.begin(), solution.begin(),
                       std::plus<>());
      }
      double *target = correction.begin();
      for (std::size_t cell = 0; cell < n_cells; ++cell)
        for (unsigned int q = 0; q < n_points; ++q)
          target = std::copy_n(&solution[cell * n], n, target);
    }

    Linearization<dim> &system;
    unsigned int n, n_points;
    BlockIlu fine, coarse;
    double shift = 0.; ///< of the factors
    mutable Unknowns correction, defect;
  };
} // namespace noes::internal
