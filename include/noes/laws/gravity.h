#pragma once

#include <noes/laws/extended.h>

namespace noes
{
  /// A fluid in the potential phi. `Fluid` needs a density, a momentum and a positive pressure. Its
  /// energy, if it has one, leaves out the potential energy.
  ///
  /// Each cell has an isothermal atmosphere of its own, p_rest = exp(level - beta phi), whose
  /// pressure and weight cancel exactly. The scheme computes only the departure from it. On a face,
  /// the two sides meet at the higher of the potentials that their p_rest stand for.
  template <typename Fluid>
  class WithGravity : public Extended<WithGravity<Fluid>, Fluid, 1, 3>
  {
    static_assert(internal::require_fluid<Fluid>());
    using Base = Extended<WithGravity<Fluid>, Fluid, 1, 3>;
    using Base::full, Base::own;
    template <typename Number>
    using Own = typename Base::template Own<Number>;
    static constexpr int phi = Base::first_given, p_rest = Base::first_derived, beta = p_rest + 1,
                         level = p_rest + 2;

  public:
    using Base::Base, Base::dim, Base::energy, Base::inner, Base::momentum;
    template <typename Number>
    using State = std::array<Number, level + 1>;
    template <typename Number>
    using Vector = std::array<Number, dim>;
    template <typename Number>
    using Flux = std::array<State<Number>, dim>;

    static std::vector<std::string> term_names()
    {
      return internal::joined(Fluid::term_names(), {"gravity"});
    }
    static std::vector<std::string> field_names()
    {
      return internal::joined({"Potential"}, Fluid::field_names());
    }

    template <typename Number>
    NOES_INLINE Number pressure(const State<Number> &u) const
    {
      return internal::pressure_of(inner, own(u), 0);
    }

    template <typename Number, int place = energy, typename = std::enable_if_t<(place >= 0)>>
    NOES_INLINE Number potential_energy_per_mass(const State<Number> &u) const
    {
      return u[phi];
    }

    template <typename Number>
    void derive_fields(State<Number> *u, const Number *weights, const int n) const
    {
      if constexpr (internal::derives_fields<Fluid>)
        Base::derive_fields(u, weights, n);

      // Over more scale heights than this from the mean, a polynomial could make p_rest negative.
      constexpr double most_heights = 0.5;

      const State<Number> mean = internal::mean_of(u, weights, n);
      Number spread(1e-290);
      for (int q = 0; q < n; ++q)
        spread = max(spread, abs(u[q][phi] - mean[phi]));
      const Number p = pressure(mean), coldness = min(mean[0] / p, most_heights / spread);
      Number sum(0.);
      for (int q = 0; q < n; ++q)
      {
        u[q][p_rest] = bounded_exp(coldness * (mean[phi] - u[q][phi]));
        sum += weights[q] * u[q][p_rest];
      }
      const Number central = p / sum, own_level = log(central) + coldness * mean[phi];
      for (int q = 0; q < n; ++q)
      {
        u[q][p_rest] *= central;
        u[q][beta] = coldness;
        u[q][level] = own_level;
      }
    }

    template <typename Number>
    NOES_INLINE State<Number> in_equilibrium(const State<Number> &u, State<Number> at) const
    {
      std::copy_n(lifted(u, height(at) - height(u)).begin(), Fluid::n_components, at.begin());
      return at;
    }

    template <typename Number>
    NOES_INLINE auto meeting(const State<Number> &u, const State<Number> &other) const
    {
      return lifted(u, positive_part(height(other) - height(u)));
    }

    template <typename Number>
    NOES_INLINE Flux<Number> flux(const State<Number> &u) const
    {
      Flux<Number> f = Base::flux(u);
      for (int d = 0; d < dim; ++d)
        f[d][momentum + d] -= u[p_rest];
      return f;
    }

    template <typename Number>
    NOES_INLINE Number hoop_pressure(const State<Number> &u) const
    {
      return Base::hoop_pressure(u) - u[p_rest];
    }

    template <typename Number>
    NOES_INLINE State<Number> nonconservative_product(const State<Number> &u,
                                                      const Flux<Number> &gradient) const
    {
      State<Number> result = full(internal::product_of(inner, own(u), own(gradient)));
      for (int d = 0; d < dim; ++d)
      {
        result[momentum + d] += (u[0] - u[beta] * u[p_rest]) * gradient[d][phi];
        if constexpr (energy >= 0)
          result[energy] += u[momentum + d] * gradient[d][phi];
      }
      return result;
    }

