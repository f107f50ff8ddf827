#pragma once

#include <noes/laws/admissible.h>

#include <algorithm>

namespace noes
{
  /// A law as seen by code that is not compiled for it: input, output and mesh transfer.
  /// A state is `n_components()` doubles in a row, and a full state has `n_fields()` more.
  class Physics
  {
  public:
    virtual ~Physics() = default;

    virtual unsigned int n_components() const = 0;
    /// The first component of the momentum, and of the velocity; -1 if the law has none.
    virtual int momentum() const = 0;
    virtual bool has_walls() const = 0;
    virtual std::vector<std::string> conserved_names() const = 0;
    virtual std::vector<std::string> primitive_names() const = 0;

    virtual void to_primitive(const double *conserved, double *primitive) const = 0;
    virtual void to_conserved(const double *primitive, double *conserved) const = 0;

    /// Empty for an admissible state; else what is wrong, such as "the pressure is not positive".
    virtual std::string violation(const double *conserved) const = 0;

    /// The factor in [0, 1] by which `n_points` states, given one after another, must shrink
    /// towards their admissible `mean` to be safely admissible.
    virtual double scaling_factor(const double *mean, const double *points,
                                  unsigned int n_points) const = 0;

    /// The law's own source, if it has one, at a point with these coordinates.
    virtual bool has_source() const { return false; }
    virtual void source(const double * /*conserved*/, const double * /*x*/, double /*time*/,
                        double * /*result*/) const
    {
    }

    /// The optional parts of a law, as law.h and terms.h describe them.
    struct Features
    {
      unsigned int n_fields = 0;
      bool has_equilibrium = false, has_diffusion = false, has_no_slip_walls = false;
      bool has_ducts = false, can_revolve = true;
      bool is_plain = true; ///< nothing but a flux and a source
      bool can_dry = false;
      int energy = -1; ///< the component that is conserved together with a potential energy, if any
      double dry_depth = 0.;
      double gravity = 0.; ///< of open water, which can have a discharge or a level at a boundary
      bool keeps_names = false;
      unsigned int n_tracers = 0; ///< the last of the components, and of the primitive variables
    };
    virtual Features features() const { return {}; }
    unsigned int n_fields() const { return features().n_fields; }
    unsigned int full_size() const { return n_components() + n_fields(); }
    unsigned int first_tracer() const { return n_components() - features().n_tracers; }

    /// Whether the first component is positive, and the momentum follows it and is its flux.
    virtual bool has_density() const { return false; }

    virtual std::vector<std::string> monitor_names() const { return {}; }
    virtual double potential_energy_per_mass(const double * /*full*/) const { return 0.; }

    /// The primitive variables and then the derived ones, for the frames or for the tables.
    virtual std::vector<std::string> output_names(bool /*for_tables*/) const
    {
      return primitive_names();
    }

    /// Writes those of the frames. `output` must have room for a state as well.
    virtual void to_output(const double *full, double *output) const { to_primitive(full, output); }

    /// Gives `n` full states, with these weights of a volume, the equilibrium that has their mean.
    virtual void settle(double * /*full*/, const double * /*weights*/, unsigned int /*n*/) const {}

    /// Makes `n_points` full states admissible, which were interpolated between a cell's `n` own.
    virtual void guard(const double *full, const double *weights, unsigned int n, double *points,
                       unsigned int n_points) const;

    /// Adds the law's `further_stress` to `force`.
    virtual void add_further_stress(const double * /*primitive*/, const double * /*normal*/,
                                    double * /*force*/) const
    {
    }

  protected:
    /// A state in which no two components agree by chance.
    static double probing_state(const std::size_t m)
    {
      return std::sqrt(2. + static_cast<double>(m));
    }
    static bool is_flux_of_density(const double flux, const int d)
    {
      return std::abs(flux - probing_state(1 + d)) < 1e-12;
    }
  };

  inline void Physics::guard(const double *full, const double *weights, const unsigned int n,
                             double *points, const unsigned int n_points) const
  {
    const std::size_t size = full_size(), n_own = n_components();
    std::vector<double> mean(size), states(n_points * n_own);
    for (std::size_t i = 0; i < n * size; ++i)
      mean[i % size] += weights[i / size] * full[i];
    for (std::size_t p = 0; p < n_points; ++p)
      std::copy_n(points + p * size, n_own, &states[p * n_own]);
    internal::scale_all_towards(mean, scaling_factor(mean.data(), states.data(), n_points), points,
                                n_points);
  }

  template <typename LawType>
  class PhysicsOf : public Physics
  {
    static_assert(LawType::ListedTerms::template are_in<LawType>());

  public:
    explicit PhysicsOf(const LawType &law) : law(law) {}

