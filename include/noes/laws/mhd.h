#pragma once

#include <noes/laws/detail/mhd_waves.h>
#include <noes/laws/euler.h>

namespace noes
{
  /// Ideal magnetohydrodynamics in (rho, rho u, E, b, psi), where u and b have three components in
  /// any dimension, and E includes |b|^2 / 2 + psi^2 / 2. The entropy is the gas's.
  ///
  /// Powell's terms carry an error in div b with the flow, and psi carries it away at the speed c:
  ///
  ///     b_t + ... + grad (c psi) = 0,   psi_t + c div b = 0,   E_t + ... + div (c psi b) = 0.
  ///
  /// That keeps the entropy for any c, as in Derigs and others' GLM-MHD. So c is a field: in each
  /// cell, the least speed of its fast waves.
  template <int dim>
  class MHD : public Law<MHD<dim>, dim, 9, 1, 1>
  {
    using Base = Law<MHD<dim>, dim, 9, 1, 1>;
    static constexpr int b = 5, psi = 8, cleaning = 9, size = 10;

    /// A plasma is cold where the gas has less than this share of the total pressure.
    static constexpr double cold_pressure_fraction = 0.05;

  public:
    template <typename Number>
    using State = std::array<Number, size>;
    template <typename Number>
    using Vector = std::array<Number, dim>;
    template <typename Number>
    using Flux = std::array<State<Number>, dim>;

    static constexpr int n_velocities = 3, energy = 4;
    static constexpr bool can_revolve = false;
    using ListedTerms = TermList<term::nonconservative_product, term::derive_fields,
                                 term::wall_flux, term::with_pressure, term::monitors>;

    /// Any `solver` but HLL and Lax-Friedrichs is HLLD.
    explicit MHD(const double gamma = 5. / 3., const double gas_constant = 1.,
                 const RiemannSolver solver = RiemannSolver::automatic)
        : gas(gamma, RiemannSolver::automatic, gas_constant), gamma(gamma), solver(solver)
    {
    }

    GasCoefficients ideal_gas() const { return gas.ideal_gas(); }

    static std::vector<std::string> conserved_names()
    {
      return {"rho", "rho_u", "rho_v", "rho_w", "E", "bx", "by", "bz", "psi"};
    }
    static std::vector<std::string> primitive_names()
    {
      return {"rho", "u", "v", "w", "p", "bx", "by", "bz"};
    }
    static std::vector<std::string> positive_names() { return Euler<3>::positive_names(); }

    State<double> to_primitive(const State<double> &u) const
    {
      return to_primitive(u, AnyNumber());
    }

    template <typename Number>
    NOES_INLINE State<Number> to_primitive(State<Number> u, AnyNumber) const
    {
      std::copy_n(gas.to_primitive(gas_of(u), AnyNumber()).begin(), b, u.begin());
      return u;
    }

    State<double> to_conserved(State<double> u) const
    {
      std::copy_n(gas.to_conserved(internal::resized<b>(u)).begin(), b, u.begin());
      u[energy] += field_energy(u);
      return u;
    }

    template <typename Number>
    NOES_INLINE std::array<Number, 2> positive_quantities(const State<Number> &u) const
    {
      return gas.positive_quantities(gas_of(u));
    }

    template <typename Number>
    NOES_INLINE Number pressure(const State<Number> &u) const
    {
      return gas.pressure(gas_of(u));
    }

    /// The field stays.
    template <typename Number>
    NOES_INLINE State<Number> at_density_ratio(State<Number> u, const Number &factor) const
    {
      std::copy_n(gas.at_density_ratio(gas_of(u), factor).begin(), b, u.begin());
      u[energy] += field_energy(u);
      return u;
    }

    template <typename Number>
    Number heat_fraction(const State<Number> &u) const
    {
      return pressure(u) / ((gamma - 1.) * u[energy]);
    }

    template <typename Number>
    State<Number> with_pressure(State<Number> u, const Number &p) const
    {
      u[energy] += (p - pressure(u)) / (gamma - 1.);
      return u;
    }

    template <typename Number>
    NOES_INLINE void derive_fields(State<Number> *u, const Number *weights, const int n) const
    {
      const State<Number> mean = internal::mean_of(u, weights, n);
      const Number speed = sqrt(max(gamma * pressure(mean), b_squared(mean)) / mean[0]);
      for (int q = 0; q < n; ++q)
        u[q][cleaning] = speed;
    }

