#pragma once

#include <noes/base/detail/basis.h>
#include <noes/scheme/detail/layout/boundary_values.h>
#include <noes/scheme/detail/layout/forcing_source.h>
#include <noes/scheme/detail/layout/trace_pool.h>
#include <noes/scheme/settings.h>

#include <exception>
#include <optional>

namespace noes::internal
{
  /// The linear viscous term in the integrating factor. A viscosity is kept as a strength s, which
  /// is a speed: sigma = s h_d in direction d.
  struct Damping
  {
    Lanes strength = 0.;                                   ///< the largest s_d
    std::array<Lanes, 3> direction_weights = {1., 1., 1.}; ///< s_d over that

    template <std::size_t dim>
    static NOES_INLINE Damping of(const std::array<Lanes, dim> &strengths)
    {
      Damping damping;
      for (const Lanes &strength : strengths)
        damping.strength = max(damping.strength, strength);
      for (std::size_t d = 0; d < dim; ++d)
        damping.direction_weights[d] =
            if_less(Lanes(0.), damping.strength, strengths[d] / damping.strength, Lanes(1.));
      return damping;
    }

    NOES_INLINE Lanes along(const int d) const { return strength * direction_weights[d]; }
  };

  /// What the jump term sets beside the damping. It asks for nothing but in a shock.
  struct Shock
  {
    /// By direction, how far the faces' fluxes give way to the law's `shock_flux`: at most 1.
    /// A negative value holds back the neighbour's.
    std::array<Lanes, 3> bluntness = {};
    Lanes nearby_strength = 0.; ///< the least that the neighbours are damped with
    Lanes heeds_nearby = 1.;    ///< 0 in a cell that takes no damping from its neighbours
    Lanes floor = 0.;           ///< under the pressure
  };

  /// The smoothness sensor leaves 0 where the jumps are this fraction of the variation within a
  /// cell, and is 1 at twice that. In resolved flow the fraction falls like h^k.
  constexpr double sensor_onset = 0.25;

  NOES_INLINE Lanes within_unit_range(const Lanes &x)
  {
    return min(positive_part(x), Lanes(1.));
  }

  /// What a batch of cells keeps over a step. `Kernels::measure` sets it, unless said otherwise.
  struct CellRecord
  {
    // Every stage uses these.
    Lanes rate = 0.; ///< sum_d speed_d / h_d
    Damping damping; ///< `share_shocks` may raise it, and the published viscosity sets it in the
                     ///< first stage
    Lanes entropy_strength = 0.; ///< of the last stage
    Lanes speed = 0.;            ///< of the fastest wave
    Lanes step_ratio = 1.;       ///< the local time step over the shortest, which a steady run sets

    Lanes jump_strength = 0.;
    Lanes sensor = 1.; ///< the smoothness sensor: 0 in a cell that is known to be resolved, 1 in a
                       ///< troubled one
    Lanes indicator = 0.;        ///< for refinement
    Lanes neighbours_speed = 0.; ///< of the fastest wave between them, times the sensor
    Shock shock;
  };

  /// What the gradients' sweep leaves for that of the fluxes, and what this leaves for the output.
  struct DiffusionFields
  {
    Field in_cells;       ///< DiffusiveFluxes
    Field boundary_flux;  ///< sigma . n, by boundary batch
    Field boundary_state; ///< what touches the boundary, likewise
  };

  /// What the flow and its Tracers tell each other.
  struct TracerFields
  {
    const Field *values = nullptr; ///< those that go with the flow's state; null without tracers
    Field sources;                 ///< of the mass and of each tracer, in the last stage

    // The last stage's mass fluxes.
    Field through_planes;                  ///< by direction, in the units of `reference_fluxes`
    Field out_of_cells;                    ///< by face
    Field through_faces, through_boundary; ///< by their own batches, out of the left side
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
              const Forcing<dim> &forcing, const Kernels<dim> &kernels);

    /// What one layer of the pool holds for one face of all cells in a batch.
    template <typename Array>
    NOES_INLINE Array &on_face(const unsigned int batch, const unsigned int face,
                               const unsigned int layer)
    {
      return pool.template at<Array>(schedule.row(batch, face), layer);
    }

    template <typename Array>
    NOES_INLINE const Array &on_face(const unsigned int batch, const unsigned int face,
                                     const unsigned int layer) const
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

    void allocate(Field &field) const { field.reinit(cells.size(), cells.n_points * width); }

    /// What a point of a boundary face stands for: 0 in a lane that repeats another.
    double boundary_area(const BoundaryBatch &faces, const unsigned int q,
                         const unsigned int lane) const
    {
      const unsigned int place = faces.places[lane];
      if (lane > 0 && place == faces.places[lane - 1] && faces.faces[lane] == faces.faces[lane - 1])
        return 0.;
      const CellGeometry<dim> cell = cells.geometry(place / n_lanes);
      return face_weights[q] * schedule.point(faces, q).area[lane] *
             (cell.shape.volume * cell.face_factor(faces.faces[lane] / 2))[place % n_lanes];
    }

    /// Copies what a NeighbourSweep has shown a batch to `neighbours`.
    void keep_neighbours(unsigned int batch);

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
    dealii::AlignedVector<Lanes> bluntness; ///< by batch of faces; empty while there is no shock
    PrefetchQueue upcoming;                 ///< what a sweep's next chunk will read

    ForcingSource<dim> source;
    DiffusionFields diffusion; ///< empty unless the law has that
    TracerFields tracers;

    /// For a law that can dry: the rates of the Volumes on this rank, in the last stage.
    std::array<double, 3> volume_rates = {};

    /// Only for users' functions of a cell. By batch and face: the neighbour's trace, and its mean.
    std::optional<Field> neighbours;

    /// Another operator knows the boundary conditions. Here no point has one, and so each side's
    /// outer state is its own.
    bool has_foreign_boundaries = false;

    /// While a matrix is formed, which holds the viscosity.
    bool omits_entropy_term = false;
    bool has_entropy_term() const
    {
      return settings.viscosity == Viscosity::automatic && settings.entropy_term &&
             !omits_entropy_term;
    }

    std::exception_ptr error;
  };
} // namespace noes::internal
