#pragma once

#include <noes/app/problem.h>
#include <noes/base/interval.h>
#include <noes/output/solution_view.h>

namespace noes::internal
{
  /// The range of a scalar law with a source in a steady run, which has no end time to bound it by.
  /// It reaches beyond the data by a margin, which doubles whenever the solution has used half of
  /// it. It ends early where the source stops pushing outwards. All functions are collective.
  template <int dim>
  class GrowingRange
  {
  public:
    GrowingRange(const Problem<dim> &problem, const Mesh<dim> &mesh);

    static bool is_needed(const Problem<dim> &problem)
    {
      return problem.equation->needs_data_range() && !problem.range && problem.source &&
             problem.steady_tolerance > 0.;
    }

    Interval range() const { return {-ends[0].bound, ends[1].bound}; }

    /// In this time, the source can't take the solution through the free half of the margin.
    double largest_step() const;

    /// Returns whether the range has grown. Throws a RunError if it does so without end.
    bool make_room(const SolutionView<dim> &solution);

    /// Likewise for stored values, which may stem from other data or another source.
    void hold(const Interval &values);

  private:
    /// Its numbers are of `sign` u.
    struct End
    {
      double sign, data, bound;
      double push = 0.; ///< the most by which the source raises it, at the bound

      double reached_by(const Interval &values) const
      {
        return sign > 0. ? values.upper : -values.lower;
      }
    };

    bool make_room(const Interval &values);
    double push_at(const End &end, double bound) const;
    void extend(End &end) const;

    Problem<dim> problem;
    MPI_Comm communicator;
    std::vector<dealii::Point<dim>> points;
    std::array<End, 2> ends;
    double margin, first_margin;
  };
} // namespace noes::internal
