#pragma once

#include <noes/output/sampler.h>
#include <noes/output/settings.h>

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

    /// The primitive variables of one point after another; zero outside the mesh. Collective.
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

  /// The pressure forces on boundaries, until the mesh changes.
  template <int dim>
  class PressureForces
  {
  public:
    /// Throws an InputError if there is a force and the law has no pressure.
    PressureForces(const SolutionView<dim> &solution, const std::vector<Force> &forces);

    /// The `dim` components of one force after another. Collective.
    std::vector<double> evaluate();

  private:
    struct Face
    {
      std::size_t force;
      typename Mesh<dim>::Cell cell;
      unsigned int number;
      std::vector<dealii::Tensor<1, dim>> areas; ///< n dA at each quadrature point
    };

    MPI_Comm communicator;
    std::vector<Force> forces;
    std::size_t pressure = 0;
    std::vector<internal::CellSampler<dim>> samplers; ///< for each face of the unit cell
    std::vector<Face> faces;
  };
} // namespace noes
