#pragma once

// The viscous term of Liu, Guo, Jiang and Zhang, as a loop over the cells of your own MatrixFree:
//
//     rhs(w) += -sigma_K (nu_K A(u_h) grad v_h, grad w)_K,    E_K = (nu_K A grad v_h, grad v_h)_K.
//
// v_h interpolates the entropy variables v(u_h), and A is the inverse of the entropy's Hessian.
// nu_K lets nothing through the faces, so the term has no face integral and moves no cell's mean.
//
// It needs no library of noes, and no compiler flag.

#include <noes/scheme/detail/nodal_interpolation.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/matrix_free/fe_evaluation.h>

#include <array>
#include <functional>

namespace noes
{
  /// X is the coordinate in [-1, 1]^dim, t_d = 2 dx/dX_d, and h_d the cell's width.
  enum class ViscosityForm
  {
    /// v_h from the Gauss points, and nu_K = sum_d (1 - X_d^2) t_d t_d^T / (h_d min h).
    automatic,
    /// v_h from the Lobatto nodes, and nu_K = prod_d (1 - X_d^2).
    published
  };

  /// `Law` is one of noes's, or any class with
  ///
  ///     static constexpr int n_components, n_fields;
  ///     State entropy_variables(const State &u) const;
  ///     std::array<State, dim> apply_inverse_hessian(const State &u, std::array<State, dim> w)
  ///     const;
  ///
  /// where a State is a std::array<Number, n_components + n_fields>. The element is FE_DGQ for each
  /// component. The other template arguments are those of FEEvaluation.
  template <int dim, typename Law, int degree = -1, int n_q_points_1d = degree + 1,
            typename Number = dealii::VectorizedArray<double>>
  class ViscosityOperator
  {
  public:
    using Real = typename Number::value_type;
    using MatrixFree = dealii::MatrixFree<dim, Real, Number>;
    using Cell = typename dealii::DoFHandler<dim>::cell_iterator;

    /// Gives sigma_K from E_K. It is called once for each cell, on the threads of the MatrixFree.
    using Coefficient = std::function<double(const Cell &, double dissipation)>;

    /// Keeps a reference to `matrix_free`, and stays valid when that gets another mesh.
    ViscosityOperator(const MatrixFree &matrix_free, const Law &law,
                      const ViscosityForm form = ViscosityForm::automatic,
                      const unsigned int dof_index = 0, const unsigned int quad_index = 0)
        : matrix_free(matrix_free), law(law), form(form), dof_index(dof_index),
          quad_index(quad_index), rule(matrix_free.get_quadrature(quad_index))
    {
      const auto &fe = matrix_free.get_dof_handler(dof_index).get_fe();
      AssertThrow(
          fe.n_base_elements() == 1 && fe.n_components() == n_components &&
              dynamic_cast<const dealii::FE_DGQ<dim> *>(&fe.base_element(0)) != nullptr &&
              fe.has_support_points() && fe.degree > 0,
          dealii::ExcMessage("The element must be FE_DGQ for each of the law's components."));

      const unsigned int n = fe.degree + 1;
      dealii::Quadrature<1> points = dealii::QGauss<1>(n);
      if (form == ViscosityForm::published)
        points = dealii::QGaussLobatto<1>(n);
      std::vector<dealii::Point<1>> nodes;
      for (unsigned int i = 0; i < n; ++i)
        nodes.emplace_back(fe.base_element(0).unit_support_point(i)[0]);
      to_points = {nodes, points.get_points()};
      to_nodes = {points.get_points(), nodes};
      points_of_v = dealii::Quadrature<dim>(points);
    }

    /// Adds the term to `rhs`, which the inverse mass matrix has not yet been applied to.
    template <typename Vector>
    void add(const Vector &u, const Coefficient &sigma, Vector &rhs) const
    {
      AssertThrow(Law::n_fields == 0 || fields, dealii::ExcMessage("The law needs its fields."));
      const auto in_cells = [&](const MatrixFree &, Vector &dst, const Vector &src,
                                const std::pair<unsigned int, unsigned int> &range)
      {
        Evaluation u_h(matrix_free, dof_index, quad_index), v_h(matrix_free, dof_index, quad_index);
        for (unsigned int batch = range.first; batch < range.second; ++batch)
        {
          u_h.reinit(batch);
          v_h.reinit(batch);
          u_h.read_dof_values(src);
          interpolate_entropy_variables(batch, u_h, v_h);
          const Number dissipation = integrate_unit_term(batch, u_h, v_h);

          Number strength = 0.;
          for (unsigned int lane = 0; lane < n_cells_in(batch); ++lane)
            strength[lane] =
                sigma(matrix_free.get_cell_iterator(batch, lane, dof_index), dissipation[lane]);
          for (unsigned int i = 0; i < v_h.dofs_per_cell; ++i)
            v_h.begin_dof_values()[i] *= -strength;
          v_h.distribute_local_to_global(dst);
        }
      };
      matrix_free.template cell_loop<Vector, Vector>(in_cells, rhs, u);
    }

    /// The same with `sigma` by active cell index. Returns E_K likewise.
    template <typename Vector>
    std::vector<double> add(const Vector &u, const std::vector<double> &sigma, Vector &rhs) const
    {
      std::vector<double> dissipation(sigma.size());
      const auto look_up = [&](const Cell &cell, const double of_cell)
      {
        dissipation.at(cell->active_cell_index()) = of_cell;
        return sigma[cell->active_cell_index()];
      };
      add(u, look_up, rhs);
      return dissipation;
    }

    /// For a law with fields: writes them at a point of a cell's unit cell.
    std::function<void(const Cell &, const dealii::Point<dim> &, double *)> fields;

