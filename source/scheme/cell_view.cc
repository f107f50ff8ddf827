#include <noes/base/detail/describe.h>
#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/scheme/detail/cell_views.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/grid/tria.h>

namespace noes
{
  namespace
  {
    /// From the values at a line's Gauss points to its Legendre coefficients.
    const internal::Basis::Matrix &values_to_modes(const unsigned int degree)
    {
      static const auto matrices = []
      {
        std::array<internal::Basis::Matrix, max_degree + 1> all = {};
        for (unsigned int k = 1; k <= max_degree; ++k)
        {
          const internal::Basis &basis = internal::Basis::of_degree(k);
          for (unsigned int l = 0; l <= k; ++l)
            for (unsigned int i = 0; i <= k; ++i)
              all[k][l][i] =
                  basis.weights[i] * dealii::Polynomials::Legendre(l).value(basis.points[i]);
        }
        return all;
      }();
      return matrices.at(degree);
    }
  } // namespace

  template <int dim>
  std::vector<double> CellView<dim>::modes(const unsigned int component) const
  {
    const internal::Basis::Matrix &matrix = values_to_modes(degree);
    const std::size_t n = degree + 1;
    std::vector<double> result(values.size()), before(values.size());
    for (std::size_t q = 0; q < values.size(); ++q)
      result[q] = values[q].at(component);
    for (std::size_t stride = 1; stride < values.size(); stride *= n)
    {
      result.swap(before);
      for (std::size_t q = 0; q < values.size(); ++q)
      {
        const std::size_t l = q / stride % n;
        result[q] = 0.;
        for (std::size_t i = 0; i < n; ++i)
          result[q] += matrix[l][i] * before[q - l * stride + i * stride];
      }
    }
    return result;
  }

  template <int dim>
  unsigned int CellView<dim>::degree_of_mode(unsigned int mode) const
  {
    unsigned int highest = 0;
    for (; mode > 0; mode /= degree + 1)
      highest = std::max(highest, mode % (degree + 1));
    return highest;
  }

  template struct CellView<1>;
  template struct CellView<2>;
  template struct CellView<3>;
} // namespace noes

namespace noes::internal
{
  namespace
  {
    template <int dim>
    CellView<dim> sized_view(const Workspace<dim> &space, const double time)
    {
      CellView<dim> view;
      view.degree = space.settings.degree;
      view.time = time;
      view.mean.resize(space.width);
      view.values.assign(space.cells.n_points, view.mean);
      view.weights.resize(space.cells.n_points);
      view.face_weights = space.face_weights;
      const std::vector<typename CellView<dim>::State> trace(view.face_weights.size(), view.mean);
      view.faces.fill({trace, trace, view.mean});
      return view;
    }

    template <int dim>
    void fill_own_states(const Workspace<dim> &space, const Field &u, const unsigned int place,
                         CellView<dim> &view)
    {
      const unsigned int batch = place / n_lanes, lane = place % n_lanes, n = space.basis.n;
      const CellGeometry<dim> geometry = space.cells.geometry(batch);
      std::fill(view.mean.begin(), view.mean.end(), 0.);
      for (auto &face : view.faces)
        for (auto &state : face.trace)
          state = view.mean;

      const Lanes *value = u[batch];
      for (unsigned int q = 0; q < view.values.size(); ++q)
      {
        view.weights[q] = geometry.weights[q][lane];
        for (unsigned int m = 0; m < space.width; ++m)
        {
          const double x = view.values[q][m] = (*value++)[lane];
          view.mean[m] += view.weights[q] * x;
          for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= n)
            for (unsigned int end = 0; end < 2; ++end)
              view.faces[2 * d + end].trace[q % stride + q / (stride * n) * stride][m] +=
                  space.basis.at_end[0][end][q / stride % n] * x;
        }
      }
      for (int d = 0; d < dim; ++d)
        view.widths[d] = 1. / geometry.shape.inverse_width[d][lane];
    }

    template <int dim>
    void fill_neighbours(const Field &neighbours, const unsigned int place, CellView<dim> &view)
    {
      const Lanes *value = neighbours[place / n_lanes];
      const auto read = [&](typename CellView<dim>::State &state)
      {
        for (double &x : state)
          x = (*value++)[place % n_lanes];
      };
      for (auto &face : view.faces)
      {
        std::for_each(face.neighbour_trace.begin(), face.neighbour_trace.end(), read);
        read(face.neighbour_mean);
      }
    }

    /// The lanes that a face has in `Workspace::neighbours`.
    template <int dim>
    std::size_t neighbour_size(const Workspace<dim> &space)
    {
      return (space.face_weights.size() + 1) * space.width;
    }
  } // namespace

  template <int dim>
  void make_room_for_neighbours(Workspace<dim> &space)
  {
    if (!space.neighbours)
      space.neighbours.emplace().reinit(space.cells.size(), 2 * dim * neighbour_size(space));
  }

  template <int dim>
  void Workspace<dim>::keep_neighbours(const unsigned int batch)
  {
    // The mean's layer follows the trace's without a gap.
    for (unsigned int face = 0; face < 2 * dim; ++face)
      std::copy_n(&on_face<Lanes>(batch, face, layer::answer), neighbour_size(*this),
                  neighbours.value()[batch] + face * neighbour_size(*this));
  }

  template <int dim>
  std::vector<double> evaluate_in_cells(const Workspace<dim> &space, const Field &u,
                                        const double time, const double indicator_unit,
                                        const CellFunction<dim> &function)
  {
    std::vector<double> results(space.cells.places.size());
    CellView<dim> view = sized_view(space, time);
    const auto evaluate = [&]
    {
      for (unsigned int batch = 0; batch < space.cells.size(); ++batch)
        for (unsigned int lane = 0; lane < space.cells.n_filled[batch]; ++lane)
        {
          const unsigned int place = batch * n_lanes + lane;
          const auto cell = space.cells.cell(place);
          const CellRecord &record = space.records[batch];
          view.iterator = &cell;
          fill_own_states(space, u, place, view);
          fill_neighbours(space.neighbours.value(), place, view);
          view.speed = record.speed[lane];
          view.jump_strength = record.jump_strength[lane];
          view.jump_indicator = record.indicator[lane] / indicator_unit;
          results[cell->active_cell_index()] = function(view);
        }
    };
    collectively(space.cells.communicator, evaluate);
    return results;
  }

  template <int dim>
  CellFunction<dim> not_negative(const CellFunction<dim> &function, const std::string &name)
  {
    return [&function, name](const CellView<dim> &view)
    {
      const double x = function(view);
      if (!(x >= 0. && x < HUGE_VAL))
        throw InputError("your " + name + " is " + to_text(x, 6) + " in the cell at " +
                         describe(view.cell()->center()) + ", at t = " + to_text(view.time, 6) +
                         ", but must be finite and not negative");
      return x;
    };
  }

#define NOES_INSTANTIATE(dim)                                                                      \
  template void Workspace<dim>::keep_neighbours(unsigned int);                                     \
  template void make_room_for_neighbours(Workspace<dim> &);                                        \
  template std::vector<double> evaluate_in_cells(const Workspace<dim> &, const Field &, double,    \
                                                 double, const CellFunction<dim> &);               \
  template CellFunction<dim> not_negative<dim>(const CellFunction<dim> &, const std::string &);
  NOES_IN_EACH_DIMENSION(NOES_INSTANTIATE)
#undef NOES_INSTANTIATE
} // namespace noes::internal
