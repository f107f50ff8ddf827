#include <noes/output/escape.h>
#include <noes/output/file.h>
#include <noes/output/frame.h>
#include <noes/output/sampler.h>

#include <deal.II/base/data_out_base.h>
#include <deal.II/base/quadrature_lib.h>

#include <limits>
#include <sstream>

namespace noes
{
  namespace
  {
    namespace vtk = dealii::DataOutBase;

    /// A piece takes about 150 bytes a point while it is written, so a rank with more points than
    /// this writes several.
    constexpr std::size_t max_points_per_piece = 250000;

    /// schlieren = exp(-contrast |grad rho| / steepest). With this value, a front a twentieth as
    /// steep as the strongest shock is mid-grey.
    constexpr double schlieren_contrast = 15.;

    /// A relative change across a cell that is well above round-off, and far below any wave. It
    /// keeps the picture of a uniform flow white.
    constexpr double least_visible_change = 1e-8;

    struct Fields
    {
      std::vector<std::string> names;
      std::vector<std::tuple<unsigned int, unsigned int, std::string,
                             dealii::DataComponentInterpretation::DataComponentInterpretation>>
          vectors;
    };

    Fields fields_of(const Physics &physics, const int dim)
    {
      Fields fields;
      for (const std::string &name : physics.primitive_names())
        fields.names.push_back(internal::xml_text(name));
      fields.names.insert(fields.names.end(), {"jump_viscosity", "entropy_viscosity", "schlieren"});
      if (const int first = physics.momentum(); first >= 0)
        fields.vectors.emplace_back(
            first, first + dim - 1, "velocity",
            dealii::DataComponentInterpretation::component_is_part_of_vector);
      return fields;
    }

    /// The greatest |grad rho| at a cell's centre, over all ranks.
    template <int dim>
    double steepest_gradient(const SolutionView<dim> &solution,
                             const std::vector<typename Mesh<dim>::Cell> &cells)
    {
      const dealii::QMidpoint<dim> centre;
      internal::CellSampler<dim> sampler(solution.solver, centre.get_points());
      internal::MappedCell<dim> geometry(solution.mesh.mapping(), centre);
      double steepest = std::numeric_limits<double>::min();
      for (const auto &cell : cells)
      {
        sampler.evaluate(cell);
        geometry.reinit(cell);
        steepest =
            std::max({steepest, geometry.covariant(0, sampler.unit_gradient(0)).norm(),
                      least_visible_change * std::abs(*sampler.primitive(0)) / cell->diameter()});
      }
      MPI_Allreduce(MPI_IN_PLACE, &steepest, 1, MPI_DOUBLE, MPI_MAX, solution.mesh.communicator());
      return steepest;
    }

    /// Fills deal.II's patches directly: DataOut would need a second copy of the whole solution.
    template <int dim>
    class PatchMaker
    {
    public:
      /// deal.II has no high-order cells in 1D, so there a cell is drawn with more straight lines.
      PatchMaker(const SolutionView<dim> &solution, const double steepest)
          : solver(solution.solver), steepest(steepest),
            n_subdivisions(dim == 1 ? 2 * solver.degree() : solver.degree()),
            lattice(dealii::QTrapezoid<1>(), n_subdivisions), sampler(solver, lattice.get_points()),
            geometry(solution.mesh.mapping(), lattice)
      {
      }

      std::size_t n_points() const { return lattice.size(); }

      void fill(const typename Mesh<dim>::Cell &cell, vtk::Patch<dim> &patch)
      {
        sampler.evaluate(cell);
        geometry.reinit(cell);
        const CellReport report = solver.report(cell);
        const unsigned int n_components = solver.physics().n_components();

        patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
        patch.n_subdivisions = n_subdivisions;
        patch.points_are_available = true;
        patch.data.reinit(n_components + 3 + dim, lattice.size());
        for (unsigned int p = 0; p < lattice.size(); ++p)
        {
          unsigned int row = 0;
          const auto put = [&](const double value)
          {
            constexpr double largest = std::numeric_limits<float>::max();
            patch.data(row++, p) = static_cast<float>(std::clamp(value, -largest, largest));
          };
          std::for_each(sampler.primitive(p), sampler.primitive(p) + n_components, put);
          put(report.jump_viscosity);
          put(report.entropy_viscosity);
          const double slope = geometry.covariant(p, sampler.unit_gradient(p)).norm();
          put(std::exp(-schlieren_contrast * slope / steepest));
          for (int d = 0; d < dim; ++d)
            put(geometry.position(p)[d]);
        }
      }

    private:
      const Solver<dim> &solver;
      double steepest;
      unsigned int n_subdivisions;
      dealii::QIterated<dim> lattice;
      internal::CellSampler<dim> sampler;
      internal::MappedCell<dim> geometry;
    };

    void write_stream(const std::filesystem::path &path,
                      const std::function<void(std::ostream &)> &write)
    {
      std::ostringstream out;
      out.imbue(std::locale::classic());
      out.precision(std::numeric_limits<double>::max_digits10);
      write(out);
      internal::write_atomically(path, out.str());
    }
  } // namespace

  template <int dim>
  void write_frame(const std::filesystem::path &folder, const std::string &stem,
                   const SolutionView<dim> &solution)
  {
    MPI_Comm communicator = solution.mesh.communicator();
    const auto cells = solution.mesh.owned_cells();
    const Fields fields = fields_of(solution.solver.physics(), dim);
    PatchMaker<dim> maker(solution, steepest_gradient(solution, cells));

    vtk::VtkFlags flags;
    flags.time = solution.solver.time();
    flags.print_date_and_time = false;
    flags.compression_level = vtk::VtkFlags::best_speed;
    flags.write_higher_order_cells = dim > 1;

    const std::size_t cells_per_piece = max_points_per_piece / maker.n_points();
    std::uint64_t n_pieces = (cells.size() + cells_per_piece - 1) / cells_per_piece;
    std::uint64_t piece = internal::sum_over_lower_ranks(communicator, n_pieces);
    MPI_Allreduce(MPI_IN_PLACE, &n_pieces, 1, MPI_UINT64_T, MPI_SUM, communicator);
    const auto piece_name = [&](const std::uint64_t number)
    { return stem + '.' + std::to_string(number) + ".vtu"; };

    const auto write_pieces = [&]
    {
      std::vector<vtk::Patch<dim>> patches;
      for (std::size_t first = 0; first < cells.size(); first += cells_per_piece)
      {
        patches.resize(std::min(cells_per_piece, cells.size() - first));
        for (std::size_t c = 0; c < patches.size(); ++c)
          maker.fill(cells[first + c], patches[c]);
        write_stream(folder / piece_name(piece++), [&](std::ostream &out)
                     { vtk::write_vtu(patches, fields.names, fields.vectors, flags, out); });
      }
    };
    const auto write_record = [&]
    {
      std::vector<std::string> pieces;
      for (std::uint64_t number = 0; number < n_pieces; ++number)
        pieces.push_back(internal::xml_text(piece_name(number)));
      write_stream(folder / (stem + ".pvtu"), [&](std::ostream &out)
                   { vtk::write_pvtu_record(out, pieces, fields.names, fields.vectors, flags); });
    };
    collectively(communicator, write_pieces);
    internal::on_first_rank(communicator, write_record);
  }

  template void write_frame(const std::filesystem::path &, const std::string &,
                            const SolutionView<1> &);
  template void write_frame(const std::filesystem::path &, const std::string &,
                            const SolutionView<2> &);
  template void write_frame(const std::filesystem::path &, const std::string &,
                            const SolutionView<3> &);
} // namespace noes
