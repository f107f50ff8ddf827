#pragma once

// A small DG program, with the lines that give it shock capturing.

#include "equations.h"

#include <noes/app/shock_capturing.h>

#include <deal.II/distributed/solution_transfer.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/vector_tools.h>

/// A `Fluid` between walls, on a strip of length 1 that is two cells wide.
template <typename Fluid>
class Channel
{
public:
  using Formula = std::function<double(const dealii::Point<2> &)>;

  Channel(const unsigned int n_cells, const unsigned int degree, const noes::NamedLaw &law,
          const noes::SchemeSettings &settings = {})
      : width(2. / n_cells), fe(dealii::FE_DGQ<2>(degree), Fluid::n_components)
  {
    dealii::GridGenerator::subdivided_hyper_rectangle(mesh, {n_cells, 2}, {0., 0.}, {1., width});
    set_up();
    noes = std::make_unique<noes::ShockCapturing<2>>(plain.matrix_free, law, settings);
  }

  /// Projects the conserved variables.
  void set_state(const std::vector<Formula> &components)
  {
    plain.project(dealii::FunctionFromFunctionObjects<2>(components), u);
  }

  /// Interpolates a bottom, and fills it with still water.
  void set_lake(const Formula &height, const double level)
  {
    bottom_formula = height;
    interpolate_bottom();
    noes->set_fields(bottom_dofs, bottom);
    const Formula depth = [&](const dealii::Point<2> &x) { return level - height(x); };
    dealii::VectorTools::interpolate(
        mapping, dofs, dealii::VectorFunctionFromScalarFunctionObject<2>(depth, 0, 3), u);
  }

  /// The plain operator, which shock capturing leaves as it is.
  void find_rate(const Solution &v, Solution &rate) const
  {
    plain.integrate(v, rate);
    if constexpr (std::is_same_v<Fluid, Water>)
      Water::add_slope(plain.matrix_free, bottom, v, rate);
    else if (mu > 0.)
      Gas::add_viscous_terms(plain.matrix_free, mu, 4. * (fe.degree + 1) / width, v, rate);
    plain.apply_inverse_mass(rate);
  }

  void step(const double largest)
  {
    const auto rate = [&](double, const Solution &v, Solution &du_dt) { find_rate(v, du_dt); };
    time += noes->step(u, time, largest, rate);
  }

  /// Gives one more level to the cells whose indicator is above 0.1.
  void adapt(const std::vector<double> &indicators)
  {
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        const bool is_rough = indicators[cell->active_cell_index()] > 0.1;
        if (is_rough && cell->level() == 0)
          cell->set_refine_flag();
        else if (!is_rough && cell->level() > 0)
          cell->set_coarsen_flag();
      }
    Solution old = u;
    old.update_ghost_values();
    dealii::parallel::distributed::SolutionTransfer<2, Solution> transfer(dofs);
    mesh.prepare_coarsening_and_refinement();
    transfer.prepare_for_coarsening_and_refinement(old);
    mesh.execute_coarsening_and_refinement();
    set_up();
    transfer.interpolate(u);
    noes->reinit(plain.matrix_free, u);
  }

  /// The mean of |u - `formula`| in one component.
  double distance(const unsigned int component, const Formula &formula) const
  {
    using namespace dealii;
    const ComponentSelectFunction<2> only(component, Fluid::n_components);
    Vector<double> by_cell(mesh.n_active_cells());
    VectorTools::integrate_difference(
        mapping, dofs, u,
        VectorFunctionFromScalarFunctionObject<2>(formula, component, Fluid::n_components), by_cell,
        QGauss<2>(fe.degree + 3), VectorTools::L1_norm, &only);
    return Utilities::MPI::sum(by_cell.l1_norm(), MPI_COMM_WORLD) / width;
  }

  double width, time = 0., mu = 0.;
  dealii::parallel::distributed::Triangulation<2> mesh{MPI_COMM_WORLD};
  dealii::MappingQ<2> mapping{1};
  dealii::FESystem<2> fe;
  dealii::DoFHandler<2> dofs{mesh}, bottom_dofs{mesh};
  PlainDG<2, Fluid> plain;
  Solution u, bottom;
  std::unique_ptr<noes::ShockCapturing<2>> noes;

private:
  void set_up()
  {
    dofs.distribute_dofs(fe);
    bottom_dofs.distribute_dofs(fe.base_element(0));
    plain.reinit(mapping, {&dofs, &bottom_dofs});
    plain.matrix_free.initialize_dof_vector(u);
    plain.matrix_free.initialize_dof_vector(bottom, 1);
    interpolate_bottom();
  }

  void interpolate_bottom()
  {
    dealii::VectorTools::interpolate(
        mapping, bottom_dofs, dealii::ScalarFunctionFromFunctionObject<2>(bottom_formula), bottom);
  }

  Formula bottom_formula = [](const dealii::Point<2> &) { return 0.; };
};
