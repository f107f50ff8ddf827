#include <noes/scheme/detail/tracers.h>

namespace noes::internal
{
  namespace
  {
    /// Looks into the pool while the flow's own steps pass through it.
    template <int dim>
    class MassFluxRecorder final : public SweepSteps
    {
    public:
      MassFluxRecorder(Workspace<dim> &space, SweepSteps &flow)
          : SweepSteps(flow.u, flow.content), space(space), flow(flow),
            answer(space.face_weights.size() * space.width)
      {
        others = flow.others;
      }

      void trace(const unsigned int batch) override { flow.trace(batch); }
      void split(const HangingBatch &faces) override { flow.split(faces); }
      void merge(const HangingBatch &faces) override { flow.merge(faces); }

      void face(const FaceBatch &faces) override
      {
        flow.face(faces);
        keep(faces, space.tracers.through_faces[space.schedule.index_of(faces)]);
      }

      void boundary(const BoundaryBatch &faces) override
      {
        flow.boundary(faces);
        keep(faces, space.tracers.through_boundary[faces.index]);
      }

      void finish(const unsigned int batch) override
      {
        Lanes *flux = space.tracers.out_of_cells[batch];
        for (unsigned int face = 0; face < 2 * dim; ++face)
          for (std::size_t q = 0; q < space.face_weights.size(); ++q)
            *flux++ = (&space.template on_face<Lanes>(batch, face, layer::answer))[q * space.width];

        const PointMetric<dim> *const metric = space.cells.geometry(batch).metric;
        flux = space.tracers.through_planes[batch];
        for (int d = 0; d < dim; ++d)
          for (std::size_t q = 0; q < space.cells.n_points; ++q)
          {
            std::array<Lanes, dim> momentum;
            std::copy_n(u[batch] + q * space.width + 1, dim, momentum.begin());
            *flux++ = metric != nullptr ? dot(metric[q].cofactor[d], momentum) : momentum[d];
          }
        flow.finish(batch);
      }

    private:
      void keep(const FaceBatch &faces, Lanes *flux)
      {
        space.pool.load(faces.left, answer.data(), answer.size(), layer::answer);
        for (std::size_t i = 0; i < answer.size(); i += space.width)
          *flux++ = answer[i];
      }

      Workspace<dim> &space;
      SweepSteps &flow;
      std::vector<Lanes> answer;
    };
  } // namespace

  template <int dim>
  void sweep_and_keep_mass_fluxes(Workspace<dim> &space, SweepSteps &steps)
  {
    MassFluxRecorder<dim> recorder(space, steps);
    sweep(space, recorder);
  }

  template void sweep_and_keep_mass_fluxes(Workspace<1> &, SweepSteps &);
  template void sweep_and_keep_mass_fluxes(Workspace<2> &, SweepSteps &);
  template void sweep_and_keep_mass_fluxes(Workspace<3> &, SweepSteps &);
} // namespace noes::internal
