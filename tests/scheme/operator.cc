#include <noes/base/errors.h>
#include <noes/laws/euler.h>
#include <noes/scheme/operator.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/matrix_free/matrix_free.h>

#include <gtest/gtest.h>

#include <random>

namespace
{
  using namespace dealii;
  using DofVector = LinearAlgebra::distributed::Vector<double>;

  enum class Shape
  {
    box,
    hanging_box,
    curved ///< with hanging faces, and cells in several orientations
  };

  /// Euler's equations between walls, set up as a user would, with deal.II's FEValues as the judge.
  template <int dim>
  class Walled
  {
  public:
    using Law = noes::Euler<dim>;
    using State = typename Law::template State<double>;

    Walled(const Shape shape, const noes::SchemeSettings &settings)
        : gauss(settings.degree + 1), mapping(shape == Shape::curved ? 2 : 1),
          fe(FE_DGQ<dim>(settings.degree), dim + 2)
    {
      make_mesh(shape);
      dof_handler.reinit(triangulation);
      dof_handler.distribute_dofs(fe);
      matrix_free.reinit(mapping, dof_handler, AffineConstraints<double>(), gauss,
                         typename noes::MatrixFree<dim>::AdditionalData());
      matrix_free.initialize_dof_vector(u);
      forcing.boundaries = {{{0, 1}, noes::BoundaryType::wall}};
      scheme = std::make_unique<noes::Operator<dim>>(law, matrix_free, settings, forcing);
    }

    /// Gives each variable a wave of about two cells' length, within `amplitude` of a gas at rest,
    /// and each node a little noise. Larger jumps would dissipate all that a cell can produce.
    void randomize(const double amplitude)
    {
      std::mt19937 generator(1);
      std::uniform_real_distribution<double> noise(-1., 1.);
      std::array<Tensor<1, dim>, dim + 2> waves;
      for (Tensor<1, dim> &wave : waves)
        for (int d = 0; d < dim; ++d)
          wave[d] = (3. + noise(generator)) / triangulation.begin_active()->diameter();

      std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
      const std::vector<Point<dim>> &nodes = fe.base_element(0).get_unit_support_points();
      for (const auto &cell : dof_handler.active_cell_iterators())
      {
        cell->get_dof_indices(indices);
        for (unsigned int node = 0; node < nodes.size(); ++node)
        {
          const Point<dim> x = mapping.transform_unit_to_real_cell(cell, nodes[node]);
          State primitive;
          for (int m = 0; m < dim + 2; ++m)
            primitive[m] = amplitude * (std::sin(waves[m] * x + m) + 0.01 * noise(generator)) +
                           (m == 0 || m == dim + 1 ? 1. : 0.);
          for (int m = 0; m < dim + 2; ++m)
            u[indices[fe.component_to_system_index(m, node)]] = law.to_conserved(primitive)[m];
        }
      }
      scheme->limit(u);
    }

    /// du/dt with both viscous terms; the jump term by a one-sided difference of its exponential.
    DofVector rate()
    {
      const double dt = 1e-4 / scheme->begin_step(0., u);
      DofVector result(u), once(u), twice(u);
      scheme->evaluate(0., u, result);
      scheme->damp(once, dt);
      scheme->damp(twice, 2. * dt);
      result.add(2. / dt, once, -0.5 / dt, twice);
      result.add(-1.5 / dt, u);
      return result;
    }

