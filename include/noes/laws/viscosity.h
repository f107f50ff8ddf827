#pragma once

#include <noes/laws/composed.h>
#include <noes/laws/dynamic_viscosity.h>

namespace noes
{
  /// A fluid with Newton's stress, without bulk viscosity. `Fluid` needs a density and a momentum.
  /// If it has an energy, it must be an `ideal_gas()`, and gets Fourier's heat flux too.
  template <typename Fluid>
  class WithViscosity : public Fluid
  {
    static_assert(internal::require_fluid<Fluid>());
    static_assert(!internal::has_diffusion<Fluid>, "The law has a diffusion of its own.");
    static constexpr int n_own = Fluid::n_components + Fluid::n_fields, n_axes = Fluid::dim;
    static constexpr int first = Fluid::momentum, heat = internal::energy_of<Fluid>;

  public:
    template <typename Number>
    using State = std::array<Number, n_own>;
    template <typename Number>
    using Flux = std::array<State<Number>, n_axes>;

    explicit WithViscosity(const Fluid &fluid = Fluid(), const DynamicViscosity &viscosity = {},
                           const double prandtl = 0.72)
        : Fluid(fluid), transport(viscosity, prandtl)
    {
      set_coefficients();
    }

    static std::vector<std::string> term_names()
    {
      return internal::joined(Fluid::term_names(), {"viscosity"});
    }

    void add_parameters(dealii::ParameterHandler &prm)
    {
      Fluid::add_parameters(prm);
      transport.add_parameters(prm, heat >= 0);
    }

    void read_constants(const Constants &constants)
    {
      Fluid::read_constants(constants);
      transport.read_constants(constants);
      set_coefficients();
    }

    std::string objection(const State<double> &u) const
    {
      return viscosity_at(u) >= 0. ? Fluid::objection(u)
                                   : "the dynamic viscosity is negative or not finite";
    }

    /// The velocity and the temperature, in the places of the momentum and the energy.
    template <typename Number>
    NOES_INLINE State<Number> diffusion_variables(const State<Number> &u) const
    {
      State<Number> w = {};
      std::copy_n(velocity_at(u).begin(), Fluid::n_velocities, w.begin() + first);
      if constexpr (heat >= 0)
        w[heat] = temperature_at(u);
      return w;
    }

    template <typename Number>
    NOES_INLINE Flux<Number> diffusive_flux(const State<Number> &u,
                                            const Flux<Number> &gradient) const
    {
      const Number mu = viscosity_at(u), expansion = (2. / 3.) * expansion_rate(gradient);
      const auto velocity = velocity_at(u);
      Flux<Number> sigma;
      for (int d = 0; d < n_axes; ++d)
      {
        for (int m = 0; m < n_own; ++m)
          sigma[d][m] = Number(0.);
        Number work(0.);
        for (int e = 0; e < Fluid::n_velocities; ++e)
        {
          const Number strain =
              e < n_axes ? gradient[d][first + e] + gradient[e][first + d] : gradient[d][first + e];
          sigma[d][first + e] = mu * (d == e ? strain - expansion : strain);
          work += velocity[e] * sigma[d][first + e];
        }
        if constexpr (heat >= 0)
          sigma[d][heat] = work + (conduction * mu) * gradient[d][heat];
      }
      return sigma;
    }

    template <typename Number>
    NOES_INLINE Number diffusivity(const State<Number> &u) const
    {
      return largest_ratio * viscosity_at(u) * (1. / u[0]);
    }

    /// A ring stretches at the rate u_r / r in the direction of each angle.
    template <typename Number>
    NOES_INLINE Number add_hoop_stress(const State<Number> &u, const Flux<Number> &gradient,
                                       const int n_angles, const Number &inverse_radius,
                                       Flux<Number> &sigma) const
    {
      const Number mu = viscosity_at(u), stretch = velocity_at(u)[n_axes - 1] * inverse_radius;
      const Number relief = (2. / 3. * n_angles) * mu * stretch;
      for (int d = 0; d < n_axes; ++d)
      {
        sigma[d][first + d] -= relief;
        if constexpr (heat >= 0)
          sigma[d][heat] -= relief * velocity_at(u)[d];
      }
      return mu * (2. * stretch - (2. / 3.) * expansion_rate(gradient)) - relief;
    }

