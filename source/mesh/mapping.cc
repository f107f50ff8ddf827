#include <noes/base/detail/deal_ii_versions.h>
#include <noes/mesh/detail/coarse_mesh.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_tools.h>

namespace noes::internal
{
  namespace
  {
    /// Evaluates the coarse cell's polynomial on demand, so it needs no update after adaptation.
    template <int dim>
    class CoarseCellMapping : public MappingThroughPoints<dim>
    {
    public:
      using Cell = typename dealii::Triangulation<dim>::cell_iterator;
      using Points = std::vector<dealii::Point<dim>>;

      explicit CoarseCellMapping(const CoarseMesh<dim> &mesh)
          : MappingThroughPoints<dim>(mesh.degree), mesh(std::make_shared<CoarseMesh<dim>>(mesh)),
            lexicographic(dealii::FETools::hierarchic_to_lexicographic_numbering<dim>(mesh.degree)),
            shapes(dealii::Polynomials::generate_complete_Lagrange_basis(
                dealii::QIterated<1>(dealii::QTrapezoid<1>(), mesh.degree).get_points())),
            supports(dealii::QGaussLobatto<1>(mesh.degree + 1).get_points())
      {
      }

      std::unique_ptr<dealii::Mapping<dim>> clone() const override
      {
        return std::make_unique<CoarseCellMapping>(*this);
      }

      bool preserves_vertex_locations() const override { return false; }

      boost::container::small_vector<dealii::Point<dim>, 1U << dim>
      get_vertices(const Cell &cell) const override
      {
        const Points points = support_points(cell);
        return {points.begin(), points.begin() + (1U << dim)};
      }

    protected:
      Points support_points(const Cell &cell) const override
      {
        // The cell is the cube of this width at this corner, within its coarse cell.
        const double width = std::ldexp(1., -cell->level());
        dealii::Point<dim> corner;
        Cell coarse = cell;
        for (; coarse->level() > 0; coarse = coarse->parent())
          corner = 0.5 * (corner + dealii::GeometryInfo<dim>::unit_cell_vertex(
                                       child_number(coarse->parent(), coarse)));

        Points nodes(lexicographic.size()), points(nodes.size());
        for (unsigned int n = 0; n < nodes.size(); ++n)
          nodes[n] = mesh->points[mesh->node(coarse->index(), n)];
        for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= shapes.size())
          nodes = interpolate(nodes, stride, corner[d], width);
        for (unsigned int n = 0; n < points.size(); ++n)
          points[n] = nodes[lexicographic[n]];
        return points;
      }

    private:
      /// Along one direction, from the equidistant nodes to the support points of a stretch.
      Points interpolate(const Points &nodes, const unsigned int stride, const double start,
                         const double width) const
      {
        const unsigned int n = shapes.size();
        Points result(nodes.size());
        for (unsigned int i = 0; i < n; ++i)
        {
          std::array<double, 5> weights = {};
          for (unsigned int j = 1; j < n; ++j)
            weights[j] = shapes[j].value(start + width * supports[i][0]);
          for (unsigned int block = 0; block < nodes.size(); block += n * stride)
            for (unsigned int first = block; first < block + stride; ++first)
            {
              // Differences keep their digits far from the origin.
              dealii::Tensor<1, dim> offset;
              for (unsigned int j = 1; j < n; ++j)
                offset += weights[j] * (nodes[first + j * stride] - nodes[first]);
              result[first + i * stride] = nodes[first] + offset;
            }
        }
        return result;
      }

      std::shared_ptr<const CoarseMesh<dim>> mesh;
      std::vector<unsigned int> lexicographic;
      std::vector<dealii::Polynomials::Polynomial<double>> shapes;
      std::vector<dealii::Point<1>> supports;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<dealii::Mapping<dim>> make_mapping(const CoarseMesh<dim> &mesh)
  {
    if constexpr (dim > 1)
      if (mesh.degree > 1)
        return std::make_unique<CoarseCellMapping<dim>>(mesh);
    return std::make_unique<dealii::MappingQ<dim>>(1);
  }

  template std::unique_ptr<dealii::Mapping<1>> make_mapping(const CoarseMesh<1> &);
  template std::unique_ptr<dealii::Mapping<2>> make_mapping(const CoarseMesh<2> &);
  template std::unique_ptr<dealii::Mapping<3>> make_mapping(const CoarseMesh<3> &);
} // namespace noes::internal
