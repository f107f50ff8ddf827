#include <noes/app/detail/field.h>
#include <noes/app/detail/read_adaptation.h>
#include <noes/app/detail/read_boundary.h>
#include <noes/app/detail/read_maps.h>
#include <noes/base/detail/describe.h>

namespace noes
{
  using namespace internal;

  namespace
  {
    using Names = std::vector<std::string>;

    template <int dim>
    std::shared_ptr<Equation<dim>> read_equation(const ParameterFile &file,
                                                 const bool with_variants)
    {
      const auto *const plugin_statement = file.find("Equation/Plugin");
      if (plugin_statement != nullptr && !path_in(*plugin_statement).empty())
        return make_equation<dim>(law_name(file),
                                  std::filesystem::absolute(path_in(*plugin_statement)));
      return make_equation<dim>(matched_law<dim>(file, with_variants));
    }

    template <int dim>
    std::optional<Interval> read_range(const Entries &entries, const Equation<dim> &equation)
    {
      if (entries.text("Equation/Range").empty())
        return std::nullopt;
      const std::vector<double> ends = entries.numbers("Equation/Range", 2, false);
      if (!equation.needs_data_range())
        throw InputError("Equation/Range: only a scalar law has a range.");
      if (ends[0] > ends[1])
        throw InputError("Equation/Range: the lesser value comes first.");
      return Interval{ends[0], ends[1]};
    }

    MeshSettings read_mesh(const Entries &entries, const int dim)
    {
      MeshSettings mesh;
      mesh.file = entries.text("Mesh/File");
      mesh.refinements = static_cast<unsigned int>(entries.number("Mesh/Refinements"));
      mesh.seams = static_cast<Seams>(entries.choice("Mesh/Seams"));
      entries.used_only_if(!mesh.file.empty(), "Mesh/", {"Seams"});
      mesh.feature_angle = mesh.file.empty() ? 0. : entries.number("Mesh/Feature angle");
      if (mesh.feature_angle > 0. && dim == 3)
        throw InputError("Mesh/Feature angle: walls are made smooth only in 2D.");
      if (mesh.file.empty())
      {
        const std::vector<double> lower = entries.numbers("Mesh/Lower corner", dim, true);
        const std::vector<double> upper = entries.numbers("Mesh/Upper corner", dim, true);
        const std::vector<double> cells = entries.numbers("Mesh/Cells", dim, true);
        for (int d = 0; d < dim; ++d)
        {
          if (upper[d] <= lower[d])
            throw InputError("Mesh/Upper corner: it must exceed the lower corner in " +
                             axes(dim)[d] + ".");
          if (cells[d] < 1. || cells[d] != std::floor(cells[d]) || cells[d] > INT32_MAX)
            throw InputError("Mesh/Cells: " + to_text(cells[d]) +
                             " is not a whole number from 1 to " + std::to_string(INT32_MAX) + ".");
          mesh.lower_corner[d] = lower[d];
          mesh.upper_corner[d] = upper[d];
          mesh.cells[d] = static_cast<unsigned int>(cells[d]);
        }
      }
      std::string periodic = entries.text("Mesh/Periodic");
      std::replace(periodic.begin(), periodic.end(), ',', ' ');
      for (const std::string &axis : split(fold_name(periodic), ' '))
        mesh.periodic[for_entry("Mesh/Periodic", [&] { return match_choice(axis, axes(dim)); })[0] -
                      'x'] = true;
      for (const std::string &pair : split(entries.text("Mesh/Periodic sides"), ';'))
      {
        const Names sides = split(pair, ',');
        if (sides.size() != 2)
          throw InputError("Mesh/Periodic sides: " + quote(pair) +
                           " is not two names with a comma between them.");
        mesh.periodic_sides.emplace_back(sides[0], sides[1]);
      }
      return mesh;
    }

    SchemeSettings read_scheme(const Entries &entries)
    {
      SchemeSettings scheme;
      scheme.degree = static_cast<unsigned int>(entries.number("Scheme/Degree"));
      scheme.viscosity = static_cast<Viscosity>(entries.choice("Scheme/Viscosity"));
      scheme.method = static_cast<Method>(entries.choice("Scheme/Stepper"));
      scheme.cfl = entries.number("Scheme/CFL");
      scheme.largest_step = entries.number("Scheme/Largest step");
      scheme.jump_term = entries.flag("Scheme/Jump term");
      scheme.entropy_term = entries.flag("Scheme/Entropy term");
      scheme.c0 = entries.number("Scheme/c0");
      scheme.cap = entries.number("Scheme/Cap");
      entries.used_only_if(scheme.viscosity != Viscosity::none, "Scheme/",
                           {"Jump term", "Entropy term"});
      entries.used_only_if(scheme.viscosity == Viscosity::published, "Scheme/", {"c0", "Cap"});
      scheme.symmetry = static_cast<Symmetry>(entries.choice("Mesh/Symmetry"));
      return scheme;
    }

