#pragma once

#include <deal.II/base/point.h>
#include <deal.II/base/types.h>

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

  /// The integral of p n over a boundary goes to forces.csv at every step. The normal points out
  /// of the fluid, so this is the force on the body. The law needs a primitive variable "p".
  struct Force
  {
    std::string name;
    std::set<dealii::types::boundary_id> on;
    double reference_pressure = 0.; ///< subtracted from p
  };

  template <int dim>
  struct OutputSettings
  {
    std::vector<Probe<dim>> probes;
    std::vector<Line<dim>> lines;
    std::vector<Force> forces;

    /// Wall time between checkpoints. Zero: only at the end and on a signal.
    double checkpoint_seconds = 600.;
  };
} // namespace noes