    /// By cell, the rate of its entropy plus the entropy that leaves it, over its surface.
    std::vector<double> entropy_production()
    {
      const DofVector du_dt = rate();
      std::vector<double> production(triangulation.n_active_cells(), 0.);
      FEValues<dim> values(mapping, fe, Quadrature<dim>(gauss), update_values | update_JxW_values);
      for (const auto &cell : dof_handler.active_cell_iterators())
      {
        values.reinit(cell);
        const std::vector<State> states = evaluate(values, u), rates = evaluate(values, du_dt);
        for (const unsigned int q : values.quadrature_point_indices())
          production[cell->active_cell_index()] +=
              noes::dot(law.entropy_variables(states[q]), rates[q]) * values.JxW(q);
        for (const unsigned int face : cell->face_indices())
          add_entropy_flux(cell, face, production);
      }
      for (const auto &cell : dof_handler.active_cell_iterators())
        production[cell->active_cell_index()] /= std::pow(cell->diameter(), dim - 1);
      return production;
    }

    State integral(const DofVector &vector) const
    {
      State sum = {};
      FEValues<dim> values(mapping, fe, Quadrature<dim>(gauss), update_values | update_JxW_values);
      for (const auto &cell : dof_handler.active_cell_iterators())
      {
        values.reinit(cell);
        const std::vector<State> states = evaluate(values, vector);
        for (const unsigned int q : values.quadrature_point_indices())
          for (int m = 0; m < dim + 2; ++m)
            sum[m] += states[q][m] * values.JxW(q);
      }
      return sum;
    }

    Law law;
    QGauss<1> gauss;
    Triangulation<dim> triangulation;
    MappingQCache<dim> mapping;
    FESystem<dim> fe;
    DoFHandler<dim> dof_handler;
    noes::MatrixFree<dim> matrix_free;
    noes::Forcing<dim> forcing;
    DofVector u;
    std::unique_ptr<noes::Operator<dim>> scheme;

  private:
    void make_mesh(const Shape shape)
    {
      if constexpr (dim > 1)
        if (shape == Shape::curved)
          GridGenerator::hyper_shell(triangulation, Point<dim>(), 0.5, 1., 6);
      if (shape != Shape::curved)
        GridGenerator::subdivided_hyper_cube(triangulation, dim == 1 ? 21 : 4);
      triangulation.reset_all_manifolds();
      triangulation.set_all_manifold_ids(numbers::flat_manifold_id);
      if (shape == Shape::curved)
        triangulation.refine_global(2);
      if (shape != Shape::box)
      {
        for (const auto &cell : triangulation.active_cell_iterators())
          if (cell->active_cell_index() % 7 == 1)
            cell->set_refine_flag();
        triangulation.execute_coarsening_and_refinement();
      }

      // A quadratic of a multilinear map has degree 2, so hanging faces stay watertight.
      const auto bend = [&](const typename Triangulation<dim>::cell_iterator &, Point<dim> x)
      {
        if (shape == Shape::curved)
          x[0] += 0.1 * x[dim - 1] * x[dim - 1];
        return x;
      };
      mapping.initialize(MappingQ<dim>(1), triangulation, bend, false);
    }

    static std::vector<State> evaluate(const FEValuesBase<dim> &values, const DofVector &vector)
    {
      std::vector<Vector<double>> raw(values.n_quadrature_points, Vector<double>(dim + 2));
      values.get_function_values(vector, raw);
      std::vector<State> states(raw.size());
      for (std::size_t q = 0; q < raw.size(); ++q)
        std::copy(raw[q].begin(), raw[q].end(), states[q].begin());
      return states;
    }

