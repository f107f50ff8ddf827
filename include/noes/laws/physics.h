#pragma once

#include <noes/laws/admissible.h>

#include <algorithm>

namespace noes
{
  /// A law as seen by code that is not compiled for it: input, output and mesh transfer.
  /// A state is `n_components()` doubles in a row.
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
  };

  template <typename LawType>
  class PhysicsOf : public Physics
  {
  public:
    explicit PhysicsOf(const LawType &law) : law(law) {}

    unsigned int n_components() const override { return LawType::n_components; }
    int momentum() const override { return LawType::momentum; }
    bool has_walls() const override { return LawType::has_walls; }
    std::vector<std::string> conserved_names() const override { return law.conserved_names(); }
    std::vector<std::string> primitive_names() const override { return law.primitive_names(); }

    void to_primitive(const double *conserved, double *primitive) const override
    {
      std::copy_n(law.to_primitive(load(conserved)).begin(), n_components(), primitive);
    }

    void to_conserved(const double *primitive, double *conserved) const override
    {
      std::copy_n(law.to_conserved(load(primitive)).begin(), n_components(), conserved);
    }

    std::string violation(const double *conserved) const override
    {
      const State u = load(conserved);
      if (admissibility(law, u) != 0.)
        return "";
      const auto quantities = law.positive_quantities(u);
      const std::vector<std::string> names = law.positive_names();
      for (std::size_t i = 0; i < quantities.size(); ++i)
        if (quantities[i] <= 0.)
          return (i < names.size() ? names[i] : "a quantity") + " is not positive";
      return "the state is not finite";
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
        typename LawType::template State<Lanes> u;
        typename LawType::template Vector<Lanes> point;
        std::copy_n(conserved, u.size(), u.begin());
        std::copy_n(x, point.size(), point.begin());
        for (const Lanes &component : law.source(u, point, time))
          *result++ = component[0];
      }
    }

  private:
    using State = typename LawType::template State<double>;

    static State load(const double *values)
    {
      State u;
      std::copy_n(values, u.size(), u.begin());
      return u;
    }

    LawType law;
  };
} // namespace noes
