// A libFuzzer target for the readers. tools/fuzz builds and runs it. Any input must end in a
// result, an InputError or a RunError.

#include <noes/app/detail/problem_data.h>
#include <noes/base/detail/data_table.h>
#include <noes/base/detail/raster.h>
#include <noes/base/detail/text.h>
#include <noes/mesh/detail/su2_file.h>
#include <noes/output/detail/checkpoint_format.h>

#include <deal.II/base/mpi.h>

#include <zlib.h>

#include <cstring>
#include <fstream>

namespace
{
  using namespace noes;

  /// In the working directory.
  std::filesystem::path saved(const std::string &bytes, const char *name)
  {
    std::ofstream(name, std::ios::binary) << bytes;
    return name;
  }

  template <int dim>
  void read_and_evaluate(const ParameterFile &file)
  {
    const Problem<dim> problem = read_problem<dim>(file);
    std::array<double, 128> results = {};
    if (problem.initial_state)
      problem.initial_state({}, 0., results.data());
    for (const NamedBoundary<dim> &boundary : problem.boundaries)
      if (boundary.state)
        boundary.state({}, 0., results.data());
  }

  void parameters(const std::string &bytes)
  {
    const ParameterFile file(saved(bytes, "case.prm"));
    if (file.find("Equation/Plugin") != nullptr) // it would run whatever the path leads to
      return;
    if (read_dimension(file) == 1)
      read_and_evaluate<1>(file);
    else
      read_and_evaluate<2>(file);
  }

  /// The first line has the constants.
  void expressions(const std::string &bytes)
  {
    const std::size_t end = std::min(bytes.find('\n'), bytes.size());
    const Expression expression(bytes.substr(end), {"x", "t"},
                                parse_constants(bytes.substr(0, end)));
    std::vector<double> results(expression.n_components());
    Expression(expression).evaluate(std::array{0.3, -2.}.data(), results.data());
  }

  void grids(const std::string &bytes)
  {
    const internal::Raster grid(saved(bytes, "grid.asc"));
    for (const double x : {0.5, 1., 0., 2.5})
      grid.at(x, x == 1. ? x : grid.middle());
  }

  /// The first line names the column.
  void tables(const std::string &bytes)
  {
    const std::size_t end = std::min(bytes.find('\n'), bytes.size());
    const internal::DataTable table(saved(bytes.substr(end), "table.csv"), bytes.substr(0, end));
    for (const double argument : {table.knots().front(), table.knots().back(), 0.5})
      table.at(argument);
  }

  void su2(const std::string &bytes)
  {
    const std::string text = internal::decode_text(bytes);
    internal::su2_as_gmsh(text, internal::is_su2_mesh(text) && text.find("= 3") < 10 ? 3 : 2);
  }

  void set_checksum(std::string &bytes, const std::size_t begin, const std::size_t size,
                    const std::uint64_t seed)
  {
    const std::uint32_t sum =
        crc32_z(seed, reinterpret_cast<const Bytef *>(&bytes[begin]), size - sizeof sum);
    std::memcpy(&bytes[begin + size - sizeof sum], &sum, sizeof sum);
  }

  template <int dim>
  void restore_and_step(const std::string &name)
  {
    const Problem<dim> problem =
        read_problem<dim>(ParameterFile(std::filesystem::path(NOES_STORED_CASES) / name));
    SchemeSettings settings = problem.scheme;
    settings.is_steady = problem.steady_tolerance > 0.;
    Mesh<dim> mesh(MPI_COMM_WORLD, problem.mesh);
    const auto solver =
        problem.equation->make_solver(settings, internal::make_forcing(problem, mesh));
    const Checkpoint<dim> checkpoint(MPI_COMM_WORLD, ".", problem.default_identity);
    solver->attach(mesh.mapping(), mesh.triangulation());
    checkpoint.interpolate(mesh, *solver);
    checkpoint.restore(problem.identity, mesh, *solver);
    solver->step(HUGE_VAL);
  }

  /// It mends the checksums, or no change would get past them.
  void checkpoints(std::string bytes)
  {
    constexpr std::size_t place_of_size = 12, least_size = 20;
    std::uint32_t size = 0;
    if (bytes.size() >= least_size)
      std::memcpy(&size, &bytes[place_of_size], sizeof size);
    if (size >= least_size && size <= bytes.size())
      set_checksum(bytes, 0, size, 0);
    const char *const name = internal::file_names::checkpoint;
    const internal::CheckpointHeader header =
        internal::CheckpointReader(saved(bytes, name)).header();
    for (std::uint64_t i = 0; i < header.n_cells; ++i)
      set_checksum(bytes, size + i * header.record_size(), header.record_size(), i);
    saved(bytes, name);
    if (header.dimension == 1)
      restore_and_step<1>(header.memory_size > 0 ? "format_2.prm" : "format_1_1d.prm");
    else
      restore_and_step<2>("format_1_2d.prm");
  }

  std::function<void(std::string)> reader;
} // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names
extern "C" int LLVMFuzzerInitialize(int * /*argc*/, char ***argv)
{
  int n_arguments = 1;
  static const dealii::Utilities::MPI::MPI_InitFinalize mpi(n_arguments, *argv, 1);
  const std::map<std::string, decltype(reader)> readers = {{"parameters", parameters},
                                                           {"expressions", expressions},
                                                           {"grids", grids},
                                                           {"tables", tables},
                                                           {"su2", su2},
                                                           {"checkpoints", checkpoints}};
  const char *const name = std::getenv("NOES_READER");
  reader = readers.at(name != nullptr ? name : "parameters");
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
try
{
  reader(std::string(data, data + size));
  return 0;
}
catch (const InputError &)
{
  return 0;
}
catch (const RunError &)
{
  return 0;
}
// NOLINTEND(readability-identifier-naming)
