#pragma once

// Small operations on states, and a law's terms with their defaults for a law that lacks them.

#include <noes/laws/terms.h>

namespace noes::internal
{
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

  template <typename L, typename State, typename Flux>
  NOES_INLINE State product_of(const L &law, const State &u, const Flux &gradient)
  {
    if constexpr (has_products<L>)
      return law.nonconservative_product(u, gradient);
    return {};
  }

  template <typename L, typename State, typename Flux>
  NOES_INLINE typename State::value_type entropy_source_of(const L &law, const State &u,
                                                           const Flux &gradient)
  {
    if constexpr (has_entropy_source<L>)
      return law.entropy_source(u, gradient);
    return 0.;
  }

  template <typename L, typename State, typename Flux>
  NOES_INLINE auto monitors_of(const L &law, const State &u, const Flux &gradient)
  {
    if constexpr (has_monitors<L>)
      return law.monitors(u, gradient);
    else
      return std::array<typename State::value_type, 0>();
  }

  template <typename L, typename State, typename Vector>
  NOES_INLINE State face_term(const L &law, const State &own, const State &other, const Vector &n)
  {
    if constexpr (has_own_face_term<L>)
      return law.face_term(own, other, n);
    State term = product_of(law, own, along_normal(difference(other, own), n));
    for (auto &component : term)
      component *= 0.5;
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
  template <typename State, typename Weight>
  NOES_INLINE State mean_of(const State *states, const Weight *weights, const int n)
  {
    State mean;
    for (std::size_t m = 0; m < mean.size(); ++m)
      mean[m] = weights[0] * states[0][m];
    for (int q = 1; q < n; ++q)
      for (std::size_t m = 0; m < mean.size(); ++m)
        mean[m] += weights[q] * states[q][m];
    return mean;
  }

  /// A state on its own, with all its fields.
  template <typename L, typename State>
  NOES_INLINE State with_derived_fields(const L &law, State u)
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
