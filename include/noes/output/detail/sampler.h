#pragma once

#include <noes/output/solution_view.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/base/tensor.h>

namespace dealii
{
  template <int dim, int spacedim>
  class FEValues;
  template <int dim, int spacedim>
  class FiniteElement;
} // namespace dealii

namespace noes::internal
{
  /// Whether the depth among a cell's `full` values is no positive polynomial.
  template <int dim>
  bool is_partly_wet(const Solver<dim> &solver, const std::vector<double> &full,
                     const std::vector<double> &weights);

  /// Evaluates the solution at fixed points of the unit cell, in one cell after another.
  template <int dim>
  class CellSampler
  {
  public:
    CellSampler(const Solver<dim> &solver, const std::vector<dealii::Point<dim>> &unit_points);

    /// Where a point would not be admissible, all are scaled towards the cell's mean: the scheme
    /// guards only the points that it uses itself. A partly wet cell shows its subcells.
    void evaluate(const typename Solver<dim>::Cell &cell);

    /// The primitive variables, and then the derived ones of the frames.
    const double *primitive(const unsigned int point) const
    {
      AssertIndexRange(point, n_points);
      return &outputs[point * n_outputs];
    }

    /// The gradient of the first conserved variable, in the unit cell's coordinates.
    dealii::Tensor<1, dim> unit_gradient(unsigned int point) const;

    /// Interpolates `variables(full state, result)` at the cell's own points, for
    /// `unit_gradient_of`.
    void interpolate(const std::function<void(const double *, double *)> &variables);
    dealii::Tensor<1, dim> unit_gradient_of(unsigned int point, unsigned int variable) const;

  private:
    void show_subcells();
    void show_tracers();
    dealii::Tensor<1, dim> differentiate(const double *at_nodes, unsigned int point) const;

    const Solver<dim> &solver;
    std::size_t n_points, n_nodes, width, n_outputs;
    std::vector<std::size_t> subcells; ///< of each point
    std::vector<double> shape_values;
    std::vector<dealii::Tensor<1, dim>> shape_gradients;
    std::vector<double> nodal, weights, states, outputs, interpolated;
  };

  /// Maps fixed points of the unit cell into one cell after another.
  template <int dim>
  class MappedCell
  {
  public:
    MappedCell(const dealii::Mapping<dim> &mapping, const dealii::Quadrature<dim> &quadrature);
    ~MappedCell();

    void reinit(const typename Mesh<dim>::Cell &cell);

    const dealii::Point<dim> &position(unsigned int point) const;

    /// Quadrature weight times Jacobian determinant.
    double weight(unsigned int point) const;

    /// J^-T times a gradient or a normal of the unit cell.
    dealii::Tensor<1, dim> covariant(unsigned int point, const dealii::Tensor<1, dim> &unit) const;

  private:
    std::unique_ptr<dealii::FiniteElement<dim, dim>> element;
    std::unique_ptr<dealii::FEValues<dim, dim>> values;
  };
} // namespace noes::internal
