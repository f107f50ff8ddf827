#pragma once

#include <noes/scheme/cell_view.h>

#include <deal.II/base/point.h>
#include <deal.II/base/types.h>

#include <array>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace noes
{
  /// The primitive variables at a point go to probes.csv at every step.
  template <int dim>
  struct Probe
  {
    std::string name;
    dealii::Point<dim> point;
  };

  /// The primitive variables along a line go to lines.csv with every frame and at the end.
  /// Points outside the mesh are left out.
  template <int dim>
  struct Line
  {
    std::string name;
    dealii::Point<dim> from, to;
    unsigned int n_points = 200;
  };

  /// What turns a force into a moment and into coefficients.
  struct ForceReference
  {
    std::optional<std::array<double, 3>> centre = {}; ///< of the moment
    double dynamic_pressure = 0.;                     ///< zero for no coefficients
    double area = 1., length = 1.;
    double angle_of_attack = 0.; ///< of the drag's direction, in degrees from x towards y
  };

  /// The integral of p n and of friction over a boundary goes to forces.csv at every step. The
  /// normal points out of the fluid, so this is the force on the body. The law needs a primitive
  /// variable "p".
  struct Force
  {
    std::string name;
    std::set<dealii::types::boundary_id> on;
    double reference_pressure = 0.; ///< subtracted from p
    ForceReference reference = {};
  };

  /// Pressure, shear and heat flux along a boundary go to surfaces.csv at the end.
  struct Surface
  {
    std::string name;
    std::set<dealii::types::boundary_id> on;

    /// For cp and cf, which need a dynamic pressure. cf is negative against the drag's direction.
    double dynamic_pressure = 0., reference_pressure = 0., angle_of_attack = 0.;
  };

  /// See FloodMaps.
  struct MapSettings
  {
    double cell_size = 0.;       ///< zero for no maps
    double least_depth = 1e-3;   ///< of water that counts, and the rise by which it has arrived
    bool as_geotiff = false;     ///< or else as ESRI ASCII grids
    std::string projection = {}; ///< as WKT
  };

  /// An array of your own in the frames, with a value at each point or in each cell.
  template <int dim>
  struct OutputField
  {
    using PointFunction =
        std::function<double(const dealii::Point<dim> &, double time, const double *primitive)>;

    OutputField(const std::string &name, const PointFunction &f) : name(name), at_point(f) {}
    OutputField(const std::string &name, const CellFunction<dim> &f) : name(name), in_cell(f) {}

    std::string name;
    PointFunction at_point;
    CellFunction<dim> in_cell;
  };

  template <int dim>
  struct OutputSettings
  {
    std::vector<Probe<dim>> probes;
    std::vector<Line<dim>> lines;
    std::vector<Force> forces;

    /// Wall time between checkpoints. Zero: only at the end and on a signal.
    double checkpoint_seconds = 600.;

    std::vector<Surface> surfaces;
    bool has_residual = false; ///< in history.csv

    std::vector<OutputField<dim>> fields;
    MapSettings maps;
  };
} // namespace noes
