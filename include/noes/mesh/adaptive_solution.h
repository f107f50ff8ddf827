#pragma once

#include <noes/laws/physics.h>

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace noes
{
  /// What adaptation needs of a solution. The functions mean the same as those of Solver.
  template <int dim>
  class AdaptiveSolution
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    virtual ~AdaptiveSolution() = default;

    virtual const Physics &physics() const = 0;
    virtual unsigned int degree() const = 0;
    virtual double cfl() const = 0;

    virtual void measure_jumps() = 0;
    virtual double jump_indicator(const Cell &cell) const = 0;

    virtual void get_values(const Cell &cell, double *values) const = 0;
    virtual void set_values(const Cell &cell, const double *values) = 0;
    virtual void get_weights(const Cell &cell, double *weights) const = 0;
    virtual void get_full_values(const Cell &cell, double *values) const
    {
      get_values(cell, values);
    }

    virtual void detach() = 0;
    virtual void attach(const dealii::Mapping<dim> &mapping,
                        const dealii::Triangulation<dim> &triangulation) = 0;

    /// Limits the values that were set, and goes on from the time of the last `detach()`.
    virtual void resume() = 0;
  };

  template <int dim>
  class Solver;

  /// A Solver, seen as an AdaptiveSolution.
  template <int dim>
  class SolutionOf : public AdaptiveSolution<dim>
  {
  public:
    using Cell = typename AdaptiveSolution<dim>::Cell;

    explicit SolutionOf(Solver<dim> &solver) : solver(solver) {}

    const Physics &physics() const override { return solver.physics(); }
    unsigned int degree() const override { return solver.degree(); }
    double cfl() const override { return solver.cfl(); }

    void measure_jumps() override { solver.measure_jumps(); }

    double jump_indicator(const Cell &cell) const override
    {
      return solver.report(cell).jump_indicator;
    }

    void get_values(const Cell &cell, double *values) const override
    {
      solver.get_values(cell, values);
    }

    void get_full_values(const Cell &cell, double *values) const override
    {
      solver.get_full_values(cell, values);
    }

    void set_values(const Cell &cell, const double *values) override
    {
      solver.set_values(cell, values);
    }

    void get_weights(const Cell &cell, double *weights) const override
    {
      solver.get_weights(cell, weights);
    }

    void detach() override
    {
      time = solver.time();
      solver.detach();
    }

    void attach(const dealii::Mapping<dim> &mapping,
                const dealii::Triangulation<dim> &triangulation) override
    {
      solver.attach(mapping, triangulation);
    }

    void resume() override
    {
      solver.limit();
      solver.start(time);
    }

  private:
    Solver<dim> &solver;
    double time = 0.;
  };
} // namespace noes
