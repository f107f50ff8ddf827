#pragma once

#include <noes/output/settings.h>
#include <noes/output/solution_view.h>

#include <filesystem>

namespace noes
{
  /// The greatest depth, speed and surface of shallow water in 2D, and the time of its arrival, at
  /// the centres of a raster's cells. Every rank holds the whole raster. All functions are
  /// collective.
  template <int dim>
  class FloodMaps
  {
  public:
    /// Touches no file. Throws an InputError for another law, or a raster that is too large.
    FloodMaps(const MapSettings &settings, const SolutionView<dim> &solution);
    ~FloodMaps();

    /// Takes the present solution for the initial one.
    void start();

    /// Goes on from what `write` has left in `folder`. Throws an InputError if that is of other
    /// settings, or does not reach the present time.
    void resume(const std::filesystem::path &folder);

    void mesh_changed();
    void add_step();

    /// The four maps, and what `resume` needs.
    void write(const std::filesystem::path &folder);

  private:
    struct Parts;
    std::unique_ptr<Parts> parts;
  };
} // namespace noes
