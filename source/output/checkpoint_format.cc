#include <noes/output/detail/checkpoint_format.h>

#include <zlib.h>

#include <cstring>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "checkpoints are little-endian");

namespace noes::internal
{
  namespace
  {
    constexpr std::string_view magic = "NOESCKPT";
    constexpr std::size_t preamble_size = magic.size() + 2 * sizeof(std::uint32_t);
    constexpr std::size_t key_size = 2 * sizeof(std::uint32_t) + sizeof(std::uint64_t);
    constexpr std::size_t checksum_size = sizeof(std::uint32_t);

    /// Records are read in blocks of about this many bytes: some hundred cells.
    constexpr std::size_t block_size = std::size_t(1) << 16;

    /// No header comes near this, so a damaged size can't ask for all memory.
    constexpr std::size_t max_header_size = std::size_t(1) << 26;

    struct Encoder
    {
      template <typename... Numbers>
      void operator()(const Numbers &...numbers)
      {
        (bytes.append(reinterpret_cast<const char *>(&numbers), sizeof(numbers)), ...);
      }

      void text(const std::string &value)
      {
        (*this)(static_cast<std::uint32_t>(value.size()));
        bytes += value;
      }

      std::string bytes;
    };

    struct Decoder
    {
      std::string_view take(const std::size_t n_bytes)
      {
        if (n_bytes > bytes.size())
          throw RunError(name + " has a damaged header");
        const std::string_view taken = bytes.substr(0, n_bytes);
        bytes.remove_prefix(n_bytes);
        return taken;
      }

      template <typename... Numbers>
      void operator()(Numbers &...numbers)
      {
        (std::memcpy(&numbers, take(sizeof(numbers)).data(), sizeof(numbers)), ...);
      }

      std::string text()
      {
        std::uint32_t size = 0;
        (*this)(size);
        return std::string(take(size));
      }

      std::string_view bytes;
      const std::string &name;
    };

    /// The one list of the header's numbers, for both directions.
    template <typename Coder, typename Header>
    void code_numbers(Coder &code, Header &header, std::uint32_t &n_identity_entries)
    {
      auto &counters = header.counters;
      code(header.dimension, header.degree, header.n_components, n_identity_entries);
      code(header.n_cells, header.mesh_fingerprint, header.time);
      code(counters.n_steps, counters.n_stages, counters.n_redone, counters.n_cell_evaluations,
           counters.n_capped, counters.next_adaptation, counters.last_dt,
           counters.stepping_seconds);
    }

    /// What follows the identity in the format of a steady run.
    template <typename Coder, typename Header>
    void code_steady_numbers(Coder &code, Header &header)
    {
      auto &residuals = header.counters.residuals;
      code(header.memory_size, residuals.first, residuals.last, residuals.record,
           residuals.record_step);
    }

    /// A record's index is the seed, so a whole record in the wrong place fails too.
    std::uint32_t checksum(const std::uint64_t seed, const std::string_view bytes)
    {
      return crc32_z(static_cast<std::uint32_t>(seed),
                     reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
    }

    bool ends_in_its_checksum(const std::uint64_t seed, const std::string_view bytes)
    {
      AssertIndexRange(checksum_size, bytes.size());
      const std::size_t size = bytes.size() - checksum_size;
      const std::uint32_t expected = checksum(seed, bytes.substr(0, size));
      return std::memcmp(&expected, &bytes[size], checksum_size) == 0;
    }
  } // namespace

  std::size_t CheckpointHeader::n_values_per_cell() const
  {
    return std::size_t(n_components) * dealii::Utilities::pow(degree + 1, int(dimension));
  }

  std::size_t CheckpointHeader::n_numbers_per_cell() const
  {
    return (std::size_t(n_components) + memory_size) *
           dealii::Utilities::pow(degree + 1, int(dimension));
  }

  std::size_t CheckpointHeader::record_size() const
  {
    return key_size + n_numbers_per_cell() * sizeof(double) + checksum_size;
  }

  std::string encode_header(const CheckpointHeader &header)
  {
    Encoder body;
    std::uint32_t n_entries = header.identity.size();
    code_numbers(body, header, n_entries);
    for (const auto &[name, value] : header.identity)
    {
      body.text(name);
      body.text(value);
    }
    if (header.memory_size > 0)
      code_steady_numbers(body, header);

    Encoder out = {std::string(magic)};
    out(header.memory_size > 0 ? steady_checkpoint_format : checkpoint_format,
        std::uint32_t(preamble_size + body.bytes.size() + checksum_size));
    out.bytes += body.bytes;
    out(checksum(0, out.bytes));
    return out.bytes;
  }

