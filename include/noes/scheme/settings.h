#pragma once

#include <noes/base/config.h>

namespace noes
{
  enum class Viscosity
  {
    automatic, ///< a jump term and an entropy term, with nothing to tune
    published, ///< the paper's scheme, on uniform Cartesian meshes
    none       ///< plain DG; the limiter stays on
  };

  /// The integrating-factor SSP Runge-Kutta methods, by stages and order.
  enum class Method
  {
    automatic, ///< (4,3) up to degree 2 and (5,4) above; (3,3) for the published viscosity
    ssp_3_3,
    ssp_4_3,
    ssp_5_4,
    ssp_8_3 ///< the longest step for each stage; for smooth flow
  };

  /// The last coordinate is the radius. In 2D, x is the axis.
  enum class Symmetry
  {
    planar,
    axial,    ///< in 1D and 2D
    spherical ///< in 1D
  };

  struct SchemeSettings
  {
    unsigned int degree = 2;
    Viscosity viscosity = Viscosity::automatic;
    Method method = Method::automatic;

    /// dt = cfl / sum_d (speed_d / h_d). Zero takes a stable value for the method and degree.
    double cfl = 0.;

    /// Either term of the viscosity can be switched off, to study the other.
    bool jump_term = true;
    bool entropy_term = true;

    /// The paper's c_0 and C. Only the published viscosity has them.
    double c0 = 0.01;
    double cap = 50.;

    /// No step is longer than this. Zero sets no limit.
    double largest_step = 0.;

    Symmetry symmetry = Symmetry::planar;

    /// Each cell takes the step that is stable for it, and the time is that of the shortest.
    bool is_steady = false;

    /// In a steady run, a step is then an iteration of Newton's method with pseudo-time.
    bool is_implicit = false;
  };
} // namespace noes
