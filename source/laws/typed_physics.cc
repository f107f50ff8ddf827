// A typed system's formulas, evaluated without a compiler: for its data, and for the law checker.

#include <noes/base/detail/small_matrix.h>
#include <noes/laws/detail/law_sample.h>
#include <noes/laws/detail/typed_system.h>
#include <noes/laws/from_derivatives.h>

#include <random>

namespace noes::internal
{
  namespace
  {
    using Numbers = std::vector<double>;

    /// Some of a system's formulas, as a function of a state and a normal.
    class SystemFunction
    {
    public:
      SystemFunction(const TypedSystem &system, const FormulaGraph::Formulas &formulas)
          : evaluator(system.graph, formulas), n(system.size()), arguments(2 * n + system.dim)
      {
      }

      /// The state stands for the primitive variables too.
      void write(const double *u, double *values) const
      {
        std::copy_n(u, n, arguments.begin());
        std::copy_n(u, n, arguments.end() - n);
        evaluator(arguments.data(), values);
      }

      Numbers operator()(const Numbers &u, const Numbers &normal = {}) const
      {
        std::copy(normal.begin(), normal.end(), arguments.begin() + n);
        Numbers values(evaluator.size());
        write(u.data(), values.data());
        return values;
      }

    private:
      FormulaEvaluator<double> evaluator;
      int n;
      mutable Numbers arguments;
    };

    FormulaGraph::Formulas given_or(const FormulaGraph::Formulas &given,
                                    const FormulaGraph::Formulas &otherwise)
    {
      return given.empty() ? otherwise : given;
    }

    class TypedPhysics : public Physics
    {
    public:
      explicit TypedPhysics(const TypedSystem &system)
          : positive_quantities(system, system.positive), system(system),
            primitive_of(system, given_or(system.to_primitive, system.state)),
            conserved_of(system, given_or(system.to_conserved, system.state))
      {
      }

      unsigned int n_components() const override { return system.size(); }
      int momentum() const override { return system.momentum; }
      bool has_walls() const override { return system.momentum >= 0 || !system.mirror.empty(); }
      std::vector<std::string> conserved_names() const override { return system.conserved_names; }
      std::vector<std::string> primitive_names() const override { return system.primitive_names; }

      void to_primitive(const double *conserved, double *primitive) const override
      {
        primitive_of.write(conserved, primitive);
      }

      void to_conserved(const double *primitive, double *conserved) const override
      {
        conserved_of.write(primitive, conserved);
      }

      std::string violation(const double *conserved) const override
      {
        return violation_of(*this, Numbers(conserved, conserved + system.size()));
      }

      double scaling_factor(const double *mean, const double *points,
                            const unsigned int n_points) const override
      {
        const std::size_t n = system.size();
        std::vector<Numbers> states(n_points);
        for (std::size_t q = 0; q < n_points; ++q)
          states[q].assign(points + q * n, points + (q + 1) * n);
        return noes::scaling_factor(*this, Numbers(mean, mean + n), states.data(), n_points);
      }

      Features features() const override
      {
        Features result;
        result.can_revolve = !system.pressure.empty();
        result.keeps_names = true;
        return result;
      }

      bool has_density() const override
      {
        bool result = system.momentum == 1 && !system.positive.empty();
        for (int d = 0; d < system.dim && result; ++d)
        {
          Numbers u(system.size());
          for (std::size_t m = 0; m < u.size(); ++m)
            u[m] = probing_state(m);
          result = is_flux_of_density(SystemFunction(system, {system.flux[d][0]})(u)[0], d);
        }
        return result;
      }

      // What admissible.h asks of a law.
      const SystemFunction positive_quantities;
      static constexpr double limiter_floor = default_limiter_floor;
      const std::vector<std::string> &positive_names() const { return system.positive_names; }

    private:
      TypedSystem system;
      SystemFunction primitive_of, conserved_of;
    };

    class SystemSampler
    {
    public:
      explicit SystemSampler(const TypedSystem &system)
          : system(system), n(system.size()), physics(system)
      {
      }

