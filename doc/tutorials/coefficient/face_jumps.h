#pragma once

#include <noes/scheme/cell_view.h>

#include <cmath>

/// The jumps of the density on a cell's faces over its mean, after Krivodonova and others.
template <int dim>
double face_jumps(const noes::CellView<dim> &cell)
{
  double sum = 0.;
  for (const auto &face : cell.faces)
    for (unsigned int q = 0; q < cell.face_weights.size(); ++q)
      sum += cell.face_weights[q] * std::abs(face.neighbour_trace[q][0] - face.trace[q][0]);
  return sum / cell.mean[0];
}
