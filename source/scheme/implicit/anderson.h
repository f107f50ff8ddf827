#pragma once

#include "linearization.h"

#include <deal.II/lac/full_matrix.h>

#include <deque>

namespace noes::internal
{
  /// Anderson's acceleration. A matrix that holds the viscosity does not know how that answers an
  /// update, and the updates may then go to and fro. The last few of them show it.
  class AndersonMixing
  {
  public:
    static constexpr std::size_t depth = 6;

    void forget()
    {
      results.clear();
      updates.clear();
    }

    /// Replaces the `update` of `x` by that to the mean of the last results whose updates cancel
    /// best. Collective.
    void mix(const Unknowns &x, Unknowns &update)
    {
      if (results.size() == depth)
      {
        results.pop_front();
        updates.pop_front();
      }
      results.emplace_back(x) += updates.emplace_back(update);

      // It bounds the weights where two updates are nearly parallel.
      constexpr double regularization = 1e-3;
      const std::size_t n = updates.size();
      dealii::FullMatrix<double> products(n);
      std::vector<double> sizes;
      for (std::size_t i = 0; i < n; ++i)
      {
        sizes.push_back(updates[i].l2_norm());
        products(i, i) = 1. + regularization;
        for (std::size_t j = 0; j < i; ++j)
          products(i, j) = products(j, i) = updates[i] * updates[j] / sizes[i] / sizes[j];
      }
      if (!(sizes.back() > 0.))
        return forget();
      products.gauss_jordan();
      std::vector<double> weights(n);
      double sum = 0.;
      for (std::size_t i = 0; i < n * n; ++i)
      {
        const double term = products(i / n, i % n) / sizes[i / n] / sizes[i % n];
        weights[i / n] += term;
        sum += term;
      }
      update = 0.;
      for (std::size_t i = 0; i < n; ++i)
        update.add(weights[i] / sum, (Unknowns(results[i]) -= x));
    }

  private:
    std::deque<Unknowns> results, updates;
  };
} // namespace noes::internal
