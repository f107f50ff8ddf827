#pragma once

// The terms beyond a flux and a source, in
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
  /// Arguments for asking whether a call would compile.
  template <typename L>
  struct Arguments
  {
    static const L &law;
    static typename L::template State<Lanes> &u;
    static typename L::template Flux<Lanes> &gradient;
    static const typename L::template Vector<Lanes> &n;
    static const Lanes &x;
  };

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name that is being declared
#define NOES_DETECT(trait, call)                                                                   \
  template <typename L, typename A = Arguments<L>, typename = void>                                \
  constexpr bool trait = false;                                                                    \
  template <typename L, typename A>                                                                \
  constexpr bool trait<L, A, std::void_t<decltype(A::law.call)>> = true
  // NOLINTEND(bugprone-macro-parentheses)

  /// State nonconservative_product(u, gradient): B(u) grad u.
  NOES_DETECT(has_products, nonconservative_product(A::u, A::gradient));

  /// State face_term(own, other, n): what one side adds to the outward numerical flux. It replaces
  /// the default, which is half of B(own) n [u].
  NOES_DETECT(has_own_face_term, face_term(A::u, A::u, A::n));

  /// Number entropy_source(u, gradient): U_t + div F in smooth flow, where the fields' gradients
  /// make that other than zero.
  NOES_DETECT(has_entropy_source, entropy_source(A::u, A::gradient));

  /// State in_equilibrium(u, at): the state that has the equilibrium variables of `u`, and the
  /// fields of `at`. The viscosity and the limiter then act on the departure from equilibrium.
  NOES_DETECT(has_equilibrium, in_equilibrium(A::u, A::u));

  /// void derive_fields(states, weights, n): sets the fields that follow the given ones, at the `n`
  /// points of a cell, from the cell's own state. `weights` are the points' weights, with sum 1.
  NOES_DETECT(derives_fields, derive_fields(&A::u, &A::x, 1));

  /// For a law whose first component is a depth that may be zero:
  ///
  ///     void settle(states, weights, n)     gives a cell its state of rest, with the same mean
  ///     State levelled(states, weights, n)  the constant state that has that mean and level
  ///     double dry_depth()                 below this, a cell is dry
  NOES_DETECT(can_dry, levelled(&A::u, &A::x, 1));

  /// void add_stiff_source(u, step, rate): adds a source to `rate`, such that an Euler step of this
  /// size is stable.
  NOES_DETECT(has_stiff_source, add_stiff_source(A::u, A::x, A::u));

  /// Flux diffusive_flux(u, gradient): sigma, which is linear in the gradient of w. It comes with
  ///
  ///     State diffusion_variables(u)   w
  ///     Number diffusivity(u)          the largest eigenvalue of d sigma / d grad u
  NOES_DETECT(has_diffusion, diffusive_flux(A::u, A::gradient));

  /// Number add_hoop_stress(u, gradient, n_angles, inverse_radius, sigma): completes sigma for a
  /// body of revolution, and returns its normal stress in the directions of the angles.
  NOES_DETECT(has_hoop_stress, add_hoop_stress(A::u, A::gradient, 1, A::x, A::gradient));

  /// State at_no_slip_wall(inner, data), and void insulate(data, sigma_n). See BoundaryType.
  NOES_DETECT(has_no_slip_walls, at_no_slip_wall(A::u, A::u));

  /// State wall_flux(inner, n, f): the flux through a slip wall, from `f`, that against the mirror.
  NOES_DETECT(has_wall_flux, wall_flux(A::u, A::n, A::u));

  /// For a law whose heat can be a tiny part of its energy in smooth flow: Number heat_fraction(u),
  /// and State with_pressure(u, p), which adds the heat that makes `p` the last positive quantity.
  NOES_DETECT(can_be_cold, with_pressure(A::u, A::x));

  /// State behind_outlet(inner, data, n), and likewise behind_inlet. See BoundaryType.
  NOES_DETECT(has_ducts, behind_outlet(A::u, A::u, A::n));

  /// std::array<Number, n> monitors(u, gradient), whose integrals go to the history under the
  /// law's monitor_names().
  NOES_DETECT(has_monitors, monitors(A::u, A::gradient));
