#pragma once

#include <noes/laws/law.h>

namespace noes
{
  enum class RiemannSolver
  {
    lax_friedrichs,
    hll,
    hllc,
    automatic, ///< HLLC for a gas, and HLLD for a plasma
    hlld       ///< which for a gas is HLLC
  };

  /// The Euler equations of an ideal gas, in (rho, rho u, E), with the entropy
  /// U = -rho s / (gamma - 1), s = ln(p / rho^gamma).
  template <int dim>
  class Euler : public Law<Euler<dim>, dim, dim + 2, 1>
  {
    using Base = Law<Euler<dim>, dim, dim + 2, 1>;

  public:
    static constexpr int energy = dim + 1;
    template <typename Number>
    using State = std::array<Number, dim + 2>;
    template <typename Number>
    using Vector = std::array<Number, dim>;
    template <typename Number>
    using Flux = std::array<State<Number>, dim>;

    /// `gamma` is the ratio of specific heats, above 1. The temperature is p / (rho gas_constant).
    explicit Euler(const double gamma = 1.4, const RiemannSolver solver = RiemannSolver::automatic,
                   const double gas_constant = 1.)
        : gamma(gamma), heat_capacity(1. / (gamma - 1.)), gas_constant(gas_constant), solver(solver)
    {
      for (const int f : {3, 5})
        if (std::abs(2. * heat_capacity - f) < 1e-14)
          n_freedoms = f;
    }

    static std::vector<std::string> conserved_names()
    {
      return Base::with_velocity({"rho"}, "rho_", {"E"});
    }
    static std::vector<std::string> primitive_names()
    {
      return Base::with_velocity({"rho"}, "", {"p"});
    }
    static std::vector<std::string> positive_names() { return {"the density", "the pressure"}; }

    GasCoefficients ideal_gas() const { return {gamma, gas_constant}; }

    template <typename Number>
    NOES_INLINE Number pressure(const State<Number> &u) const
    {
      return gas(u).p;
    }

    State<double> to_primitive(const State<double> &u) const
    {
      return to_primitive(u, AnyNumber());
    }

    template <typename Number>
    NOES_INLINE State<Number> to_primitive(const State<Number> &u, AnyNumber) const
    {
      State<Number> primitive = u;
      for (int d = 0; d < dim; ++d)
        primitive[1 + d] /= u[0];
      primitive[energy] = gas(u).p;
      return primitive;
    }

    State<double> to_conserved(const State<double> &primitive) const
    {
      const Vector<double> velocity = Base::momentum_of(primitive);
      return conserved(primitive[0], velocity, primitive[energy]);
    }

    std::vector<std::string> derived_names() const { return {"temperature", "mach"}; }

    std::vector<double> derived(const State<double> &u) const
    {
      const Gas<double> g = gas(u);
      return {temperature(g), sqrt(dot(g.velocity, g.velocity)) / sound_speed(g)};
    }

    template <typename Number>
    NOES_INLINE std::array<Number, 2> positive_quantities(const State<Number> &u) const
    {
      return {u[0], gas(u).p};
    }

    template <typename Number>
    NOES_INLINE Flux<Number> flux(const State<Number> &u) const
    {
      const Gas<Number> g = gas(u);
      Flux<Number> f;
      for (int d = 0; d < dim; ++d)
      {
        f[d][0] = u[1 + d];
        for (int e = 0; e < dim; ++e)
          f[d][1 + e] = u[1 + e] * g.velocity[d];
        f[d][1 + d] += g.p;
        f[d][energy] = (u[energy] + g.p) * g.velocity[d];
      }
      return f;
    }

    template <typename Number>
    NOES_INLINE State<Number> normal_flux(const State<Number> &u, const Vector<Number> &n) const
    {
      const Gas<Number> g = gas(u);
      const Number speed = dot(g.velocity, n);
      State<Number> f;
      f[0] = u[0] * speed;
      for (int d = 0; d < dim; ++d)
        f[1 + d] = u[1 + d] * speed + g.p * n[d];
      f[energy] = (u[energy] + g.p) * speed;
      return f;
    }

    template <typename Number>
    NOES_INLINE Number wave_speed(const State<Number> &u, const Vector<Number> &n) const
    {
      const Gas<Number> g = gas(u);
      return abs(dot(g.velocity, n)) + sound_speed(g);
    }