    template <typename Number>
    NOES_INLINE Flux<Number> flux(const State<Number> &u) const
    {
      const std::array<Number, 3> w = velocity(u);
      const Number p = total_pressure(u), cleaner = u[cleaning] * u[psi];
      const Number enthalpy = u[energy] - 0.5 * square(u[psi]) + p;
      Flux<Number> f = {};
      for (int d = 0; d < dim; ++d)
      {
        f[d][0] = u[1 + d];
        for (int e = 0; e < 3; ++e)
        {
          f[d][1 + e] = u[1 + e] * w[d] - u[b + e] * u[b + d];
          f[d][b + e] = e == d ? cleaner : u[b + e] * w[d] - w[e] * u[b + d];
        }
        f[d][1 + d] += p;
        f[d][energy] = enthalpy * w[d] + (cleaner - dot(w, field(u))) * u[b + d];
      }
      return f;
    }

    template <typename Number>
    NOES_INLINE State<Number> nonconservative_product(const State<Number> &u,
                                                      const Flux<Number> &gradient) const
    {
      const std::array<Number, 3> w = velocity(u);
      const Number error = divergence(gradient);
      State<Number> result = {};
      for (int e = 0; e < 3; ++e)
      {
        result[1 + e] = error * u[b + e];
        result[b + e] = error * w[e];
      }
      result[energy] = error * dot(w, field(u));
      result[psi] = error * u[cleaning];
      return result;
    }

    template <typename Number>
    NOES_INLINE Number wave_speed(const State<Number> &u, const Vector<Number> &n) const
    {
      return abs(along(velocity(u), n)) +
             max(fast_speed(u, along(field(u), n), b_squared(u)), u[cleaning]);
    }

    /// In a cold plasma the pressure is mostly an error, and drives waves that hardly move. HLLD
    /// would not damp them, so there it gives way to Lax-Friedrichs.
    template <typename Number>
    NOES_INLINE State<Number> numerical_flux(const State<Number> &left, const State<Number> &right,
                                             const Vector<Number> &n) const
    {
      if (solver == RiemannSolver::lax_friedrichs)
        return shock_flux(left, right, n);
      State<Number> f = flux_of_waves(left, right, n);
      const Number warmth =
          min(pressure(left) / total_pressure(left), pressure(right) / total_pressure(right));
      if (const Number share = positive_part(1. - warmth * (1. / cold_pressure_fraction));
          any_less(Number(0.), share))
      {
        const State<Number> blunt = shock_flux(left, right, n);
        for (int m = 0; m <= psi; ++m)
          f[m] += share * (blunt[m] - f[m]);
      }
      return f;
    }

    template <typename Number>
    NOES_INLINE State<Number> shock_flux(const State<Number> &left, const State<Number> &right,
                                         const Vector<Number> &n) const
    {
      return Base::lax_friedrichs(left, right, n);
    }

    /// v . f(u) - F(u), along `n`.
    template <typename Number>
    NOES_INLINE Number entropy_potential(const State<Number> &u, const Vector<Number> &n) const
    {
      const Number u_n = along(velocity(u), n);
      return u[0] * (u_n + (1. / pressure(u)) * (0.5 * b_squared(u) * u_n -
                                                 dot(velocity(u), field(u)) * along(field(u), n)));
    }

    template <typename Number>
    NOES_INLINE Number entropy(const State<Number> &u) const
    {
      return gas.entropy(gas_of(u));
    }

    template <typename Number>
    NOES_INLINE Vector<Number> entropy_flux(const State<Number> &u) const
    {
      return internal::resized<dim>(gas.entropy_flux(gas_of(u)));
    }

    template <typename Number>
    NOES_INLINE State<Number> entropy_variables(const State<Number> &u) const
    {
      return with_field_variables(u, gas.entropy_variables(gas_of(u)));
    }

    template <std::size_t n>
    NOES_INLINE void entropy_variables_at(const std::array<State<Lanes>, n> &u,
                                          std::array<State<Lanes>, n> &v) const
    {
      std::array<std::array<Lanes, b>, n> of_gas, v_of_gas;
      for (std::size_t q = 0; q < n; ++q)
        of_gas[q] = gas_of(u[q]);
      gas.entropy_variables_at(of_gas, v_of_gas);
      for (std::size_t q = 0; q < n; ++q)
        v[q] = with_field_variables(u[q], v_of_gas[q]);
    }

    /// The gas's A, and (p / rho) c c^T for each component of b and psi, with c = (b_i, e_i) in the
    /// places of E and of that component.
    template <typename Number>
    NOES_INLINE Flux<Number> apply_inverse_hessian(const State<Number> &u, Flux<Number> w) const
    {
      std::array<std::array<Number, b>, 3> of_gas = {};
      for (int d = 0; d < dim; ++d)
        of_gas[d] = internal::resized<b>(w[d]);
      of_gas = gas.apply_inverse_hessian(gas_of(u), of_gas);

      const Number temperature = pressure(u) * (1. / u[0]);
      for (int d = 0; d < dim; ++d)
      {
        State<Number> x = internal::resized<size>(of_gas[d]);
        for (int m = b; m <= psi; ++m)
        {
          x[m] = temperature * (w[d][m] + u[m] * w[d][energy]);
          x[energy] += u[m] * x[m];
        }
        w[d] = x;
      }
      return w;
    }

