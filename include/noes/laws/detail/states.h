#pragma once

// Small operations on states, and a law's terms with their defaults for a law that lacks them.

#include <noes/laws/terms.h>

namespace noes
{
  /// Marks the form of a function that takes vector lanes too.
  struct AnyNumber
  {
  };
} // namespace noes

namespace noes::internal
{
  /// The first `n` entries of a state, with zeros after its own.
  template <std::size_t n, typename Number, std::size_t size>
  NOES_INLINE std::array<Number, n> resized(const std::array<Number, size> &u)
  {
    std::array<Number, n> result;
    for (std::size_t m = 0; m < n; ++m)
      result[m] = m < size ? u[m] : Number(0.);
    return result;
  }

  template <typename Vector>
  NOES_INLINE Vector opposite(const Vector &n)
  {
    return difference(Vector{}, n);
  }

  template <typename L, typename State>
  NOES_INLINE auto primitive_of(const L &law, const State &u, int /*preferred*/)
      -> decltype(law.to_primitive(u, AnyNumber()))
  {
    return law.to_primitive(u, AnyNumber());
  }

  template <typename L, typename State>
  NOES_INLINE State primitive_of(const L &law, State u, long /*otherwise*/)
  {
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
    {
      typename L::template State<double> one;
      for (std::size_t m = 0; m < u.size(); ++m)
        one[m] = u[m][lane];
      one = law.to_primitive(one);
      for (std::size_t m = 0; m < u.size(); ++m)
        u[m][lane] = one[m];
    }
    return u;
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
  NOES_INLINE auto one_sided_entropy_flux(const L &law, const State &u, const State &v,
                                          const State &f, const Vector &n, int /*preferred*/)
      -> decltype(law.entropy_potential(u, n))
  {
    return dot(resized<L::n_components>(v), resized<L::n_components>(f)) -
           law.entropy_potential(u, n);
  }

  template <typename L, typename State, typename Vector>
  NOES_INLINE auto one_sided_entropy_flux(const L &law, const State &u, const State &v,
                                          const State &f, const Vector &n, long /*otherwise*/)
  {
    return dot(law.entropy_flux(u), n) +
           dot(resized<L::n_components>(v),
               resized<L::n_components>(difference(f, law.normal_flux(u, n))));
  }

  template <typename L, typename State, typename Vector>
  NOES_INLINE auto one_sided_entropy_flux(const L &law, const State &u, const State &f,
                                          const Vector &n)
  {
    return one_sided_entropy_flux(law, u, law.entropy_variables(u), f, n, 0);
  }

  /// The numerical flux at all points of a face.
  template <typename L, typename States, typename Normal>
  NOES_INLINE auto numerical_fluxes(const L &law, const States &left, const States &right,
                                    const Normal &normal, States &f, int /*preferred*/)
      -> decltype(law.numerical_flux(left, right, normal, f))
  {
    law.numerical_flux(left, right, normal, f);
  }

  template <typename L, typename States, typename Normal>
  NOES_INLINE void numerical_fluxes(const L &law, const States &left, const States &right,
                                    const Normal &normal, States &f, long /*otherwise*/)
  {
#pragma GCC unroll 8
    for (std::size_t q = 0; q < f.size(); ++q)
      f[q] = law.numerical_flux(left[q], right[q], normal(q));
  }

  /// The same, with the face terms of the left and of the right.
  template <typename L, typename States, typename Normal>
  NOES_INLINE auto numerical_fluxes(const L &law, const States &left, const States &right,
                                    const Normal &normal, States &f, std::array<States, 2> &terms,
                                    int /*preferred*/)
      -> decltype(law.numerical_flux(left, right, normal, f, terms))
  {
    law.numerical_flux(left, right, normal, f, terms);
  }

  template <typename L, typename States, typename Normal>
  NOES_INLINE void numerical_fluxes(const L &law, const States &left, const States &right,
                                    const Normal &normal, States &f, std::array<States, 2> &terms,
                                    long /*otherwise*/)
  {
    numerical_fluxes(law, left, right, normal, f, 0);
    for (std::size_t q = 0; q < f.size(); ++q)
    {
      terms[0][q] = face_term(law, left[q], right[q], normal(q));
      terms[1][q] = face_term(law, right[q], left[q], opposite(normal(q)));
    }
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

  /// `resized`, for each direction.
  template <std::size_t n, typename Number, std::size_t size, std::size_t dim>
  NOES_INLINE auto all_resized(const std::array<std::array<Number, size>, dim> &f)
  {
    std::array<std::array<Number, n>, dim> result;
    for (std::size_t d = 0; d < dim; ++d)
      result[d] = resized<n>(f[d]);
    return result;
  }
} // namespace noes::internal
