#pragma once

// Laws by name.

#include <noes/base/interval.h>
#include <noes/laws/law_report.h>
#include <noes/scheme/solver.h>

#include <map>

namespace noes
{
  namespace internal
  {
    template <int dim>
    class Kernels;
  }

  /// What a law needs to know from outside the Equation section.
  struct EquationContext
  {
    /// The constants that expressions may use.
    std::map<std::string, double> constants;

    /// The range of the initial and boundary data, if `needs_data_range()`.
    Interval data_range;

    /// With it: whether the user has given that range for the whole solution, and points that are
    /// spread over the mesh.
    bool range_is_given = false;
    std::vector<std::array<double, 3>> places = {};
  };

  /// The primitive variables of a Riemann problem along x, as a function of (x - x_0) / t.
  /// The argument may be infinite.
  using RiemannSolution = std::function<std::vector<double>(double x_over_t)>;

  /// A law together with its parameters. Call `add_parameters()`, parse the parameters, call
  /// `prepare()`, and then the rest. Nothing here communicates. An InputError about an entry
  /// begins with the entry's path, as in "Equation/Gamma: ".
  template <int dim>
  class Equation
  {
  public:
    using InitialData = std::function<double(const dealii::Point<dim> &)>;
    using ScalarSolution = std::function<double(const dealii::Point<dim> &, double time)>;

    virtual ~Equation() = default;

    /// Declares the law's entries in the present subsection of `prm`, bound to this object.
    virtual void add_parameters(dealii::ParameterHandler &prm) = 0;

    /// True for a scalar law, whose one variable `u` is both primitive and conserved.
    virtual bool needs_data_range() const { return false; }

    /// Builds the law from its parameters.
    virtual void prepare(const EquationContext &context) = 0;

    /// Valid until this object ends, or is prepared again.
    virtual const Physics &physics() const = 0;

    /// The law's given fields, which `make_solver()` passes on. May be empty.
    virtual FieldFunction<dim> fields() const { return {}; }

    /// The names under which the expressions of the data can use them.
    virtual std::vector<std::string> field_variables() const { return {}; }

    /// The solver holds a copy of the law.
    virtual std::unique_ptr<Solver<dim>> make_solver(const SchemeSettings &settings,
                                                     const Forcing<dim> &forcing) const = 0;

    /// Runs the law checker on and around these admissible states, in conserved variables,
    /// which the given fields may follow.
    virtual LawReport check(const std::vector<std::vector<double>> &states) const = 0;

    /// The exact solution between two primitive states; empty if the law has none.
    virtual RiemannSolution riemann_solution(const std::vector<double> & /*left*/,
                                             const std::vector<double> & /*right*/) const
    {
      return {};
    }

    /// The exact solution by characteristics; empty unless the law is scalar. `initial` is called
    /// at any point of space, so it must wrap periodic directions itself.
    virtual ScalarSolution characteristic_solution(const InitialData & /*initial*/) const
    {
      return {};
    }

    /// True for a system from expressions, which a Simulation checks before it runs.
    virtual bool is_typed() const { return false; }

    /// For ShockCapturing. EquationWithLaw has them.
    virtual std::shared_ptr<const internal::Kernels<dim>>
    make_kernels(unsigned int /*degree*/) const
    {
      return {};
    }
  };

  /// The same law with tracers, whose `names` are separated by commas. See Tracer.
  template <int dim>
  std::shared_ptr<Equation<dim>> with_tracers(std::shared_ptr<Equation<dim>> law,
                                              const std::string &names);

  template <int dim>
  using EquationFactory = std::function<std::unique_ptr<Equation<dim>>()>;

  /// Makes a law known by a name, in place of any that has it. See also plugin.h.
  template <int dim>
  void register_equation(const std::string &name, const EquationFactory<dim> &factory);

  /// The built-in and the registered laws that exist in `dim` dimensions.
  template <int dim>
  std::vector<std::string> equation_names();

  /// A built-in law may have a variant for some of its entries, which others need not pay for:
  /// "euler/gravity", "navier-stokes/gravity", "scalar/in space" and "shallow water/bottom". This
  /// is the name of that variant if there is one, and else `name`. "mhd/viscosity", "mhd/gravity"
  /// and "mhd/viscosity/gravity" exist too, once `noes build` has built them.
  template <int dim>
  std::string variant_name(const std::string &name);

  /// The law or the variant of this name, in any letter case. If `plugin` is not empty, the law
  /// comes from the shared library at that path. Throws an InputError that says what there is, or
  /// what to rebuild.
  template <int dim>
  std::unique_ptr<Equation<dim>> make_equation(const std::string &name,
                                               const std::string &plugin = "");
} // namespace noes
