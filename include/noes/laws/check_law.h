#pragma once

#include <noes/laws/admissible.h>
#include <noes/laws/detail/law_sample.h>
#include <noes/laws/differentiate.h>

#include <random>

namespace noes
{
  template <int dim>
  class Scalar;
  template <int dim>
  class ScalarInSpace;

  namespace internal
  {
    template <typename LawType>
    class LawSampler
    {
    public:
      using State = typename LawType::template State<double>;
      using Vector = typename LawType::template Vector<double>;
      static constexpr int n = LawType::n_components;

      /// A table can't be differentiated by Sacado, so it gets difference quotients.
      static constexpr bool is_tabulated = std::is_same_v<LawType, Scalar<LawType::dim>> ||
                                           std::is_same_v<LawType, ScalarInSpace<LawType::dim>>;

      explicit LawSampler(const LawType &law) : law(law) {}

      /// Uniform in [-1, 1].
      double random() { return 2. * static_cast<double>(engine()) / std::mt19937::max() - 1.; }

      /// An admissible state up to half a scale away from `u`.
      State near(const State &u)
      {
        const State sizes = scales(u);
        State moved = u;
        for (int m = 0; m < n; ++m)
          moved[m] += 0.5 * random() * sizes[m];
        return scale_towards(u, scaling_factor(law, u, &moved, 1), moved);
      }

      /// Adds a sample at `u` along a random direction, unless the flux has a kink there.
      void add(const State &u, std::vector<LawSample> &samples)
      {
        Vector normal;
        for (double &component : normal)
          component = random();
        const double length = sqrt(dot(normal, normal));
        for (double &component : normal)
          component /= length;

        LawSample sample;
        sample.state = list(u);
        sample.scales = list(scales(u));
        evaluate(u, normal, sample);
        evaluate_pair(u, near(u), normal, sample);
        evaluate_terms(u, normal, sample);
        if (differentiate(u, normal, sample))
          samples.push_back(sample);
      }

    private:
      template <typename Array>
      static LawSample::Vector list(const Array &u)
      {
        return {u.begin(), u.begin() + n};
      }

      State scales(const State &u) const
      {
        State result = law.scales(u);
        for (int m = 0; m < n; ++m)
          result[m] = usable_scale(result[m], u[m]);
        return result;
      }

      template <typename Number>
      static Number along(const std::array<Number, LawType::dim> &x, const Vector &normal)
      {
        Number sum(0.);
        for (int d = 0; d < LawType::dim; ++d)
          sum += x[d] * normal[d];
        return sum;
      }

      template <typename Number, std::size_t size>
      std::array<Number, size> flux_along(const std::array<Number, size> &u,
                                          const Vector &normal) const
      {
        const auto f = law.flux(u);
        std::array<Number, size> result;
        result.fill(Number(0.));
        for (int d = 0; d < LawType::dim; ++d)
          for (int m = 0; m < n; ++m)
            result[m] += f[d][m] * normal[d];
        return result;
      }

      void evaluate(const State &u, const Vector &normal, LawSample &sample) const
      {
        sample.entropy_variables = list(law.entropy_variables(u));
        for (int m = 0; m < n; ++m)
        {
          typename LawType::template Flux<double> unit = {};
          unit.back()[m] = 1.;
          sample.inverse_hessian.push_back(list(law.apply_inverse_hessian(u, unit).back()));
        }
        sample.wave_speed = law.wave_speed(u, normal);
        sample.standing_speed = law.standing_speed_bound(normal);
        sample.flux = list(flux_along(u, normal));
        sample.normal_flux = list(law.normal_flux(u, normal));
        sample.flux_to_itself = list(law.numerical_flux(u, u, normal));
        for (int m = 0; m < n; ++m)
          sample.flux_to_itself[m] += face_term(law, u, u, normal)[m];

        sample.converted_back = list(law.to_conserved(law.to_primitive(u)));
      }

      /// The terms of terms.h, by difference quotients.
      void evaluate_terms([[maybe_unused]] const State &u, [[maybe_unused]] const Vector &normal,
                          [[maybe_unused]] LawSample &sample)
      {
        [[maybe_unused]] constexpr double step = 1e-6, tolerance = 1e-4;
        if constexpr (has_diffusion<LawType>)
        {
          const State w = scale_towards(u, step, near(u)), change = difference(w, u);
          const State dv = difference(law.entropy_variables(w), law.entropy_variables(u));
          const State dw = difference(law.diffusion_variables(w), law.diffusion_variables(u));
          const double rate =
              dot(dv, contract(law.diffusive_flux(u, along_normal(dw, normal)), normal));
          const double most = law.diffusivity(u) * dot(dv, change);
          sample.terms.push_back({"diffusive_flux produces no entropy", -rate, most, tolerance});
          sample.terms.push_back({"diffusivity bounds it", rate - most, most, tolerance});
        }
        if constexpr (has_equilibrium<LawType>)
        {
          const State error = difference(law.in_equilibrium(u, u), u), sizes = scales(u);
          for (int m = 0; m < n; ++m)
            sample.terms.push_back({"in_equilibrium keeps a state at its own fields", abs(error[m]),
                                    sizes[m], tolerance});
        }
        if constexpr (!derives_fields<LawType>)
          for (int m = n; m < n + LawType::n_fields; ++m)
            add_entropy_balance_of_field(u, m, normal, sample);
      }

