#pragma once

#include <noes/scheme/detail/discharges.h>
#include <noes/scheme/detail/kernels/kernels.h>
#include <noes/scheme/detail/layout/mapped_mesh.h>
#include <noes/scheme/solver.h>

namespace noes::internal
{
  /// Throws an InputError for what only a Solver can serve, and no operator on deal.II's vectors.
  void require_operator_can_serve(const SchemeSettings &settings);

  /// The scheme on one mesh, across all ranks: what Solver and Operator have in common.
  template <int dim>
  class Discretization
  {
  public:
    using Cell = typename Solver<dim>::Cell;

    /// What the arguments refer to must outlive this. Throws an InputError if the scheme can't
    /// serve the mesh.
    Discretization(const Kernels<dim> &kernels, const MappedMesh<dim> &mesh,
                   const SchemeSettings &settings, const Forcing<dim> &forcing);

    /// What the ranks tell each other between two steps.
    struct Review
    {
      double rate = 0.; ///< the largest sum_d speed_d / h_d
      Stiffness<double> stiffness;
      Totals totals;
      std::uint64_t n_capped = 0;
      bool is_admissible = true;
      std::vector<Interval> tracer_ranges = {};
    };

    /// Measures `u`, pools that with `incidents`, and sets the jump term for a step from
    /// `u`. Throws on all ranks what users' functions have thrown on any.
    Review review(const Field &u, double time, const Incidents &incidents, bool with_indicator);

    /// By active cell index. It leaves the records as they are.
    std::vector<double> measure_cells(const Field &u, double time,
                                      const CellFunction<dim> &function);

    /// Writes the forcing's fields, if it has any, to all `states`.
    void evaluate_fields(std::initializer_list<Field *> states) const;

    void update_boundary(double time);
    void throw_pending_error();

    /// Why the lowest rank that `incidents` records a failure on has failed, and where.
    std::string describe_failure(const Incidents &incidents) const;

    /// Where the last review found the largest rate.
    std::string describe_fastest_cell() const;

    unsigned int place(const Cell &cell) const;
    CellReport report(const Cell &cell) const;

    const Kernels<dim> &kernels;
    const MappedMesh<dim> mesh;
    Workspace<dim> space;
    std::vector<double> scales;      ///< the largest of each component, at the last review
    double motion = 1., spread = 1.; ///< likewise, as in FlowScales
    bool has_dry_land = false;       ///< likewise

  private:
    void require_uniform_boxes() const;
    void take_users_strength(const Field &u, double time);
    double indicator_unit() const;
    std::string describe_place(unsigned int place) const;

    Measurements local_measurements;
    Discharges<dim> discharges;
  };
} // namespace noes::internal
