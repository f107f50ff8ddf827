#include <noes/scheme/detail/jump_quadrature.h>

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>
#include <numeric>

namespace noes::internal
{
  namespace
  {
    /// Into how many cubes a cell is cut along each direction, by dimension.
    constexpr std::array<unsigned int, 3> n_cubes = {32, 4, 1};

    template <int dim>
    using Simplex = std::array<dealii::Point<dim>, dim + 1>;

    /// The part 0 <= z <= y <= x <= 1 of the cube [-1, 1]^dim, whose mirror images fill it. In 3D,
    /// it is cut along the planes x + y +- z = 1.
    template <int dim>
    std::vector<Simplex<dim>> wedge_of_cube()
    {
      if constexpr (dim == 2)
        return {{{{0., 0.}, {1., 0.}, {1., 1.}}}};
      else
      {
        const dealii::Point<3> centre, face(1., 0., 0.), edge(1., 1., 0.), corner(1., 1., 1.);
        return {{centre, face, edge / 2., corner / 3.},
                {corner, face, edge / 2., corner / 3.},
                {corner, face, edge / 2., edge}};
      }
    }

    /// Adds the mirror images of a point of the wedge, in each of the cell's cubes.
    template <int dim>
    void add_images(const dealii::Point<dim> &x, std::vector<dealii::Point<dim>> &points)
    {
      constexpr unsigned int n = n_cubes[dim - 1];
      std::array<unsigned int, dim> axes;
      std::iota(axes.begin(), axes.end(), 0);
      do
        for (unsigned int image = 0; image < dealii::Utilities::pow(2 * n, dim); ++image)
        {
          dealii::Point<dim> &point = points.emplace_back();
          for (unsigned int d = 0, rest = image; d < dim; ++d, rest /= 2 * n)
          {
            const unsigned int cube = rest / 2 % n;
            point[d] = (cube + 0.5 + (rest % 2 == 0 ? -0.5 : 0.5) * x[axes[d]]) / n;
          }
        }
      while (std::next_permutation(axes.begin(), axes.end()));
    }
  } // namespace

  template <int dim>
  dealii::Quadrature<dim> jump_quadrature([[maybe_unused]] const dealii::Quadrature<1> &line)
  {
    if constexpr (dim == 1)
      return dealii::QIterated<1>(line, n_cubes[0]);
    else
    {
      const dealii::QWitherdenVincentSimplex<dim> rule(3); // of degree 5
      std::vector<dealii::Point<dim>> points;
      std::vector<double> weights;
      for (const Simplex<dim> &simplex : wedge_of_cube<dim>())
      {
        dealii::Tensor<2, dim> edges;
        for (int d = 0; d < dim; ++d)
          edges[d] = simplex[d + 1] - simplex[0];
        const double volume = std::abs(determinant(edges)) / std::pow(2 * n_cubes[dim - 1], dim);
        for (unsigned int q = 0; q < rule.size(); ++q)
        {
          add_images<dim>(simplex[0] + transpose(edges) * rule.point(q), points);
          weights.resize(points.size(), volume * rule.weight(q));
        }
      }
      return {points, weights};
    }
  }

  template dealii::Quadrature<1> jump_quadrature(const dealii::Quadrature<1> &);
  template dealii::Quadrature<2> jump_quadrature(const dealii::Quadrature<1> &);
  template dealii::Quadrature<3> jump_quadrature(const dealii::Quadrature<1> &);
} // namespace noes::internal
