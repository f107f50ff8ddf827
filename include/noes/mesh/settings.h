#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace noes
{
  /// What becomes of unnamed boundary faces that lie on other boundary faces.
  enum class Seams
  {
    refuse,
    join,
    keep
  };

  /// A box, or a file of Gmsh or SU2 in its place. Only the first `dim` entries of an array count.
  struct MeshSettings
  {
    std::array<double, 3> lower_corner = {0., 0., 0.};
    std::array<double, 3> upper_corner = {1., 1., 1.};
    std::array<unsigned int, 3> cells = {1, 1, 1};

    std::string file;

    /// Joins the two ends of the mesh in x, y or z.
    std::array<bool, 3> periodic = {false, false, false};

    /// Joins named sides. The second of a pair must be a translate of the first.
    std::vector<std::pair<std::string, std::string>> periodic_sides;

    /// How often every cell is halved in each direction to give the starting mesh.
    unsigned int refinements = 0;

    /// If false, curved cells are replaced by straight ones, as degree 1 requires in 3D.
    bool allow_curved_cells = true;

    /// Cells of a higher order are reduced to this one, which is 2 to 4.
    unsigned int highest_order = 4;

    Seams seams = Seams::refuse;

    /// In degrees. The boundary of a straight-sided file in 2D is made smooth where it bends by
    /// less.
    double feature_angle = 0.;
  };

  struct AdaptationSettings
  {
    /// Refinements allowed below the starting mesh.
    unsigned int levels = 0;

    /// The most cells that the mesh may have; zero for no limit.
    std::uint64_t max_cells = 0;

    /// A cell whose jump indicator exceeds this gets the finest level. In the double Mach
    /// reflection, shocks have 0.5 to 10, slip lines 0.1 to 0.4, and the ripples behind them less.
    double threshold = 0.1;

    /// Cells of the finest level on each side of such a cell. Zero takes a default for the
    /// dimension.
    unsigned int buffer = 0;

    /// Steps between adaptations. Zero adapts whenever a shock nears the end of the finest cells.
    unsigned int interval = 0;

    /// A cell is refined while its error indicator times its volume, in starting cells, exceeds
    /// this. Zero follows jumps only. If it is not set, it follows the error that the finest
    /// uniform mesh would have.
    std::optional<double> tolerance = {};
  };
} // namespace noes