  private:
    static constexpr int n_components = Law::n_components;
    using Evaluation = dealii::FEEvaluation<dim, degree, n_q_points_1d, n_components, Real, Number>;
    using State = std::array<Number, n_components + Law::n_fields>;
    using Tensor = dealii::Tensor<2, dim, Number>;

    void interpolate_entropy_variables(const unsigned int batch, const Evaluation &u_h,
                                       Evaluation &v_h) const
    {
      Number *const values = v_h.begin_dof_values();
      const unsigned int n = v_h.dofs_per_component;
      std::copy_n(u_h.begin_dof_values(), v_h.dofs_per_cell, values);
      to_points.apply(values, n_components);
      for (unsigned int i = 0; i < n; ++i)
      {
        const State v = law.entropy_variables(state(batch, points_of_v.point(i), values + i, n));
        for (int m = 0; m < n_components; ++m)
          values[m * n + i] = v[m];
      }
      to_nodes.apply(values, n_components);
    }

    /// Leaves (nu_K A grad v_h, grad w) in the dof values of `v_h`, and returns E_K.
    Number integrate_unit_term(const unsigned int batch, Evaluation &u_h, Evaluation &v_h) const
    {
      u_h.evaluate(dealii::EvaluationFlags::values);
      v_h.evaluate(dealii::EvaluationFlags::gradients);
      const dealii::Tensor<1, dim, Number> inverse_h = inverse_widths(v_h);
      Number dissipation = 0.;
      for (unsigned int q = 0; q < v_h.n_q_points; ++q)
      {
        auto flux = v_h.get_gradient(q);
        std::array<State, dim> gradient = {};
        for (int m = 0; m < n_components; ++m)
          for (int d = 0; d < dim; ++d)
            gradient[d][m] = entry(flux, m, d);
        const auto a_gradient = law.apply_inverse_hessian(
            state(batch, rule.point(q), u_h.begin_values() + q, u_h.n_q_points), gradient);

        const Tensor coefficient = nu(rule.point(q), v_h.inverse_jacobian(q), inverse_h);
        for (int m = 0; m < n_components; ++m)
          for (int d = 0; d < dim; ++d)
          {
            Number &f = entry(flux, m, d) = Real(0);
            for (int e = 0; e < dim; ++e)
              f += coefficient[d][e] * a_gradient[e][m];
            dissipation += f * gradient[d][m] * v_h.JxW(q);
          }
        v_h.submit_gradient(flux, q);
      }
      v_h.integrate(dealii::EvaluationFlags::gradients);
      return dissipation;
    }

    /// The columns of deal.II's `inverse_jacobian` are the gradients of the unit coordinates.
    Tensor nu(const dealii::Point<dim> &unit, const Tensor &inverse_jacobian,
              const dealii::Tensor<1, dim, Number> &inverse_h) const
    {
      const Tensor t = dealii::invert(inverse_jacobian);
      const Number largest =
          std::max(inverse_h[0], std::max(inverse_h[dim / 2], inverse_h[dim - 1]));
      Tensor sum, product;
      Real all = 1.;
      for (int d = 0; d < dim; ++d)
      {
        const Real bubble = 4. * unit[d] * (1. - unit[d]);
        sum += (bubble * inverse_h[d] * largest) * dealii::outer_product(t[d], t[d]);
        all *= bubble;
      }
      for (int d = 0; d < dim; ++d)
        product[d][d] = all;
      return form == ViscosityForm::automatic ? sum : product;
    }

    /// 1 / h_d is the mean length of the gradient of the d-th unit coordinate.
    static dealii::Tensor<1, dim, Number> inverse_widths(const Evaluation &phi)
    {
      dealii::Tensor<1, dim, Number> sum;
      Number volume = 0.;
      for (unsigned int q = 0; q < phi.n_q_points; ++q)
      {
        const Tensor gradients = dealii::transpose(phi.inverse_jacobian(q));
        for (int d = 0; d < dim; ++d)
          sum[d] += std::sqrt(gradients[d] * gradients[d]) * phi.JxW(q);
        volume += phi.JxW(q);
      }
      return sum / volume;
    }

    /// From components that lie `stride` apart. Lanes without a cell repeat the first.
    State state(const unsigned int batch, [[maybe_unused]] const dealii::Point<dim> &unit,
                const Number *const components, const unsigned int stride) const
    {
      State u;
      for (int m = 0; m < n_components; ++m)
        u[m] = components[m * stride];
      if constexpr (Law::n_fields > 0)
        for (unsigned int lane = 0; lane < n_cells_in(batch); ++lane)
        {
          std::array<double, Law::n_fields> values = {};
          fields(matrix_free.get_cell_iterator(batch, lane, dof_index), unit, values.data());
          for (int a = 0; a < Law::n_fields; ++a)
            u[n_components + a][lane] = values[a];
        }
      for (unsigned int lane = n_cells_in(batch); lane < Number::size(); ++lane)
        for (Number &x : u)
          x[lane] = x[0];
      return u;
    }

    /// FEEvaluation's gradient has no index for a single component.
    template <typename Gradient>
    static Number &entry(Gradient &gradient, [[maybe_unused]] const int m, const int d)
    {
      if constexpr (std::is_same_v<decltype(gradient[0]), Number &>)
        return gradient[d];
      else
        return gradient[m][d];
    }

    unsigned int n_cells_in(const unsigned int batch) const
    {
      return matrix_free.n_active_entries_per_cell_batch(batch);
    }

    const MatrixFree &matrix_free;
    Law law;
    ViscosityForm form;
    unsigned int dof_index, quad_index;
    dealii::Quadrature<dim> rule, points_of_v;
    internal::NodalInterpolation<dim, degree, Number> to_points, to_nodes;
  };
} // namespace noes
