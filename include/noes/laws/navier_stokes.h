#pragma once

#include <noes/laws/dynamic_viscosity.h>
#include <noes/laws/euler.h>

namespace noes
{
  /// An ideal gas with Newton's stress, without bulk viscosity, and with Fourier's heat flux.
  template <int dim>
  class NavierStokes : public Euler<dim>
  {
    static constexpr int energy = dim + 1;

  public:
    template <typename Number>
    using State = std::array<Number, dim + 2>;
    template <typename Number>
    using Flux = std::array<State<Number>, dim>;

    explicit NavierStokes(const Euler<dim> &gas = Euler<dim>(),
                          const DynamicViscosity &viscosity = {}, const double prandtl = 0.72)
        : Euler<dim>(gas), viscosity(viscosity),
          conduction(this->gamma * this->heat_capacity * this->gas_constant / prandtl),
          largest_ratio(std::max(4. / 3., this->gamma / prandtl))
    {
    }

    std::string objection(const State<double> &u) const
    {
      return viscosity_at(u) >= 0. ? "" : "the dynamic viscosity is negative or not finite";
    }

    /// Zero, the velocity and the temperature.
    template <typename Number>
    NOES_INLINE State<Number> diffusion_variables(const State<Number> &u) const
    {
      const auto g = this->gas(u);
      State<Number> w;
      w[0] = Number(0.);
      for (int d = 0; d < dim; ++d)
        w[1 + d] = g.velocity[d];
      w[energy] = this->temperature(g);
      return w;
    }

    template <typename Number>
    NOES_INLINE Flux<Number> diffusive_flux(const State<Number> &u,
                                            const Flux<Number> &gradient) const
    {
      const auto g = this->gas(u);
      const Number mu = viscosity_at(u), expansion = (2. / 3.) * divergence(gradient);
      Flux<Number> sigma;
      for (int d = 0; d < dim; ++d)
      {
        sigma[d][0] = Number(0.);
        sigma[d][energy] = (conduction * mu) * gradient[d][energy];
        for (int e = 0; e < dim; ++e)
        {
          const Number strain = gradient[d][1 + e] + gradient[e][1 + d];
          sigma[d][1 + e] = mu * (d == e ? strain - expansion : strain);
          sigma[d][energy] += g.velocity[e] * sigma[d][1 + e];
        }
      }
      return sigma;
    }

    template <typename Number>
    NOES_INLINE Number diffusivity(const State<Number> &u) const
    {
      return largest_ratio * viscosity_at(u) * this->gas(u).volume;
    }

    /// A ring stretches at the rate u_r / r in the direction of each angle.
    template <typename Number>
    NOES_INLINE Number add_hoop_stress(const State<Number> &u, const Flux<Number> &gradient,
                                       const int n_angles, const Number &inverse_radius,
                                       Flux<Number> &sigma) const
    {
      const auto velocity = this->gas(u).velocity;
      const Number mu = viscosity_at(u), stretch = velocity[dim - 1] * inverse_radius;
      const Number relief = (2. / 3. * n_angles) * mu * stretch;
      for (int d = 0; d < dim; ++d)
      {
        sigma[d][1 + d] -= relief;
        sigma[d][energy] -= relief * velocity[d];
      }
      return mu * (2. * stretch - (2. / 3.) * divergence(gradient)) - relief;
    }

    /// The gas that touches a wall has the wall's velocity, and its temperature if it has one.
    template <typename Number>
    State<Number> at_no_slip_wall(const State<Number> &inner, const State<Number> &data) const
    {
      const auto g = this->gas(inner);
      const Number temperature = if_less(Number(0.), data[0], data[0], this->temperature(g));
      return this->conserved(g.p / (this->gas_constant * temperature), this->momentum_of(data),
                             g.p);
    }

    /// Through an adiabatic wall, only the work of friction passes.
    template <typename Number>
    void insulate(const State<Number> &data, State<Number> &sigma_n) const
    {
      const Number work = dot(this->momentum_of(data), this->momentum_of(sigma_n));
      sigma_n[energy] = if_less(Number(0.), data[0], sigma_n[energy], work);
    }

    static std::vector<std::string> monitor_names() { return {"kinetic_energy"}; }

    template <typename Number>
    NOES_INLINE std::array<Number, 1> monitors(const State<Number> &u,
                                               const Flux<Number> & /*gradient*/) const
    {
      return {0.5 * dot(this->gas(u).velocity, this->momentum_of(u))};
    }

  private:
    template <typename Number>
    NOES_INLINE Number viscosity_at(const State<Number> &u) const
    {
      return viscosity(this->temperature(this->gas(u)));
    }

    template <typename Number>
    static NOES_INLINE Number divergence(const Flux<Number> &gradient)
    {
      Number sum = gradient[0][1];
      for (int d = 1; d < dim; ++d)
        sum += gradient[d][1 + d];
      return sum;
    }

    DynamicViscosity viscosity;
    double conduction;    ///< the conductivity over the viscosity
    double largest_ratio; ///< the largest diffusivity over the kinematic viscosity
  };
} // namespace noes
