#pragma once

#include <noes/laws/law.h>

namespace noes
{
  /// A `Gas` in the potential phi, which is the first field. E leaves out the potential energy.
  ///
  /// Each cell has an isothermal atmosphere of its own, p_rest = exp(level - beta phi), whose
  /// pressure and weight cancel exactly. The scheme computes only the departure from it. On a face,
  /// the two sides meet at the higher of the potentials that their p_rest stand for.
  template <typename Gas>
  class WithGravity : public Law<WithGravity<Gas>, Gas::dim, Gas::dim + 2, 1, 4>
  {
    using Base = Law<WithGravity<Gas>, Gas::dim, Gas::dim + 2, 1, 4>;

  protected:
    static constexpr int n_own = Gas::dim + 2, size = n_own + 4, energy = n_own - 1;
    static constexpr int phi = n_own, p_rest = n_own + 1, beta = n_own + 2, level = n_own + 3;

  public:
    using Base::dim;
    template <typename Number>
    using State = std::array<Number, size>;
    template <typename Number>
    using Vector = std::array<Number, dim>;
    template <typename Number>
    using Flux = std::array<State<Number>, dim>;

    explicit WithGravity(const Gas &gas = Gas()) : gas(gas) {}

    static std::vector<std::string> conserved_names() { return Gas::conserved_names(); }
    static std::vector<std::string> primitive_names() { return Gas::primitive_names(); }
    static std::vector<std::string> positive_names() { return Gas::positive_names(); }
    static std::vector<std::string> field_names() { return {"Potential"}; }

    template <typename Number>
    void derive_fields(State<Number> *u, const Number *weights, const int n) const
    {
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
        u[q][p_rest] = exp(coldness * (mean[phi] - u[q][phi]));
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
      const Own<Number> moved = lifted(u, height(at) - height(u));
      std::copy(moved.begin(), moved.end(), at.begin());
      return at;
    }

    template <typename Number>
    NOES_INLINE Flux<Number> flux(const State<Number> &u) const
    {
      Flux<Number> f = internal::all_resized<size>(gas.flux(own(u)));
      for (int d = 0; d < dim; ++d)
        f[d][1 + d] -= u[p_rest];
      return f;
    }

    template <typename Number>
    NOES_INLINE State<Number> nonconservative_product(const State<Number> &u,
                                                      const Flux<Number> &gradient) const
    {
      State<Number> result = {};
      for (int d = 0; d < dim; ++d)
      {
        result[1 + d] = (u[0] - u[beta] * u[p_rest]) * gradient[d][phi];
        result[energy] += u[1 + d] * gradient[d][phi];
      }
      return result;
    }

    template <typename Number>
    NOES_INLINE State<Number> numerical_flux(const State<Number> &left, const State<Number> &right,
                                             const Vector<Number> &n) const
    {
      return full(gas.numerical_flux(meeting(left, right), meeting(right, left), n));
    }

    /// The weight of the gas between a side and the meeting point, and the work to lift it.
    template <typename Number>
    NOES_INLINE State<Number> face_term(const State<Number> &u, const State<Number> &other,
                                        const Vector<Number> &n) const
    {
      const State<Number> met = full(meeting(u, other));
      const Number weight = pressure(u) - pressure(met) - u[p_rest];
      State<Number> result = {};
      for (int d = 0; d < dim; ++d)
        result[1 + d] = weight * n[d];
      result[energy] = dot(Base::momentum_of(met), n) * positive_part(height(other) - height(u));
      return result;
    }

    template <std::size_t n, typename Normal>
    NOES_INLINE void adjust_face_flux(const std::array<State<Lanes>, n> &left,
                                      const std::array<State<Lanes>, n> &right,
                                      const Normal &normal, std::array<State<Lanes>, n> &f) const
    {
      std::array<Own<Lanes>, n> l, r, own_flux = internal::all_resized<n_own>(f);
      for (std::size_t q = 0; q < n; ++q)
      {
        l[q] = meeting(left[q], right[q]);
        r[q] = meeting(right[q], left[q]);
      }
      gas.adjust_face_flux(l, r, normal, own_flux);
      f = internal::all_resized<size>(own_flux);
    }

