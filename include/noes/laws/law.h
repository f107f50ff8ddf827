#pragma once

#include <noes/base/arithmetic.h>
#include <noes/base/expression.h>
#include <noes/laws/detail/derivatives.h>
#include <noes/laws/detail/entropy_coordinates.h>
#include <noes/laws/detail/states.h>

#include <string>
#include <vector>

namespace dealii
{
  class ParameterHandler;
}

namespace noes
{
  /// p = rho gas_constant T, and the heat per volume is p / (gamma - 1).
  struct GasCoefficients
  {
    double gamma = 1.4, gas_constant = 1.;
  };

  namespace internal
  {
    constexpr double default_limiter_floor = 0.1;
  }

  /// Base of every conservation law u_t + div f(u) = s. A law is a set of pointwise functions,
  /// written once for any number type. `Derived` must provide
  ///
  ///     static std::vector<std::string> conserved_names();
  ///     Flux<Number> flux(const State<Number> &u) const;
  ///     Number wave_speed(const State<Number> &u, const Vector<Number> &n) const;
  ///     Number entropy(const State<Number> &u) const;
  ///     Vector<Number> entropy_flux(const State<Number> &u) const;
  ///
  /// and may replace any function below by declaring one of the same name. `n` is always a unit
  /// vector. `momentum_` is the first of `dim` components that form a vector, if there are such.
  ///
  /// A state ends with `n_fields_` fields, which are given in x and do not evolve. A flux or a
  /// source leaves zeros there. terms.h lists the further terms that a law may declare.
  template <typename Derived, int dim_, int n_components_, int momentum_ = -1, int n_fields_ = 0>
  class Law
  {
  public:
    static constexpr int dim = dim_;
    static constexpr int n_components = n_components_;
    static constexpr int momentum = momentum_;
    static constexpr int n_fields = n_fields_;
    static constexpr int n_velocities = dim; ///< the momentum's components, which may be more

    using ListedTerms = TermList<>;
    static constexpr bool monitors_use_gradient = true;

    /// Of the terms that the law is composed with.
    static std::vector<std::string> term_names() { return {}; }

    template <typename Number>
    using State = std::array<Number, n_components + n_fields>;
    template <typename Number>
    using Vector = std::array<Number, dim>;
    /// `flux[d][m]`: the flux of component m in direction d.
    template <typename Number>
    using Flux = std::array<State<Number>, dim>;

    /// Declares the law's entries in the Equation section.
    void add_parameters(dealii::ParameterHandler & /*prm*/) {}

    /// Follows the parsing, for entries that are expressions.
    void read_constants(const Constants & /*constants*/) {}

    /// The entries of the Equation section that give the fields, as expressions in x, y, z.
    static std::vector<std::string> field_names() { return {}; }

    /// The variables that users type and read. There may be fewer than components. Neither they
    /// nor the positive quantities may depend on the fields.
    static std::vector<std::string> primitive_names() { return Derived::conserved_names(); }
    State<double> to_primitive(const State<double> &u) const { return u; }
    State<double> to_conserved(const State<double> &primitive) const { return primitive; }

    /// Optional, and faster for typed sources. A law's own `to_primitive` hides this one too.
    template <typename Number>
    NOES_INLINE State<Number> to_primitive(const State<Number> &u, AnyNumber) const
    {
      return u;
    }

    /// Whether frames show each of them under its name, and a velocity only if that is u, v, w.
    /// Otherwise those in the momentum's place are the velocity.
    static constexpr bool keeps_names = false;

    /// What the frames show beside them. The first `n_tabulated()` go to the tables as well.
    std::vector<std::string> derived_names() const { return {}; }
    std::vector<double> derived(const State<double> & /*u*/) const { return {}; }
    unsigned int n_tabulated() const { return 0; }

    /// Why data can't have this state although it is admissible; empty if it can.
    std::string objection(const State<double> & /*u*/) const { return ""; }

    /// What must stay positive. Each must be concave in u wherever those before it are positive.
    template <typename Number>
    std::array<Number, 0> positive_quantities(const State<Number> & /*u*/) const
    {
      return {};
    }
    static std::vector<std::string> positive_names() { return {}; }

    /// The limiter keeps each positive quantity above this fraction of its value at the cell's
    /// mean, or of its highest value in the cell if that is lower. A resolved solution never comes
    /// near a tenth, and the floor bounds the wave speeds.
    static constexpr double limiter_floor = internal::default_limiter_floor;