    unsigned int n_components() const override { return LawType::n_components; }
    int momentum() const override { return LawType::momentum; }
    bool has_walls() const override { return LawType::has_walls; }
    std::vector<std::string> conserved_names() const override { return law.conserved_names(); }
    std::vector<std::string> primitive_names() const override { return law.primitive_names(); }

    void to_primitive(const double *conserved, double *primitive) const override
    {
      std::copy_n(law.to_primitive(load(conserved)).begin(), LawType::n_components, primitive);
    }

    void to_conserved(const double *primitive, double *conserved) const override
    {
      std::copy_n(law.to_conserved(load(primitive)).begin(), LawType::n_components, conserved);
    }

    std::string violation(const double *conserved) const override
    {
      const State u = load(conserved);
      return admissibility(law, u) != 0. ? law.objection(u) : internal::violation_of(law, u);
    }

    bool has_density() const override
    {
      bool result = LawType::momentum == 1 && n_positive_quantities<LawType> > 0;
      typename LawType::template State<Lanes> u = {};
      for (int m = 0; m < LawType::n_components; ++m)
        u[m] = probing_state(m);
      for (int d = 0; d < LawType::dim && result; ++d)
        result = is_flux_of_density(law.flux(u)[d][0][0], d);
      return result;
    }

    double scaling_factor(const double *mean, const double *points,
                          const unsigned int n_points) const override
    {
      std::vector<State> states(n_points);
      for (std::size_t q = 0; q < n_points; ++q)
        states[q] = load(points + q * LawType::n_components);
      return noes::scaling_factor(law, load(mean), states.data(), n_points);
    }

    bool has_source() const override { return internal::has_own_source<LawType>; }

    void source([[maybe_unused]] const double *conserved, [[maybe_unused]] const double *x,
                [[maybe_unused]] const double time, [[maybe_unused]] double *result) const override
    {
      if constexpr (internal::has_own_source<LawType>)
      {
        // Lanes are the one number type that a source has to take.
        typename LawType::template State<Lanes> u = {};
        typename LawType::template Vector<Lanes> point;
        std::copy_n(conserved, n_components(), u.begin());
        std::copy_n(x, point.size(), point.begin());
        const auto source = law.source(u, point, time);
        for (int m = 0; m < LawType::n_components; ++m)
          result[m] = source[m][0];
      }
    }

    Features features() const override
    {
      using namespace internal;
      Features result = {LawType::n_fields,      has_equilibrium<LawType>,
                         has_diffusion<LawType>, has_no_slip_walls<LawType>,
                         has_ducts<LawType>,     LawType::can_revolve,
                         is_plain<LawType>,      can_dry<LawType>};
      result.keeps_names = LawType::keeps_names;
      if constexpr (has_potential<LawType>)
        result.energy = LawType::energy;
      if constexpr (can_dry<LawType>)
        result.dry_depth = law.dry_depth();
      if constexpr (has_sections<LawType>)
        result.gravity = law.gravity();
      return result;
    }

    std::vector<std::string> monitor_names() const override
    {
      std::vector<std::string> names;
      if constexpr (internal::has_monitors<LawType>)
        names = law.monitor_names();
      if (internal::has_potential<LawType>)
        names.emplace_back("total_energy");
      return names;
    }

    double potential_energy_per_mass(const double *full) const override
    {
      if constexpr (internal::has_potential<LawType>)
        return law.potential_energy_per_mass(*as_states(full));
      return 0.;
    }

    std::vector<std::string> output_names(const bool for_tables) const override
    {
      std::vector<std::string> names = law.primitive_names(), derived = law.derived_names();
      derived.resize(for_tables ? law.n_tabulated() : derived.size());
      names.insert(names.end(), derived.begin(), derived.end());
      return names;
    }

    void to_output(const double *full, double *output) const override
    {
      to_primitive(full, output);
      const std::vector<double> derived = law.derived(*as_states(full));
      std::copy(derived.begin(), derived.end(), output + n_primitives);
    }

    void settle([[maybe_unused]] double *full, [[maybe_unused]] const double *weights,
                [[maybe_unused]] const unsigned int n) const override
    {
      if constexpr (internal::has_equilibrium<LawType>)
        internal::settle(law, reinterpret_cast<State *>(full), weights, n);
    }

    void add_further_stress(const double *primitive, const double *normal,
                            double *force) const override
    {
      State given = {};
      typename LawType::template Vector<double> n;
      std::copy_n(primitive, n_primitives, given.begin());
      std::copy_n(normal, n.size(), n.begin());
      for (const double component : law.further_stress(law.to_conserved(given), n))
        *force++ += component;
    }

  private:
    using State = typename LawType::template State<double>;

    static State load(const double *values)
    {
      State u = {};
      std::copy_n(values, LawType::n_components, u.begin());
      return u;
    }

    static const State *as_states(const double *full)
    {
      return reinterpret_cast<const State *>(full);
    }

    LawType law;
    std::size_t n_primitives = law.primitive_names().size();
  };
} // namespace noes
