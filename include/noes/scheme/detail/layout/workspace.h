#pragma once

#include <noes/base/detail/basis.h>
#include <noes/scheme/detail/layout/boundary_values.h>
#include <noes/scheme/detail/layout/trace_pool.h>
#include <noes/scheme/settings.h>

#include <exception>

namespace noes::internal
{
  /// What the scheme remembers of a batch of cells. A viscosity is kept as a strength s, which is a
  /// speed: sigma = s h_d in direction d.
  struct CellRecord
  {
    // Every stage uses these.
    Lanes rate = 0.;    ///< sum_d speed_d / h_d
    Lanes damping = 0.; ///< the strength in the integrating factor
    std::array<Lanes, 3> direction_weights = {1., 1., 1.}; ///< of that strength, in each direction
    Lanes entropy_strength = 0.;
    Lanes speed = 0.;      ///< of the fastest wave
    Lanes step_ratio = 1.; ///< the cell's own step over the shortest, in a steady run

    Lanes jump_strength = 0.;
    Lanes sensor = 1.; ///< zero where the solution is known to be resolved
    Lanes indicator = 0.;

    /// Sets the damping and its weights from the strength in each direction.
    template <std::size_t dim>
    NOES_INLINE void set_strengths(const std::array<Lanes, dim> &strengths)
    {
      damping = 0.;
      for (const Lanes &strength : strengths)
        damping = max(damping, strength);
      for (std::size_t d = 0; d < dim; ++d)
        direction_weights[d] = if_less(Lanes(0.), damping, strengths[d] / damping, Lanes(1.));
    }
  };

  /// The factor on [w] / h in the diffusive flux through a face. Any value is stable, and a larger
  /// one shortens the step.
  constexpr double diffusion_penalty(const int degree)
  {
    return 0.5 * (degree + 1);
  }

  /// A bound on the eigenvalues of u_xx with that penalty, on cells of width one, up to degree 7.
  constexpr double diffusion_radius(const int degree)
  {
    const double n = degree + 1.;
    return n * n * n * (0.5 * n + 1.7);
  }

  /// Everything that belongs to one mesh, but the solution.
  template <int dim>
  struct Workspace
  {
    Workspace(const MappedMesh<dim> &mesh, const SchemeSettings &settings,
              const Forcing<dim> &forcing, const Physics &physics);

    /// What one layer of the pool holds for one face of all cells in a batch.
    template <typename Array>
    NOES_INLINE Array &on_face(const unsigned int batch, const unsigned int face,
                               const unsigned int layer = 0)
    {
      return pool.template at<Array>(schedule.row(batch, face), layer);
    }

    template <typename Array>
    NOES_INLINE const Array &on_face(const unsigned int batch, const unsigned int face,
                                     const unsigned int layer = 0) const
    {
      return pool.template at<Array>(schedule.row(batch, face), layer);
    }

    /// Runs users' code within a sweep. What it throws must wait until the ranks next meet.
    template <typename Call>
    void guarded(const Call &call)
    {
      try
      {
        call();
      }
      catch (const std::exception &)
      {
        if (!error)
          error = std::current_exception();
      }
    }

    /// 1 where the solution is known to be resolved, and 0 where the sensor is wide open. Only the
    /// jump term keeps the sensor up to date.
    Lanes smoothness(const unsigned int batch) const
    {
      return settings.viscosity == Viscosity::automatic && settings.jump_term
                 ? 1. - records[batch].sensor
                 : Lanes(0.);
    }

    void allocate(Field &field) const { field.reinit(cells.size(), cells.n_points * width); }

    const SchemeSettings &settings;
    const Forcing<dim> &forcing;
    unsigned int n_components;
    unsigned int width; ///< of a state with its fields

    /// The CFL number times `diffusion_radius`, over the stepper's limit on the real axis.
    double diffusion_weight;

    Basis basis;
    std::vector<double> face_weights;
    CellBatches<dim> cells;
    FaceSchedule<dim> schedule;
    TracePool pool;
    BoundaryValues<dim> boundary;
    std::vector<CellRecord> records;
    PrefetchQueue upcoming; ///< what a sweep's next chunk will read

    /// If the law has diffusion: its fluxes in the cells; and by boundary batch, sigma . n and the
    /// state that touches the boundary.
    Field diffusive_fluxes, boundary_diffusion, boundary_states;

    /// Another operator knows the boundary conditions. Here no point has one, and so each side's
    /// outer state is its own.
    bool has_foreign_boundaries = false;

    std::exception_ptr error;
  };
} // namespace noes::internal
