#pragma once

#include <noes/base/arithmetic.h>

#include <functional>
#include <memory>
#include <vector>

namespace noes
{
  /// A gas's viscosity as a function of its temperature.
  class DynamicViscosity
  {
  public:
    DynamicViscosity(const double constant = 0.) : constant(constant) {}

    /// Tabulates `function` from T = 1e-12 to 1e12, to about ten digits where it is smooth. The
    /// viscosity is NaN where the function is negative or not finite.
    explicit DynamicViscosity(const std::function<double(double)> &function);

    template <typename Number>
    NOES_INLINE Number operator()(const Number &temperature) const
    {
      return table ? look_up(*table, temperature) : Number(constant);
    }

  private:
    /// Cubics on equal pieces of ln T.
    using Table = std::vector<std::array<double, 4>>;

    static double look_up(const Table &table, double temperature) noexcept __attribute__((pure));
    static Lanes look_up(const Table &table, Lanes temperature) noexcept __attribute__((pure));

    double constant = 0.;
    std::shared_ptr<const Table> table;
  };
} // namespace noes
