// The scheme of Liu, Guo, Jiang and Zhang for Burgers' equation, and their table of its errors.

#include "../plain_dg.h"

#include <noes/scheme/stepper.h>
#include <noes/scheme/viscosity_operator.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/numerics/vector_tools.h>

// NOLINTBEGIN(readability-identifier-naming): C, E, F and N are the paper's symbols
using namespace dealii;
constexpr double c0 = 1e-4, C = 50., length = 2. * numbers::PI, end_time = 0.6;

/// U = e^u, so that v = e^u and A = e^-u.
struct Entropy
{
  static constexpr int n_components = 1, n_fields = 0;
  using State = std::array<VectorizedArray<double>, 1>;
  static State entropy_variables(const State &u) { return {{std::exp(u[0])}}; }
  static std::array<State, 1> apply_inverse_hessian(const State &u, const std::array<State, 1> &w)
  {
    return {{{{std::exp(-u[0]) * w[0][0]}}}};
  }
  static double flux(const double u) { return (u - 1.) * std::exp(u); }
};

/// On N periodic cells. Cell i has its values at the n Lobatto nodes, from u[i * n] on.
struct Scheme
{
  Scheme(const unsigned int n, const unsigned int N) : n(n), N(N)
  {
    GridGenerator::subdivided_hyper_cube(mesh, N, 0., length, true);
    std::vector<GridTools::PeriodicFacePair<Triangulation<1>::cell_iterator>> ends;
    GridTools::collect_periodic_faces(mesh, 0, 1, 0, ends);
    mesh.add_periodicity(ends);
    dofs.distribute_dofs(FE_DGQ<1>(n - 1));
    plain.reinit(MappingQ<1>(1), {&dofs});
    for (unsigned int j = 0; j < n * n; ++j)
      to_nodes(j / n, j % n) = Polynomials::Legendre(j % n).value(nodes[j / n][0]);
    to_modes.invert(to_nodes);
  }

  /// h^l times the l-th derivative of u_h, at the end 0 or 1 of cell i.
  double trace(const Solution &u, const unsigned int i, const double end, unsigned int l) const
  {
    std::array<double, noes::max_degree + 1> derivatives;
    double sum = 0.;
    for (unsigned int j = 0; j < n; ++j)
    {
      basis[j].value(end, l, derivatives.data());
      sum += derivatives[l] * u[i % N * n + j];
    }
    return sum;
  }

  /// sigma = max(sigma_jump, min(F / E, C sigma_jump)), where `rhs` holds the DG terms.
  double find_sigma(const Solution &u, const Solution &rhs, const unsigned int i, double E) const
  {
    double F = 0., jumps = 0., speed = 0.;
    for (unsigned int j = i * n; j < (i + 1) * n; ++j)
    {
      F += rhs[j] * std::exp(u[j]);
      speed = std::max(speed, std::abs(u[j]));
    }
    for (const int end : {0, 1})
    {
      const auto outer = [&](unsigned int l) { return trace(u, i + N + 2 * end - 1, 1 - end, l); };
      const double a = trace(u, i, end, 0), b = outer(0);
      const double diffusive_flux = 0.5 * std::max(std::abs(a), std::abs(b)) * (a - b);
      F += (end - 0.5) * (Entropy::flux(a) + Entropy::flux(b)) + diffusive_flux * std::exp(a);
      for (unsigned int l = 0; l < n; ++l)
        jumps += std::max(1U, l * (l + 1)) * std::abs(trace(u, i, end, l) - outer(l));
    }
    const double sigma_jump = c0 * speed * h * jumps;
    return F < C * sigma_jump * E ? std::max(sigma_jump, F / E) : C * sigma_jump;
  }

  /// f(C_n) u, where the stiff matrix C_n is diagonal in the Legendre basis.
  Solution times(const std::function<double(double)> &f, Solution u) const
  {
    Vector<double> nodal(n), modes(n);
    for (unsigned int i = 0; i < N; ++i)
    {
      std::copy_n(&u[i * n], n, nodal.begin());
      to_modes.vmult(modes, nodal);
      for (unsigned int l = 0; l < n; ++l)
        modes[l] *= f(-4. * l * (l + 1) * sigma[i] / (h * h));
      to_nodes.vmult(nodal, modes);
      std::copy_n(nodal.begin(), n, &u[i * n]);
    }
    return u;
  }

  void solve(const noes::Stepper &stepper, Solution &u)
  {
    const noes::ViscosityOperator<1, Entropy> viscosity(plain.matrix_free, {},
                                                        noes::ViscosityForm::published);
    const auto evaluate = [&](const double time_in_step, const Solution &v, Solution &rate)
    {
      plain.integrate(v, rate);
      const auto held_over_step = [&](const auto &cell, const double E)
      {
        const unsigned int i = cell->active_cell_index();
        return sigma[i] = time_in_step == 0. ? find_sigma(v, rate, i, E) : sigma[i];
      };
      viscosity.add(v, held_over_step, rate);
      plain.apply_inverse_mass(rate);
      rate -= times([](const double c) { return c; }, v);
    };
    const auto damp = [&](Solution &v, const double duration)
    { v = times([&](const double c) { return std::exp(c * duration); }, v); };
    const int n_steps = std::ceil(end_time * 1.5 / (stepper.cfl(n - 1) * h));
    for (int step = 0; step < n_steps; ++step)
      stepper.step(u, 0., end_time / n_steps, evaluate, damp, [](auto &) { return true; });
  }

  unsigned int n, N;
  double h = length / N;
  Triangulation<1> mesh;
  DoFHandler<1> dofs{mesh};
  PlainDG<1, Burgers<1>> plain;
  std::vector<Point<1>> nodes = QGaussLobatto<1>(n).get_points();
  std::vector<Polynomials::Polynomial<double>> basis =
      Polynomials::generate_complete_Lagrange_basis(nodes);
  std::vector<double> sigma = std::vector<double>(N);
  FullMatrix<double> to_nodes{n, n}, to_modes{n, n};
};

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  for (const unsigned int k : {1, 2, 3})
    for (const unsigned int N : {64, 128, 256, 512})
    {
      Scheme scheme(k + 1, N);
      Solution u(scheme.dofs.n_dofs());
      scheme.plain.project(SineWave<1>(0.), u);
      const noes::Method method = k < 3 ? noes::Method::ssp_3_3 : noes::Method::ssp_5_4;
      scheme.solve(noes::Stepper(noes::stepper_table(method)), u);
      Vector<double> errors(N);
      VectorTools::integrate_difference(scheme.dofs, u, SineWave<1>(end_time), errors,
                                        QGauss<1>(k + 3), VectorTools::L1_norm);
      std::printf("k = %u, N = %3u: L1 error %.2e\n", k, N, errors.l1_norm() / length);
    }
}
// NOLINTEND(readability-identifier-naming)
