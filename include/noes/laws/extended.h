#pragma once

#include <noes/laws/composed.h>

namespace noes
{
  /// The law `Inner` on longer states: the base of a term that has fields, or changes the flux. The
  /// term's given fields come before those of `Inner`, and its derived ones after them. It has what
  /// `Inner` has, but for an equilibrium. What follows from the flux follows from that of
  /// `Derived`.
  template <typename Derived, typename Inner, int n_given, int n_derived>
  class Extended : public Law<Derived, Inner::dim, Inner::n_components, Inner::momentum,
                              n_given + Inner::n_fields + n_derived>
  {
    static constexpr int n_own = Inner::n_components + Inner::n_fields,
                         size = n_own + n_given + n_derived;
    static_assert(Inner::ListedTerms::template are_in<Inner>());
    static_assert(!internal::has_equilibrium<Inner>, "The law has an equilibrium of its own.");
    static_assert(n_own > Inner::dim, "A state must be told from a vector by its length.");

  public:
    template <typename Number>
    using State = std::array<Number, size>;
    template <typename Number>
    using Vector = std::array<Number, Inner::dim>;
    template <typename Number>
    using Flux = std::array<State<Number>, Inner::dim>;

    static constexpr int n_velocities = Inner::n_velocities, energy = internal::energy_of<Inner>;
    static constexpr bool has_walls = Inner::has_walls, can_revolve = Inner::can_revolve;
    static constexpr bool monitors_use_gradient = Inner::monitors_use_gradient,
                          keeps_names = Inner::keeps_names;
    static constexpr double limiter_floor = Inner::limiter_floor;

    explicit Extended(const Inner &inner = Inner()) : inner(inner) {}

    static std::vector<std::string> term_names() { return Inner::term_names(); }
    static std::vector<std::string> field_names() { return Inner::field_names(); }

    Inner inner;

  protected:
    static constexpr int first_given = Inner::n_components, first_derived = n_own + n_given;

    /// A state of `Inner`.
    template <typename Number>
    using Own = std::array<Number, n_own>;

    /// States and fluxes become those of `Inner`. All else stays.
    template <typename Other>
    static NOES_INLINE const Other &own(const Other &other)
    {
      return other;
    }

    template <typename Number>
    static NOES_INLINE Own<Number> own(const State<Number> &u)
    {
      Own<Number> result;
      for (int m = 0; m < n_own; ++m)
        result[m] = u[place(m)];
      return result;
    }

    template <typename Number>
    static NOES_INLINE std::array<Own<Number>, Inner::dim> own(const Flux<Number> &f)
    {
      std::array<Own<Number>, Inner::dim> result;
      for (int d = 0; d < Inner::dim; ++d)
        result[d] = own(f[d]);
      return result;
    }

    /// And back, with the term's fields from `result`.
    template <typename Number>
    static NOES_INLINE State<Number> full(const Own<Number> &u, State<Number> result = {})
    {
      for (int m = 0; m < n_own; ++m)
        result[place(m)] = u[m];
      return result;
    }

    template <typename Number>
    static NOES_INLINE Flux<Number> full(const std::array<Own<Number>, Inner::dim> &f)
    {
      Flux<Number> result;
      for (int d = 0; d < Inner::dim; ++d)
        result[d] = full(f[d]);
      return result;
    }

    template <typename Result>
    static NOES_INLINE Result same(const Result &result)
    {
      return result;
    }

  public:
// The function `name` of `Inner`, if it has one. `convert` widens a state or a flux that it
// returns. NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
#define NOES_PASS(name, convert)                                                                   \
  template <typename... Arguments, typename I = Inner>                                             \
  NOES_INLINE auto name(const Arguments &...arguments)                                             \
      const->std::decay_t<decltype(convert(std::declval<const I &>().name(own(arguments)...)))>    \
  {                                                                                                \
    return convert(inner.name(own(arguments)...));                                                 \
  }                                                                                                \
  static_assert(true)
    // NOLINTEND(bugprone-macro-parentheses)

    NOES_PASS(conserved_names, same);
    NOES_PASS(primitive_names, same);
    NOES_PASS(positive_names, same);
    NOES_PASS(derived_names, same);
    NOES_PASS(derived, same);
    NOES_PASS(n_tabulated, same);
    NOES_PASS(objection, same);
    NOES_PASS(monitor_names, same);
    NOES_PASS(monitors, same);
    NOES_PASS(further_stress, same);
    NOES_PASS(to_primitive, full);
    NOES_PASS(to_conserved, full);
    NOES_PASS(scales, full);
    NOES_PASS(flux, full);
    NOES_PASS(source, full);
    NOES_PASS(nonconservative_product, full);
    NOES_PASS(wave_speed, same);
    NOES_PASS(speed_between, same);
    NOES_PASS(standing_speed_bound, same);
    NOES_PASS(has_composite_waves, same);
    NOES_PASS(positive_quantities, same);
    NOES_PASS(hoop_pressure, same);
    NOES_PASS(entropy, same);
    NOES_PASS(entropy_flux, same);
    NOES_PASS(entropy_source, same);
    NOES_PASS(entropy_variables, full);
    NOES_PASS(apply_inverse_hessian, full);
    NOES_PASS(reflect, full);
    NOES_PASS(wall_flux, full);
    NOES_PASS(at_no_slip_wall, full);
    NOES_PASS(far_field, full);
    NOES_PASS(behind_outlet, full);
    NOES_PASS(behind_inlet, full);
    NOES_PASS(diffusion_variables, full);
    NOES_PASS(diffusive_flux, full);
    NOES_PASS(diffusivity, same);
    NOES_PASS(pressure, same);
    NOES_PASS(with_pressure, full);
    NOES_PASS(heat_fraction, same);
    NOES_PASS(at_density_ratio, full);
    NOES_PASS(ideal_gas, same);
    NOES_PASS(entropy_round_off, same);
#undef NOES_PASS

    template <typename I = Inner, typename = std::enable_if_t<!internal::has_own_source<I>>>
    void source(const State<Lanes> & /*u*/, const Vector<Lanes> & /*x*/, double /*time*/) const
    {
    }

    void add_parameters(dealii::ParameterHandler &prm)
    {
      inner.add_parameters(prm);
    }
    void read_constants(const Constants &constants)
    {
      inner.read_constants(constants);
    }

    template <typename Number>
    NOES_INLINE auto entropy_coordinates(const State<Number> &u) const
    {
      return [of_inner = inner.entropy_coordinates(own(u))](const State<Number> &x)
      { return full(of_inner(own(x))); };
    }

    /// The state with which one side of a face meets the `other`.
    template <typename Number>
    NOES_INLINE Own<Number> meeting(const State<Number> &u, const State<Number> & /*other*/) const
    {
      return own(u);
    }

    template <typename Number>
    NOES_INLINE State<Number> numerical_flux(const State<Number> &left, const State<Number> &right,
                                             const Vector<Number> &n) const
    {
      return full(
          inner.numerical_flux(self().meeting(left, right), self().meeting(right, left), n));
    }

    template <typename Number>
    NOES_INLINE State<Number> shock_flux(const State<Number> &left, const State<Number> &right,
                                         const Vector<Number> &n) const
    {
      return full(inner.shock_flux(self().meeting(left, right), self().meeting(right, left), n));
    }

    template <typename Number, typename I = Inner,
              typename = std::enable_if_t<internal::has_own_face_term<I>>>
    NOES_INLINE State<Number> face_term(const State<Number> &u, const State<Number> &other,
                                        const Vector<Number> &n) const
    {
      return full(inner.face_term(self().meeting(u, other), self().meeting(other, u), n));
    }

    template <std::size_t n, typename Normal>
    NOES_INLINE void adjust_face_flux(const std::array<State<Lanes>, n> &left,
                                      const std::array<State<Lanes>, n> &right,
                                      const Normal &normal, std::array<State<Lanes>, n> &f) const
    {
      std::array<Own<Lanes>, n> l, r, own_flux;
      for (std::size_t q = 0; q < n; ++q)
      {
        l[q] = self().meeting(left[q], right[q]);
        r[q] = self().meeting(right[q], left[q]);
        own_flux[q] = own(f[q]);
      }
      inner.adjust_face_flux(l, r, normal, own_flux);
      for (std::size_t q = 0; q < n; ++q)
        f[q] = full(own_flux[q]);
    }

    // These change their last argument, or their first.

    template <typename Number, typename I = Inner,
              typename = std::enable_if_t<internal::derives_fields<I>>>
    void derive_fields(State<Number> *u, const Number *weights, const int n) const
    {
      static thread_local std::vector<Own<Number>> states;
      states.resize(n);
      for (int q = 0; q < n; ++q)
        states[q] = own(u[q]);
      inner.derive_fields(states.data(), weights, n);
      for (int q = 0; q < n; ++q)
        u[q] = full(states[q], u[q]);
    }

    template <typename I = Inner, typename = std::enable_if_t<internal::has_stiff_source<I>>>
    void add_stiff_source(const State<Lanes> &u, const Lanes &step, State<Lanes> &rate) const
    {
      Own<Lanes> changed = own(rate);
      inner.add_stiff_source(own(u), step, changed);
      rate = full(changed);
    }

    template <typename I = Inner, typename = std::enable_if_t<internal::has_hoop_stress<I>>>
    NOES_INLINE Lanes add_hoop_stress(const State<Lanes> &u, const Flux<Lanes> &gradient,
                                      const int n_angles, const Lanes &inverse_radius,
                                      Flux<Lanes> &sigma) const
    {
      auto changed = own(sigma);
      const Lanes stress =
          inner.add_hoop_stress(own(u), own(gradient), n_angles, inverse_radius, changed);
      sigma = full(changed);
      return stress;
    }

    template <typename Number>
    void insulate(const State<Number> &data, State<Number> &sigma_n) const
    {
      Own<Number> changed = own(sigma_n);
      inner.insulate(own(data), changed);
      sigma_n = full(changed);
    }

  private:
    static constexpr int place(const int m)
    {
      return m < first_given ? m : m + n_given;
    }
    NOES_INLINE const Derived &self() const
    {
      return static_cast<const Derived &>(*this);
    }
  };
} // namespace noes