    /// v = U'(u).
    template <typename Number>
    State<Number> entropy_variables(const State<Number> &u) const
    {
      return internal::entropy_gradient(self(), u);
    }

    /// A(u) w[d] for each direction d, where A is the inverse of U''(u).
    template <typename Number>
    Flux<Number> apply_inverse_hessian(const State<Number> &u, const Flux<Number> &w) const
    {
      return internal::solve_with_entropy_hessian(self(), u, w);
    }

    /// A linear map W with |W x|^2 = x . U''(u) x, by which the jump term compares changes of the
    /// state. The default factors A, and so loses digits where A is nearly singular.
    template <typename Number>
    NOES_INLINE auto entropy_coordinates(const State<Number> &u) const
    {
      return internal::EntropyCoordinates<Number, n_components>(self(), u);
    }

    /// The size against which a jump of each component counts as large, in a cell with this mean.
    template <typename Number>
    State<Number> scales(const State<Number> &mean) const
    {
      return internal::scales_from_entropy(self(), mean);
    }

    /// Whether waves can be composite, as for a flux that is not convex. The scheme then damps
    /// jumps harder, since too little viscosity selects a wrong weak solution.
    bool has_composite_waves() const { return false; }

    /// The absolute error of the entropy flux over the wave speed, for a law that is tabulated.
    double entropy_round_off() const { return 0.; }

    /// A bound on the speeds in the Riemann problem between two states.
    template <typename Number>
    NOES_INLINE Number speed_between(const State<Number> &left, const State<Number> &right,
                                     const Vector<Number> &n) const
    {
      return max(self().wave_speed(left, n), self().wave_speed(right, n));
    }

    /// A speed along `n` that the time step must allow for whatever the present solution is.
    template <typename Number>
    NOES_INLINE Number standing_speed_bound(const Vector<Number> & /*n*/) const
    {
      return Number(0.);
    }

    template <typename Number>
    NOES_INLINE State<Number> normal_flux(const State<Number> &u, const Vector<Number> &n) const
    {
      return internal::contract(self().flux(u), n);
    }

    /// The flux from `left` to `right`: local Lax-Friedrichs.
    template <typename Number>
    NOES_INLINE State<Number> numerical_flux(const State<Number> &left, const State<Number> &right,
                                             const Vector<Number> &n) const
    {
      return lax_friedrichs(left, right, n);
    }

    /// What `numerical_flux` gives way to within a shock. A flux between different fields can't be
    /// replaced without knowing them, so it stays.
    template <typename Number>
    NOES_INLINE State<Number> shock_flux(const State<Number> &left, const State<Number> &right,
                                         const Vector<Number> &n) const
    {
      if constexpr (n_fields == 0)
        return lax_friedrichs(left, right, n);
      else
        return self().numerical_flux(left, right, n);
    }

    /// S in the diffusive part -S (right - left) of `numerical_flux`. Only the published
    /// viscosity splits the flux.
    template <typename Number>
    Number flux_diffusion(const State<Number> &left, const State<Number> &right,
                          const Vector<Number> &n) const
    {
      return 0.5 * self().speed_between(left, right, n);
    }

    /// c_f / c_0 of the published viscosity, at a point whose fastest wave has this speed.
    template <typename Number>
    Number published_jump_factor(const State<Number> & /*u*/, const Number &speed) const
    {
      return speed;
    }

    /// The entropy flux that goes with the numerical flux `f`: {v} . f - {psi} . n, where
    /// psi = v . f(u) - F(u) and {.} is the mean of both sides.
    template <typename Number>
    NOES_INLINE Number numerical_entropy_flux(const State<Number> &left, const State<Number> &right,
                                              const State<Number> &f, const Vector<Number> &n) const
    {
      return 0.5 * (internal::one_sided_entropy_flux(self(), left, f, n) +
                    internal::one_sided_entropy_flux(self(), right, f, n));
    }

    /// May change the numerical fluxes `f` at all points of a face, by what it sees along the face.
    template <typename States, typename Normal>
    NOES_INLINE void adjust_face_flux(const States & /*left*/, const States & /*right*/,
                                      const Normal & /*normal*/, States & /*f*/) const
    {
    }

    /// `entropy_variables` and `numerical_entropy_flux` at several points. A law whose functions
    /// have long chains of slow operations can order the work so that the points overlap.
    template <typename States>
    NOES_INLINE void entropy_variables_at(const States &u, States &v) const
    {
      for (std::size_t q = 0; q < u.size(); ++q)
        v[q] = self().entropy_variables(u[q]);
    }