      double random() { return 2. * static_cast<double>(engine()) / std::mt19937::max() - 1.; }

      /// An admissible state up to half a scale away from `u`.
      Numbers near(const Numbers &u)
      {
        Numbers moved = scales(u);
        for (std::size_t m = 0; m < n; ++m)
          moved[m] = u[m] + 0.5 * random() * moved[m];
        return scale_towards(u, scaling_factor(physics, u, &moved, 1), moved);
      }

      /// A law need not exclude the states for which it has no value, unless its data has them.
      bool has_values(const Numbers &u) const
      {
        const Numbers values = typed_entries(u);
        return admissibility(physics, u) > 0. &&
               std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); });
      }

      LawSample sample(const Numbers &u)
      {
        const Numbers normal = random_direction();
        LawSample s;
        s.state = u;
        s.scales = scales(u);
        s.entropy_gradient = entropy_variables(u);
        s.entropy_hessian = rows_of(entropy_hessian(u));
        s.flux_jacobian = rows_of(flux_jacobian(u, normal));
        s.entropy_flux_gradient = entropy_flux_gradient(u, normal);
        s.wave_speed = wave_speed(u, normal)[0];
        s.converted_back.resize(n);
        physics.to_primitive(u.data(), s.converted_back.data());
        physics.to_conserved(Numbers(s.converted_back).data(), s.converted_back.data());
        add_values(s);
        add_concavity(s);
        if (physics.has_walls())
          add_mirror(s);
        if (!system.pressure.empty() && system.dim > 1)
          add_pressure(s);
        return s;
      }

    private:
      using Padded = SquareMatrix<double, TypedSystem::max_variables>;

      Numbers random_direction()
      {
        Numbers normal(system.dim);
        double squared = 0.;
        for (double &component : normal)
          squared += square(component = random());
        for (double &component : normal)
          component /= std::sqrt(squared);
        return normal;
      }

      LawSample::Matrix rows_of(const Numbers &entries) const
      {
        LawSample::Matrix rows(n);
        for (std::size_t i = 0; i < n * n; ++i)
          rows[i / n].push_back(entries[i]);
        return rows;
      }

      Padded padded_hessian(const Numbers &u) const
      {
        const Numbers entries = entropy_hessian(u);
        Padded hessian = {};
        for (std::size_t i = 0; i < hessian.size(); ++i)
          for (std::size_t j = 0; j < hessian.size(); ++j)
            hessian[i][j] = i < n && j < n ? entries[i * n + j] : i == j ? 1. : 0.;
        return hessian;
      }

      Numbers scales(const Numbers &u) const
      {
        Padded::value_type state = {};
        std::copy(u.begin(), u.end(), state.begin());
        state = scales_from_hessian(padded_hessian(u), state);
        Numbers result =
            system.scales.empty() ? Numbers(state.begin(), state.begin() + n) : given_scales(u);
        for (std::size_t m = 0; m < n; ++m)
          result[m] = usable_scale(result[m], u[m]);
        return result;
      }

      /// The kernels invert U''. In a gas at Mach 1000, two digits are left of that.
      void add_values(LawSample &s) const
      {
        const auto add = [&](const char *property, const bool holds) {
          s.terms.push_back({property, holds ? 0. : 1., 1., 0.});
        };
        constexpr double worst_condition = 1e15;
        const Padded hessian = padded_hessian(s.state), inverse = inverse_of(hessian);
        for (std::size_t m = 0; m < n; ++m)
        {
          const double condition = hessian[m][m] * inverse[m][m];
          add("Entropy: its Hessian has an inverse", condition > 0. && condition < worst_condition);
        }
        for (const double scale : given_scales(s.state))
          add("Scales: each is positive", scale > 0. && scale < HUGE_VAL);
      }

      void add_concavity(LawSample &s)
      {
        constexpr int n_chords = 8;
        for (int chord = 0; chord < n_chords; ++chord)
        {
          const Numbers other = near(s.state), a = physics.positive_quantities(s.state),
                        b = physics.positive_quantities(other),
                        between = physics.positive_quantities(scale_towards(s.state, 0.5, other));
          for (std::size_t i = 0; i < a.size() && has_values(other); ++i)
            s.terms.push_back({"Positive: each expression is concave",
                               a[i] + b[i] - 2. * between[i], std::abs(a[i]) + std::abs(b[i]),
                               1e-6});
        }
      }

      /// A law with a drift has walls only along that, so one axis will do.
      void add_mirror(LawSample &s) const
      {
        double least = HUGE_VAL, size = 0.;
        for (std::size_t m = 0; m < n; ++m)
          size += std::abs(s.entropy_hessian[m][m]) * square(s.scales[m]);
        for (int d = 0; d < system.dim; ++d)
        {
          Numbers axis(system.dim), behind = s.state;
          axis[d] = 1.;
          if (system.mirror.empty())
            behind[system.momentum + d] *= -1.;
          else
            behind = mirror(s.state, axis);
          const Numbers own = typed_entries(s.state), other = typed_entries(behind);
          const double speed = wave_speed(s.state, axis)[0];
          least = std::min(least, std::abs(own[0] - other[0]) +
                                      std::abs(own[1 + d] + other[1 + d]) / (speed + 1e-300));
        }
        s.terms.push_back({system.mirror.empty()
                               ? "Momentum: no entropy passes a wall that mirrors it"
                               : "Mirror: no entropy passes the wall",
                           least, size, 1e-7});
      }

      /// With the momentum along x, it is the flux along y of the momentum along y.
      void add_pressure(LawSample &s) const
      {
        Numbers u = s.state;
        std::fill_n(&u[system.momentum + 1], system.dim - 1, 0.);
        const Numbers both =
            SystemFunction(system, {system.pressure[0], system.flux[1][system.momentum + 1]})(u);
        s.terms.push_back({"Pressure: it is the flux of the Momentum across its own direction",
                           std::abs(both[0] - both[1]), std::abs(both[0]) + std::abs(both[1]),
                           1e-7});
      }

      /// The entropy, its fluxes, and the others.
      FormulaGraph::Formulas all_typed() const
      {
        FormulaGraph::Formulas all = {system.entropy};
        all.insert(all.end(), system.entropy_flux.begin(), system.entropy_flux.end());
        for (const FormulaGraph::Formulas &along : system.flux)
          all.insert(all.end(), along.begin(), along.end());
        return all;
      }

      const TypedSystem &system;
      std::size_t n;
      TypedPhysics physics;
      SystemFunction typed_entries = {system, all_typed()}, given_scales = {system, system.scales},
                     wave_speed = {system, {system.wave_speed}}, mirror = {system, system.mirror},
                     entropy_variables = {system, system.entropy_variables},
                     entropy_hessian = {system, system.entropy_hessian},
                     flux_jacobian = {system, system.flux_jacobian},
                     entropy_flux_gradient = {system, system.entropy_flux_gradient};
      std::mt19937 engine; // NOLINT(cert-msc32-c,cert-msc51-cpp): a check must repeat exactly
    };
  } // namespace

  std::unique_ptr<Physics> physics_of(const TypedSystem &system)
  {
    return std::make_unique<TypedPhysics>(system);
  }

  LawReport check_system(const TypedSystem &system, const std::vector<Numbers> &states)
  {
    SystemSampler sampler(system);
    std::vector<LawSample> samples;
    for_states_around(states, sampler,
                      [&](const Numbers &u, const bool is_given)
                      {
                        if (!is_given && !sampler.has_values(u))
                          return;
                        samples.push_back(sampler.sample(u));
                        samples.back().terms.push_back(
                            {"Variables: the fluxes and the entropy are finite for the data",
                             sampler.has_values(u) ? 0. : 1., 1., 0.});
                      });
    return judge_typed(samples);
  }
} // namespace noes::internal
