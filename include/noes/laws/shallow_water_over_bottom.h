#pragma once

#include <noes/laws/shallow_water.h>

namespace noes
{
  /// Shallow water over a bottom b, which is the first field, with dry land and Manning's friction.
  /// The entropy is the energy U = h |u|^2 / 2 + g h^2 / 2 + g h b.
  ///
  /// If it `is_rough`, the next field adds to Manning's coefficient. The last field is the depth of
  /// a lake at rest at the cell's mean level. Its pressure and its weight cancel exactly, and the
  /// scheme computes only the departure from it.
  template <int dim, bool is_rough = false>
  class ShallowWaterOverBottom
      : public Law<ShallowWaterOverBottom<dim, is_rough>, dim, dim + 1, 1, is_rough ? 3 : 2>
  {
    using Base = typename ShallowWaterOverBottom::Law;
    static constexpr int n_own = dim + 1, size = n_own + Base::n_fields, bottom = n_own,
                         lake = size - 1;

  public:
    template <typename Number>
    using State = std::array<Number, size>;
    template <typename Number>
    using Vector = std::array<Number, dim>;
    template <typename Number>
    using Flux = std::array<State<Number>, dim>;

    using ListedTerms = TermList<term::nonconservative_product, term::face_term,
                                 term::in_equilibrium, term::derive_fields, term::levelled,
                                 term::continued, term::at_level, term::add_stiff_source>;

    struct Parameters
    {
      double gravity = 9.81;
      double manning = 0.;
      double dry_depth = 1e-10; ///< shallower water stands still
      bool shows_bottom = true; ///< in the output, with the surface
    };

    explicit ShallowWaterOverBottom(const Parameters &parameters = {})
        : flat(parameters.gravity), parameters(parameters), g(parameters.gravity)
    {
    }

    static std::vector<std::string> conserved_names() { return Flat::conserved_names(); }
    static std::vector<std::string> primitive_names() { return Flat::primitive_names(); }
    static std::vector<std::string> positive_names() { return Flat::positive_names(); }
    static std::vector<std::string> field_names()
    {
      std::vector<std::string> names = {"Bottom", "Manning"};
      names.resize(Base::n_fields - 1);
      return names;
    }

    std::vector<std::string> derived_names() const
    {
      std::vector<std::string> names = {"bottom", "surface"};
      names.resize(n_tabulated());
      return names;
    }

    std::vector<double> derived(const State<double> &u) const
    {
      std::vector<double> values = {u[bottom], u[bottom] + u[0]};
      values.resize(n_tabulated());
      return values;
    }

    unsigned int n_tabulated() const { return parameters.shows_bottom ? 2 : 0; }
    double dry_depth() const { return parameters.dry_depth; }
    double gravity() const { return g; }

    State<double> to_primitive(const State<double> &u) const
    {
      return to_primitive(u, AnyNumber());
    }

    template <typename Number>
    NOES_INLINE State<Number> to_primitive(State<Number> u, AnyNumber) const
    {
      const Vector<Number> w = velocity(u);
      std::copy(w.begin(), w.end(), u.begin() + 1);
      return u;
    }

    State<double> to_conserved(const State<double> &primitive) const
    {
      return full(flat.to_conserved(internal::resized<n_own>(primitive)));
    }

    /// A depth of zero counts as positive.
    template <typename Number>
    NOES_INLINE std::array<Number, 1> positive_quantities(const State<Number> &u) const
    {
      return {u[0] + 1e-200};
    }

    /// Where a lake would leave some of a wet cell dry, the water is a film on a slope. The lake's
    /// terms would dwarf its own, so it gets a depth just below zero instead.
    template <typename Number>
    NOES_INLINE void derive_fields(State<Number> *u, const Number *weights, const int n) const
    {
      Number depth(0.), rise(0.), lowest(HUGE_VAL);
      for (int q = 0; q < n; ++q)
      {
        depth += weights[q] * u[q][0];
        rise += weights[q] * (u[q][bottom] - u[0][bottom]);
      }
      for (int q = 0; q < n; ++q)
      {
        u[q][lake] = depth + (rise - (u[q][bottom] - u[0][bottom]));
        lowest = min(lowest, u[q][lake]);
      }
      for (int q = 0; q < n; ++q)
        u[q][lake] = if_less(lowest, Number(0.), Number(-1e-100), u[q][lake]);
    }

    /// The same surface and velocity. Land that rises above the water at `at` is level with it.
    /// For a film, the same depth.
    template <typename Number>
    NOES_INLINE State<Number> in_equilibrium(const State<Number> &u, const State<Number> &at) const
    {
      const Number depth = min(positive_part(u[0] + (u[bottom] - at[bottom])), u[0] + at[0]);
      return with_depth(at, if_less(at[lake], Number(0.), u[0], depth), velocity(u));
    }

    /// A lake at rest; but a film that wets all points stays one, of uniform depth.
    template <typename Number>
    void settle(State<Number> *u, const Number *weights, const int n) const
    {
      const State<Number> mean = internal::mean_of(u, weights, n);
      const auto [floor, depth] = level_at_rest(mean[0], u, weights, n);
      const Number zero(0.);
      Number volume = zero, least_now(HUGE_VAL), least_at_rest(HUGE_VAL);
      for (int q = 0; q < n; ++q)
      {
        least_now = min(least_now, u[q][0]);
        u[q][0] = positive_part(depth - (u[q][bottom] - floor));
        least_at_rest = min(least_at_rest, u[q][0]);
        volume += weights[q] * u[q][0];
      }
      const Number wetness = if_less(zero, least_at_rest, zero, least_now);
      const Number least_film = Base::limiter_floor * max(mean[0], Number(dry_depth()));
      const Number correction = if_less(zero, volume, mean[0] / volume, zero);
      for (int q = 0; q < n; ++q)
      {
        const State<Number> at_rest = with_depth(u[q], correction * u[q][0], velocity(mean));
        for (int m = 0; m < n_own; ++m)
          u[q][m] = if_less(0.5 * least_film, wetness, mean[m], at_rest[m]);
      }
    }

    template <typename Number>
    State<Number> levelled(const State<Number> *u, const Number *weights, const int n) const
    {
      State<Number> mean = internal::mean_of(u, weights, n);
      const auto [floor, depth] = level_at_rest(mean[0], u, weights, n);
      mean[bottom] = floor + (depth - mean[0]);
      return with_depth(mean, mean[0], velocity(mean));
    }

    template <typename Number>
    NOES_INLINE Flux<Number> flux(const State<Number> &u) const
    {
      const Vector<Number> w = velocity(u);
      Flux<Number> f = {};
      for (int d = 0; d < dim; ++d)
      {
        f[d][0] = u[0] * w[d];
        for (int e = 0; e < dim; ++e)
          f[d][1 + e] = f[d][0] * w[e];
        f[d][1 + d] += hoop_pressure(u);
      }
      return f;
    }

    template <typename Number>
    NOES_INLINE Number hoop_pressure(const State<Number> &u) const
    {
      return 0.5 * g * (u[0] - u[lake]) * (u[0] + u[lake]);
    }

    template <typename Number>
    NOES_INLINE State<Number> nonconservative_product(const State<Number> &u,
                                                      const Flux<Number> &gradient) const
    {
      State<Number> result = {};
      for (int d = 0; d < dim; ++d)
        result[1 + d] = g * (u[0] - u[lake]) * gradient[d][bottom];
      return result;
    }

    /// Lax-Friedrichs, after the hydrostatic reconstruction of Audusse and others.
    template <typename Number>
    NOES_INLINE State<Number> numerical_flux(const State<Number> &left, const State<Number> &right,
                                             const Vector<Number> &n) const
    {
      const Number l = depth_at_crest(left, right), r = depth_at_crest(right, left);
      if (!any_less(Number(0.), l + r))
        return {};
      const Number speed = max(wave_speed(left, n), wave_speed(right, n));

      // In this form, no water leaves a side that has none, whatever the round-off.
      const Number out = 0.5 * l * (speed + dot(velocity(left), n));
      const Number in = 0.5 * r * (speed - dot(velocity(right), n));
      State<Number> f = {};
      f[0] = out - in;
      for (int d = 0; d < dim; ++d)
        f[1 + d] = out * velocity(left)[d] - in * velocity(right)[d] +
                   0.25 * g * (square(l) + square(r)) * n[d];
      return f;
    }

    /// The pressure on a step. Where that rises above the surface, it also brakes the water that
    /// runs against it, and what falls from it arrives with the speed of its fall. So no water
    /// gains speed without going down.
    template <typename Number>
    NOES_INLINE State<Number> face_term(const State<Number> &u, const State<Number> &other,
                                        const Vector<Number> &n) const
    {
      Number push =
          0.5 * g * ((u[0] - u[lake]) * (u[0] + u[lake]) - square(depth_at_crest(u, other)));
      const Number fall = g * positive_part(other[bottom] - u[bottom] - u[0]);
      if (any_less(Number(dry_depth()), if_less(Number(0.), fall, max(u[0], other[0]), fall)))
      {
        const Number speed = max(wave_speed(u, n), wave_speed(other, n));
        const Number approach = -dot(velocity(other), n), before = positive_part(approach);
        const Number gain = 2. * fall / (sqrt(square(before) + 2. * fall) + before + 1e-100);
        push += u[0] * min(speed * positive_part(dot(velocity(u), n)), fall) +
                0.5 * depth_at_crest(other, u) * (speed + approach) * gain;
      }
      State<Number> result = {};
      for (int d = 0; d < dim; ++d)
        result[1 + d] = push * n[d];
      return result;
    }

    /// With the same discharge and surface, no wave comes in. But under friction the surface falls
    /// by the geometric mean of the bottom's slope and the friction's, which leads a river to its
    /// normal depth. A film keeps its depth.
    template <typename Number>
    NOES_INLINE State<Number> continued(State<Number> u, const State<Number> &at,
                                        const Vector<Number> &n, const Number &distance) const
    {
      const Vector<Number> m = Base::momentum_of(u);
      const Number drop = u[bottom] - at[bottom];
      const Number loss =
          distance * friction(u, u[0]) * sqrt(dot(m, m)) * dot(velocity(u), n) * (1. / g);
      const Number followed = min(sqrt(positive_part(drop * loss)), abs(drop));
      const Number deeper = drop - if_less(drop, Number(0.), -followed, followed);
      u[0] = if_less(at[lake], Number(0.), u[0], positive_part(u[0] + deeper));
      std::copy(at.begin() + n_own, at.end(), u.begin() + n_own);
      return u;
    }

    /// Friction is explicit as far as an Euler step does not overshoot its balance. The rest is
    /// implicit, at the depth that the step leads to. Gravity has acted on the depth before it, and
    /// unless friction does so too, a film on a slope runs in surges.
    template <typename Number>
    NOES_INLINE void add_stiff_source(const State<Number> &u, const Number &step,
                                      State<Number> &rate) const
    {
      if (!is_rough && parameters.manning == 0.)
        return;
      const Number depth = max(u[0] + step * rate[0], Number(dry_depth()));
      const Number k = friction(u, u[0]),
                   k_next = friction(u, depth) * max(u[0] / depth, Number(0.5));
      const Vector<Number> m = Base::momentum_of(u), push = Base::momentum_of(rate);
      const Number size = sqrt(dot(m, m));
      const Number stiffness = 2. * step * max(k, k_next) * (size + step * sqrt(dot(push, push)));
      const Number explicit_fraction = 1. / max(stiffness, Number(1.));
      Vector<Number> next;
      for (int d = 0; d < dim; ++d)
      {
        rate[1 + d] -= explicit_fraction * k * size * m[d];
        next[d] = m[d] + step * rate[1 + d];
      }
      const Number drag = (1. - explicit_fraction) * k_next * sqrt(dot(next, next));
      const Number kept = 2. / (1. + sqrt(1. + 4. * step * drag));
      for (int d = 0; d < dim; ++d)
        rate[1 + d] -= drag * square(kept) * next[d];
    }

    template <typename Number>
    NOES_INLINE Number wave_speed(const State<Number> &u, const Vector<Number> &n) const
    {
      return abs(dot(velocity(u), n)) + sqrt(g * positive_part(u[0]));
    }

    template <typename Number>
    NOES_INLINE Number entropy(const State<Number> &u) const
    {
      return 0.5 * dot(velocity(u), Base::momentum_of(u)) + g * u[0] * (0.5 * u[0] + u[bottom]);
    }

    template <typename Number>
    NOES_INLINE Vector<Number> entropy_flux(const State<Number> &u) const
    {
      Vector<Number> result = velocity(u);
      const Number enthalpy = entropy(u) + 0.5 * g * u[0] * u[0];
      for (Number &component : result)
        component *= enthalpy;
      return result;
    }

    template <typename Number>
    NOES_INLINE State<Number> entropy_variables(const State<Number> &u) const
    {
      State<Number> v = full(flat.entropy_variables(wetted(u)));
      v[0] += g * (u[bottom] + min(u[0] - dry_depth(), Number(0.)));
      return v;
    }

    template <typename Number>
    NOES_INLINE Flux<Number> apply_inverse_hessian(const State<Number> &u,
                                                   const Flux<Number> &w) const
    {
      return internal::all_resized<size>(
          flat.apply_inverse_hessian(wetted(u), internal::all_resized<n_own>(w)));
    }

    /// x . U'' x = g (d h)^2 + h |d u|^2.
    template <typename Number>
    NOES_INLINE auto entropy_coordinates(const State<Number> &u) const
    {
      return [w = velocity(u), of_depth = sqrt(g),
              of_motion = 1. / sqrt(wetted(u)[0])](const State<Number> &x)
      {
        State<Number> y = {};
        y[0] = of_depth * x[0];
        for (int d = 0; d < dim; ++d)
          y[1 + d] = of_motion * (x[1 + d] - w[d] * x[0]);
        return y;
      };
    }

    template <typename Number>
    NOES_INLINE State<Number> scales(const State<Number> &mean) const
    {
      return full(flat.scales(wetted(mean)));
    }

    template <typename Number>
    State<Number> far_field(const State<Number> &inner, const State<Number> &far,
                            const Vector<Number> &n) const
    {
      State<Number> u = full(flat.far_field(wetted(inner), wetted(far), n));
      const Number is_wet = if_less(Number(2. * dry_depth()), u[0], Number(1.), Number(0.));
      for (Number &component : u)
        component *= is_wet;
      return u;
    }

    /// The state that one wave into the domain joins to `inner`, and whose surface is at `level`.
    /// It is at most critical: a level that is too low gives a free overfall.
    template <typename Number>
    State<Number> at_level(const State<Number> &inner, const Number &level,
                           const Vector<Number> &n) const
    {
      const Number h = max(inner[0], Number(dry_depth())),
                   depth = positive_part(level - inner[bottom]);
      const Number u_inner = dot(velocity(inner), n), c_inner = sqrt(g * positive_part(inner[0]));
      const Number invariant = outgoing_invariant(inner, n);
      const Number c = max(sqrt(g * depth), (1. / 3.) * invariant);
      const Number behind_bore =
          u_inner - (depth - h) * sqrt(0.5 * g * (1. / h + 1. / max(depth, h)));
      const Number u_n = max(if_less(h, depth, behind_bore, invariant - 2. * c), -c);
      const State<Number> outer = behind(inner, square(c) * (1. / g), u_n, n);
      // Supercritical water leaves as it is, unless the level pushes a bore into it.
      const Number leaves =
          min(u_inner - c_inner, h * square(u_inner) - 0.5 * g * depth * (depth + h));
      State<Number> u;
      for (int m = 0; m < size; ++m)
        u[m] = if_less(Number(0.), leaves, inner[m], outer[m]);
      return u;
    }

    /// The state with the outgoing invariant of `inner`, where the discharge q enters, for each
    /// unit of width. No more leaves than can.
    template <typename Number>
    State<Number> at_discharge(const State<Number> &inner, Number q, const Vector<Number> &n) const
    {
      // Newton's method for 2 c^3 - invariant c^2 = g q comes from above.
      constexpr int n_rounds = 8;
      const Number invariant = positive_part(outgoing_invariant(inner, n));
      q = max(q, invariant * square(invariant) * (-1. / (27. * g)));
      const Number critical = exp((1. / 3.) * log(g * abs(q) + 1e-200));
      Number c = 0.5 * invariant + if_less(Number(0.), q, critical, Number(1e-100));
      for (int round = 0; round < n_rounds; ++round)
        c -= (square(c) * (2. * c - invariant) - g * q) /
             max(c * (6. * c - 2. * invariant), 1e-3 * square(c));
      const Number depth = square(max(c, critical)) * (1. / g);
      return behind(inner, depth, -q / depth, n);
    }

    /// The flux of a state itself, as `numerical_flux` would give it between two of them.
    template <typename Number>
    State<Number> section_flux(const State<Number> &u, const Vector<Number> &n) const
    {
      State<Number> f = {};
      f[0] = dot(Base::momentum_of(u), n);
      for (int d = 0; d < dim; ++d)
        f[1 + d] = f[0] * velocity(u)[d] + 0.5 * g * square(u[0]) * n[d];
      return f;
    }

  private:
    using Flat = ShallowWater<dim>;

    template <typename Number>
    static NOES_INLINE State<Number> full(const std::array<Number, n_own> &u)
    {
      return internal::resized<size>(u);
    }

    template <typename Number>
    NOES_INLINE Vector<Number> velocity(const State<Number> &u) const
    {
      const Number dry(dry_depth());
      const Number inverse_depth = if_less(dry, u[0], 1. / max(u[0], dry), Number(0.));
      Vector<Number> result;
      for (int d = 0; d < dim; ++d)
        result[d] = u[1 + d] * inverse_depth;
      return result;
    }

    template <typename Number>
    static NOES_INLINE State<Number> with_depth(State<Number> u, const Number &depth,
                                                const Vector<Number> &velocity)
    {
      u[0] = depth;
      for (int d = 0; d < dim; ++d)
        u[1 + d] = depth * velocity[d];
      return u;
    }

    /// u_n + 2 c. What is faster than critical has no part in a wave that runs back.
    template <typename Number>
    NOES_INLINE Number outgoing_invariant(const State<Number> &u, const Vector<Number> &n) const
    {
      const Number c = sqrt(g * positive_part(u[0]));
      return min(dot(velocity(u), n), c) + 2. * c;
    }

    /// Water comes in along the normal, and leaves with its motion along the boundary.
    template <typename Number>
    NOES_INLINE State<Number> behind(const State<Number> &inner, const Number &depth,
                                     const Number &u_n, const Vector<Number> &n) const
    {
      Vector<Number> w = velocity(inner);
      const Number before = dot(w, n);
      for (int d = 0; d < dim; ++d)
        w[d] = u_n * n[d] + if_less(u_n, Number(0.), Number(0.), w[d] - before * n[d]);
      return with_depth(inner, depth, w);
    }

    /// k in Manning's friction -k |m| m on the discharge m.
    template <typename Number>
    NOES_INLINE Number friction(const State<Number> &u, const Number &depth) const
    {
      return g * square(parameters.manning + (is_rough ? u[bottom + 1] : Number(0.))) *
             exp((-7. / 3.) * log(max(depth, Number(dry_depth()))));
    }

    /// A state that the law of a flat bottom can divide by.
    template <typename Number>
    NOES_INLINE std::array<Number, n_own> wetted(const State<Number> &u) const
    {
      return internal::resized<n_own>(with_depth(u, max(u[0], Number(dry_depth())), velocity(u)));
    }

    /// The depth above the higher of two bottoms, of water that can move.
    template <typename Number>
    NOES_INLINE Number depth_at_crest(const State<Number> &u, const State<Number> &other) const
    {
      return if_less(Number(dry_depth()), u[0],
                     positive_part(u[0] - positive_part(other[bottom] - u[bottom])), Number(0.));
    }

    /// The lowest bottom of a cell, and the depth there when its water lies still. Newton's method
    /// comes from above, and leaves at least one more point dry in each round.
    template <typename Number>
    static std::array<Number, 2> level_at_rest(const Number &mean_depth, const State<Number> *u,
                                               const Number *weights, const int n)
    {
      Number floor = u[0][bottom], depth(HUGE_VAL);
      for (int q = 1; q < n; ++q)
        floor = min(floor, u[q][bottom]);
      for (bool has_fallen = true; has_fallen;)
      {
        Number area(0.), volume = mean_depth;
        for (int q = 0; q < n; ++q)
        {
          const Number height = u[q][bottom] - floor;
          const Number fraction = if_less(depth, height, Number(0.), weights[q]);
          area += fraction;
          volume += fraction * height;
        }
        const Number next = positive_part(volume / area);
        has_fallen = any_less(next, depth);
        depth = min(next, depth);
      }
      return {floor, depth};
    }

    Flat flat;
    Parameters parameters;
    double g;
  };
} // namespace noes