    template <typename Number>
    NOES_INLINE auto entropy_coordinates(const State<Number> &u) const
    {
      return [u, of_gas = gas.entropy_coordinates(gas_of(u)),
              of_field = sqrt(u[0] / pressure(u))](const State<Number> &x)
      {
        std::array<Number, b> change = internal::resized<b>(x);
        for (int m = b; m <= psi; ++m)
          change[energy] -= u[m] * x[m];
        State<Number> y = internal::resized<size>(of_gas(change));
        for (int m = b; m <= psi; ++m)
          y[m] = of_field * x[m];
        return y;
      };
    }

    template <typename Number>
    NOES_INLINE State<Number> scales(const State<Number> &mean) const
    {
      State<Number> result = internal::resized<size>(gas.scales(internal::resized<b>(mean)));
      for (int m = b; m <= psi; ++m)
        result[m] = sqrt(2. * mean[energy]);
      return result;
    }

    /// A wall is a perfect conductor, so the field through it stays as it is. No psi may pass.
    template <typename Number>
    State<Number> reflect(State<Number> u, const Vector<Number> &n) const
    {
      u = Base::reflect(u, n);
      u[psi] = -u[psi];
      return u;
    }

    /// Field lines that go through a wall are tied to it. It stops the plasma that slips along with
    /// an Alfven wave, whose stress is |b_n| sqrt(rho) u_t. Only its own motion passes energy or
    /// field.
    template <typename Number>
    State<Number> wall_flux(const State<Number> &u, const State<Number> &data,
                            const Vector<Number> &n, State<Number> f) const
    {
      const std::array<Number, 3> normal = internal::resized<3>(n),
                                  wall = {data[1], data[2], data[3]};
      const std::array<Number, 3> slip = internal::difference(velocity(u), wall);
      const Number b_n = dot(field(u), normal), impedance = abs(b_n) * sqrt(u[0]);
      f[energy] = Number(0.);
      for (int e = 0; e < 3; ++e)
      {
        const Number along = wall[e] - dot(wall, normal) * normal[e];
        f[1 + e] += impedance * (slip[e] - dot(slip, normal) * normal[e]);
        f[b + e] = -b_n * along;
        f[energy] += f[1 + e] * along;
      }
      return f;
    }

    /// Maxwell's.
    Vector<double> further_stress(const State<double> &u, const Vector<double> &n) const
    {
      const double b_n = dot(field(u), internal::resized<3>(n));
      Vector<double> result;
      for (int d = 0; d < dim; ++d)
        result[d] = 0.5 * b_squared(u) * n[d] - b_n * u[b + d];
      return result;
    }

    /// The numerical flux sorts the waves out. But it would let `far` into a flow that is too fast
    /// for any wave, and for the shock that the total pressure of `far` could drive.
    template <typename Number>
    State<Number> far_field(const State<Number> &inner, State<Number> far,
                            const Vector<Number> &n) const
    {
      const Number u_n = dot(velocity(inner), internal::resized<3>(n));
      const Number rise = positive_part(total_pressure(far) - total_pressure(inner));
      const Number fastest_back = sqrt(square(wave_speed(inner, n) - abs(u_n)) +
                                       0.5 * (max(gamma, 2.) + 1.) * rise / inner[0]);
      const Number far_inflow = -dot(velocity(far), internal::resized<3>(n));
      const Number leaving = if_less(0.5 * wave_speed(far, n), far_inflow, Number(0.), u_n);
      for (int m = 0; m <= psi; ++m)
        far[m] = if_less(fastest_back, leaving, inner[m], far[m]);
      return far;
    }

    static std::vector<std::string> monitor_names() { return {"divergence_error"}; }

    template <typename Number>
    NOES_INLINE std::array<Number, 1> monitors(const State<Number> & /*u*/,
                                               const Flux<Number> &gradient) const
    {
      return {abs(divergence(gradient))};
    }

  private:
    template <typename Number>
    static NOES_INLINE std::array<Number, 3> field(const State<Number> &u)
    {
      return {u[b], u[b + 1], u[b + 2]};
    }

    template <typename Number>
    static NOES_INLINE std::array<Number, 3> velocity(const State<Number> &u)
    {
      const Number volume = 1. / u[0];
      return {u[1] * volume, u[2] * volume, u[3] * volume};
    }

