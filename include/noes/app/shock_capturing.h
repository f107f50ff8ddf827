#pragma once

// Shock capturing for a DG code of your own. Link to noes::shock_capturing, which sets no compiler
// flag. This header has no vector code, so your files keep their own vector width.

#include <noes/base/errors.h>
#include <noes/scheme/cell_view.h>
#include <noes/scheme/settings.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/matrix_free.h>

#include <map>
#include <variant>

#if defined(DEBUG) != NOES_DEAL_II_DEBUG
#error "noes was built for deal.II's other library. Use the same CMAKE_BUILD_TYPE for both."
#endif

namespace noes
{
  /// A law as the Equation section of a parameter file names it: {"euler", {{"Gamma", 1.4}}}. A
  /// scalar law needs its "Range", and a law of your own its "Plugin". Name the diffusion and the
  /// fields that your operator has: the step and the viscosity allow for them.
  struct NamedLaw
  {
    std::string name;
    std::map<std::string, std::variant<double, std::string>> entries = {};
  };

  /// Adds the viscosity and the limiter to your du/dt. Your operator keeps its quadrature, mapping,
  /// numerical flux, boundary conditions and sources, and states none of them again.
  ///
  /// Call `reinit` when the mesh has changed. All functions are collective.
  template <int dim>
  class ShockCapturing
  {
  public:
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    /// Sets `rate` to du/dt, with the inverse mass matrix applied.
    using Rate = std::function<void(double time, const Vector &u, Vector &rate)>;

    /// The element is FE_DGQ for each of the law's conserved variables, and gives the degree.
    /// Throws an InputError with the reason if noes can't serve the setup.
    template <typename VectorizedNumber>
    ShockCapturing(const dealii::MatrixFree<dim, double, VectorizedNumber> &matrix_free,
                   const NamedLaw &law, const SchemeSettings &settings = {},
                   const unsigned int dof_index = 0)
        : ShockCapturing(*matrix_free.get_mapping_info().mapping,
                         matrix_free.get_dof_handler(dof_index), quadratures_of(matrix_free), law,
                         settings)
    {
    }

    /// For a code without MatrixFree. `quadratures` are the rules that it evaluates u with.
    ShockCapturing(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
                   const std::vector<dealii::Quadrature<1>> &quadratures, const NamedLaw &law,
                   const SchemeSettings &settings = {});

    ~ShockCapturing();

    /// Goes on with the changed mesh, once you have transferred `u` to it, and makes `u` admissible
    /// there with the same totals.
    template <typename VectorizedNumber>
    void reinit(const dealii::MatrixFree<dim, double, VectorizedNumber> &matrix_free, Vector &u,
                const unsigned int dof_index = 0)
    {
      reinit(*matrix_free.get_mapping_info().mapping, matrix_free.get_dof_handler(dof_index), u);
    }

    void reinit(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
                Vector &u);

    /// Takes the law's fields, such as a bottom, from a vector in place of the law's entries: your
    /// operator keeps an equilibrium over its own discrete fields only. The element is FE_DGQ of
    /// the solution's degree for each field. `reinit` reads both arguments again.
    void set_fields(const dealii::DoFHandler<dim> &dof_handler, const Vector &fields);

    /// Puts a strength of your own in the place of the jump term. See Forcing::strength.
    void set_strength(const CellFunction<dim> &strength);

    /// Takes one step from `time`, and returns its size: `largest`, or less where stability asks
    /// for it. A step that loses positivity is redone at half the size. After 20 halvings this
    /// throws a RunError that says where, and `u` is as it was.
    double step(Vector &u, double time, double largest, const Rate &rate);

    /// For a stepper of your own: adds the whole viscosity to `rate`, as an explicit term. Its jump
    /// term is then capped like the entropy term, so slow shocks leave larger ripples.
    void add_viscosity(const Vector &u, Vector &rate);

    /// By active cell index, sigma_K of the two terms that `add_viscosity` would add to `rate`.
    /// A ViscosityOperator takes these.
    struct Viscosities
    {
      std::vector<double> jump, entropy;
    };
    Viscosities viscosities(const Vector &u, const Vector &rate);

    /// Makes `u` admissible at all quadrature points, and keeps its totals. `step` does that
    /// itself. Throws an InputError if a cell's mean is not admissible.
    void limit(Vector &u);

    /// By active cell, the jump indicator of `u`. Refine where it exceeds 0.1.
    std::vector<double> jump_indicators(const Vector &u);

    /// Likewise for an indicator, or an output field, of your own.
    std::vector<double> measure_cells(const Vector &u, const CellFunction<dim> &function);

  private:
    template <typename MatrixFree>
    static std::vector<dealii::Quadrature<1>> quadratures_of(const MatrixFree &matrix_free)
    {
      if (matrix_free.get_mg_level() != dealii::numbers::invalid_unsigned_int)
        throw InputError("the MatrixFree object must be on the active cells, not on a level");
      std::vector<dealii::Quadrature<1>> rules;
      for (const auto &data : matrix_free.get_mapping_info().cell_data)
        rules.push_back(data.descriptor[0].quadrature_1d);
      return rules;
    }

    class Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace noes