    /// The fluid that touches a wall has the wall's velocity, and its temperature if it has one.
    template <typename Number>
    State<Number> at_no_slip_wall(State<Number> u, const State<Number> &data) const
    {
      if constexpr (heat >= 0)
      {
        const Number ratio = if_less(Number(0.), data[0], temperature_at(u) / data[0], Number(1.));
        const Number p = internal::pressure_of(*this, u, 0);
        u = this->at_density_ratio(u, ratio);
        u[heat] += (1. - ratio) * p / (gas_data.gamma - 1.);
        for (int e = 0; e < Fluid::n_velocities; ++e)
          u[heat] += 0.5 * (u[0] * square(data[1 + e]) - square(u[first + e]) / u[0]);
      }
      for (int e = 0; e < Fluid::n_velocities; ++e)
        u[first + e] = u[0] * data[1 + e];
      return u;
    }

    /// Through an adiabatic wall, only the work of friction passes.
    template <typename Number>
    void insulate(const State<Number> &data, State<Number> &sigma_n) const
    {
      Number work(0.);
      for (int e = 0; e < Fluid::n_velocities; ++e)
        work += data[1 + e] * sigma_n[first + e];
      if constexpr (heat >= 0)
        sigma_n[heat] = if_less(Number(0.), data[0], sigma_n[heat], work);
    }

    static constexpr bool monitors_use_gradient = internal::has_monitors<Fluid>;

    std::vector<std::string> monitor_names() const
    {
      if constexpr (internal::has_monitors<Fluid>)
        return internal::joined(Fluid::monitor_names(), {"kinetic_energy"});
      return {"kinetic_energy"};
    }

    template <typename Number>
    NOES_INLINE auto monitors(const State<Number> &u, const Flux<Number> &gradient) const
    {
      const auto of_fluid = internal::monitors_of<Fluid>(*this, u, gradient);
      auto all = internal::resized<std::tuple_size_v<decltype(of_fluid)> + 1>(of_fluid);
      for (int e = 0; e < Fluid::n_velocities; ++e)
        all.back() += 0.5 * velocity_at(u)[e] * u[first + e];
      return all;
    }

  private:
    void set_coefficients()
    {
      if constexpr (heat >= 0)
      {
        gas_data = this->ideal_gas();
        conduction = gas_data.gamma * (1. / (gas_data.gamma - 1.)) * gas_data.gas_constant /
                     transport.prandtl;
        largest_ratio = std::max(4. / 3., gas_data.gamma / transport.prandtl);
      }
    }

    template <typename Number>
    static NOES_INLINE std::array<Number, Fluid::n_velocities> velocity_at(const State<Number> &u)
    {
      std::array<Number, Fluid::n_velocities> velocity;
      for (int e = 0; e < Fluid::n_velocities; ++e)
        velocity[e] = u[first + e] * (1. / u[0]);
      return velocity;
    }

    template <typename Number>
    NOES_INLINE Number temperature_at(const State<Number> &u) const
    {
      return (1. / gas_data.gas_constant) * internal::pressure_of(*this, u, 0) * (1. / u[0]);
    }

    template <typename Number>
    NOES_INLINE Number viscosity_at(const State<Number> &u) const
    {
      return transport.viscosity(temperature_at(u));
    }

    template <typename Number>
    static NOES_INLINE Number expansion_rate(const Flux<Number> &gradient)
    {
      Number sum = gradient[0][first];
      for (int d = 1; d < n_axes; ++d)
        sum += gradient[d][first + d];
      return sum;
    }

    internal::Transport transport;
    GasCoefficients gas_data;
    double conduction = 0.;         ///< the conductivity over the viscosity
    double largest_ratio = 4. / 3.; ///< the largest diffusivity over the kinematic viscosity
  };

  /// The setting for the artificial viscosity has this name. Among terms, it stands for this one.
  enum class Viscosity;

  template <typename Fluid>
  struct internal::TermOn<Viscosity, Fluid>
  {
    using Type = WithViscosity<Fluid>;
  };
} // namespace noes
