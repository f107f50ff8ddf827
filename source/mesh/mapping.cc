#include <noes/base/deal_ii_versions.h>
#include <noes/mesh/coarse_mesh.h>

#include <deal.II/fe/fe_tools.h>

namespace noes::internal
{
  namespace
  {
    /// Evaluates the coarse cell's polynomial on demand, so it needs no update after adaptation.
    template <int dim>
    class QuadraticMapping : public MappingThroughPoints<dim>
    {
    public:
      using Cell = typename dealii::Triangulation<dim>::cell_iterator;
      static constexpr unsigned int n_vertices = 1U << dim;
      static constexpr unsigned int n_nodes = dealii::Utilities::pow(3U, dim);

      explicit QuadraticMapping(const CoarseMesh<dim> &mesh)
          : MappingThroughPoints<dim>(2), mesh(std::make_shared<CoarseMesh<dim>>(mesh)),
            lexicographic(dealii::FETools::hierarchic_to_lexicographic_numbering<dim>(2))
      {
      }

      std::unique_ptr<dealii::Mapping<dim>> clone() const override
      {
        return std::make_unique<QuadraticMapping>(*this);
      }

      bool preserves_vertex_locations() const override { return false; }

      boost::container::small_vector<dealii::Point<dim>, n_vertices>
      get_vertices(const Cell &cell) const override
      {
        const std::vector<dealii::Point<dim>> points = support_points(cell);
        return {points.begin(), points.begin() + n_vertices};
      }

    protected:
      std::vector<dealii::Point<dim>> support_points(const Cell &cell) const override
      {
        const Nodes nodes = nodes_of(cell);
        std::vector<dealii::Point<dim>> points(n_nodes);
        for (unsigned int n = 0; n < n_nodes; ++n)
          points[n] = nodes[lexicographic[n]];
        return points;
      }

    private:
      using Nodes = std::array<dealii::Point<dim>, n_nodes>;

      Nodes nodes_of(const Cell &cell) const
      {
        Nodes nodes;
        if (cell->level() == 0)
        {
          for (unsigned int n = 0; n < n_nodes; ++n)
            nodes[n] = mesh->points[mesh->node(cell->index(), n)];
          return nodes;
        }
        const Cell parent = cell->parent();
        const unsigned int child = child_number(parent, cell);
        nodes = nodes_of(parent);
        for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= 3)
          for (unsigned int n = 0; n < n_nodes; ++n)
            if (n / stride % 3 == 0)
            {
              const bool upper = ((child >> d) & 1U) != 0;
              halve(nodes[upper ? n + 2 * stride : n], nodes[n + stride],
                    nodes[upper ? n : n + 2 * stride]);
            }
        return nodes;
      }

      /// Restricts a parabola through three points to the half next to `kept`.
      static void halve(const dealii::Point<dim> &kept, dealii::Point<dim> &middle,
                        dealii::Point<dim> &dropped)
      {
        const dealii::Point<dim> quarter =
            middle + (0.375 * (kept - middle) - 0.125 * (dropped - middle));
        dropped = middle;
        middle = quarter;
      }

      std::shared_ptr<const CoarseMesh<dim>> mesh;
      std::vector<unsigned int> lexicographic;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<dealii::Mapping<dim>> make_mapping(const CoarseMesh<dim> &mesh)
  {
    if constexpr (dim > 1)
      if (mesh.degree == 2)
        return std::make_unique<QuadraticMapping<dim>>(mesh);
    return std::make_unique<dealii::MappingQ<dim>>(1);
  }

  template std::unique_ptr<dealii::Mapping<1>> make_mapping(const CoarseMesh<1> &);
  template std::unique_ptr<dealii::Mapping<2>> make_mapping(const CoarseMesh<2> &);
  template std::unique_ptr<dealii::Mapping<3>> make_mapping(const CoarseMesh<3> &);
} // namespace noes::internal
