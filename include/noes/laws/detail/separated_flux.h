#pragma once

#include <noes/laws/detail/scalar_fits.h>

#include <deal.II/lac/full_matrix.h>

namespace noes::internal
{
  using Place = std::array<double, 3>;
  using FluxInSpace = std::function<double(double u, const Place &x)>;

  /// A flux as the sum of products a_j(x) f(u, x_j), found by cross approximation.
  class SeparatedFlux
  {
  public:
    /// Throws an InputError if `most_terms` do not match `flux` at all the `places`.
    SeparatedFlux(const FluxInSpace &flux, const Interval &range, const std::vector<Place> &places,
                  unsigned int most_terms);

    /// The functions f(u, x_j).
    std::vector<ScalarFunction> factors() const;

    /// Writes the a_j(x). Throws an InputError where they don't match the flux.
    void weights(const Place &x, double *a) const;

  private:
    FluxInSpace flux;
    std::vector<Place> pivots;
    std::vector<double> nodes;
    dealii::FullMatrix<double> inverse;
    double size = 0., probe;
    std::vector<double> at_probe;
  };

  /// Whether sum_d d f_d / d x_d vanishes at fixed u, so that u stays in the range of its data.
  bool is_divergence_free(const std::vector<FluxInSpace> &fluxes, const Interval &range,
                          const std::vector<Place> &places);
} // namespace noes::internal
