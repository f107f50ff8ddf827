#include <noes/base/detail/raster.h>
#include <noes/base/detail/text.h>
#include <noes/output/detail/file.h>
#include <noes/output/detail/pixels.h>
#include <noes/output/detail/sampler.h>
#include <noes/output/maps.h>

#include <zlib.h>

#include <cstring>

namespace noes
{
  using internal::to_text;

  namespace
  {
    /// All are maxima, over time and over the ranks, and start at minus infinity.
    struct PixelRecord
    {
      double depth = -HUGE_VAL, speed = -HUGE_VAL, surface = -HUGE_VAL;
      double negated_arrival = -HUGE_VAL;
      double first_surface = -HUGE_VAL; ///< where there was water at the start
    };
    constexpr int numbers_in_record = 5;

    struct WaterSample
    {
      double depth, surface, speed;
    };

    /// What the last numbers of the file for resuming hold.
    struct MapsTrailer
    {
      double format, time;
      std::array<double, 6> settings;
    };

    double checksum_of(const std::string_view bytes)
    {
      return crc32_z(0, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
    }
  } // namespace

  template <int dim>
  struct FloodMaps<dim>::Parts
  {
    MapSettings settings;
    SolutionView<dim> solution;
    internal::GridLayout layout = {};
    std::vector<PixelRecord> records = {};
    std::vector<std::pair<typename Mesh<dim>::Cell, std::vector<internal::Pixel>>> cells = {};

    const internal::Basis &basis = internal::Basis::of_degree(solution.solver.degree());
    std::size_t width = solution.solver.physics().full_size(),
                n_nodes = std::size_t{basis.n} * basis.n;
    std::vector<double> nodal = std::vector<double>(n_nodes * width),
                        weights = std::vector<double>(n_nodes);
    std::vector<WaterSample> at_nodes = std::vector<WaterSample>(n_nodes);

    /// Calls `take(record, sample)` for this rank's pixels; in dry cells only `with_dry_cells`.
    template <typename Take>
    void sample(const bool with_dry_cells, const Take &take)
    {
      const double dry = solution.solver.physics().features().dry_depth;
      for (const auto &[cell, pixels] : cells)
      {
        solution.solver.get_full_values(cell, nodal.data());
        bool has_water = false;
        for (std::size_t q = 0; q < n_nodes; ++q)
        {
          const double *const u = &nodal[q * width];
          has_water = has_water || u[0] > dry;
          at_nodes[q] = {u[0], u[0] + u[3],
                         u[0] > dry ? std::sqrt(u[1] * u[1] + u[2] * u[2]) / u[0] : 0.};
        }
        if (!has_water && !with_dry_cells)
          continue;
        solution.solver.get_weights(cell, weights.data());
        const bool has_subcells = internal::is_partly_wet(solution.solver, nodal, weights);
        for (const internal::Pixel &pixel : pixels)
          take(records[pixel.index], has_subcells ? in_subcell(pixel) : interpolated(pixel));
      }
    }

    WaterSample in_subcell(const internal::Pixel &pixel) const
    {
      return at_nodes[basis.subcell_at(pixel.place[0]) +
                      basis.n * basis.subcell_at(pixel.place[1])];
    }

    WaterSample interpolated(const internal::Pixel &pixel) const
    {
      const internal::Basis::Row along = basis.values_at(pixel.place[0]),
                                 across = basis.values_at(pixel.place[1]);
      WaterSample sum = {};
      for (std::size_t j = 0, q = 0; j < basis.n; ++j)
        for (std::size_t i = 0; i < basis.n; ++i, ++q)
          for (const auto part : {&WaterSample::depth, &WaterSample::surface, &WaterSample::speed})
            sum.*part += along[i] * across[j] * at_nodes[q].*part;
      return sum;
    }

    void share()
    {
      static_assert(sizeof(PixelRecord) == numbers_in_record * sizeof(double));
      MPI_Allreduce(MPI_IN_PLACE, records.data(),
                    numbers_in_record * static_cast<int>(records.size()), MPI_DOUBLE, MPI_MAX,
                    solution.mesh.communicator());
    }

    MapsTrailer trailer() const
    {
      return {1.,
              solution.solver.time(),
              {1. * layout.n_cells[0], 1. * layout.n_cells[1], layout.corner[0], layout.corner[1],
               settings.cell_size, settings.least_depth}};
    }

    void write_map(const std::filesystem::path &stem,
                   const std::function<double(const PixelRecord &)> &value) const
    {
      std::vector<double> values(records.size());
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = records[i].depth > -HUGE_VAL && std::isfinite(value(records[i]))
                        ? value(records[i])
                        : std::nan("");
      if (settings.as_geotiff)
        return internal::write_atomically(stem.string() + ".tif",
                                          internal::geotiff_library().encode(layout, values));
      internal::write_atomically(stem.string() + ".asc", internal::esri_grid_text(layout, values));
      if (!layout.projection.empty())
        internal::write_atomically(stem.string() + ".prj", layout.projection);
    }
  };

