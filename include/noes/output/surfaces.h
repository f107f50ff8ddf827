#pragma once

// What the flow does to its boundaries.

#include <noes/output/detail/boundary_points.h>
#include <noes/output/settings.h>

#include <filesystem>

namespace noes
{
  namespace internal
  {
    /// The place of p among the primitive variables. Throws an InputError for `user` if it has
    /// none.
    std::size_t require_pressure(const Physics &physics, const std::string &user);

    /// The Gauss points of this rank's faces on some sides, until the mesh changes.
    template <int dim>
    class WallSampler
    {
    public:
      struct Sample : BoundaryPoints<dim>::Point
      {
        double pressure = 0.;
        dealii::Tensor<1, dim> friction = {};       ///< the viscous force on the wall, per area
        dealii::Tensor<1, dim> further_stress = {}; ///< the law's own, such as the magnetic one
        double heat_flux = 0.;                      ///< into the wall
      };

      WallSampler(const SolutionView<dim> &solution, const std::set<dealii::types::boundary_id> &on,
                  const std::string &user);

      /// In the mesh's order. It takes the solver's `boundary_diffusion()`, and for the heat flux
      /// its `boundary_states()`.
      const std::vector<Sample> &evaluate(const typename Solver<dim>::FaceValues &diffusion,
                                          const typename Solver<dim>::FaceValues &touching);

      /// Each has as many of the samples, in this order.
      const auto &sampled_faces() const { return faces; }

    private:
      const Solver<dim> &solver;
      std::size_t pressure;
      std::vector<CellSampler<dim>> samplers; ///< for each face of the unit cell
      std::vector<std::pair<typename Mesh<dim>::Cell, unsigned int>> faces;
      std::vector<Sample> samples;
    };
  } // namespace internal

  /// The forces on boundaries, from pressure, friction and fields, until the mesh changes.
  template <int dim>
  class PressureForces
  {
  public:
    /// Throws an InputError if there is a force and the law has no pressure.
    PressureForces(const SolutionView<dim> &solution, const std::vector<Force> &forces);

    /// The `dim` components of a force; then, if any force has them, those of its friction, its
    /// moment, and its coefficients.
    std::vector<std::string> columns() const;

    /// The columns of one force after another. Collective.
    std::vector<double> evaluate();

  private:
    std::vector<double> columns_of(const Force &force, const double *sums) const;

    SolutionView<dim> solution;
    std::vector<Force> forces;
    std::vector<internal::WallSampler<dim>> walls;
    bool has_friction, has_moments = false, has_coefficients = false;
  };

  /// surfaces.csv. Collective.
  template <int dim>
  void write_surfaces(const std::filesystem::path &path, const SolutionView<dim> &solution,
                      const std::vector<Surface> &surfaces);
} // namespace noes