      /// dF/da = v . (df/da + B_a) + the entropy source, for the field a.
      void add_entropy_balance_of_field(const State &u, const int a, const Vector &normal,
                                        LawSample &sample) const
      {
        State below = u, above = u;
        const double step = 1e-5 * (u[a] != 0. ? abs(u[a]) : 1.);
        below[a] -= step;
        above[a] += step;
        [[maybe_unused]] const auto gradient = along_normal(difference(above, below), normal);
        const State v = law.entropy_variables(u);
        const std::array<double, 4> parts = {
            along(law.entropy_flux(below), normal) - along(law.entropy_flux(above), normal),
            dot(v, difference(flux_along(above, normal), flux_along(below, normal))),
            dot(v, product_of(law, u, gradient)), entropy_source_of(law, u, gradient)};
        double sum = 0., size = 1e-8 * abs(along(law.entropy_flux(u), normal));
        for (const double part : parts)
        {
          sum += part;
          size += abs(part);
        }
        sample.terms.push_back(
            {"the fields' gradients keep the entropy balance", abs(sum), size, 1e-4});
      }

      /// Adds B n to the flux's Jacobian.
      void add_products(const State &u, const Vector &normal, LawSample &sample) const
      {
        for (int j = 0; j < n; ++j)
        {
          State unit = {};
          unit[j] = 1.;
          const State column = product_of(law, u, along_normal(unit, normal));
          for (int i = 0; i < n; ++i)
            sample.flux_jacobian[i][j] += column[i];
        }
      }

      void evaluate_pair(const State &u, const State &w, const Vector &normal,
                         LawSample &sample) const
      {
        Vector opposite = normal;
        for (double &component : opposite)
          component = -component;
        const State f = law.numerical_flux(u, w, normal);
        sample.speed_between = law.speed_between(u, w, normal);
        sample.flux_to_neighbour = list(f);
        sample.flux_from_neighbour = list(law.numerical_flux(w, u, opposite));
        sample.numerical_entropy_flux = law.numerical_entropy_flux(u, w, f, normal);
        for (const State &side : {u, w})
        {
          const State v = law.entropy_variables(side), own = flux_along(side, normal);
          sample.entropy_flux_terms.push_back(0.5 * along(law.entropy_flux(side), normal));
          for (int m = 0; m < n; ++m)
            for (const double flux : {f[m], -own[m]})
              sample.entropy_flux_terms.push_back(0.5 * v[m] * flux);
        }
      }

      bool differentiate(const State &u, const Vector &normal, LawSample &sample) const
      {
        if constexpr (is_tabulated)
        {
          const double size = max(sample.scales[0], 1e-2 * abs(u[0])), step = 1e-5 * size;
          const auto moved = [&u](const double by)
          {
            State x = u;
            x[0] += by;
            return x;
          };
          const State below = moved(-step), above = moved(step);
          const auto slope = [step](const double a, const double b)
          { return (b - a) / (2. * step); };
          sample.entropy_gradient = {slope(law.entropy(below), law.entropy(above))};
          sample.entropy_hessian = {
              {slope(law.entropy_variables(below)[0], law.entropy_variables(above)[0])}};
          sample.flux_jacobian = {
              {slope(flux_along(below, normal)[0], flux_along(above, normal)[0])}};
          sample.entropy_flux_gradient = {slope(along(law.entropy_flux(below), normal),
                                                along(law.entropy_flux(above), normal))};

          // A table bridges a kink within 1/4096 of its range.
          const State f_far_below = flux_along(moved(-50. * step), normal);
          const State f_far_above = flux_along(moved(50. * step), normal);
          const double bend = f_far_below[0] - 2. * sample.flux[0] + f_far_above[0];
          return abs(bend) <= step * max(sample.standing_speed, sample.speed_between);
        }
        else
        {
          const auto x = independent<n>(u);
          sample.entropy_gradient = list(entropy_gradient(law, u));
          sample.entropy_flux_gradient = list(gradient_of<n>(along(law.entropy_flux(x), normal)));
          for (const auto &row : entropy_hessian(law, u))
            sample.entropy_hessian.push_back(list(row));
          for (const auto &component : resized<n>(flux_along(x, normal)))
            sample.flux_jacobian.push_back(list(gradient_of<n>(component)));
          add_products(u, normal, sample);
          return true;
        }
      }

      const LawType &law;
      std::mt19937 engine; // NOLINT(cert-msc32-c,cert-msc51-cpp): a check must repeat exactly
    };
  } // namespace internal

  /// Checks that a law's functions agree with each other, at the given admissible states and at
  /// random ones between and around them.
  template <typename LawType>
  LawReport check_law(const LawType &law,
                      const std::vector<typename LawType::template State<double>> &states)
  {
    using Sampler = internal::LawSampler<LawType>;
    Sampler sampler(law);
    std::vector<internal::LawSample> samples;
    auto full = states;
    for (auto &u : full)
      u = internal::with_derived_fields(law, u);
    internal::for_states_around(full, sampler,
                                [&](const auto &u, bool) { sampler.add(u, samples); });
    // Far above the errors of difference quotients and of round-off, and far below a mistake.
    LawReport report = internal::judge(samples, Sampler::is_tabulated ? 1e-4 : 1e-7);
    report.composed_with = LawType::term_names();
    report.terms = internal::AllTerms::found_in<LawType>();
    return report;
  }
} // namespace noes
