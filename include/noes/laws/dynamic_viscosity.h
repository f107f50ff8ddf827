#pragma once

#include <noes/base/arithmetic.h>
#include <noes/base/expression.h>

#include <functional>
#include <memory>
#include <vector>

namespace dealii
{
  class ParameterHandler;
}

namespace noes
{
  /// A gas's viscosity as a function of its temperature.
  class DynamicViscosity
  {
  public:
    DynamicViscosity(const double constant = 0.) : constant(constant) {}

    /// Tabulates `function` from T = 1e-30 to 1e30, to about ten digits where it is smooth. The
    /// viscosity is NaN beyond, and where the function is negative or not finite.
    /// If it `keeps_function`, it calls that beyond the table and wherever the table has fewer than
    /// eight digits. The function must then stay valid, and not throw.
    explicit DynamicViscosity(const std::function<double(double)> &function,
                              bool keeps_function = false);

    template <typename Number>
    NOES_INLINE Number operator()(const Number &temperature) const
    {
      return table ? look_up(*table, temperature) : Number(constant);
    }

    bool is_constant() const { return !table; }

  private:
    struct Table;

    static double look_up(const Table &table, double temperature) noexcept __attribute__((pure));
    static Lanes look_up(const Table &table, Lanes temperature) noexcept __attribute__((pure));

    double constant = 0.;
    std::shared_ptr<const Table> table;
  };

  namespace internal
  {
    /// The coefficients of viscosity and heat conduction, and their entries.
    class Transport
    {
    public:
      explicit Transport(const DynamicViscosity &viscosity = {}, const double prandtl = 0.72)
          : viscosity(viscosity), prandtl(prandtl)
      {
      }

      /// The present coefficients are the defaults.
      void add_parameters(dealii::ParameterHandler &prm, bool with_heat);
      void read_constants(const Constants &constants);

      DynamicViscosity viscosity;
      double prandtl;

    private:
      std::string viscosity_text, prandtl_text;
    };
  } // namespace internal
} // namespace noes