    template <typename Number>
    NOES_INLINE std::array<Number, 2> signed_speeds(const State<Number> &u,
                                                    const Vector<Number> &n) const
    {
      const Gas<Number> g = gas(u);
      const Number speed = dot(g.velocity, n), c = sound_speed(g);
      return {speed - c, speed + c};
    }

    template <typename Number>
    NOES_INLINE Number entropy(const State<Number> &u) const
    {
      const Gas<Number> g = gas(u);
      return -u[0] * specific_entropy(g);
    }

    template <typename Number>
    NOES_INLINE Vector<Number> entropy_flux(const State<Number> &u) const
    {
      Vector<Number> result = gas(u).velocity;
      const Number entropy_density = entropy(u);
      for (Number &component : result)
        component *= entropy_density;
      return result;
    }

    template <typename Number>
    NOES_INLINE State<Number> entropy_variables(const State<Number> &u) const
    {
      State<Number> v = entropy_variables_without_s(u);
      v[0] -= specific_entropy(gas(u));
      return v;
    }

    /// With a = (1, u, E / rho), A = rho a a^T + p sum_d b_d b_d^T + p^2 / ((gamma - 1) rho) e e^T,
    /// where b_d = (0, e_d, u_d) and e = (0, 0, 1).
    template <typename Number>
    NOES_INLINE Flux<Number> apply_inverse_hessian(const State<Number> &u, Flux<Number> w) const
    {
      const Gas<Number> g = gas(u);
      const Number thermal = heat_capacity * g.p * g.p * g.volume;
      for (State<Number> &x : w)
      {
        const Number along_a = dot(u, x) * g.volume;
        Number last = u[energy] * along_a + thermal * x[energy];
        for (int d = 0; d < dim; ++d)
        {
          const Number along_b = g.p * (x[1 + d] + g.velocity[d] * x[energy]);
          x[1 + d] = u[1 + d] * along_a + along_b;
          last += g.velocity[d] * along_b;
        }
        x[0] = u[0] * along_a;
        x[energy] = last;
      }
      return w;
    }

    /// x . U'' x = (d rho)^2 / rho + rho |d u|^2 / T + rho (d T)^2 / ((gamma - 1) T^2), with T = p
    /// / rho.
    template <typename Number>
    NOES_INLINE auto entropy_coordinates(const State<Number> &u) const
    {
      const Gas<Number> g = gas(u);
      const Number of_density = sqrt(g.volume), of_motion = 1. / sqrt(g.p);
      const Number of_heat = sqrt((gamma - 1.) * u[0]) * square(of_motion);
      const Number specific_energy = u[energy] * g.volume;
      return [=](const State<Number> &x)
      {
        State<Number> y;
        y[0] = of_density * x[0];
        Number heat = x[energy] - specific_energy * x[0];
        for (int d = 0; d < dim; ++d)
        {
          const Number motion = x[1 + d] - g.velocity[d] * x[0];
          y[1 + d] = of_motion * motion;
          heat -= g.velocity[d] * motion;
        }
        y[energy] = of_heat * heat;
        return y;
      };
    }

    template <typename Number>
    NOES_INLINE State<Number> scales(const State<Number> &mean) const
    {
      State<Number> result = mean;
      for (int d = 0; d < dim; ++d)
        result[1 + d] = sqrt(2. * mean[0] * mean[energy]);
      return result;
    }

    template <typename Number>
    NOES_INLINE State<Number> numerical_flux(const State<Number> &left, const State<Number> &right,
                                             const Vector<Number> &n) const
    {
      return resolves_contacts() ? hllc_flux(left, right, fan(left, right, n), n)
                                 : hll_flux(left, right, n);
    }

    /// At all points of a face. Each step waits long for the one before, so the points take it
    /// together.
    template <typename States, typename Normal>
    NOES_INLINE void numerical_flux(const States &left, const States &right, const Normal &normal,
                                    States &f) const
    {
      constexpr std::size_t n = std::tuple_size_v<States>;
      if (!resolves_contacts())
      {
        for (std::size_t q = 0; q < n; ++q)
          f[q] = hll_flux(left[q], right[q], normal(q));
        return;
      }
      std::array<Fan<Lanes>, n> fans;
#pragma GCC unroll 4
      for (std::size_t q = 0; q < n; ++q)
        fans[q] = fan(left[q], right[q], normal(q));
#pragma GCC unroll 4
      for (std::size_t q = 0; q < n; ++q)
        f[q] = hllc_flux(left[q], right[q], fans[q], normal(q));
    }

