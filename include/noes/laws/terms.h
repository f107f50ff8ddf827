#pragma once

// The terms beyond a flux, in
//
//     u_t + div f(u) + B(u) grad u = div sigma(u, grad w) + s.
//
// A law has such a term if it declares the function, and otherwise pays nothing. A gradient is a
// Flux: `gradient[d][m]` is the derivative of entry m of the state in direction d.

#include <noes/base/arithmetic.h>

#include <string>
#include <type_traits>
#include <vector>

namespace noes::internal
{
  /// Arguments and results, for asking whether a call would compile.
  template <typename L>
  struct Signature
  {
    using State = typename L::template State<Lanes>;
    using Flux = typename L::template Flux<Lanes>;
    using Number = Lanes;
    using Any = void;

    static const L &law;
    static State &u;
    static Flux &gradient;
    static const typename L::template Vector<Lanes> &n;
    static const Lanes &x;
  };
} // namespace noes::internal

// Defines the tag term::NAME, and the trait that says whether a law has that function. One that
// should return something, and returns nothing, is a default of Law.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names that are being declared
#define NOES_TERM(trait, Result, name, parameters, arguments)                                      \
  namespace term                                                                                   \
  {                                                                                                \
    struct name                                                                                    \
    {                                                                                              \
      static constexpr const char *function = #name;                                               \
      template <typename L, typename S = internal::Signature<L>,                                   \
                typename Found = decltype(S::law.name arguments)>                                  \
      static constexpr bool is_in(const bool exactly)                                              \
      {                                                                                            \
        return std::is_void_v<typename S::Result> ||                                               \
               (exactly ? std::is_same_v<Found, typename S::Result> : !std::is_void_v<Found>);     \
      }                                                                                            \
      template <typename L>                                                                        \
      static constexpr bool is_in(...)                                                             \
      {                                                                                            \
        return false;                                                                              \
      }                                                                                            \
      template <typename L>                                                                        \
      static constexpr void require()                                                              \
      {                                                                                            \
        static_assert(is_in<L>(true),                                                              \
                      "The law lists a term, but lacks the public function " #Result               \
                      " " #name #parameters " const, for any Number.");                            \
      }                                                                                            \
    };                                                                                             \
  }                                                                                                \
  namespace internal                                                                               \
  {                                                                                                \
    template <typename L>                                                                          \
    constexpr bool trait = term::name::is_in<L>(false);                                            \
  }
// NOLINTEND(bugprone-macro-parentheses)

namespace noes
{
  /// s.
  NOES_TERM(has_own_source, State, source, (u, x, time), (S::u, S::n, 0.))

  /// B(u) grad u.
  NOES_TERM(has_products, State, nonconservative_product, (u, gradient), (S::u, S::gradient))

  /// What one side adds to the outward numerical flux. The default is half of B(own) n [u].
  NOES_TERM(has_own_face_term, State, face_term, (own, other, n), (S::u, S::u, S::n))

  /// U_t + div F in smooth flow, where the fields' gradients make that other than zero.
  NOES_TERM(has_entropy_source, Number, entropy_source, (u, gradient), (S::u, S::gradient))

  /// The state that has the equilibrium variables of `u`, and the fields of `at`. The viscosity and
  /// the limiter then act on the departure from equilibrium.
  NOES_TERM(has_equilibrium, State, in_equilibrium, (u, at), (S::u, S::u))

  /// Sets the fields that follow the given ones, at the `n` points of a cell, from the cell's own
  /// state. The `weights` have the sum 1.
  NOES_TERM(derives_fields, Any, derive_fields, (states, weights, n), (&S::u, &S::x, 1))

  /// For a law whose first component is a depth that may be zero: the constant state that has a
  /// cell's mean and level. Partly wet cells are then finite volumes round their points, between
  /// which `numerical_flux` and `face_term` act. The first field, if any, is the bottom. It comes
  /// with
  ///
  ///     void settle(states, weights, n)    gives a cell its state of rest, with the same mean
  ///     double dry_depth()                 below this, a cell is dry
  NOES_TERM(can_dry, State, levelled, (states, weights, n), (&S::u, &S::x, 1))

  /// The `interior` state, at `distance` before an open boundary with the outward normal `n`, as it
  /// would be at the fields of `at` there. The default is in_equilibrium.
  NOES_TERM(has_own_continuation, State, continued, (interior, at, n, distance),
            (S::u, S::u, S::n, S::x))

  /// Adds a source to `rate`, such that an Euler step of this size is stable.
  NOES_TERM(has_stiff_source, Any, add_stiff_source, (u, step, rate), (S::u, S::x, S::u))

  /// sigma, which is linear in the gradient of w. It comes with
  ///
  ///     State diffusion_variables(u)   w
  ///     Number diffusivity(u)          the largest eigenvalue of d sigma / d grad u
  NOES_TERM(has_diffusion, Flux, diffusive_flux, (u, gradient), (S::u, S::gradient))

  /// Completes sigma for a body of revolution, and returns its normal stress along the angles.
  NOES_TERM(has_hoop_stress, Number, add_hoop_stress,
            (u, gradient, n_angles, inverse_radius, sigma),
            (S::u, S::gradient, 1, S::x, S::gradient))

  /// The state that touches the wall. It comes with void insulate(data, sigma_n). See BoundaryType.
  NOES_TERM(has_no_slip_walls, State, at_no_slip_wall, (inner, data), (S::u, S::u))

  /// The flux through a wall, from `f`, that against the mirror. A slip wall's `data` are zero.
  NOES_TERM(has_wall_flux, State, wall_flux, (inner, data, n, f), (S::u, S::u, S::n, S::u))

  /// For a law whose heat can be a tiny part of its energy in smooth flow: adds the heat that makes
  /// `p` the last positive quantity. It comes with Number heat_fraction(u).
  NOES_TERM(can_be_cold, State, with_pressure, (u, p), (S::u, S::x))

  /// It comes with behind_inlet, which takes the same. See BoundaryType.
  NOES_TERM(has_ducts, State, behind_outlet, (inner, data, n), (S::u, S::u, S::n))

  /// For open water. It comes with at_discharge(inner, q, n), section_flux(u, n) and gravity().
  NOES_TERM(has_sections, State, at_level, (inner, level, n), (S::u, S::x, S::n))

  /// An array of numbers, whose integrals go to the history under the law's monitor_names().
  NOES_TERM(has_monitors, Any, monitors, (u, gradient), (S::u, S::gradient))

  /// A given field phi, such that the scheme is to conserve the component `energy` plus u[0] phi.
  /// It comes with Number pressure(u).
  NOES_TERM(has_potential, Number, potential_energy_per_mass, (u), (S::u))
#undef NOES_TERM

  /// With `using ListedTerms = TermList<term::diffusive_flux>` in a law, a function of that term
  /// that is misspelt or has another signature is a compile error, and is not dropped.
  template <typename... Terms>
  struct TermList
  {
    template <typename L>
    static constexpr bool are_in()
    {
      // A source that hides the default and can't be called is a mistake, listed or not.
      using S = internal::Signature<L>;
      static_assert(std::is_void_v<decltype(S::law.source(S::u, S::n, 0.))> ||
                    internal::has_own_source<L>);
      (Terms::template require<L>(), ...);
      return true;
    }

    template <typename L>
    static std::vector<std::string> found_in()
    {
      std::vector<std::string> names;
      ((Terms::template is_in<L>(false) ? names.emplace_back(Terms::function), 0 : 0), ...);
      return names;
    }
  };
} // namespace noes

namespace noes::internal
{
  using AllTerms =
      TermList<term::source, term::nonconservative_product, term::face_term, term::entropy_source,
               term::in_equilibrium, term::derive_fields, term::levelled, term::continued,
               term::add_stiff_source, term::diffusive_flux, term::add_hoop_stress,
               term::at_no_slip_wall, term::wall_flux, term::with_pressure, term::behind_outlet,
               term::at_level, term::monitors, term::potential_energy_per_mass>;

  /// Whether the two sides of a face may get different fluxes, or share an entropy source.
  template <typename L>
  constexpr bool has_face_terms = has_products<L> || has_own_face_term<L> || has_entropy_source<L>;

  template <typename L>
  constexpr bool is_plain =
      L::n_fields == 0 && !has_face_terms<L> && !has_diffusion<L> && !has_stiff_source<L>;
} // namespace noes::internal
