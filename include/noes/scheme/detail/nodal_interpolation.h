#pragma once

#include <deal.II/base/polynomial.h>
#include <deal.II/base/utilities.h>

#include <boost/container/small_vector.hpp>

#include <vector>

namespace noes::internal
{
  /// Takes polynomials from their values on one tensor grid to those on another of the same size,
  /// in FEEvaluation's order. A `degree` of -1 is known at run time only.
  template <int dim, int degree, typename Number>
  class NodalInterpolation
  {
  public:
    NodalInterpolation() = default;

    NodalInterpolation(const std::vector<dealii::Point<1>> &from,
                       const std::vector<dealii::Point<1>> &to)
        : length(from.size())
    {
      const auto basis = dealii::Polynomials::generate_complete_Lagrange_basis(from);
      for (const dealii::Point<1> &x : to)
        for (const auto &lagrange : basis)
          matrix.push_back(lagrange.value(x[0]));
    }

    /// Sum factorization, in place.
    void apply(Number *const values, const unsigned int n_components) const
    {
      const std::size_t n = degree > 0 ? degree + 1 : length;
      const std::size_t size = n_components * dealii::Utilities::fixed_power<dim>(n);
      boost::container::small_vector<Number, 8> line(n);
      for (std::size_t d = 0, stride = 1; d < dim; ++d, stride *= n)
        for (std::size_t block = 0; block < size; block += n * stride)
          for (std::size_t first = block; first < block + stride; ++first)
          {
            for (std::size_t j = 0; j < n; ++j)
              line[j] = values[first + j * stride];
            for (std::size_t i = 0; i < n; ++i)
            {
              Number sum = matrix[i * n] * line[0];
              for (std::size_t j = 1; j < n; ++j)
                sum += matrix[i * n + j] * line[j];
              values[first + i * stride] = sum;
            }
          }
    }

  private:
    std::size_t length = 0;
    std::vector<typename Number::value_type> matrix; ///< by rows
  };
} // namespace noes::internal
