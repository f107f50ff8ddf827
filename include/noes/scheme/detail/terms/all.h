#pragma once

#include <noes/scheme/detail/terms/budget.h>
#include <noes/scheme/detail/terms/cold_cells.h>
#include <noes/scheme/detail/terms/diffusion.h>
#include <noes/scheme/detail/terms/dry_land.h>
#include <noes/scheme/detail/terms/equilibrium.h>
#include <noes/scheme/detail/terms/pointwise.h>
#include <noes/scheme/detail/terms/potential_energy.h>
#include <noes/scheme/detail/terms/products.h>
#include <noes/scheme/detail/terms/published.h>

namespace noes::internal
{
  /// One row of the stack below.
  template <bool is_present, template <typename, typename> class TermHooks>
  struct If
  {
    template <typename E, typename Base>
    using On = std::conditional_t<is_present, TermHooks<E, Base>, Base>;
  };

  template <typename E, typename Base, typename... Rows>
  struct Stack : Base
  {
  };

  template <typename E, typename Base, typename First, typename... Others>
  struct Stack<E, Base, First, Others...>
      : Stack<E, typename First::template On<E, Base>, Others...>
  {
  };

  /// The hooks of a later row are called first.
  template <typename E, typename Law = typename E::Law>
  using StackOfTerms = Stack<E, Hooks<E>,                                  //
                             If<has_equilibrium<Law>, EquilibriumHooks>,   //
                             If<derives_fields<Law>, DerivedFieldHooks>,   //
                             If<has_stiff_source<Law>, StiffSourceHooks>,  //
                             If<has_monitors<Law>, MonitorHooks>,          //
                             If<has_diffusion<Law>, DiffusionHooks>,       //
                             If<has_face_terms<Law>, ProductHooks>,        //
                             If<can_dry<Law>, DryLandHooks>,               //
                             If<can_dry<Law>, BudgetHooks>,                //
                             If<has_potential<Law>, PotentialEnergyHooks>, //
                             If<is_plain<Law>, PublishedHooks>,            //
                             If<can_be_cold<Law>, ColdCellHooks>>;

  template <typename E>
  struct Terms : StackOfTerms<E>
  {
  };
} // namespace noes::internal
