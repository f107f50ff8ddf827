#pragma once

// What a transfer must know of water that can fall dry. Other points see another bottom, so they
// can't hold the same volume at the same level. Each cell keeps its level, and the water as a
// whole keeps its volume.

#include <noes/mesh/detail/cell_graph.h>
#include <noes/mesh/detail/patch.h>

namespace noes::internal
{
  inline bool has_water_level(const Physics &physics)
  {
    return physics.features().can_dry && physics.n_fields() > 0;
  }

  constexpr double no_level = -HUGE_VAL;

  /// The water of a patch, if it lay still. The depth is the first component, and the bottom is the
  /// first field.
  class Pool
  {
  public:
    Pool() = default;
    Pool(const Physics &physics, const Patch &patch);

    /// The level to keep, beside water that keeps `level_nearby`. A film has none. The last drops
    /// on a shore, and dry land, go by the water beside them, which other points may lie under.
    double level(double level_nearby) const;

  private:
    enum class Kind
    {
      film,
      dry,
      dregs,
      lake
    };
    Kind kind = Kind::film;
    double surface = no_level; ///< on dry land, its lowest point
  };

  /// Collective. The level that each owned cell keeps, by active_cell_index().
  template <int dim>
  std::vector<double> water_levels(const Mesh<dim> &mesh, const std::vector<Pool> &pools);

  double volume_below(const Physics &physics, const Patch &patch, double level);

  /// Collective. Unless all water is at rest, or is open and has only small waves, lowers its
  /// surface evenly by the volume `excess`. Returns whether it did.
  template <int dim>
  bool restore_volume(const Mesh<dim> &mesh, AdaptiveSolution<dim> &solution, double excess);
} // namespace noes::internal