    template <int dim>
    void read_data(const Entries &entries, Problem<dim> &problem)
    {
      Names primitive = {"u"}, conserved = {"u"};
      if (!problem.equation->needs_data_range())
      {
        problem.equation->prepare({problem.constants, {}});
        primitive = problem.equation->physics().primitive_names();
        conserved = problem.equation->physics().conserved_names();
      }
      problem.range = read_range(entries, *problem.equation);

      const Equation<dim> &equation = *problem.equation;
      problem.initial_checkpoint = entries.text("Initial state/Checkpoint");
      if (problem.initial_checkpoint.empty() || !entries.text("Initial state/Expression").empty())
        problem.initial_state =
            TypedField<dim>(entries, equation, "Initial state/Expression", primitive)
                .template as<PrimitiveFunction<dim>>(problem.constants);
      for (const std::string &name : entries.names_of("Boundary"))
        problem.boundaries.push_back(read_boundary<dim>(entries, equation, name, primitive));
      if (!entries.text("Source/Expression").empty())
      {
        const TypedField<dim> source(entries, equation, "Source/Expression", conserved, primitive);
        problem.source = source.template as<decltype(problem.source)>(problem.constants);
        problem.source_depends_on_time = source.depends_on_time();
        problem.source_depends_on_place = source.depends_on_place();
        problem.source_depends_on_state =
            std::any_of(primitive.begin(), primitive.end(),
                        [&](const std::string &name) { return source.uses(name); });
      }
      problem.exact_solution = static_cast<ExactSolution>(entries.choice("Exact solution/Type"));
      if (problem.exact_solution == ExactSolution::given &&
          !entries.text("Exact solution/Expression").empty())
        problem.exact_state =
            TypedField<dim>(entries, equation, "Exact solution/Expression", primitive);
      entries.used_only_if(problem.initial_checkpoint.empty() ||
                               problem.exact_solution == ExactSolution::characteristics ||
                               problem.exact_solution == ExactSolution::riemann_problem,
                           "Initial state/", {"Expression"});
    }

    template <int dim>
    void require_steady_data(const Problem<dim> &problem)
    {
      const std::string cause = ": it depends on t, but Steady/Tolerance asks for a steady run.";
      if (problem.source && problem.source_depends_on_time)
        throw InputError("Source/Expression" + cause);
      for (const NamedBoundary<dim> &boundary : problem.boundaries)
        if (boundary.depends_on_time)
          throw InputError("Boundary " + boundary.name + cause);
      for (const Region<dim> &region : problem.regions)
        if (region.depends_on_time)
          throw InputError("Region " + region.name + "/Where" + cause);
    }

    ForceReference read_reference(const Entries &entries, const std::string &section, const int dim)
    {
      const auto positive = [&](const std::string &name)
      {
        if (entries.number(section + name) == 0.)
          throw InputError(section + name + ": it must be above 0.");
        return entries.number(section + name);
      };
      ForceReference reference = {{},
                                  entries.number(section + "Dynamic pressure"),
                                  positive("Reference area"),
                                  positive("Reference length"),
                                  entries.number(section + "Angle of attack")};
      if (!entries.text(section + "Centre").empty())
        std::copy_n(entries.numbers(section + "Centre", dim, false).begin(), dim,
                    reference.centre.emplace().begin());
      const bool has_coefficients = reference.dynamic_pressure > 0.;
      entries.used_only_if(dim > 1, section, {"Centre"});
      entries.used_only_if(has_coefficients, section, {"Reference area", "Angle of attack"});
      entries.used_only_if(has_coefficients && reference.centre, section, {"Reference length"});
      return reference;
    }

    template <int dim>
    void read_output(const Entries &entries, Problem<dim> &problem)
    {
      const auto point = [&](const std::string &path)
      {
        const std::vector<double> coordinates = entries.numbers(path, dim, false);
        dealii::Point<dim> result;
        for (int d = 0; d < dim; ++d)
          result[d] = coordinates[d];
        return result;
      };
      problem.n_frames = static_cast<unsigned int>(entries.number("Output/Frames"));
      if (entries.text("Output/Table") != "automatic")
        problem.write_table = entries.flag("Output/Table");
      problem.output.maps = read_maps(entries);
      problem.write_checkpoints = entries.flag("Checkpoint/Enabled");
      problem.output.checkpoint_seconds = entries.number("Checkpoint/Seconds");
      entries.used_only_if(problem.write_checkpoints, "Checkpoint/", {"Seconds"});
      for (const std::string &name : entries.names_of("Probe"))
        problem.output.probes.push_back({name, point("Probe " + name + "/Point")});
      for (const std::string &name : entries.names_of("Line"))
        problem.output.lines.push_back(
            {name, point("Line " + name + "/From"), point("Line " + name + "/To"),
             static_cast<unsigned int>(entries.number("Line " + name + "/Points"))});
      for (const std::string &name : entries.names_of("Force"))
        problem.forces.push_back({name, split(entries.text("Force " + name + "/On"), ','),
                                  entries.number("Force " + name + "/Reference pressure"),
                                  read_reference(entries, "Force " + name + "/", dim)});
      for (const std::string &name : entries.names_of("Surface"))
        problem.surfaces.push_back({name, split(entries.text("Surface " + name + "/On"), ',')});
      if (!entries.text("Output/Average from").empty())
        problem.average_from = entries.numbers("Output/Average from", 1, false)[0];
    }
  } // namespace