    template <typename Number>
    Number flux_diffusion(const State<Number> &left, const State<Number> &right,
                          const Vector<Number> &n) const;

    /// The inverse of the enthalpy.
    template <typename Number>
    Number published_jump_factor(const State<Number> &u, const Number & /*speed*/) const
    {
      return u[0] / (u[energy] + gas(u).p);
    }

    template <std::size_t n>
    NOES_INLINE void entropy_variables_at(const std::array<State<Lanes>, n> &u,
                                          std::array<State<Lanes>, n> &v) const
    {
      std::array<Lanes, n> volume, p;
      for (std::size_t q = 0; q < n; ++q)
      {
        const Gas<Lanes> g = gas(u[q]);
        volume[q] = g.volume;
        p[q] = g.p;
        v[q] = entropy_variables_without_s(u[q]);
      }
      const std::array<Lanes, n> s = specific_entropies(volume, p);
      for (std::size_t q = 0; q < n; ++q)
        v[q][0] -= s[q];
    }

    /// With psi = rho u. Only the sum of both sides' s enters, and that takes half the logarithms.
    template <typename States, typename Normal, std::size_t n>
    NOES_INLINE void numerical_entropy_flux_at(const States &left, const States &right,
                                               const States &f, const Normal &normal,
                                               std::array<Lanes, n> &result) const
    {
      std::array<Gas<Lanes>, n> l, r;
      std::array<Lanes, n> volume, p;
      for (std::size_t q = 0; q < n; ++q)
      {
        l[q] = gas(left[q]);
        r[q] = gas(right[q]);
        volume[q] = l[q].volume * r[q].volume;
        p[q] = l[q].p * r[q].p;
      }
      const std::array<Lanes, n> s = specific_entropies(volume, p);
      for (std::size_t q = 0; q < n; ++q)
      {
        // v . f - psi . n, but for the constant and s in the first variable.
        const auto rest = [&](const State<Lanes> &u, const Gas<Lanes> &g)
        {
          Lanes sum = -u[0] * f[q][energy];
          for (int d = 0; d < dim; ++d)
            sum += u[1 + d] * (f[q][1 + d] - 0.5 * f[q][0] * g.velocity[d]);
          return sum / g.p - dot(Base::momentum_of(u), normal(q));
        };
        result[q] = 0.5 * (rest(left[q], l[q]) + rest(right[q], r[q]) +
                           f[q][0] * (2. * gamma * heat_capacity - s[q]));
      }
    }

    /// The Riemann invariants u_n -+ 2 c / (gamma - 1) from their upwind sides; entropy and
    /// tangential velocity from where the gas comes from. Subsonic gas gets at most sonic on its
    /// way in, and a supersonic outflow ignores a pressure that can't push a shock into it.
    template <typename Number>
    State<Number> far_field(const State<Number> &inner, const State<Number> &far,
                            const Vector<Number> &n) const;

    /// The state that one wave into the domain joins to `inner`, and that has the outlet's
    /// pressure, or else is sonic. Gas that flows back comes from rest at that pressure.
    template <typename Number>
    State<Number> behind_outlet(const State<Number> &inner, const State<Number> &data,
                                const Vector<Number> &n) const;

    /// Gas that has expanded from a reservoir, with the outgoing Riemann invariant of `inner`.
    /// Where the flow turns back, the inlet is an outlet at the reservoir's pressure.
    template <typename Number>
    State<Number> behind_inlet(const State<Number> &inner, const State<Number> &data,
                               const Vector<Number> &n) const;

  protected:
    template <typename Number>
    struct Gas
    {
      Number volume; ///< 1 / rho
      Vector<Number> velocity;
      Number p;
    };

    template <typename Number>
    NOES_INLINE Gas<Number> gas(const State<Number> &u) const
    {
      Gas<Number> g;
      g.volume = 1. / u[0];
      for (int d = 0; d < dim; ++d)
        g.velocity[d] = u[1 + d] * g.volume;
      g.p = (gamma - 1.) * (u[energy] - 0.5 * dot(g.velocity, Base::momentum_of(u)));
      return g;
    }

    template <typename Number>
    State<Number> conserved(const Number &rho, const Vector<Number> &velocity,
                            const Number &p) const
    {
      State<Number> u;
      u[0] = rho;
      for (int d = 0; d < dim; ++d)
        u[1 + d] = rho * velocity[d];
      u[energy] = heat_capacity * p + 0.5 * rho * dot(velocity, velocity);
      return u;
    }