    /// The weight of the fluid between a side and the meeting point. The scheme adds the work to
    /// lift it, for that follows the numerical flux.
    template <typename Number>
    NOES_INLINE State<Number> face_term(const State<Number> &u, const State<Number> &other,
                                        const Vector<Number> &n) const
    {
      return term_between(u, meeting(u, other), meeting(other, u), n);
    }

    using Base::numerical_flux;

    /// At all points of a face, with the face terms of both sides, which meet but once for that.
    template <typename States, typename Normal>
    NOES_INLINE void numerical_flux(const States &left, const States &right, const Normal &normal,
                                    States &f, std::array<States, 2> &terms) const
    {
      constexpr std::size_t n = std::tuple_size_v<States>;
      std::array<Lanes, n> rise;
      for (std::size_t q = 0; q < n; ++q)
        rise[q] = height(right[q]) - height(left[q]);
      std::array<Own<Lanes>, n> l, r, own_flux;
      for (std::size_t q = 0; q < n; ++q)
      {
        const Lanes zero = 0., one = 1.;
        const Lanes factor =
            thinning(if_less(zero, rise[q], left[q][beta], right[q][beta]), abs(rise[q]));
        l[q] = inner.at_density_ratio(own(left[q]), if_less(zero, rise[q], factor, one));
        r[q] = inner.at_density_ratio(own(right[q]), if_less(zero, rise[q], one, factor));
      }
      internal::numerical_fluxes(inner, l, r, normal, own_flux, 0);
      for (std::size_t q = 0; q < n; ++q)
      {
        f[q] = full(own_flux[q]);
        terms[0][q] = term_between(left[q], l[q], r[q], normal(q));
        terms[1][q] = term_between(right[q], r[q], l[q], internal::opposite(normal(q)));
      }
    }

    template <std::size_t n>
    NOES_INLINE void entropy_variables_at(const std::array<State<Lanes>, n> &u,
                                          std::array<State<Lanes>, n> &v) const
    {
      std::array<Own<Lanes>, n> own_u, own_v;
      for (std::size_t q = 0; q < n; ++q)
        own_u[q] = own(u[q]);
      inner.entropy_variables_at(own_u, own_v);
      for (std::size_t q = 0; q < n; ++q)
        v[q] = full(own_v[q]);
    }

    /// Where no component holds the energy, gravity's work goes to the entropy.
    template <typename Number, int place = energy,
              typename = std::enable_if_t<(place < 0) || internal::has_entropy_source<Fluid>>>
    NOES_INLINE Number entropy_source(const State<Number> &u, const Flux<Number> &gradient) const
    {
      Number source = internal::entropy_source_of(inner, own(u), own(gradient));
      for (int d = 0; d < dim && energy < 0; ++d)
        source -= inner.entropy_variables(own(u))[momentum + d] * u[0] * gradient[d][phi];
      return source;
    }

  private:
    /// The potential that p_rest stands for. It differs from phi by the error of interpolation.
    template <typename Number>
    static NOES_INLINE Number height(const State<Number> &u)
    {
      return (u[level] - log_of_normal(max(u[p_rest], Number(1e-290)))) / u[beta];
    }

    template <typename Number>
    static NOES_INLINE Number thinning(const Number &coldness, const Number &rise)
    {
      constexpr double most_heights = 30.; // keeps the factor finite across a cliff
      return bounded_exp(max(min(-coldness * rise, Number(most_heights)), Number(-most_heights)));
    }

    template <typename Number>
    NOES_INLINE auto lifted(const State<Number> &u, const Number &rise) const
    {
      return inner.at_density_ratio(own(u), thinning(u[beta], rise));
    }

    /// The face term of the side `u`, from the states at the meeting point.
    template <typename Number>
    NOES_INLINE State<Number> term_between(const State<Number> &u, const Own<Number> &met,
                                           const Own<Number> &other, const Vector<Number> &n) const
    {
      const Number weight = pressure(u) - internal::pressure_of(inner, met, 0) - u[p_rest];
      State<Number> result = full(internal::face_term(inner, met, other, n));
      for (int d = 0; d < dim; ++d)
        result[momentum + d] += weight * n[d];
      return result;
    }
  };

  struct Gravity
  {
    template <typename Fluid>
    using On = WithGravity<Fluid>;
  };
} // namespace noes
