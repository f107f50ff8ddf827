#include <noes/base/errors.h>
#include <noes/mesh/detail/coarse_mesh.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/base/tensor_product_polynomials.h>
#include <deal.II/grid/grid_tools.h>

namespace noes::internal
{
  namespace
  {
    /// Inner nodes within this fraction of a cell's diagonal from their straight places are
    /// off by the mesher's round-off only.
    constexpr double straightness = 1e-9;

    /// Where the Jacobian is sampled in each direction. The ends are left out, so that a corner of
    /// exactly 180 degrees passes.
    constexpr std::array<double, 5> samples = {0.001, 0.25, 0.5, 0.75, 0.999};

    /// The place of a node in the unit cell.
    template <int dim>
    dealii::Point<dim> unit_node(unsigned int n, const unsigned int degree)
    {
      dealii::Point<dim> point;
      for (unsigned int d = 0; d < dim; ++d, n /= degree + 1)
        point[d] = static_cast<double>(n % (degree + 1)) / degree;
      return point;
    }

    template <int dim>
    bool is_straight(const CoarseMesh<dim> &mesh)
    {
      for (std::size_t c = 0; c < mesh.n_cells(); ++c)
      {
        const dealii::Point<dim> &origin = mesh.points[mesh.corner(c, 0)];
        const double diagonal = origin.distance(mesh.points[mesh.corner(c, (1U << dim) - 1)]);
        for (unsigned int n = 0; n < mesh.n_nodes_per_cell(); ++n)
        {
          const dealii::Point<dim> unit = unit_node<dim>(n, mesh.degree);
          dealii::Tensor<1, dim> bulge = mesh.points[mesh.node(c, n)] - origin;
          for (unsigned int v = 0; v < 1U << dim; ++v)
            bulge -= dealii::GeometryInfo<dim>::d_linear_shape_function(unit, v) *
                     (mesh.points[mesh.corner(c, v)] - origin);
          if (bulge.norm() > straightness * diagonal)
            return false;
        }
      }
      return true;
    }

    template <int dim>
    void straighten(CoarseMesh<dim> &mesh)
    {
      std::vector<unsigned int> corners;
      for (std::size_t c = 0; c < mesh.n_cells(); ++c)
        for (unsigned int v = 0; v < 1U << dim; ++v)
          corners.push_back(mesh.corner(c, v));
      mesh.nodes = std::move(corners);
      mesh.degree = 1;
    }

    /// Mirrors or rotates a cell's numbering: vertex v becomes what vertex `source[v]` was.
    template <int dim>
    void renumber(CoarseMesh<dim> &mesh, const std::size_t cell,
                  const std::array<unsigned int, 1U << dim> &source)
    {
      const unsigned int n_nodes = mesh.n_nodes_per_cell(), base = mesh.degree + 1;
      const auto first = mesh.nodes.begin() + cell * n_nodes;
      const std::vector<unsigned int> old(first, first + n_nodes);
      for (unsigned int n = 0; n < n_nodes; ++n)
      {
        unsigned int old_n = 0;
        for (unsigned int d = 0, rest = n; d < dim; ++d, rest /= base)
        {
          // One bit, for the old direction that is now d.
          const unsigned int axis = source[0] ^ source[1U << d];
          const unsigned int i = (source[0] & axis) != 0 ? mesh.degree - rest % base : rest % base;
          old_n += i * dealii::Utilities::pow(base, static_cast<int>(axis / 2));
        }
        first[n] = old[old_n];
      }
    }

    /// The gradients of a cell's shape functions, sample by sample.
    template <int dim>
    std::vector<std::vector<dealii::Tensor<1, dim>>> sampled_gradients(const unsigned int degree)
    {
      const dealii::TensorProductPolynomials<dim> shapes(
          dealii::Polynomials::LagrangeEquidistant::generate_complete_basis(degree));
      std::vector<std::vector<dealii::Tensor<1, dim>>> gradients(
          dealii::Utilities::pow(samples.size(), dim));
      for (std::size_t q = 0; q < gradients.size(); ++q)
      {
        dealii::Point<dim> point;
        for (std::size_t d = 0, rest = q; d < dim; ++d, rest /= samples.size())
          point[d] = samples[rest % samples.size()];
        for (unsigned int n = 0; n < shapes.n(); ++n)
          gradients[q].push_back(shapes.compute_grad(n, point));
      }
      return gradients;
    }

    template <int dim>
    void make_jacobians_positive(CoarseMesh<dim> &mesh)
    {
      const auto gradients = sampled_gradients<dim>(mesh.degree);
      std::array<unsigned int, 1U << dim> mirror = {};
      for (unsigned int v = 0; v < mirror.size(); ++v)
        mirror[v] = v ^ 1U;

      for (std::size_t c = 0; c < mesh.n_cells(); ++c)
      {
        const dealii::Point<dim> &origin = mesh.points[mesh.corner(c, 0)];
        std::set<unsigned int> corners;
        for (unsigned int v = 0; v < 1U << dim; ++v)
          corners.insert(mesh.corner(c, v));
        if (corners.size() < 1U << dim)
          throw InputError("the cell at " + describe(origin) +
                           " is collapsed: it has a corner twice; mesh it again");

        double least = HUGE_VAL, greatest = -HUGE_VAL;
        for (const auto &gradient : gradients)
        {
          dealii::Tensor<2, dim> jacobian;
          for (unsigned int n = 0; n < gradient.size(); ++n)
            jacobian += dealii::outer_product(mesh.points[mesh.node(c, n)] - origin, gradient[n]);
          least = std::min(least, dealii::determinant(jacobian));
          greatest = std::max(greatest, dealii::determinant(jacobian));
        }
        if (greatest < 0.)
          renumber(mesh, c, mirror);
        else if (!(least > 0.))
          throw InputError("the cell at " + describe(origin) + " is inverted or not convex; " +
                           (mesh.degree == 1 ? "use smaller cells there, or Mesh.Smoothing"
                                             : "use smaller cells there, or "
                                               "Mesh.HighOrderOptimize") +
                           " in Gmsh");
      }
    }

    /// deal.II needs an edge to point the same way in all of its cells.
    template <int dim>
    void align_edges(CoarseMesh<dim> &mesh)
    {
      std::vector<dealii::CellData<dim>> cells(mesh.n_cells());
      for (std::size_t c = 0; c < cells.size(); ++c)
        for (unsigned int v = 0; v < 1U << dim; ++v)
          cells[c].vertices[v] = mesh.corner(c, v);
      try
      {
        dealii::GridTools::consistently_order_cells(cells);
      }
      catch (const dealii::ExceptionBase &)
      {
        throw InputError("the cells overlap or don't fit together; mesh it again");
      }

      for (std::size_t c = 0; c < cells.size(); ++c)
      {
        std::array<unsigned int, 1U << dim> source = {};
        for (unsigned int v = 0; v < source.size(); ++v)
          while (mesh.corner(c, source[v]) != cells[c].vertices[v])
            ++source[v];
        renumber(mesh, c, source);
      }
    }
  } // namespace

  template <int dim>
  void prepare_cells(CoarseMesh<dim> &mesh, const bool allow_curved_cells)
  {
    if (mesh.degree > 1 && (!allow_curved_cells || is_straight(mesh)))
      straighten(mesh);
    make_jacobians_positive(mesh);
    align_edges(mesh);
  }

  template void prepare_cells(CoarseMesh<2> &, bool);
  template void prepare_cells(CoarseMesh<3> &, bool);
} // namespace noes::internal
