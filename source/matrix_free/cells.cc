// MatrixFree for our vector type, where deal.II's library lacks it.

// Kernels with a compile-time degree never reach the precompiled ones.
#define FE_EVAL_FACTORY_DEGREE_MAX 1

#include <deal.II/matrix_free/evaluation_template_factory.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>

namespace dealii
{
  template struct internal::MatrixFreeFunctions::ShapeInfo<noes::Lanes>;
  template struct internal::MatrixFreeFunctions::UnivariateShapeData<noes::Lanes>;

#define NOES_INSTANTIATE(dim)                                                                      \
  template class MatrixFree<dim, double, noes::Lanes>;                                             \
  template void MatrixFree<dim, double, noes::Lanes>::internal_reinit(                             \
      const std::shared_ptr<hp::MappingCollection<dim>> &,                                         \
      const std::vector<const DoFHandler<dim> *> &,                                                \
      const std::vector<const AffineConstraints<double> *> &, const std::vector<IndexSet> &,       \
      const std::vector<hp::QCollection<dim>> &, const AdditionalData &);                          \
  template struct internal::MatrixFreeFunctions::MappingInfo<dim, double, noes::Lanes>;            \
  template struct internal::FEEvaluationFactory<dim, noes::Lanes>;                                 \
  template struct internal::FEEvaluationHangingNodesFactory<dim, double, noes::Lanes>;             \
  template struct internal::CellwiseInverseMassFactory<dim, noes::Lanes>;
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE

#define NOES_INSTANTIATE(dim, q_dim)                                                               \
  template void internal::MatrixFreeFunctions::ShapeInfo<noes::Lanes>::reinit(                     \
      const Quadrature<q_dim> &, const FiniteElement<dim> &, unsigned int);

  NOES_INSTANTIATE(1, 1)
  NOES_INSTANTIATE(2, 1)
  NOES_INSTANTIATE(2, 2)
  NOES_INSTANTIATE(3, 1)
  NOES_INSTANTIATE(3, 3)
} // namespace dealii
