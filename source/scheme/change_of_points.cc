#include <noes/scheme/detail/layout/change_of_points.h>

#include <deal.II/base/utilities.h>

namespace noes::internal
{
  namespace
  {
    /// `in` has `n_blocks` blocks, each of `stride` lines of `length` values that lie `stride`
    /// apart. The recursion finds the length at compile time, so that a line stays in registers.
    template <unsigned int n = max_degree + 1>
    void apply_to_lines(const std::vector<Basis::Row> &rows, const unsigned int length,
                        const std::size_t n_blocks, const std::size_t stride, const Lanes *const in,
                        Lanes *const out)
    {
      if constexpr (n > 1)
        if (length < n)
          return apply_to_lines<n - 1>(rows, length, n_blocks, stride, in, out);

      for (std::size_t block = 0; block < n_blocks; ++block)
        for (std::size_t line = 0; line < stride; ++line)
        {
          std::array<Lanes, n> x;
#pragma GCC unroll 8
          for (unsigned int j = 0; j < n; ++j)
            x[j] = in[(block * n + j) * stride + line];
          for (std::size_t i = 0; i < rows.size(); ++i)
          {
            Lanes sum = 0.;
#pragma GCC unroll 8
            for (unsigned int j = 0; j < n; ++j)
              sum += rows[i][j] * x[j];
            out[(block * rows.size() + i) * stride + line] = sum;
          }
        }
    }
  } // namespace

  ChangeOfPoints::ChangeOfPoints(const int dim, const unsigned int n,
                                 const unsigned int n_components, std::vector<Basis::Row> new_rows)
      : dim(dim), n(n), n_components(n_components),
        n_points(dealii::Utilities::pow(static_cast<unsigned int>(new_rows.size()), dim)),
        rows(std::move(new_rows))
  {
    for (std::vector<Lanes> &values : scratch)
      values.resize(std::size_t{n_components} * std::max(n_points, dealii::Utilities::pow(n, dim)));
  }

  void ChangeOfPoints::apply(const Lanes *in, Lanes *const out) const
  {
    std::size_t stride = n_components;
    for (int d = 0; d < dim; ++d, stride *= rows.size())
    {
      Lanes *const target = d + 1 == dim ? out : scratch[d].data();
      apply_to_lines(rows, n, dealii::Utilities::pow(n, dim - 1 - d), stride, in, target);
      in = target;
    }
  }
} // namespace noes::internal
