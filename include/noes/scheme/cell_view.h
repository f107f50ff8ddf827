#pragma once

#include <deal.II/base/point.h>

#include <array>
#include <functional>
#include <vector>

namespace dealii
{
  template <int, int>
  class CellAccessor;
  template <typename>
  class TriaIterator;
} // namespace dealii

namespace noes
{
  /// A cell and what its neighbours show it, for a strength or an indicator of your own.
  ///
  /// A state holds the conserved variables, and then the law's fields. The points are those of
  /// QGauss(degree + 1), with x running fastest.
  template <int dim>
  struct CellView
  {
    using State = std::vector<double>;
    using Cell = dealii::TriaIterator<dealii::CellAccessor<dim, dim>>;

    /// Finer neighbours count as one. On a boundary, the neighbour is the outer state.
    struct Face
    {
      std::vector<State> trace, neighbour_trace; ///< at the same points
      State neighbour_mean;
    };

    const Cell &cell() const { return *iterator; }

    /// The Legendre coefficients of one component, in reference coordinates. The polynomials have
    /// the mean square 1, and their degree in x runs fastest.
    std::vector<double> modes(unsigned int component) const;

    /// The highest degree that one of those has in any direction.
    unsigned int degree_of_mode(unsigned int mode) const;

    unsigned int degree = 0;
    double time = 0.;

    std::vector<State> values;
    std::vector<double> weights; ///< each point's fraction of the volume
    State mean;

    std::array<Face, 2 * dim> faces;  ///< in deal.II's order
    std::vector<double> face_weights; ///< of the Gauss rule on the unit face

    std::array<double, dim> widths = {}; ///< h_d
    double speed = 0.;                   ///< of the fastest wave

    /// The largest s_d that is in force. A strength of your own sees that of the jump term here.
    double jump_strength = 0.;
    double jump_indicator = 0.; ///< see CellReport

    const Cell *iterator = nullptr;
  };

  /// It is called for each of a rank's own cells, and must not communicate. It may throw.
  template <int dim>
  using CellFunction = std::function<double(const CellView<dim> &)>;
} // namespace noes
