#pragma once

#include <noes/base/detail/basis.h>
#include <noes/mesh/detail/coarse_mesh.h>
#include <noes/output/detail/checkpoint_format.h>

namespace noes::internal
{
  /// A stored solution as a function of a place in a cell of any level.
  template <int dim>
  class StoredSolution
  {
  public:
    using Unit = std::array<double, dim>;

    explicit StoredSolution(CheckpointReader &reader)
        : reader(reader), basis(Basis::of_degree(reader.header().degree))
    {
    }

    /// Where the polynomial is not admissible, the nearest of its own values stands in.
    void evaluate(const CellKey &cell, const Unit &place, const Physics &physics, double *state)
    {
      const Unit unit = find(cell, place);
      evaluate(unit, state);
      if (!physics.violation(state).empty())
        std::copy_n(nearest(unit), physics.n_components(), state);
    }

  private:
    /// Loads the stored cell that holds the point, and returns the point's place in that.
    Unit find(CellKey cell, Unit unit)
    {
      // Down to the finest level, a path is the point's binary digits.
      const Unit given = unit;
      const unsigned int given_level = cell.level;
      for (; cell.level < max_level<dim>; ++cell.level)
        for (int d = 0; d < dim; ++d)
        {
          const double digit = std::floor(2. * unit[d]);
          unit[d] = 2. * unit[d] - digit;
          cell.path |= static_cast<std::uint64_t>(digit) << (64 - dim * (cell.level + 1) + d);
        }
      if (values.empty() || !key.contains(cell, dim))
        load(cell);
      if (key.level == given_level)
        return given;
      for (; cell.level > key.level; --cell.level)
        for (int d = 0; d < dim; ++d)
          unit[d] =
              0.5 * (unit[d] + static_cast<double>(cell.path >> (64 - dim * cell.level + d) & 1U));
      return unit;
    }

    void evaluate(const Unit &unit, double *state) const
    {
      const std::size_t n_components = reader.header().n_components;
      std::array<Basis::Row, dim> shapes = {};
      for (int d = 0; d < dim; ++d)
        if (const auto *const node = std::find(basis.points.begin(), basis.points.end(), unit[d]);
            node < basis.points.begin() + basis.n)
          shapes[d][node - basis.points.begin()] = 1.;
        else
          shapes[d] = basis.at(unit[d]);
      std::fill_n(state, n_components, 0.);
      for (std::size_t node = 0; node < values.size() / n_components; ++node)
      {
        double weight = 1.;
        for (std::size_t d = 0, rest = node; d < dim; ++d, rest /= basis.n)
          weight *= shapes[d][rest % basis.n];
        for (std::size_t m = 0; m < n_components; ++m)
          state[m] += weight * values[node * n_components + m];
      }
    }

    /// The loaded cell's own value that is nearest to the place.
    const double *nearest(const Unit &unit) const
    {
      std::size_t node = 0;
      for (int d = dim - 1; d >= 0; --d)
        node = node * basis.n +
               std::min<std::size_t>(basis.n - 1, static_cast<std::size_t>(unit[d] * basis.n));
      return &values[node * reader.header().n_components];
    }

    /// Points come nearly in the stored order, so the search widens from the last cell.
    void load(const CellKey &point)
    {
      for (std::uint64_t stride = 1; index > 0 && point < reader.key(index); stride *= 2)
        index -= std::min(stride, index);
      const CellKey after = {point.tree, point.level + 1, point.path};
      index = search([&](const std::uint64_t i) { return reader.key(i); }, index + 1,
                     reader.header().n_cells, after) -
              1;
      key = reader.key(index);
      if (!key.contains(point, dim))
        throw InputError("the stored cells do not cover this mesh");
      reader.read_values(index, values);
    }

    CheckpointReader &reader;
    const Basis &basis;
    std::uint64_t index = 0;
    CellKey key;
    std::vector<double> values;
  };
} // namespace noes::internal
