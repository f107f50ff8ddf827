#include <noes/output/detail/escape.h>
#include <noes/output/detail/file.h>
#include <noes/output/detail/sampler.h>
#include <noes/output/table.h>

#include <deal.II/base/quadrature_lib.h>

namespace noes
{
  template <int dim>
  void write_table(const std::filesystem::path &path, const SolutionView<dim> &solution)
  {
    using namespace internal;
    MPI_Comm communicator = solution.mesh.communicator();
    const Physics &physics = solution.solver.physics();
    const std::vector<std::string> names = physics.output_names(true);
    const std::size_t width = physics.full_size();
    const auto cells = solution.mesh.owned_cells();
    const std::uint64_t first_cell = sum_over_lower_ranks(communicator, cells.size());
    const dealii::QGauss<dim> gauss(solution.solver.degree() + 1);

    const auto produce = [&](const ByteSink &sink)
    {
      if (is_first_rank(communicator))
        sink("cell" + csv_axes(dim) + ",weight" + csv_fields(names) + '\n');
      MappedCell<dim> geometry(solution.mesh.mapping(), gauss);
      std::vector<double> values(gauss.size() * width), weights(gauss.size());
      std::vector<double> output(width + physics.output_names(false).size());
      std::string rows;
      for (std::size_t c = 0; c < cells.size(); ++c)
      {
        geometry.reinit(cells[c]);
        solution.solver.get_full_values(cells[c], values.data());
        solution.solver.get_weights(cells[c], weights.data());
        rows.clear();
        for (unsigned int q = 0; q < gauss.size(); ++q)
        {
          physics.to_output(&values[q * width], output.data());
          rows += std::to_string(first_cell + c);
          append_point(rows, geometry.position(q));
          append_numbers(rows, &weights[q], 1);
          append_numbers(rows, output.data(), names.size());
          rows += '\n';
        }
        sink(rows);
      }
    };

    // The text is larger than the solution, so it is made twice and never kept.
    std::uint64_t n_bytes = 0;
    collectively(communicator,
                 [&] { produce([&](const std::string_view text) { n_bytes += text.size(); }); });
    write_parts(communicator, path, n_bytes, produce);
    on_first_rank(communicator, [&] { move_file(partial(path), path); });
  }

  template void write_table(const std::filesystem::path &, const SolutionView<1> &);
  template void write_table(const std::filesystem::path &, const SolutionView<2> &);
  template void write_table(const std::filesystem::path &, const SolutionView<3> &);
} // namespace noes