    template <typename Number>
    NOES_INLINE Number sound_speed(const Gas<Number> &g) const
    {
      return sqrt(gamma * g.p * g.volume);
    }

    template <typename Number>
    NOES_INLINE Number temperature(const Gas<Number> &g) const
    {
      return (1. / gas_constant) * g.p * g.volume;
    }

    double gamma;
    double heat_capacity; ///< 1 / (gamma - 1)
    double gas_constant;

  private:
    /// s / (gamma - 1), from 1 / rho and p.
    template <typename Number>
    NOES_INLINE Number specific_entropy(const Number &volume, const Number &p) const
    {
      return heat_capacity * (log(p) + gamma * log(volume));
    }

    template <typename Number>
    NOES_INLINE Number specific_entropy(const Gas<Number> &g) const
    {
      if constexpr (std::is_same_v<Number, Lanes>)
        return specific_entropies<1>({g.volume}, {g.p})[0];
      else
        return specific_entropy(g.volume, g.p);
    }

    /// With gamma = 1 + 2 / f, that is ln((p / rho)^f / rho^2) / 2: one logarithm for two.
    template <std::size_t n>
    NOES_INLINE std::array<Lanes, n> specific_entropies(const std::array<Lanes, n> &volume,
                                                        const std::array<Lanes, n> &p) const
    {
      const Lanes in_range = 200.; // below this, no factor has overflowed or lost digits
      std::array<Lanes, n> s;
      Lanes largest = 0.;
      for (std::size_t q = 0; q < n; ++q)
      {
        const Lanes t = p[q] * volume[q];
        s[q] = t * t * t * square(n_freedoms == 3 ? volume[q] : t * volume[q]);
      }
      for (Lanes &x : s)
        x = n_freedoms > 0 ? 0.5 * log_of_normal(x) : Lanes(HUGE_VAL);
      for (const Lanes &x : s)
        largest = max(largest, abs(x));

      if (any_less(in_range, largest))
        for (std::size_t q = 0; q < n; ++q)
          s[q] = if_less(in_range, abs(s[q]), specific_entropy(volume[q], p[q]), s[q]);
      return s;
    }

    template <typename Number>
    NOES_INLINE State<Number> entropy_variables_without_s(const State<Number> &u) const
    {
      const Gas<Number> g = gas(u);
      const Number inverse_p = 1. / g.p;
      State<Number> v;
      for (int d = 0; d < dim; ++d)
        v[1 + d] = u[1 + d] * inverse_p;
      v[energy] = -u[0] * inverse_p;
      v[0] = gamma * heat_capacity - 0.5 * dot(g.velocity, Base::momentum_of(v));
      return v;
    }

    template <typename Number>
    Number shock_mach_number(const Number &ratio) const;

    template <typename Number>
    State<Number> brought_to(const Number &p, const State<Number> &inner,
                             const Vector<Number> &n) const;

    template <typename Number>
    State<Number> at_reservoir(const Number &p, Number total, Vector<Number> direction,
                               const State<Number> &inner, const Vector<Number> &n) const;

    bool resolves_contacts() const
    {
      return solver != RiemannSolver::hll && solver != RiemannSolver::lax_friedrichs;
    }

    /// What the waves between two states follow from. Each pair is of the left and the right.
    template <typename Number>
    struct Fan
    {
      std::array<Number, 2> p, speed; ///< of the gas, along the normal
      Number slowest, fastest;
    };

    template <typename Number>
    Fan<Number> fan(const State<Number> &left, const State<Number> &right,
                    const Vector<Number> &n) const;

    template <typename Number>
    std::array<Number, 2> outer_waves(const Fan<Number> &fan) const;

    template <typename Number>
    static std::array<Number, 2> contact_speed(const State<Number> &left,
                                               const State<Number> &right, const Fan<Number> &fan);

    template <typename Number>
    State<Number> hll_flux(const State<Number> &left, const State<Number> &right,
                           const Vector<Number> &n) const;

    template <typename Number>
    State<Number> hllc_flux(const State<Number> &left, const State<Number> &right,
                            const Fan<Number> &fan, const Vector<Number> &n) const;

    RiemannSolver solver;
    int n_freedoms = 0; ///< of a molecule, for the monatomic and the diatomic gas
  };
} // namespace noes

#include <noes/laws/detail/euler_boundaries.h>
#include <noes/laws/detail/euler_waves.h>