  template <int dim>
  FloodMaps<dim>::FloodMaps(const MapSettings &settings, const SolutionView<dim> &solution)
      : parts(new Parts{settings, solution})
  {
    if (dim != 2 || !(solution.solver.physics().features().gravity > 0.))
      throw InputError("maps need shallow water in 2D, with the automatic viscosity or none.");
    if (!(settings.cell_size > 0. && settings.least_depth > 0.))
      throw InputError("maps need a cell size and a least depth above 0.");
    parts->layout = internal::layout_over(solution.mesh, settings.cell_size);
    parts->layout.projection = settings.projection;
    parts->records.resize(parts->layout.size());
    mesh_changed();
  }

  template <int dim>
  FloodMaps<dim>::~FloodMaps() = default;

  template <int dim>
  void FloodMaps<dim>::mesh_changed()
  {
    parts->cells.clear();
    for (const auto &cell : parts->solution.mesh.owned_cells())
      if (auto pixels = internal::pixels_in(parts->solution.mesh, cell, parts->layout);
          !pixels.empty())
        parts->cells.emplace_back(cell, std::move(pixels));
  }

  template <int dim>
  void FloodMaps<dim>::start()
  {
    parts->sample(true,
                  [&](PixelRecord &record, const WaterSample &water)
                  {
                    record.depth = record.speed = 0.;
                    if (water.depth >= parts->settings.least_depth)
                      record.first_surface = std::max(record.first_surface, water.surface);
                  });
    parts->share();
    add_step();
  }

  template <int dim>
  void FloodMaps<dim>::add_step()
  {
    const double least = parts->settings.least_depth, time = parts->solution.solver.time();
    parts->sample(false,
                  [&](PixelRecord &record, const WaterSample &water)
                  {
                    if (water.depth < least)
                      return;
                    record.depth = std::max(record.depth, water.depth);
                    record.speed = std::max(record.speed, water.speed);
                    record.surface = std::max(record.surface, water.surface);
                    if (water.surface >= record.first_surface + least)
                      record.negated_arrival = std::max(record.negated_arrival, -time);
                  });
  }

  template <int dim>
  void FloodMaps<dim>::write(const std::filesystem::path &folder)
  {
    parts->share();
    const auto write_files = [&]
    {
      std::error_code error;
      if (!std::filesystem::create_directory(folder, error) && error)
        throw internal::FileError("create", folder, error);
      const auto &names = internal::file_names::map_stems;
      parts->write_map(folder / names[0], [](const PixelRecord &r) { return r.depth; });
      parts->write_map(folder / names[1], [](const PixelRecord &r) { return r.speed; });
      parts->write_map(folder / names[2], [](const PixelRecord &r) { return r.surface; });
      parts->write_map(folder / names[3], [](const PixelRecord &r) { return -r.negated_arrival; });

      const MapsTrailer trailer = parts->trailer();
      std::string bytes(reinterpret_cast<const char *>(parts->records.data()),
                        parts->records.size() * sizeof(PixelRecord));
      bytes.append(reinterpret_cast<const char *>(&trailer), sizeof(trailer));
      const double checksum = checksum_of(bytes);
      bytes.append(reinterpret_cast<const char *>(&checksum), sizeof(checksum));
      internal::write_atomically(folder / internal::file_names::map_state, bytes);
    };
    internal::on_first_rank(parts->solution.mesh.communicator(), write_files);
  }

  template <int dim>
  void FloodMaps<dim>::resume(const std::filesystem::path &folder)
  {
    const auto read = [&]
    {
      const std::filesystem::path path = folder / internal::file_names::map_state;
      const auto fault = [&](const std::string &cause)
      {
        return InputError(path.string() + ' ' + cause +
                          ", so the maps would miss the run so far. " +
                          "Resume with the same Maps section, or start again.");
      };
      std::error_code error;
      const std::size_t size = parts->records.size() * sizeof(PixelRecord);
      const std::size_t whole = size + sizeof(MapsTrailer) + sizeof(double);
      if (std::filesystem::file_size(path, error) != whole)
        throw fault(error ? "is missing" : "is of another size");

      const std::string bytes = internal::read_file(path, whole);
      MapsTrailer stored = {};
      double checksum = 0.;
      std::memcpy(&stored, &bytes[size], sizeof(stored));
      std::memcpy(&checksum, &bytes[size + sizeof(stored)], sizeof(checksum));
      const MapsTrailer present = parts->trailer();
      if (checksum != checksum_of({bytes.data(), size + sizeof(stored)}) ||
          stored.format != present.format)
        throw fault("is damaged");
      if (stored.settings != present.settings)
        throw fault("is of other settings");
      if (stored.time < present.time)
        throw fault("ends at t = " + to_text(stored.time, 6));
      std::memcpy(static_cast<void *>(parts->records.data()), bytes.data(), size);
    };
    internal::on_first_rank(parts->solution.mesh.communicator(), read);
    parts->share();
  }

  NOES_INSTANTIATE_CLASS(FloodMaps);
} // namespace noes
