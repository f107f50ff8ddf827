// MatrixFree's shape functions for our vector type, where deal.II's library lacks them.

#ifdef NOES_WIDENS_DEAL_II

#include <deal.II/matrix_free/shape_info.templates.h>

namespace dealii::internal::MatrixFreeFunctions
{
  template struct ShapeInfo<noes::Lanes>;
  template struct UnivariateShapeData<noes::Lanes>;

#define NOES_INSTANTIATE(dim, q_dim)                                                               \
  template void ShapeInfo<noes::Lanes>::reinit(const Quadrature<q_dim> &,                          \
                                               const FiniteElement<dim> &, unsigned int);

  NOES_INSTANTIATE(1, 1)
  NOES_INSTANTIATE(2, 1)
  NOES_INSTANTIATE(2, 2)
  NOES_INSTANTIATE(3, 1)
  NOES_INSTANTIATE(3, 3)
#undef NOES_INSTANTIATE
} // namespace dealii::internal::MatrixFreeFunctions

#endif