    template <typename Number>
    static NOES_INLINE Number b_squared(const State<Number> &u)
    {
      return dot(field(u), field(u));
    }

    template <typename Number>
    static NOES_INLINE Number field_energy(const State<Number> &u)
    {
      return 0.5 * (b_squared(u) + square(u[psi]));
    }

    template <typename Number>
    static NOES_INLINE std::array<Number, b> gas_of(const State<Number> &u)
    {
      return {u[0], u[1], u[2], u[3], u[energy] - field_energy(u)};
    }

    template <typename Number>
    NOES_INLINE Number total_pressure(const State<Number> &u) const
    {
      return pressure(u) + 0.5 * b_squared(u);
    }

    template <typename Number>
    static NOES_INLINE State<Number> with_field_variables(const State<Number> &u,
                                                          const std::array<Number, b> &of_gas)
    {
      State<Number> v = internal::resized<size>(of_gas);
      for (int m = b; m <= psi; ++m)
        v[m] = -v[energy] * u[m];
      return v;
    }

    template <typename Number>
    static NOES_INLINE Number along(const std::array<Number, 3> &x, const Vector<Number> &n)
    {
      return dot(internal::resized<dim>(x), n);
    }

    template <typename Number>
    NOES_INLINE Number fast_speed(const State<Number> &u, const Number &b_n,
                                  const Number &field_squared) const
    {
      const Number sound = gamma * pressure(u), half_sum = 0.5 * (sound + field_squared);
      return sqrt((half_sum + sqrt(positive_part(square(half_sum) - sound * square(b_n)))) *
                  (1. / u[0]));
    }

    /// HLLD and HLL take the mean of the two normal fields. That field and psi are a system of
    /// their own, with the Lax-Friedrichs flux. Its heat pays for what the mean leaves out.
    template <typename Number>
    NOES_INLINE State<Number> flux_of_waves(const State<Number> &left, const State<Number> &right,
                                            const Vector<Number> &n) const
    {
      const Number b_left = along(field(left), n), b_right = along(field(right), n),
                   b_n = 0.5 * (b_left + b_right);
      const internal::Plasma<Number> l = at_face(left, b_n, n), r = at_face(right, b_n, n);
      const std::array<Number, 2> fast = {
          fast_speed(left, b_n, square(b_n) + dot(l.field, l.field)),
          fast_speed(right, b_n, square(b_n) + dot(r.field, r.field))};
      const internal::PlasmaFan<Number> fan(l, r, fast, b_n, gamma);
      const std::array<Number, 3> normal = internal::resized<3>(n);
      State<Number> f = internal::resized<size>(
          solver == RiemannSolver::hll ? fan.hll_flux(normal) : fan.hlld_flux(normal));

      const Number diffusion = 0.5 * max(abs(l.speed) + max(fast[0], left[cleaning]),
                                         abs(r.speed) + max(fast[1], right[cleaning]));
      const Number of_left = 0.5 * left[cleaning] * left[psi],
                   of_right = 0.5 * right[cleaning] * right[psi];
      const Number spread = diffusion * (b_left - b_right);
      for (int d = 0; d < dim; ++d)
        f[b + d] += (of_left + of_right + spread) * n[d];
      f[psi] = diffusion * (left[psi] - right[psi]);
      f[energy] += of_left * b_left + of_right * b_right + b_n * spread +
                   0.5 * (left[psi] + right[psi]) * f[psi];
      return f;
    }

    /// The same gas, without psi and with the normal field `b_n`.
    template <typename Number>
    NOES_INLINE internal::Plasma<Number> at_face(const State<Number> &u, const Number &b_n,
                                                 const Vector<Number> &n) const
    {
      const Number own_b_n = along(field(u), n), change = 0.5 * (square(b_n) - square(own_b_n));
      internal::Plasma<Number> side = {u[0],
                                       along(velocity(u), n),
                                       total_pressure(u) + change,
                                       u[energy] - 0.5 * square(u[psi]) + change,
                                       velocity(u),
                                       field(u)};
      for (int d = 0; d < dim; ++d)
      {
        side.velocity[d] -= side.speed * n[d];
        side.field[d] -= own_b_n * n[d];
      }
      return side;
    }

    template <typename Number>
    static NOES_INLINE Number divergence(const Flux<Number> &gradient)
    {
      Number sum = gradient[0][b];
      for (int d = 1; d < dim; ++d)
        sum += gradient[d][b + d];
      return sum;
    }

    Euler<3> gas;
    double gamma;
    RiemannSolver solver;
  };
} // namespace noes