  std::string encode_cell(const std::uint64_t index, const CellKey &key,
                          const std::vector<double> &values)
  {
    Encoder out;
    out.bytes.reserve(key_size + values.size() * sizeof(double) + checksum_size);
    out(key.tree, key.level, key.path);
    out.bytes.append(reinterpret_cast<const char *>(values.data()), values.size() * sizeof(double));
    out(checksum(index, out.bytes));
    return std::move(out.bytes);
  }

  CheckpointReader::CheckpointReader(const std::filesystem::path &path)
      : name(path.string()), file(path, File::Mode::read)
  {
    const std::string preamble = file.read(0, preamble_size);
    Decoder in = {preamble, name};
    if (in.take(magic.size()) != magic)
      throw RunError(name + " is not a checkpoint");
    std::uint32_t format = 0;
    in(format, header_size);
    if (header_size < preamble_size + checksum_size || header_size > max_header_size)
      throw RunError(name + " has a damaged header");
    const std::string bytes = file.read(0, header_size);
    if (!ends_in_its_checksum(0, bytes))
      throw RunError(name + " has a damaged header");
    if (format != checkpoint_format && format != steady_checkpoint_format)
      throw InputError(name + " has format " + std::to_string(format) +
                       ", which needs a later version of noes");

    in.bytes = std::string_view(bytes).substr(preamble_size);
    std::uint32_t n_entries = 0;
    code_numbers(in, stored, n_entries);
    for (std::uint32_t i = 0; i < n_entries; ++i)
    {
      std::string entry = in.text();
      stored.identity.emplace_back(std::move(entry), in.text());
    }
    if (format == steady_checkpoint_format)
      code_steady_numbers(in, stored);
    if (stored.dimension < 1 || stored.dimension > 3 || stored.degree < 1 ||
        stored.degree > max_degree || stored.n_components == 0 || stored.n_cells == 0 ||
        !std::isfinite(stored.time))
      throw RunError(name + " has a damaged header");

    const std::uint64_t size = file.size() - header_size;
    if (size / stored.record_size() < stored.n_cells)
      throw RunError(name + " is cut short");
    if (size != stored.n_cells * stored.record_size())
      throw RunError(name + " has bytes after its last cell");
  }

  std::string_view CheckpointReader::record(const std::uint64_t index)
  {
    AssertIndexRange(index, stored.n_cells);
    const std::size_t size = stored.record_size();
    if (index < first_in_block || index >= first_in_block + block.size() / size)
    {
      const std::uint64_t n_in_block = block_size / size + 1;
      const std::uint64_t first = index - index % n_in_block;
      block = file.read(header_size + first * size,
                        std::min(n_in_block, stored.n_cells - first) * size);
      first_in_block = first;
    }
    return std::string_view(block).substr((index - first_in_block) * size, size);
  }

  void CheckpointReader::verify_share(MPI_Comm communicator)
  {
    int rank = 0, n_ranks = 1;
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &n_ranks);
    const std::uint64_t share = stored.n_cells / n_ranks + 1;
    for (std::uint64_t i = rank * share; i < std::min((rank + 1) * share, stored.n_cells); ++i)
      if (!ends_in_its_checksum(i, record(i)))
        throw RunError(name + " is damaged at cell " + std::to_string(i));
  }

  CellKey CheckpointReader::key(const std::uint64_t index)
  {
    CellKey result;
    Decoder{record(index), name}(result.tree, result.level, result.path);
    return result;
  }

  void CheckpointReader::read_values(const std::uint64_t index, std::vector<double> &values)
  {
    values.resize(stored.n_values_per_cell());
    std::memcpy(values.data(), &record(index)[key_size], values.size() * sizeof(double));
  }

  void CheckpointReader::read_memory(const std::uint64_t index, std::vector<double> &numbers)
  {
    const std::size_t n_values = stored.n_values_per_cell();
    numbers.resize(stored.n_numbers_per_cell() - n_values);
    std::memcpy(numbers.data(), &record(index)[key_size + n_values * sizeof(double)],
                numbers.size() * sizeof(double));
  }
} // namespace noes::internal
