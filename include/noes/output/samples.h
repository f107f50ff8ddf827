#pragma once

#include <noes/output/surfaces.h>

namespace noes
{
  /// The solution at given points in space, until the mesh changes. A point on a face takes the
  /// side that comes first in the mesh's order, on any rank count.
  template <int dim>
  class PointSamples
  {
  public:
    /// Collective.
    PointSamples(const SolutionView<dim> &solution, const std::vector<dealii::Point<dim>> &points);

    bool is_in_mesh(const std::size_t point) const { return found[point]; }

    /// The variables of the tables, of one point after another; zero outside the mesh. Collective.
    std::vector<double> evaluate();

  private:
    struct Owned
    {
      std::size_t point;
      typename Mesh<dim>::Cell cell;
      internal::CellSampler<dim> sampler;
    };

    SolutionView<dim> solution;
    std::vector<bool> found;
    std::vector<Owned> owned;
  };
} // namespace noes