    /// Each face is visited from its finer side, and gives to both.
    void add_entropy_flux(const typename DoFHandler<dim>::active_cell_iterator &cell,
                          const unsigned int face, std::vector<double> &production) const
    {
      const bool is_wall = cell->at_boundary(face);
      if (!is_wall && (cell->neighbor(face)->has_children() || cell < cell->neighbor(face)))
        return;

      const QGauss<dim - 1> rule(gauss.size());
      FEFaceValues<dim> inner(mapping, fe, rule,
                              update_values | update_normal_vectors | update_JxW_values);
      inner.reinit(cell, face);
      const std::vector<State> left = evaluate(inner, u);
      const std::vector<State> right = is_wall ? left : neighbour_states(cell, face, rule);
      for (const unsigned int q : inner.quadrature_point_indices())
      {
        std::array<double, dim> n;
        inner.normal_vector(q).unroll(n.begin(), n.end());
        const State outer = is_wall ? law.reflect(left[q], n) : right[q];
        const State flux = law.numerical_flux(left[q], outer, n);

        // {v} . fhat - {psi} . n, with psi = rho u.
        double outflow = 0.;
        for (const State &side : {left[q], outer})
        {
          outflow += 0.5 * noes::dot(law.entropy_variables(side), flux) * inner.JxW(q);
          for (int d = 0; d < dim; ++d)
            outflow -= 0.5 * side[1 + d] * n[d] * inner.JxW(q);
        }
        production[cell->active_cell_index()] += outflow;
        if (!is_wall)
          production[cell->neighbor(face)->active_cell_index()] -= outflow;
      }
    }

    std::vector<State> neighbour_states(const typename DoFHandler<dim>::active_cell_iterator &cell,
                                        const unsigned int face,
                                        const Quadrature<dim - 1> &rule) const
    {
      if constexpr (dim > 1)
        if (cell->neighbor_is_coarser(face))
        {
          const auto [other_face, subface] = cell->neighbor_of_coarser_neighbor(face);
          FESubfaceValues<dim> outer(mapping, fe, rule, update_values);
          outer.reinit(cell->neighbor(face), other_face, subface);
          return evaluate(outer, u);
        }
      FEFaceValues<dim> outer(mapping, fe, rule, update_values);
      outer.reinit(cell->neighbor(face), dim == 1 ? 1 - face : cell->neighbor_of_neighbor(face));
      return evaluate(outer, u);
    }
  };

  /// The error of the difference quotient in `Walled::rate`.
  constexpr double quotient_error = 1e-7;

  template <int dim>
  double largest_production(const Shape shape, const unsigned int degree, const bool jump_term,
                            const bool entropy_term)
  {
    noes::SchemeSettings settings;
    settings.degree = degree;
    settings.jump_term = jump_term;
    settings.entropy_term = entropy_term;
    Walled<dim> problem(shape, settings);
    problem.randomize(0.6);
    const std::vector<double> production = problem.entropy_production();
    return *std::max_element(production.begin(), production.end());
  }

  template <int dim>
  void expect_entropy_inequality(const Shape shape)
  {
    double without = 0.;
    for (unsigned int degree = shape == Shape::curved ? 2 : 1; degree <= (dim == 3 ? 2 : 4);
         ++degree)
    {
      SCOPED_TRACE("dimension " + std::to_string(dim) + ", degree " + std::to_string(degree));
      EXPECT_LT(largest_production<dim>(shape, degree, true, true), quotient_error);
      EXPECT_LT(largest_production<dim>(shape, degree, false, true), quotient_error);
      without = std::max(without, largest_production<dim>(shape, degree, false, false));
    }
    EXPECT_GT(without, 1e3 * quotient_error) << "the states are too tame to need the entropy term";
  }

  template <int dim>
  void expect_conservation(const Shape shape)
  {
    Walled<dim> problem(shape, {});
    problem.randomize(0.6);
    const auto before = problem.integral(problem.u);
    const noes::Stepper stepper{noes::SchemeSettings()};
    noes::Operator<dim> &scheme = *problem.scheme;
    for (int step = 0; step < 3; ++step)
      ASSERT_TRUE(stepper.step(
          problem.u, 0., 0.5 * stepper.cfl(2) / scheme.begin_step(0., problem.u),
          [&](const double t, const DofVector &x, DofVector &rate) { scheme.evaluate(t, x, rate); },
          [&](DofVector &x, const double duration) { scheme.damp(x, duration); },
          [&](DofVector &x) { return scheme.limit(x); }));
    for (const int m : {0, dim + 1})
      EXPECT_NEAR(problem.integral(problem.u)[m] / before[m], 1., 1e-13);
  }

