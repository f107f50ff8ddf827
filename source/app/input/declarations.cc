// Every entry of the parameter file, but those of the laws.

#include <noes/app/detail/entries.h>
#include <noes/base/detail/text.h>
#include <noes/mesh/settings.h>
#include <noes/output/settings.h>
#include <noes/scheme/forcing.h>
#include <noes/scheme/settings.h>

#include <deal.II/base/parameter_handler.h>

namespace noes::internal
{
  namespace
  {
    namespace Patterns = dealii::Patterns;
    using dealii::ParameterHandler;

    const Patterns::Anything any_text;

    void declare_top_level(ParameterHandler &prm)
    {
      prm.declare_entry("Dimension", "1", Patterns::Integer(1, 3), "The dimension of space.");
      prm.declare_entry("End time", "1", Patterns::Double(0.),
                        "A run that is not steady goes from 0 to this time.");
      prm.declare_entry("Maximum steps", "0", Patterns::Integer(0),
                        "The run ends after this many steps, with status 0. 0 sets no limit.");
      prm.declare_entry("Constants", "", any_text,
                        "Names for every number and expression, as in a = 1/6, b = 2*a. "
                        "pi is built in.");
    }

    void declare_equation(ParameterHandler &prm)
    {
      prm.declare_entry("Name", "euler", any_text,
                        "The conservation law: euler, mhd, navier-stokes, scalar, shallow water, "
                        "system, or a plugin's.");
      prm.declare_entry("Plugin", "", Patterns::FileName(), "A shared library that holds the law.");
      prm.declare_entry("Range", "", any_text,
                        "For a scalar law: the least and the greatest value of the solution. "
                        "If empty, they are found from the data.");
      prm.declare_entry("Tracers", "", any_text,
                        "For a law with a density or a depth: the names of what its mass carries, "
                        "as in dye, smoke. They follow its own variables, per unit of mass.");
    }

    void declare_mesh(ParameterHandler &prm)
    {
      prm.declare_entry("Lower corner", "0", any_text,
                        "The box's least coordinates. One number serves all directions.");
      prm.declare_entry("Upper corner", "1", any_text,
                        "The box's greatest coordinates. One number serves all directions.");
      prm.declare_entry("Cells", "100", any_text,
                        "The box's cells in each direction. One number serves all directions.");
      prm.declare_entry("Periodic", "", any_text,
                        "The directions in which the mesh's ends are joined, out of x, y, z.");
      prm.declare_entry("File", "", Patterns::FileName(),
                        "A mesh of Gmsh or SU2, in place of the box.");
      prm.declare_entry("Feature angle", "0", Patterns::Double(0., 89.),
                        "In 2D: a file's straight-sided boundary is made smooth where it bends by "
                        "fewer degrees than this. 0 keeps the facets.");
      prm.declare_entry("Periodic sides", "", any_text,
                        "Pairs of named sides to join, as in inlet, outlet; lower, upper. "
                        "The second of a pair must be a translate of the first.");
      prm.declare_entry("Seams", "refuse", Patterns::Selection("refuse|join|keep"),
                        "What becomes of unnamed faces where a file's blocks touch without sharing "
                        "nodes. keep leaves them a boundary.");
      prm.declare_entry("Refinements", "0", Patterns::Integer(0, 30),
                        "How often every cell is halved to give the starting mesh.");
      prm.declare_entry("Symmetry", "planar", Patterns::Selection("planar|axial|spherical"),
                        "axial in 2D has x along the axis and y for the radius. In 1D, x is the "
                        "radius. The axis needs no boundary section.");
    }

    /// The choices are in the order of the enumerations.
    void declare_scheme(ParameterHandler &prm)
    {
      const SchemeSettings defaults;
      prm.declare_entry("Degree", std::to_string(defaults.degree), Patterns::Integer(1, max_degree),
                        "The polynomial degree k. Smooth solutions converge at order k + 1.");
      prm.declare_entry("Viscosity", "automatic", Patterns::Selection("automatic|published|none"),
                        "automatic needs no tuning; published is the paper's, for uniform boxes; "
                        "none is plain DG with the limiter.");
      prm.declare_entry("Stepper", "automatic",
                        Patterns::Selection("automatic|ssp33|ssp43|ssp54|ssp83"),
                        "The integrating-factor SSP Runge-Kutta method, by stages and order. ssp83 "
                        "is the fastest in smooth flow, and less sharp at shocks.");
      prm.declare_entry("CFL", "0", Patterns::Double(0.),
                        "The step is CFL over the sum of speed / cell width in each direction. "
                        "0 takes a stable value for the stepper and the degree.");
      prm.declare_entry("Largest step", "0", Patterns::Double(0.),
                        "No time step is longer than this. 0 sets no limit.");
      prm.declare_entry("Jump term", "true", Patterns::Bool(),
                        "Whether the viscosity has its term against oscillations.");
      prm.declare_entry("Entropy term", "true", Patterns::Bool(),
                        "Whether the viscosity has its term for the entropy inequality.");
      prm.declare_entry("c0", to_text(defaults.c0), Patterns::Double(0.),
                        "The published viscosity's factor c_0 on the jump term.");
      prm.declare_entry("Cap", to_text(defaults.cap), Patterns::Double(0.),
                        "The published viscosity's C: its entropy term is at most C times its "
                        "jump term.");
    }

