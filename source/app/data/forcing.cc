#include <noes/app/detail/problem_data.h>
#include <noes/base/detail/describe.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/scheme/detail/lane_function.h>
#include <noes/scheme/detail/revolution.h>

namespace noes::internal
{
  using Sides = std::set<dealii::types::boundary_id>;

  namespace
  {
    /// The faces that are in no group have only their place to go by.
    template <int dim>
    std::string describe_side(const Mesh<dim> &mesh, const std::string &name)
    {
      for (const auto &cell : mesh.triangulation().cell_iterators_on_level(0))
        for (const unsigned int f : cell->face_indices())
          if (name == "unnamed" && cell->at_boundary(f) && !cell->has_periodic_neighbor(f) &&
              mesh.boundaries().at(name).count(cell->face(f)->boundary_id()) > 0)
            return quote(name) + " (the faces in no physical group, such as that at " +
                   describe(cell->face(f)->center()) + ")";
      return quote(name);
    }

    template <int dim>
    bool lies_on_axis(const Mesh<dim> &mesh, const Sides &ids)
    {
      for (const auto &cell : mesh.triangulation().cell_iterators_on_level(0))
        for (const unsigned int f : cell->face_indices())
          if (cell->at_boundary(f) && ids.count(cell->face(f)->boundary_id()) > 0 &&
              !is_on_axis(cell->face(f)->center(), cell->diameter()))
            return false;
      return true;
    }

    template <int dim>
    Sides find_side(const Mesh<dim> &mesh, const std::string &entry, const std::string &name)
    {
      if (mesh.boundaries().count(name) > 0)
        return mesh.boundaries().at(name);

      Sides all;
      std::vector<std::string> names;
      for (const auto &[side, ids] : mesh.boundaries())
      {
        if (fold_name(side) == fold_name(name) || fold_name('"' + side + '"') == fold_name(name))
          return ids;
        names.push_back(side);
        all.insert(ids.begin(), ids.end());
      }
      if (fold_name(name) == "all")
        return all;

      for (const std::string &side : mesh.periodic_boundaries())
        if (fold_name(side) == fold_name(name))
          throw InputError(entry + ": the side " + quote(side) +
                           " is periodic, so it is no boundary.");
      throw InputError(entry + ": the mesh has no side " + quote(name) + ". " +
                       (names.empty()
                            ? "It is periodic all round."
                            : "The nearest is " + quote(nearest_name(name, names)) + ", out of " +
                                  join(names) + "." +
                                  (mesh.boundaries().count("unnamed") > 0
                                       ? " It may be among " + describe_side(mesh, "unnamed") + "."
                                       : "")));
    }

    /// Where the `primitive` variables are no admissible state, `checked` has the last word.
    template <int dim>
    LaneFunction<dim> conserved_on_lanes(const LaneFunction<dim> &primitive,
                                         const StateFunction<dim> &checked, const Physics &physics)
    {
      if (!primitive)
        return nullptr;
      const std::size_t n_given = physics.primitive_names().size(), n = physics.n_components();
      return
          [=, &physics, given = std::vector<Lanes>(), w = std::vector<double>(n),
           u = std::vector<double>(n)](const LanePoints<dim> &points, Lanes *const results) mutable
      {
        given.resize(points.size * n_given);
        primitive(points, given.data());
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          for (std::size_t p = 0; p < points.size; ++p)
          {
            double sum = 0.;
            for (std::size_t m = 0; m < n_given; ++m)
              sum += w[m] = given[p * n_given + m][lane];
            physics.to_conserved(w.data(), u.data());
            if (!std::isfinite(sum) || !physics.violation(u.data()).empty())
              checked(point_in_lane(points.x[p], lane), points.time, u.data());
            for (std::size_t m = 0; m < n; ++m)
              results[p * n + m][lane] = u[m];
          }
      };
    }
  } // namespace

  template <int dim>
  Sides find_sides(const Mesh<dim> &mesh, const std::string &section, const std::string &name,
                   const std::vector<std::string> &names)
  {
    const std::string entry = section + " " + name + "/On";
    if (names.empty())
      return find_side(mesh, entry, name);
    // A name from Gmsh may hold commas itself.
    for (const auto &[side, ids] : mesh.boundaries())
      if (split(side, ',') == names)
        return ids;
    Sides sides;
    for (const std::string &side : names)
      sides.merge(find_side(mesh, entry, side));
    return sides;
  }

