#include <noes/app/detail/case_notes.h>
#include <noes/app/detail/sample_points.h>
#include <noes/output/detail/boundary_points.h>

#include <iostream>

namespace noes::internal
{
  namespace
  {
    /// What a boundary section does at its points: whether it applies, and any note on its data.
    struct Finding
    {
      bool applies = false;
      std::string doubt;
    };

    template <int dim>
    void examine(const NamedBoundary<dim> &boundary,
                 const typename BoundaryPoints<dim>::Point &point, const Physics &physics,
                 Finding &finding)
    {
      finding.applies = true;
      if (!takes_data(boundary.type))
        return;
      std::vector<double> data(std::max(physics.n_components(), dim + 2U));
      boundary.state(point.position, 0., data.data());
      const dealii::Tensor<1, dim> vector(dealii::ArrayView<const double>(&data[1], dim));
      if (vector.norm() == 0.)
        return;
      const double cosine = vector * point.normal / vector.norm();
      if (const char *doubt =
              of_boundary(boundary.type, [&](auto type) { return type.doubt(cosine); }))
        finding.doubt = doubt;
    }

    template <int dim>
    void add_boundary_notes(const Problem<dim> &problem, const SolutionView<dim> &solution,
                            std::vector<std::string> &notes)
    {
      const auto sides = sides_of_boundaries(problem, solution.mesh);
      std::set<dealii::types::boundary_id> all;
      for (const auto &ids : sides)
        all.insert(ids.begin(), ids.end());
      std::vector<Finding> findings(sides.size());
      const auto count = [&]
      {
        for (const auto &point : BoundaryPoints<dim>(solution, all).points)
          for (std::size_t i = sides.size(); i-- > 0 && point.area > 0.;)
          {
            const NamedBoundary<dim> &boundary = problem.boundaries[i];
            if (sides[i].count(point.id) == 0)
              continue;
            if (boundary.where && boundary.depends_on_time)
              findings[i].applies = true; // at some time, for all that we know
            else if (!boundary.where || boundary.where(point.position, 0.))
            {
              examine(boundary, point, solution.solver.physics(), findings[i]);
              break;
            }
          }
      };
      MPI_Comm communicator = solution.mesh.communicator();
      collectively(communicator, count);

      for (std::size_t i = 0; i < sides.size(); ++i)
      {
        const std::string section = "Boundary " + problem.boundaries[i].name;
        if (dealii::Utilities::MPI::max(findings[i].applies ? 1 : 0, communicator) == 0)
          notes.push_back(section + " has no effect: it applies at no point of this mesh. Its " +
                          "Where may never hold, or a later section may win everywhere.");
        if (const std::string doubt = first_text(communicator, findings[i].doubt); !doubt.empty())
          notes.push_back(section + "/" + doubt);
        if (const NamedBoundary<dim> &boundary = problem.boundaries[i];
            solution.solver.physics().features().n_tracers > 0 && !boundary.tracers &&
            takes_data(boundary.type) && !is_wall(boundary.type) &&
            boundary.type != BoundaryType::pressure_outlet)
          notes.push_back(section + " has no entry Tracers, so what flows in has those of the " +
                          "cells beside it.");
      }
    }

    /// Whether a uniform pressure has a force on these sides.
    template <int dim>
    bool is_open_surface(const SolutionView<dim> &solution,
                         const std::set<dealii::types::boundary_id> &on)
    {
      const int n_axes = solution.solver.symmetry() == Symmetry::planar ? dim : dim - 1;
      std::vector<double> sums(n_axes + 1);
      for (const auto &point : BoundaryPoints<dim>(solution, on).points)
      {
        for (int d = 0; d < n_axes; ++d)
          sums[d] += point.area * point.normal[d];
        sums.back() += point.area;
      }
      sum_over_ranks(solution.mesh.communicator(), sums);
      constexpr double round_off = 1e-8;
      return std::any_of(sums.begin(), sums.end() - 1,
                         [&](const double sum) { return std::abs(sum) > round_off * sums.back(); });
    }
  } // namespace

  template <int dim>
  std::vector<std::string> notes_on_mesh(const Problem<dim> &problem,
                                         const SolutionView<dim> &solution)
  {
    std::vector<std::string> notes;
    if (problem.scheme.symmetry != Symmetry::planar && problem.mesh.periodic[dim - 1])
      notes.push_back("Mesh/Periodic joins the ends of the radius, " +
                      std::string(1, "xyz"[dim - 1]) +
                      ", whose areas differ. No real flow does that, and no total is kept.");
    add_boundary_notes(problem, solution, notes);
    for (const Force &force : problem.output.forces)
      if (force.reference.dynamic_pressure > 0. && force.reference_pressure == 0. &&
          is_open_surface(solution, force.on))
        notes.push_back("Force " + force.name + " is on an open surface, so its coefficients " +
                        "include the ambient pressure. Give that as its Reference pressure.");
    for (const Surface &surface : problem.output.surfaces)
      if (surface.dynamic_pressure > 0. && surface.reference_pressure == 0.)
        notes.push_back("The cp of Surface " + surface.name +
                        " counts from the pressure 0. Give its Force a Reference pressure.");
    return notes;
  }

  template <int dim>
  std::string warning_on_facets(const Problem<dim> &problem, const Mesh<dim> &mesh)
  {
    const auto sides = sides_of_boundaries(problem, mesh);
    for (const dealii::types::boundary_id id : mesh.faceted_boundaries())
      for (std::size_t i = sides.size(); i-- > 0;)
        if (sides[i].count(id) > 0 && is_wall(problem.boundaries[i].type))
          return "the wall " + quote(mesh.boundary_name(id)) +
                 " looks like a faceted curve. The flow round its corners has a wake, and a wrong "
                 "drag. To make it smooth, set Mesh/Feature angle = 30.";
        else if (sides[i].count(id) > 0 && !problem.boundaries[i].where)
          break;
    return "";
  }

  void print_notes(const std::vector<std::string> &notes)
  {
    for (const std::string &note : notes)
      std::cout << "Note: " << note << '\n';
    std::cout.flush();
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template std::vector<std::string> notes_on_mesh(const Problem<dim> &,                            \
                                                  const SolutionView<dim> &);                      \
  template std::string warning_on_facets(const Problem<dim> &, const Mesh<dim> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
