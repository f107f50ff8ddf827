#pragma once

#include <noes/scheme/cell_view.h>

#include <algorithm>
#include <cmath>

/// Persson and Peraire's viscosity: it follows the highest modes' share in the density.
template <int dim>
double persson_peraire(const noes::CellView<dim> &cell)
{
  const std::vector<double> modes = cell.modes(0);
  double highest = 0., all = 0.;
  for (unsigned int i = 0; i < modes.size(); ++i)
  {
    all += modes[i] * modes[i];
    highest += cell.degree_of_mode(i) == cell.degree ? modes[i] * modes[i] : 0.;
  }
  const double s0 = -2.5 - 4. * std::log10(cell.degree), kappa = 1.5;
  const double ramp = std::clamp((std::log10(highest / all) - s0) / kappa, -1., 1.);
  return 0.25 * cell.speed / cell.degree * (1. + std::sin(M_PI_2 * ramp));
}
