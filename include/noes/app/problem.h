#pragma once

#include <noes/app/parameter_file.h>
#include <noes/app/registry.h>
#include <noes/mesh/mesh.h>
#include <noes/output/settings.h>

#include <optional>

namespace noes
{
  /// Writes the primitive variables at a point and a time.
  template <int dim>
  using PrimitiveFunction =
      std::function<void(const dealii::Point<dim> &, double time, double *primitive)>;

  /// A boundary condition on sides that are known by name.
  template <int dim>
  struct NamedBoundary
  {
    std::string name;
    /// Names of sides, or "all". If empty, `name`.
    std::vector<std::string> on = {};
    BoundaryType type = BoundaryType::outflow;

    /// As in BoundaryCondition, but for the primitive variables, or for the type's data.
    PrimitiveFunction<dim> state = {};
    std::function<bool(const dealii::Point<dim> &, double time)> where = {};
    bool depends_on_time = true;
    PrimitiveFunction<dim> tracers = {};
  };

  /// A Force on sides that are known by name.
  struct NamedForce
  {
    std::string name;
    std::vector<std::string> on = {};
    double reference_pressure = 0.;
    ForceReference reference = {};
  };

  /// A Surface on sides that are known by name.
  struct NamedSurface
  {
    std::string name;
    std::vector<std::string> on = {};
  };

  /// Bounds on the level of adaptation, for the cells that reach into a part of the domain.
  template <int dim>
  struct Region
  {
    std::string name;
    /// If empty, the whole domain.
    std::function<bool(const dealii::Point<dim> &, double time)> where = {};
    unsigned int least_level = 0;
    std::optional<unsigned int> greatest_level = {};
    bool depends_on_time = true;
  };

  enum class ExactSolution
  {
    given,           ///< `Problem::exact_state`, if there is one
    characteristics, ///< from the initial state of a scalar law
    riemann_problem, ///< from the initial state's one jump along x
    none
  };

  /// All that defines a run. Fill it in, or have `read_problem()` do so.
  template <int dim>
  struct Problem
  {
    /// With its parameters set. The simulation prepares it.
    std::shared_ptr<Equation<dim>> equation;
    std::map<std::string, double> constants;
    /// The range of a scalar law's solution. If not given, it is found from the data.
    std::optional<Interval> range;

    double end_time = 1.;
    std::uint64_t max_steps = 0; ///< zero for no limit

    MeshSettings mesh;
    SchemeSettings scheme;
    AdaptationSettings adaptation;

    PrimitiveFunction<dim> initial_state;
    std::vector<NamedBoundary<dim>> boundaries;
    /// Writes the right-hand side for each conserved variable. May be empty.
    std::function<void(const dealii::Point<dim> &, double time, const double *primitive,
                       double *source)>
        source;

    ExactSolution exact_solution = ExactSolution::given;
    PrimitiveFunction<dim> exact_state;

    unsigned int n_frames = 10;
    bool write_table = dim == 1;
    bool write_checkpoints = true;
    OutputSettings<dim> output;
    std::vector<NamedForce> forces;

    /// Names and values of what must not change when the run is resumed.
    std::vector<std::pair<std::string, std::string>> identity;
    /// If not empty, it is saved as parameters.prm.
    std::string parameter_text;

    /// Where these are false, the steps need not allow for the source.
    bool source_depends_on_time = true, source_depends_on_state = true;

    std::vector<NamedSurface> surfaces;

    /// If positive, the run is steady: it ignores `end_time`, and ends when the residual has fallen
    /// by this factor, from the first step's as far as the flow bears that out.
    double steady_tolerance = 0.;

    /// If not empty, the output folder of another run, whose checkpoint replaces `initial_state`.
    std::filesystem::path initial_checkpoint;

    /// If set, the time from which the solution is averaged.
    std::optional<double> average_from;

    /// What a checkpoint has meant by a name of `identity` that it lacks.
    std::vector<std::pair<std::string, std::string>> default_identity;

    /// Sentences on input that has no effect, which a verbose run prints.
    std::vector<std::string> notes;

    std::vector<Region<dim>> regions;

    /// Where this holds, adaptation gives the finest level. May be empty.
    std::function<bool(const dealii::Point<dim> &, double time, const double *primitive)>
        refine_where;

    /// If false, adaptation need not search the source for what the cells miss.
    bool source_depends_on_place = true;

    /// Your own in the place of the jump term, and of the jump indicator. See Forcing. Adaptation
    /// gives the finest level where the indicator exceeds `adaptation.threshold`.
    CellFunction<dim> strength, indicator;

    /// Called on all ranks after each step, before its output. If it sets the solver's values, it
    /// must end with `resume()`. If it throws, it must not communicate afterwards.
    std::function<void(Solver<dim> &, const Mesh<dim> &, const StepReport &)> after_step;
  };

  /// The entry `Dimension`. Throws an InputError that names the file, the line and the entry.
  int read_dimension(const ParameterFile &file);

  /// Throws likewise, and does not communicate.
  template <int dim>
  Problem<dim> read_problem(const ParameterFile &file);

  namespace internal
  {
    /// The law of a file's Equation section alone, prepared. A scalar one needs its Range.
    template <int dim>
    std::shared_ptr<Equation<dim>> read_law(const ParameterFile &file);

    /// "x = 1, y = 2", with ", t = 3" unless the time is zero.
    template <int dim>
    std::string describe_place(const dealii::Point<dim> &point, double time);
  } // namespace internal
} // namespace noes