    void declare_initial_state(ParameterHandler &prm)
    {
      prm.declare_entry("Expression", "", any_text,
                        "The primitive variables in x, y, z, separated by semicolons: "
                        "rho; u; v; p for Euler in 2D. A case must give it, or a checkpoint.");
      prm.declare_entry("Checkpoint", "", Patterns::FileName(),
                        "The output folder of another run to start from, in place of the "
                        "expression. Its mesh, degree and viscosity may differ.");
    }

    void declare_steady(ParameterHandler &prm)
    {
      prm.declare_entry(
          "Tolerance", "0", Patterns::Double(0., 1.),
          "The run ends when the residual has fallen by this factor, measured against "
          "the flow's own scales. It ignores End time. 0 is a time-accurate run.");
      prm.declare_entry("Method", "explicit", Patterns::Selection("explicit|implicit"),
                        "With a Tolerance. implicit is Newton's method with pseudo-time, which is "
                        "much faster and needs more memory.");
    }

    void declare_source(ParameterHandler &prm)
    {
      prm.declare_entry("Expression", "", any_text,
                        "The right-hand side for each conserved variable, in x, y, z, t and the "
                        "primitive variables. Empty for none.");
    }

    void declare_exact_solution(ParameterHandler &prm)
    {
      prm.declare_entry("Type", "expression",
                        Patterns::Selection("expression|characteristics|Riemann problem|none"),
                        "What errors are measured against. characteristics follows the initial "
                        "state of a scalar law; Riemann problem takes its one jump along x.");
      prm.declare_entry("Expression", "", any_text,
                        "The primitive variables in x, y, z, t. If empty, this type measures no "
                        "errors.");
    }

    void declare_adaptation(ParameterHandler &prm)
    {
      const AdaptationSettings defaults;
      prm.declare_entry("Levels", "0", Patterns::Integer(0),
                        "Refinements allowed below the starting mesh.");
      prm.declare_entry("Tolerance", "automatic", any_text,
                        "With Levels: a cell is refined while its error indicator, which has no "
                        "unit, times its volume in starting cells exceeds this. automatic aims at "
                        "the error of the finest uniform "
                        "mesh; 0 follows jumps only.");
      prm.declare_entry("Indicator", "", any_text,
                        "With Levels: a condition in x, y, z, t and the primitive variables. "
                        "Wherever it holds, cells get the finest level.");
      prm.declare_entry("Maximum cells", "0", Patterns::Integer(0),
                        "With Levels: the cell budget. 0 sets no limit.");
      prm.declare_entry("Threshold", to_text(defaults.threshold), Patterns::Double(0.),
                        "With Levels: a cell whose jump indicator exceeds this gets the finest "
                        "level. It must be above 0.");
      prm.declare_entry(
          "Buffer", "0", Patterns::Integer(0),
          "With Levels: the finest cells on each side of a marked one. 0 takes a default.");
      prm.declare_entry(
          "Interval", "0", Patterns::Integer(0),
          "With Levels: steps between adaptations. 0 adapts before a feature can leave "
          "its cells, or when a steady run has settled.");
    }

    void declare_output(ParameterHandler &prm)
    {
      prm.declare_entry("Frames", "10", Patterns::Integer(0, 1000000),
                        "VTU frames after the first, evenly spaced in time. 0 writes none.");
      prm.declare_entry("Table", "automatic", Patterns::Selection("automatic|true|false"),
                        "Whether final.csv is written. automatic writes it in 1D.");
      prm.declare_entry("Average from", "", any_text,
                        "The time from which the solution is averaged, for the folder average. "
                        "Empty for no average.");
    }

    void declare_maps(ParameterHandler &prm)
    {
      prm.declare_entry("Cell size", "0", Patterns::Double(0.),
                        "For shallow water in 2D: of the maps of the greatest depth, speed and "
                        "surface, and of the arrival time. 0 writes none.");
      prm.declare_entry("Least depth", to_text(MapSettings().least_depth), Patterns::Double(0.),
                        "With a Cell size: shallower water is not mapped. Water has arrived when "
                        "it is this deep, or has risen by this much.");
    }

    void declare_data(ParameterHandler &prm)
    {
      prm.declare_entry(
          "File", "", Patterns::FileName(),
          "A table, which gives expressions the function NAME(a), linear in its first "
          "column; or a GeoTIFF or an ESRI ASCII grid, which gives NAME(x, y).");
      prm.declare_entry("Column", "", any_text,
                        "Of a table: its heading, or its number from 1. If empty, the second.");
    }

    void declare_checkpoint(ParameterHandler &prm)
    {
      prm.declare_entry("Enabled", "true", Patterns::Bool(),
                        "Whether checkpoints are written. Without them a run can't be resumed.");
      prm.declare_entry("Seconds", "600", Patterns::Double(0.),
                        "Wall time between checkpoints. With 0, there is one only at the end or "
                        "on a signal.");
    }