  template <int dim>
  std::vector<Sides> sides_of_boundaries(const Problem<dim> &problem, const Mesh<dim> &mesh)
  {
    std::vector<Sides> sides;
    Sides covered;
    for (const NamedBoundary<dim> &boundary : problem.boundaries)
    {
      sides.push_back(find_sides(mesh, "Boundary", boundary.name, boundary.on));
      covered.insert(sides.back().begin(), sides.back().end());
    }
    for (const auto &[name, ids] : mesh.boundaries())
      if (!std::includes(covered.begin(), covered.end(), ids.begin(), ids.end()) &&
          (problem.scheme.symmetry == Symmetry::planar || !lies_on_axis(mesh, ids)))
        throw InputError("Boundary: the side " + describe_side(mesh, name) +
                         " has no condition. Add 'subsection Boundary " + name +
                         "', or make it periodic.");
    return sides;
  }

  template <int dim>
  StateFunction<dim> checked_conserved(const PrimitiveFunction<dim> &state,
                                       const Equation<dim> &equation, const std::string &entry)
  {
    const Physics &physics = equation.physics();
    const char *const advice = equation.needs_data_range() ? " Give a wider Equation/Range." : "";
    if (!state)
      throw InputError(entry + ": no state is given.");
    const StateFunction<dim> checked =
        [state, &physics, entry, advice, primitive = std::vector<double>(physics.n_components())](
            const dealii::Point<dim> &point, const double time, double *conserved) mutable
    {
      state(point, time, primitive.data());
      physics.to_conserved(primitive.data(), conserved);
      const std::string violation = physics.violation(conserved);
      if (violation.empty())
        return;
      std::vector<std::string> values = physics.primitive_names();
      for (std::size_t m = 0; m < values.size(); ++m)
        values[m] += " = " + to_text(primitive[m], 6);
      throw InputError(entry + ": " + violation + " at " + describe_place(point, time) +
                       ", where " + join(values) + "." + advice);
    };
    return with_lanes<dim>(checked,
                           conserved_on_lanes<dim>(lanes_of<dim>(state), checked, physics));
  }

  template <int dim>
  Forcing<dim> make_forcing(const Problem<dim> &problem, const Mesh<dim> &mesh)
  {
    const Physics &physics = problem.equation->physics();
    const std::vector<Sides> sides = sides_of_boundaries(problem, mesh);

    Forcing<dim> forcing;
    for (std::size_t i = 0; i < sides.size(); ++i)
    {
      const NamedBoundary<dim> &boundary = problem.boundaries[i];
      const std::string section = "Boundary " + boundary.name;
      if (const std::string fault = lack_of(boundary.type, physics); !fault.empty())
        throw InputError(section + "/Type: " + fault + ".");
      BoundaryCondition<dim> condition = {
          sides[i],        boundary.type, boundary.state, boundary.where, boundary.depends_on_time,
          boundary.tracers};
      if (takes_state(boundary.type))
        condition.state =
            checked_conserved<dim>(boundary.state, *problem.equation, section + "/State");
      forcing.boundaries.push_back(condition);
    }
    if (problem.source)
      forcing.source = [source = problem.source, &physics,
                        primitive = std::vector<double>(physics.n_components())](
                           const dealii::Point<dim> &point, const double time,
                           const double *conserved, double *result) mutable
      {
        physics.to_primitive(conserved, primitive.data());
        source(point, time, primitive.data(), result);
      };
    forcing.source = with_lanes<dim>(forcing.source, lanes_of<dim>(problem.source));
    forcing.source_depends_on_state = problem.source_depends_on_state;
    const std::vector<std::string> names = physics.conserved_names();
    for (unsigned int m = physics.first_tracer(); m < names.size(); ++m)
      forcing.tracers.push_back(
          {names[m], range_of_tracer(problem, mesh, m - physics.first_tracer())});
    forcing.strength = problem.strength;
    forcing.indicator = problem.indicator;
    forcing.boundary_name = [&mesh](const dealii::types::boundary_id id)
    { return mesh.boundary_name(id); };
    return forcing;
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template Sides find_sides(const Mesh<dim> &, const std::string &, const std::string &,           \
                            const std::vector<std::string> &);                                     \
  template std::vector<Sides> sides_of_boundaries(const Problem<dim> &, const Mesh<dim> &);        \
  template StateFunction<dim> checked_conserved<dim>(const PrimitiveFunction<dim> &,               \
                                                     const Equation<dim> &, const std::string &);  \
  template Forcing<dim> make_forcing(const Problem<dim> &, const Mesh<dim> &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