#undef NOES_DETECT

  /// Whether the two sides of a face may get different fluxes, or share an entropy source.
  template <typename L>
  constexpr bool has_face_terms = has_products<L> || has_own_face_term<L> || has_entropy_source<L>;

  template <typename L>
  constexpr bool is_plain =
      L::n_fields == 0 && !has_face_terms<L> && !has_diffusion<L> && !has_stiff_source<L>;

  template <typename L>
  constexpr int n_monitors()
  {
    using A = Arguments<L>;
    if constexpr (has_monitors<L>)
      return std::tuple_size_v<decltype(A::law.monitors(A::u, A::gradient))>;
    return 0;
  }

  /// The gradient of a jump `step` across a face, times the width that it is smeared over.
  template <typename State, typename Number, std::size_t dim>
  NOES_INLINE std::array<State, dim> along_normal(const State &step,
                                                  const std::array<Number, dim> &n)
  {
    std::array<State, dim> gradient;
    for (std::size_t d = 0; d < dim; ++d)
      for (std::size_t m = 0; m < step.size(); ++m)
        gradient[d][m] = n[d] * step[m];
    return gradient;
  }

  /// f . n, for each component.
  template <typename State, typename Number, std::size_t dim>
  NOES_INLINE State contract(const std::array<State, dim> &f, const std::array<Number, dim> &n)
  {
    State result;
    for (std::size_t m = 0; m < result.size(); ++m)
    {
      result[m] = f[0][m] * n[0];
      for (std::size_t d = 1; d < dim; ++d)
        result[m] += f[d][m] * n[d];
    }
    return result;
  }

  template <typename L, typename State, typename Vector>
  NOES_INLINE State face_term([[maybe_unused]] const L &law, [[maybe_unused]] const State &own,
                              [[maybe_unused]] const State &other, [[maybe_unused]] const Vector &n)
  {
    State term = {};
    if constexpr (has_own_face_term<L>)
      term = law.face_term(own, other, n);
    else if constexpr (has_products<L>)
    {
      term = law.nonconservative_product(own, along_normal(difference(other, own), n));
      for (auto &component : term)
        component *= 0.5;
    }
    return term;
  }

  /// v . f - psi . n: the entropy that leaves one side with the numerical flux `f`.
  template <typename L, typename State, typename Vector>
  NOES_INLINE auto one_sided_entropy_flux(const L &law, const State &u, const State &f,
                                          const Vector &n)
  {
    return dot(law.entropy_flux(u), n) +
           dot(law.entropy_variables(u), difference(f, law.normal_flux(u, n)));
  }

  /// The mean of `n` states, under `weights` that add up to one.
  template <typename State, typename Number>
  NOES_INLINE State mean_of(const State *states, const Number *weights, const int n)
  {
    State mean = {};
    for (int q = 0; q < n; ++q)
      for (std::size_t m = 0; m < mean.size(); ++m)
        mean[m] += weights[q] * states[q][m];
    return mean;
  }

  /// A state on its own, with all its fields.
  template <typename L, typename State>
  NOES_INLINE State with_derived_fields([[maybe_unused]] const L &law, State u)
  {
    if constexpr (derives_fields<L>)
    {
      const typename State::value_type all(1.);
      law.derive_fields(&u, &all, 1);
    }
    return u;
  }

  /// Gives the `n` points of a cell the equilibrium that has the cell's mean.
  template <typename L, typename State, typename Number>
  void settle(const L &law, State *states, const Number *weights, const int n)
  {
    if constexpr (can_dry<L>)
      law.settle(states, weights, n);
    else
    {
      if constexpr (derives_fields<L>)
        law.derive_fields(states, weights, n);
      const State mean = mean_of(states, weights, n);
      for (int q = 0; q < n; ++q)
        states[q] = law.in_equilibrium(mean, states[q]);
      const State excess = difference(mean_of(states, weights, n), mean);
      for (int q = 0; q < n; ++q)
        for (int m = 0; m < L::n_components; ++m)
          states[q][m] -= excess[m];
    }
  }

  /// The first `n` entries of a state, with zeros after its own.
  template <std::size_t n, typename Number, std::size_t size>
  NOES_INLINE std::array<Number, n> resized(const std::array<Number, size> &u)
  {
    std::array<Number, n> result;
    for (std::size_t m = 0; m < n; ++m)
      result[m] = m < size ? u[m] : Number(0.);
    return result;
  }

  /// The same, for each direction.
  template <std::size_t n, typename Number, std::size_t size, std::size_t dim>
  NOES_INLINE auto all_resized(const std::array<std::array<Number, size>, dim> &f)
  {
    std::array<std::array<Number, n>, dim> result;
    for (std::size_t d = 0; d < dim; ++d)
      result[d] = resized<n>(f[d]);
    return result;
  }
} // namespace noes::internal
