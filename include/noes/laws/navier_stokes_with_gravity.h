#pragma once

#include <noes/laws/gravity.h>
#include <noes/laws/navier_stokes.h>

namespace noes
{
  /// WithGravity, and the gas's own diffusion.
  template <int dim_>
  class NavierStokesWithGravity : public WithGravity<NavierStokes<dim_>>
  {
    using Base = WithGravity<NavierStokes<dim_>>;
    using Base::full, Base::gas, Base::n_own, Base::own, Base::size;

  public:
    using Base::Base;
    template <typename Number>
    using State = std::array<Number, size>;
    template <typename Number>
    using Flux = std::array<State<Number>, dim_>;

    template <typename Number>
    NOES_INLINE State<Number> diffusion_variables(const State<Number> &u) const
    {
      return full(gas.diffusion_variables(own(u)));
    }

    template <typename Number>
    NOES_INLINE Flux<Number> diffusive_flux(const State<Number> &u,
                                            const Flux<Number> &gradient) const
    {
      return internal::all_resized<size>(
          gas.diffusive_flux(own(u), internal::all_resized<n_own>(gradient)));
    }

    template <typename Number>
    NOES_INLINE Number diffusivity(const State<Number> &u) const
    {
      return gas.diffusivity(own(u));
    }

    template <typename Number>
    NOES_INLINE Number add_hoop_stress(const State<Number> &u, const Flux<Number> &gradient,
                                       const int n_angles, const Number &inverse_radius,
                                       Flux<Number> &sigma) const
    {
      auto own_sigma = internal::all_resized<n_own>(sigma);
      const Number stress = gas.add_hoop_stress(own(u), internal::all_resized<n_own>(gradient),
                                                n_angles, inverse_radius, own_sigma);
      sigma = internal::all_resized<size>(own_sigma);
      return stress;
    }

    template <typename Number>
    State<Number> at_no_slip_wall(const State<Number> &inner, const State<Number> &data) const
    {
      return full(gas.at_no_slip_wall(own(inner), own(data)));
    }

    template <typename Number>
    void insulate(const State<Number> &data, State<Number> &sigma_n) const
    {
      auto own_sigma = own(sigma_n);
      gas.insulate(own(data), own_sigma);
      sigma_n = full(own_sigma);
    }

    static std::vector<std::string> monitor_names() { return NavierStokes<dim_>::monitor_names(); }

    template <typename Number>
    NOES_INLINE auto monitors(const State<Number> &u, const Flux<Number> &gradient) const
    {
      return gas.monitors(own(u), internal::all_resized<n_own>(gradient));
    }
  };
} // namespace noes