    template <typename States, typename Normal, typename Numbers>
    NOES_INLINE void numerical_entropy_flux_at(const States &left, const States &right,
                                               const States &f, const Normal &normal,
                                               Numbers &result) const
    {
      for (std::size_t q = 0; q < f.size(); ++q)
        result[q] = self().numerical_entropy_flux(left[q], right[q], f[q], normal(q));
    }

    /// The state behind a wall with normal `n`.
    template <typename Number>
    State<Number> reflect(State<Number> u, [[maybe_unused]] const Vector<Number> &n) const
    {
      if constexpr (momentum >= 0)
      {
        const Number normal_part = dot(momentum_of(u), n);
        for (int d = 0; d < dim; ++d)
          u[momentum + d] -= 2. * normal_part * n[d];
      }
      return u;
    }
    static constexpr bool has_walls = momentum >= 0;

    /// The force per area on a wall with normal `n`, beside that of the pressure and of friction.
    Vector<double> further_stress(const State<double> & /*u*/, const Vector<double> & /*n*/) const
    {
      return {};
    }

    /// The state behind an open boundary with outward normal `n`: the outgoing characteristics of
    /// `inner`, and the incoming ones of `far`. By default the numerical flux sorts them out.
    template <typename Number>
    State<Number> far_field(const State<Number> & /*inner*/, const State<Number> &far,
                            const Vector<Number> & /*n*/) const
    {
      return far;
    }

    /// What pushes the radial momentum of a body of revolution outwards. The last direction is the
    /// radius, and the default takes the first component for the mass.
    template <typename Number>
    NOES_INLINE Number hoop_pressure(const State<Number> &u) const
    {
      constexpr int radial = momentum + dim - 1;
      return self().flux(u)[dim - 1][radial] - square(u[radial]) / u[0];
    }
    static constexpr bool can_revolve = true;

    /// The same fluid at the same velocity and temperature, with `factor` times the density.
    template <typename Number>
    NOES_INLINE State<Number> at_density_ratio(State<Number> u, const Number &factor) const
    {
      for (int m = 0; m < n_components; ++m)
        u[m] *= factor;
      return u;
    }

    /// The right-hand side s(u, x, t). The scheme knows this default by its return type, and
    /// spends nothing on it.
    template <typename Number>
    void source(const State<Number> & /*u*/, const Vector<Number> & /*x*/, double /*time*/) const
    {
    }

  protected:
    template <typename Number>
    static NOES_INLINE Vector<Number> momentum_of(const State<Number> &u)
    {
      Vector<Number> result;
      for (int d = 0; d < dim; ++d)
        result[d] = u[momentum + d];
      return result;
    }

    /// `prefix` and the name of each velocity component, between `before` and `after`.
    static std::vector<std::string> with_velocity(std::vector<std::string> before,
                                                  const std::string &prefix,
                                                  const std::vector<std::string> &after = {})
    {
      for (int d = 0; d < dim; ++d)
        before.push_back(prefix + "uvw"[d]);
      before.insert(before.end(), after.begin(), after.end());
      return before;
    }

    template <typename Number>
    NOES_INLINE State<Number> lax_friedrichs(const State<Number> &left, const State<Number> &right,
                                             const Vector<Number> &n) const
    {
      const State<Number> f_left = self().normal_flux(left, n);
      const State<Number> f_right = self().normal_flux(right, n);
      const Number speed = self().speed_between(left, right, n);
      State<Number> jump = internal::difference(right, left), result = {};
      if constexpr (internal::has_equilibrium<Derived>)
      {
        const State<Number> at_left = self().in_equilibrium(right, left),
                            at_right = self().in_equilibrium(left, right);
        for (int m = 0; m < n_components; ++m)
          jump[m] = 0.5 * (jump[m] + (at_left[m] - at_right[m]));
      }
      for (int m = 0; m < n_components; ++m)
        result[m] = 0.5 * (f_left[m] + f_right[m] - speed * jump[m]);
      return result;
    }

  private:
    NOES_INLINE const Derived &self() const { return static_cast<const Derived &>(*this); }
  };

  /// How many quantities `LawType` keeps positive.
  template <typename LawType>
  constexpr int n_positive_quantities =
      std::tuple_size_v<decltype(std::declval<const LawType &>().positive_quantities(
          std::declval<typename LawType::template State<double>>()))>;
} // namespace noes