    void declare_boundary(ParameterHandler &prm)
    {
      prm.declare_entry("On", "", any_text,
                        "Sides of the box (left, right, bottom, top, back, front), names from "
                        "Gmsh, or all. If empty, the section's name.");
      prm.declare_entry("Where", "", any_text,
                        "A condition in x, y, z, t for a part of those sides. A later section "
                        "wins where it applies.");
      std::vector<std::string> types;
      for_each_boundary_type([&](BoundaryType, auto type) { types.emplace_back(type.name); });
      prm.declare_entry("Type", "state", Patterns::Selection(join(types, "|")),
                        "state gives the outer state, outflow copies the inner one, wall reflects "
                        "it, and far field gives only the incoming waves. discharge and water "
                        "level are for shallow water, and the others for a gas.");
      prm.declare_entry("State", "", any_text,
                        "The primitive variables in x, y, z, t, for state and far field.");
      prm.declare_entry("Tracers", "", any_text,
                        "For the other open types: each tracer in what flows in, in x, y, z, t. If "
                        "empty, that has what is inside.");
      for_each_boundary_type(
          [&](BoundaryType, auto type)
          {
            for (const DataEntry &entry : type.entries)
              if (entry.name != nullptr)
                prm.declare_entry(entry.name, "", any_text, entry.help);
          });
    }

    void declare_region(ParameterHandler &prm)
    {
      prm.declare_entry("Where", "", any_text,
                        "A condition in x, y, z, t. The bounds hold for the cells that reach into "
                        "it. If empty, for all cells.");
      prm.declare_entry("Least level", "0", Patterns::Integer(0),
                        "With Levels: these cells are refined at least this often.");
      prm.declare_entry("Greatest level", "", any_text,
                        "With Levels: these cells are refined at most this often, whatever else "
                        "asks for more. Empty for no bound.");
    }

    void declare_force(ParameterHandler &prm)
    {
      prm.declare_entry(
          "On", "", any_text,
          "The sides whose force, from pressure, friction and fields, goes to forces.csv "
          "at every step. If empty, the section's name.");
      prm.declare_entry("Reference pressure", "0", Patterns::Double(),
                        "What is subtracted from the pressure.");
      prm.declare_entry("Centre", "", any_text, "The point of the moment. Empty for no moment.");
      prm.declare_entry("Dynamic pressure", "0", Patterns::Double(0.),
                        "rho |u|^2 / 2 of the free stream, for the coefficients. 0 gives none.");
      prm.declare_entry("Reference area", "1", Patterns::Double(0.),
                        "With a Dynamic pressure, for the coefficients: the chord, in 2D.");
      prm.declare_entry("Reference length", "1", Patterns::Double(0.),
                        "With a Dynamic pressure and a Centre, for the moment's coefficient.");
      prm.declare_entry("Angle of attack", "0", Patterns::Double(),
                        "With a Dynamic pressure: the drag's direction, in degrees from x towards "
                        "y. Lift is at 90 more.");
    }
  } // namespace

  void declare_fixed_sections(ParameterHandler &prm, const LawDeclaration &declare_law)
  {
    const auto section = [&prm](const std::string &name, const LawDeclaration &declare)
    {
      prm.enter_subsection(name);
      declare(prm);
      prm.leave_subsection();
    };
    declare_top_level(prm);
    section("Equation", declare_equation);
    section("Equation", declare_law);
    section("Mesh", declare_mesh);
    section("Scheme", declare_scheme);
    section("Steady", declare_steady);
    section("Initial state", declare_initial_state);
    section("Source", declare_source);
    section("Exact solution", declare_exact_solution);
    section("Adaptation", declare_adaptation);
    section("Output", declare_output);
    section("Maps", declare_maps);
    section("Checkpoint", declare_checkpoint);
  }

  const std::vector<std::string> &named_section_kinds()
  {
    static const std::vector<std::string> kinds = {"Boundary", "Probe",  "Line", "Force",
                                                   "Surface",  "Region", "Data"};
    return kinds;
  }

  void declare_named_section(ParameterHandler &prm, const std::string &kind,
                             const std::string &name)
  {
    prm.enter_subsection(kind + " " + name);
    if (kind == "Boundary")
      declare_boundary(prm);
    else if (kind == "Probe")
      prm.declare_entry("Point", "", any_text,
                        "Where the primitive variables are sampled at every step, for probes.csv.");
    else if (kind == "Line")
    {
      prm.declare_entry("From", "", any_text,
                        "The start of a line that is sampled with every frame, for lines.csv.");
      prm.declare_entry("To", "", any_text, "The line's end.");
      prm.declare_entry("Points", "200", Patterns::Integer(2, 1000000),
                        "Evenly spaced samples, both ends included.");
    }
    else if (kind == "Force")
      declare_force(prm);
    else if (kind == "Data")
      declare_data(prm);
    else if (kind == "Region")
      declare_region(prm);
    else
      prm.declare_entry("On", "", any_text,
                        "The sides whose pressure, shear and heat flux go to surfaces.csv at the "
                        "end. If empty, the section's name.");
    prm.leave_subsection();
  }
} // namespace noes::internal
