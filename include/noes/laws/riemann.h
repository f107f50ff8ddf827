#pragma once

// Exact solutions of Riemann problems in one dimension. Each is a function of (x - x_0) / t, which
// may be infinite.

#include <array>
#include <functional>

namespace noes
{
  /// For an ideal gas, in (rho, u, p). A side with rho = 0 is a vacuum.
  class EulerRiemannSolution
  {
  public:
    using Primitive = std::array<double, 3>;

    EulerRiemannSolution(double gamma, const Primitive &left, const Primitive &right);

    /// In a vacuum, u is that of the edge of the gas.
    Primitive operator()(double x_over_t) const;

    /// The pressure between the two outer waves.
    double star_pressure() const { return p_star; }

    /// What is slower than this came from the left.
    double contact_speed() const { return contact; }

  private:
    double gamma;
    Primitive left, right;
    double p_star = 0., contact = 0.;
  };

  /// For shallow water, in (h, u). A side with h = 0 is dry.
  class ShallowWaterRiemannSolution
  {
  public:
    using Primitive = std::array<double, 2>;

    ShallowWaterRiemannSolution(double gravity, const Primitive &left, const Primitive &right);

    /// On a dry bed, u is that of the edge of the water.
    Primitive operator()(double x_over_t) const;

    /// What is slower than this came from the left.
    double contact_speed() const { return contact; }

  private:
    double gravity;
    Primitive left, right;
    double h_star = 0., contact = 0.;
  };

  /// The entropy solution for any flux, by Osher's formula: u minimises f(u) - u x / t between
  /// `left` and `right` if left < right, and maximises it otherwise.
  std::function<double(double x_over_t)>
  scalar_riemann_solution(const std::function<double(double)> &flux, double left, double right);
} // namespace noes