  std::string internal::law_name(const ParameterFile &file)
  {
    const auto *const statement = file.find("Equation/Name");
    return statement != nullptr ? statement->value : "euler";
  }

  double internal::read_number(const ParameterFile &file, const std::string &path)
  try
  {
    ParameterFile alone;
    for (const std::string &needed : {std::string("Constants"), path})
      if (const auto *const statement = file.find(needed))
        alone.set(needed + "=" + statement->value);
    return Entries(alone, [](dealii::ParameterHandler &) {}).number(path);
  }
  catch (const InputError &error)
  {
    throw InputError(file.locate(error.what()));
  }

  MeshSettings internal::read_mesh_alone(const ParameterFile &file, const int dim)
  {
    ParameterFile alone;
    for (const ParameterFile::Statement &statement : file.statements())
      if (!statement.entry.empty() &&
          (statement.section == "Mesh" || statement.path() == "Constants"))
        alone.set(statement.path() + "=" + statement.value);
    return read_mesh(Entries(alone, [](dealii::ParameterHandler &) {}), dim);
  }

  int read_dimension(const ParameterFile &file)
  {
    return static_cast<int>(read_number(file, "Dimension"));
  }

  template <int dim>
  Problem<dim> read_problem(const ParameterFile &file)
  try
  {
    Problem<dim> problem;
    problem.equation = read_equation<dim>(file, true);
    const Entries entries(file, [&](auto &prm) { problem.equation->add_parameters(prm); });
    if (const std::string names = entries.text("Equation/Tracers"); !names.empty())
      problem.equation = with_tracers(problem.equation, names);
    if (entries.number("Dimension") != dim)
      throw InputError("Dimension: this program needs " + std::to_string(dim) + ".");

    problem.constants = entries.constants();
    problem.end_time = entries.number("End time");
    problem.max_steps = static_cast<std::uint64_t>(entries.number("Maximum steps"));
    problem.steady_tolerance = entries.number("Steady/Tolerance");
    problem.mesh = read_mesh(entries, dim);
    problem.scheme = read_scheme(entries);
    problem.scheme.is_implicit =
        problem.steady_tolerance > 0. && entries.choice("Steady/Method") == 1;
    read_data(entries, problem);
    read_adaptation(entries, problem);
    read_output(entries, problem);
    if (problem.steady_tolerance > 0.)
      require_steady_data(problem);
    entries.used_only_if(problem.steady_tolerance == 0., "", {"End time"});
    problem.notes = entries.notes();
    problem.identity = identity_of(entries, problem.mesh, dim);
    problem.default_identity = default_identity(entries);
    problem.parameter_text = entries.to_parameter_file();
    return problem;
  }
  catch (const InputError &error)
  {
    throw InputError(file.locate(error.what()));
  }

  template <int dim>
  std::shared_ptr<Equation<dim>> internal::read_law(const ParameterFile &file)
  {
    // Without a bottom, another operator's water is never dry, and takes the plain law.
    const bool is_flat_water = is_same_choice(law_name(file), "shallow water") &&
                               file.find("Equation/Bottom") == nullptr &&
                               file.find("Equation/Bottom file") == nullptr &&
                               file.find("Equation/Manning") == nullptr;
    std::shared_ptr<Equation<dim>> equation = read_equation<dim>(file, !is_flat_water);
    const Entries entries(file, [&](auto &prm) { equation->add_parameters(prm); });
    if (!entries.text("Equation/Tracers").empty())
      throw InputError("Equation/Tracers: they need a Solver.");
    const std::optional<Interval> range = read_range(entries, *equation);
    if (equation->needs_data_range() && !range)
      throw InputError(
          "Equation/Range: a scalar law needs the least and the greatest value of its solution.");
    equation->prepare({entries.constants(), range.value_or(Interval())});
    return equation;
  }

  template <int dim>
  std::string internal::describe_place(const dealii::Point<dim> &point, const double time)
  {
    Names parts = axes(dim);
    for (int d = 0; d < dim; ++d)
      parts[d] += " = " + describe_coordinate(point[d]);
    return join(parts) + (time != 0. ? ", t = " + to_text(time, 6) : "");
  }

  template std::shared_ptr<Equation<1>> internal::read_law(const ParameterFile &);
  template std::shared_ptr<Equation<2>> internal::read_law(const ParameterFile &);
  template std::shared_ptr<Equation<3>> internal::read_law(const ParameterFile &);
  template Problem<1> read_problem(const ParameterFile &);
  template Problem<2> read_problem(const ParameterFile &);
  template Problem<3> read_problem(const ParameterFile &);
  template std::string internal::describe_place(const dealii::Point<1> &, double);
  template std::string internal::describe_place(const dealii::Point<2> &, double);
  template std::string internal::describe_place(const dealii::Point<3> &, double);
} // namespace noes
