#pragma once

#include <noes/laws/law.h>

namespace noes
{
  /// The shallow water equations over a flat bottom, in (h, h u). The entropy is the energy
  /// U = h |u|^2 / 2 + g h^2 / 2.
  template <int dim>
  class ShallowWater : public Law<ShallowWater<dim>, dim, dim + 1, 1>
  {
    using Base = Law<ShallowWater<dim>, dim, dim + 1, 1>;

  public:
    template <typename Number>
    using State = std::array<Number, dim + 1>;
    template <typename Number>
    using Vector = std::array<Number, dim>;
    template <typename Number>
    using Flux = std::array<State<Number>, dim>;

    explicit ShallowWater(const double gravity = 9.81) : gravity(gravity) {}

    static std::vector<std::string> conserved_names() { return Base::with_velocity({"h"}, "h_"); }
    static std::vector<std::string> primitive_names() { return Base::with_velocity({"h"}, ""); }
    static std::vector<std::string> positive_names() { return {"the depth"}; }

    State<double> to_primitive(const State<double> &u) const
    {
      return to_primitive(u, AnyNumber());
    }

    template <typename Number>
    NOES_INLINE State<Number> to_primitive(State<Number> u, AnyNumber) const
    {
      for (int d = 0; d < dim; ++d)
        u[1 + d] /= u[0];
      return u;
    }

    State<double> to_conserved(State<double> primitive) const
    {
      for (int d = 0; d < dim; ++d)
        primitive[1 + d] *= primitive[0];
      return primitive;
    }

    template <typename Number>
    NOES_INLINE std::array<Number, 1> positive_quantities(const State<Number> &u) const
    {
      return {u[0]};
    }

    template <typename Number>
    NOES_INLINE Flux<Number> flux(const State<Number> &u) const
    {
      const Vector<Number> w = velocity(u);
      Flux<Number> f;
      for (int d = 0; d < dim; ++d)
      {
        f[d][0] = u[1 + d];
        for (int e = 0; e < dim; ++e)
          f[d][1 + e] = u[1 + e] * w[d];
        f[d][1 + d] += 0.5 * gravity * u[0] * u[0];
      }
      return f;
    }

    template <typename Number>
    NOES_INLINE Number wave_speed(const State<Number> &u, const Vector<Number> &n) const
    {
      return abs(dot(velocity(u), n)) + celerity(u);
    }

    template <typename Number>
    NOES_INLINE Number entropy(const State<Number> &u) const
    {
      return 0.5 * (dot(velocity(u), Base::momentum_of(u)) + gravity * u[0] * u[0]);
    }

    template <typename Number>
    NOES_INLINE Vector<Number> entropy_flux(const State<Number> &u) const
    {
      Vector<Number> result = velocity(u);
      const Number enthalpy = entropy(u) + 0.5 * gravity * u[0] * u[0];
      for (Number &component : result)
        component *= enthalpy;
      return result;
    }

    template <typename Number>
    NOES_INLINE State<Number> entropy_variables(const State<Number> &u) const
    {
      const Vector<Number> w = velocity(u);
      State<Number> v;
      v[0] = gravity * u[0] - 0.5 * dot(w, w);
      for (int d = 0; d < dim; ++d)
        v[1 + d] = w[d];
      return v;
    }

    /// With a = (1, u), A = a a^T / g + h diag(0, 1, ..., 1).
    template <typename Number>
    NOES_INLINE Flux<Number> apply_inverse_hessian(const State<Number> &u, Flux<Number> w) const
    {
      const Vector<Number> a = velocity(u);
      for (State<Number> &x : w)
      {
        x[0] = (x[0] + dot(a, Base::momentum_of(x))) * (1. / gravity);
        for (int d = 0; d < dim; ++d)
          x[1 + d] = a[d] * x[0] + u[0] * x[1 + d];
      }
      return w;
    }

    template <typename Number>
    NOES_INLINE State<Number> scales(const State<Number> &mean) const
    {
      State<Number> result = mean;
      for (int d = 0; d < dim; ++d)
        result[1 + d] = sqrt(2. * mean[0] * entropy(mean));
      return result;
    }

    /// The Riemann invariants u_n -+ 2 c from their upwind sides, and the tangential velocity from
    /// where the water comes from. A supercritical outflow ignores a depth that can't push a bore
    /// into it.
    template <typename Number>
    State<Number> far_field(const State<Number> &inner, const State<Number> &far,
                            const Vector<Number> &n) const
    {
      const Vector<Number> w_inner = velocity(inner), w_far = velocity(far);
      const Number zero(0.), u_inner = dot(w_inner, n), u_far = dot(w_far, n);
      const Number c_inner = celerity(inner), c_far = celerity(far);
      // Subcritical water gets at most critical on its way in.
      const Number incoming = u_far - 2. * c_far;
      const Number c = max(0.25 * (u_inner + 2. * c_inner - incoming), incoming / -3.);
      const Number u_n = incoming + 2. * c;

      // Of the bore that would raise the depth to the far one, against the water inside.
      const Number rise = max(far[0] / inner[0], Number(1.));
      const Number fastest_back = c_inner * sqrt(0.5 * rise * (1. + rise));

      State<Number> u;
      u[0] = c * c / gravity;
      for (int d = 0; d < dim; ++d)
        u[1 + d] = u[0] * (u_n * n[d] + if_less(zero, u_n, w_inner[d] - u_inner * n[d],
                                                w_far[d] - u_far * n[d]));
      for (int m = 0; m <= dim; ++m)
      {
        // With c <= 0 the two sides part and leave a dry bed, which is not admissible.
        u[m] = if_less(zero, c, u[m], far[m]);
        u[m] = if_less(fastest_back, u_inner, inner[m], u[m]);
        u[m] = if_less(u_far + c_far, zero, far[m], u[m]);
      }
      return u;
    }

  private:
    template <typename Number>
    static NOES_INLINE Vector<Number> velocity(const State<Number> &u)
    {
      const Number inverse_depth = 1. / u[0];
      Vector<Number> result;
      for (int d = 0; d < dim; ++d)
        result[d] = u[1 + d] * inverse_depth;
      return result;
    }

    template <typename Number>
    NOES_INLINE Number celerity(const State<Number> &u) const
    {
      return sqrt(gravity * u[0]);
    }

    double gravity;
  };
} // namespace noes
