#pragma once

// The bytes of a checkpoint, as doc/checkpoints.md describes them.

#include <noes/output/checkpoint.h>
#include <noes/output/detail/file.h>

namespace noes::internal
{
  /// Only a steady run writes the second.
  constexpr std::uint32_t checkpoint_format = 1, steady_checkpoint_format = 2;

  struct CheckpointHeader
  {
    std::uint32_t dimension = 0, degree = 0, n_components = 0;
    std::uint64_t n_cells = 0, mesh_fingerprint = 0;
    double time = 0.;
    Counters counters;
    Identity identity;

    /// Of a steady run, whose records have this many numbers for each point after the values.
    std::uint32_t memory_size = 0;

    std::size_t n_values_per_cell() const;
    std::size_t n_numbers_per_cell() const;
    std::size_t record_size() const;
  };

  std::string encode_header(const CheckpointHeader &header);

  /// The record of the cell that is number `index` in the mesh's order.
  std::string encode_cell(std::uint64_t index, const CellKey &key,
                          const std::vector<double> &values);

  /// Throws an InputError for a whole file of a later format, and a RunError for a damaged one.
  class CheckpointReader
  {
  public:
    explicit CheckpointReader(const std::filesystem::path &path);

    const CheckpointHeader &header() const { return stored; }

    /// Checks this rank's share of the records against their checksums.
    void verify_share(MPI_Comm communicator);

    CellKey key(std::uint64_t index);
    void read_values(std::uint64_t index, std::vector<double> &values);
    void read_memory(std::uint64_t index, std::vector<double> &numbers);

  private:
    std::string_view record(std::uint64_t index);

    std::string name;
    File file;
    CheckpointHeader stored;
    std::uint32_t header_size = 0;
    std::uint64_t first_in_block = 0;
    std::string block;
  };

  /// As Checkpoint::transfer, for a related mesh.
  template <int dim>
  void transfer_stored(CheckpointReader &reader, Mesh<dim> &mesh, unsigned int levels,
                       Solver<dim> &solver, const FieldFunction<dim> &fields);

  /// Sets the values of all owned cells to the stored polynomials, which must be of a related mesh.
  template <int dim>
  void interpolate_stored(CheckpointReader &reader, const Mesh<dim> &mesh, Solver<dim> &solver);

  /// As Checkpoint::interpolate_from, on this rank.
  template <int dim>
  std::uint64_t interpolate_unrelated(CheckpointReader &reader, const Mesh<dim> &stored_mesh,
                                      const Mesh<dim> &mesh, Solver<dim> &solver);
} // namespace noes::internal