  template <int dim>
  double rate_of_gas_at_rest()
  {
    Walled<dim> problem(Shape::curved, {});
    problem.randomize(0.);
    DofVector rate(problem.u);
    const double speed_over_h = problem.scheme->begin_step(0., problem.u);
    problem.scheme->evaluate(0., problem.u, rate);
    return rate.linfty_norm() / speed_over_h;
  }
} // namespace

TEST(Operator, no_cell_of_a_box_produces_entropy)
{
  expect_entropy_inequality<1>(Shape::box);
  expect_entropy_inequality<2>(Shape::box);
  expect_entropy_inequality<3>(Shape::box);
}

TEST(Operator, no_cell_with_hanging_faces_produces_entropy)
{
  expect_entropy_inequality<2>(Shape::hanging_box);
  expect_entropy_inequality<3>(Shape::hanging_box);
}

TEST(Operator, no_curved_cell_produces_entropy)
{
  expect_entropy_inequality<2>(Shape::curved);
  expect_entropy_inequality<3>(Shape::curved);
}

TEST(Operator, walls_keep_mass_and_energy)
{
  expect_conservation<1>(Shape::hanging_box);
  expect_conservation<2>(Shape::curved);
  expect_conservation<3>(Shape::hanging_box);
  expect_conservation<3>(Shape::curved);
}

TEST(Operator, gas_at_rest_stays_at_rest_on_curved_cells)
{
  EXPECT_LT(rate_of_gas_at_rest<2>(), 1e-12);
  EXPECT_LT(rate_of_gas_at_rest<3>(), 1e-12);
}

TEST(Operator, fused_solver_takes_the_same_step_as_the_pieces)
{
  for (const noes::Method method :
       {noes::Method::ssp_3_3, noes::Method::ssp_4_3, noes::Method::ssp_5_4})
  {
    noes::SchemeSettings settings;
    settings.method = method;
    Walled<2> problem(Shape::curved, settings);
    problem.randomize(0.6);

    FEValues<2> values(problem.mapping, problem.fe, Quadrature<2>(problem.gauss), update_values);
    const auto values_in = [&](const auto &cell)
    {
      std::vector<Vector<double>> states(values.n_quadrature_points, Vector<double>(4));
      values.reinit(cell);
      values.get_function_values(problem.u, states);
      std::vector<double> result;
      for (const Vector<double> &state : states)
        result.insert(result.end(), state.begin(), state.end());
      return result;
    };

    const auto solver = noes::make_solver(problem.law, settings, problem.forcing);
    solver->attach(problem.mapping, problem.triangulation);
    for (const auto &cell : problem.dof_handler.active_cell_iterators())
      solver->set_values(cell, values_in(cell).data());
    solver->start(0.);
    const double dt = solver->step(1.).dt;

    noes::Operator<2> &scheme = *problem.scheme;
    scheme.begin_step(0., problem.u);
    noes::Stepper(settings).step(
        problem.u, 0., dt,
        [&](const double t, const DofVector &x, DofVector &rate) { scheme.evaluate(t, x, rate); },
        [&](DofVector &x, const double duration) { scheme.damp(x, duration); },
        [&](DofVector &x) { return scheme.limit(x); });

    for (const auto &cell : problem.dof_handler.active_cell_iterators())
    {
      const std::vector<double> expected = values_in(cell);
      std::vector<double> fused(expected.size());
      solver->get_values(cell, fused.data());
      for (std::size_t i = 0; i < fused.size(); ++i)
        ASSERT_NEAR(fused[i], expected[i], 1e-11);
    }
  }
}

TEST(Operator, another_degree_than_the_element_is_refused)
{
  const Walled<1> problem(Shape::box, {});
  noes::SchemeSettings settings;
  settings.degree = 3;
  EXPECT_THROW(noes::Operator<1>(problem.law, problem.matrix_free, settings), noes::InputError);
}