    // The rest is the gas's own.

    State<double> to_primitive(const State<double> &u) const
    {
      return full(gas.to_primitive(own(u)));
    }
    State<double> to_conserved(const State<double> &w) const
    {
      return full(gas.to_conserved(own(w)));
    }
    std::vector<std::string> derived_names() const { return gas.derived_names(); }
    std::vector<double> derived(const State<double> &u) const { return gas.derived(own(u)); }
    std::string objection(const State<double> &u) const { return gas.objection(own(u)); }

    template <typename Number>
    NOES_INLINE std::array<Number, 2> positive_quantities(const State<Number> &u) const
    {
      return gas.positive_quantities(own(u));
    }

    template <typename Number>
    NOES_INLINE Number wave_speed(const State<Number> &u, const Vector<Number> &n) const
    {
      return gas.wave_speed(own(u), n);
    }

    template <typename Number>
    NOES_INLINE Number entropy(const State<Number> &u) const
    {
      return gas.entropy(own(u));
    }

    template <typename Number>
    NOES_INLINE Vector<Number> entropy_flux(const State<Number> &u) const
    {
      return gas.entropy_flux(own(u));
    }

    template <typename Number>
    NOES_INLINE State<Number> entropy_variables(const State<Number> &u) const
    {
      return full(gas.entropy_variables(own(u)));
    }

    template <typename Number>
    NOES_INLINE Flux<Number> apply_inverse_hessian(const State<Number> &u,
                                                   const Flux<Number> &w) const
    {
      return internal::all_resized<size>(
          gas.apply_inverse_hessian(own(u), internal::all_resized<n_own>(w)));
    }

    template <typename Number>
    NOES_INLINE auto entropy_coordinates(const State<Number> &u) const
    {
      return [of_gas = gas.entropy_coordinates(own(u))](const State<Number> &x)
      { return full(of_gas(own(x))); };
    }

    template <typename Number>
    NOES_INLINE State<Number> scales(const State<Number> &mean) const
    {
      return full(gas.scales(own(mean)));
    }

    template <typename Number>
    State<Number> far_field(const State<Number> &inner, const State<Number> &far,
                            const Vector<Number> &n) const
    {
      return full(gas.far_field(own(inner), own(far), n));
    }

    template <typename Number>
    State<Number> behind_outlet(const State<Number> &inner, const State<Number> &data,
                                const Vector<Number> &n) const
    {
      return full(gas.behind_outlet(own(inner), own(data), n));
    }

    template <typename Number>
    State<Number> behind_inlet(const State<Number> &inner, const State<Number> &data,
                               const Vector<Number> &n) const
    {
      return full(gas.behind_inlet(own(inner), own(data), n));
    }

  protected:
    template <typename Number>
    using Own = std::array<Number, n_own>;

    template <typename Number>
    static NOES_INLINE Own<Number> own(const State<Number> &u)
    {
      return internal::resized<n_own>(u);
    }

    template <typename Number>
    static NOES_INLINE State<Number> full(const Own<Number> &u)
    {
      return internal::resized<size>(u);
    }

    Gas gas;

  private:
    template <typename Number>
    NOES_INLINE Number pressure(const State<Number> &u) const
    {
      return positive_quantities(u)[1];
    }

    /// The potential that p_rest stands for. It differs from phi by the error of interpolation.
    template <typename Number>
    static NOES_INLINE Number height(const State<Number> &u)
    {
      return (u[level] - log(max(u[p_rest], Number(1e-290)))) / u[beta];
    }

    template <typename Number>
    static NOES_INLINE Own<Number> lifted(const State<Number> &u, const Number &rise)
    {
      constexpr double most_heights = 30.; // keeps the factor finite across a cliff
      const Number factor =
          exp(max(min(-u[beta] * rise, Number(most_heights)), Number(-most_heights)));
      Own<Number> result = own(u);
      for (Number &component : result)
        component *= factor;
      return result;
    }

    template <typename Number>
    static NOES_INLINE Own<Number> meeting(const State<Number> &u, const State<Number> &other)
    {
      return lifted(u, positive_part(height(other) - height(u)));
    }
  };
} // namespace noes
