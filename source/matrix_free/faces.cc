// MatrixFree's face kernels for our vector type. They need a file of their own: deal.II gives
// their header the include guard of the cell kernels' header.

#define FE_EVAL_FACTORY_DEGREE_MAX 1

#include <deal.II/matrix_free/evaluation_template_face_factory.templates.h>

namespace dealii::internal
{
#define NOES_INSTANTIATE(dim)                                                                      \
  template struct FEFaceEvaluationFactory<dim, noes::Lanes>;                                       \
  template struct FEFaceEvaluationGatherFactory<dim, double, noes::Lanes>;
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
} // namespace dealii::internal
