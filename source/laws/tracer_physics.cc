#include <noes/base/errors.h>
#include <noes/laws/detail/tracer_physics.h>

namespace noes::internal
{
  namespace
  {
    class TracerPhysics : public Physics
    {
      using Names = std::vector<std::string>;

    public:
      TracerPhysics(const Physics &law, const Names &names)
          : law(law), names(names), n_own(law.n_components()),
            n_primitives(law.primitive_names().size()), n_tracers(names.size()),
            own_width(law.full_size()), n_outputs(law.output_names(false).size())
      {
      }

      unsigned int n_components() const override { return n_own + n_tracers; }
      int momentum() const override { return law.momentum(); }
      bool has_walls() const override { return law.has_walls(); }
      bool has_density() const override { return true; }
      Names conserved_names() const override { return with_names(law.conserved_names(), n_own); }
      Names primitive_names() const override
      {
        return with_names(law.primitive_names(), n_primitives);
      }
      Names output_names(const bool for_tables) const override
      {
        return with_names(law.output_names(for_tables), n_primitives);
      }
      Names monitor_names() const override { return law.monitor_names(); }

      Features features() const override
      {
        Features result = law.features();
        result.n_tracers = n_tracers;
        return result;
      }

      void to_primitive(const double *conserved, double *primitive) const override
      {
        std::vector<double> own(n_own);
        law.to_primitive(conserved, own.data());
        insert_ratios(own, conserved, primitive);
      }

      void to_conserved(const double *primitive, double *conserved) const override
      {
        std::vector<double> own(primitive, primitive + n_components());
        std::rotate(&own[n_primitives], &own[n_primitives] + n_tracers, own.data() + own.size());
        law.to_conserved(own.data(), conserved);
        for (std::size_t m = n_own; m < own.size(); ++m)
          conserved[m] = conserved[0] * own[m];
      }

      void to_output(const double *full, double *output) const override
      {
        std::vector<double> own(std::max(n_outputs, own_width));
        law.to_output(without_tracers(full, 1, own_width).data(), own.data());
        insert_ratios(own, full, output);
      }

      std::string violation(const double *conserved) const override
      {
        for (std::size_t j = 0; j < n_tracers; ++j)
          if (!std::isfinite(conserved[n_own + j]))
            return names[j] + " is not finite";
        return law.violation(conserved);
      }

      double scaling_factor(const double *mean, const double *points,
                            const unsigned int n_points) const override
      {
        return law.scaling_factor(mean, without_tracers(points, n_points, n_own).data(), n_points);
      }

      bool has_source() const override { return law.has_source(); }
      void source(const double *conserved, const double *x, const double time,
                  double *result) const override
      {
        law.source(conserved, x, time, result);
      }

      double potential_energy_per_mass(const double *full) const override
      {
        return law.potential_energy_per_mass(without_tracers(full, 1, own_width).data());
      }

      void add_further_stress(const double *primitive, const double *normal,
                              double *force) const override
      {
        law.add_further_stress(primitive, normal, force);
      }

      /// The tracers are then mixed.
      void settle(double *full, const double *weights, const unsigned int n) const override
      {
        const std::size_t width = own_width + n_tracers;
        std::vector<double> own = without_tracers(full, n, own_width), mean(width);
        for (std::size_t i = 0; i < n * width; ++i)
          mean[i % width] += weights[i / width] * full[i];
        law.settle(own.data(), weights, n);
        for (std::size_t q = 0; q < n; ++q, full += width)
        {
          const double *const state = &own[q * own_width];
          std::copy_n(state, n_own, full);
          for (std::size_t m = n_own; m < n_own + n_tracers; ++m)
            full[m] = state[0] * ratio_of(mean[m], mean[0], 0.);
          std::copy(state + n_own, state + own_width, full + n_own + n_tracers);
        }
      }

    private:
      Names with_names(Names own, const std::size_t place) const
      {
        own.insert(own.begin() + static_cast<std::ptrdiff_t>(place), names.begin(), names.end());
        return own;
      }

      /// Of `n` states, each of which has `size` numbers of the law's.
      std::vector<double> without_tracers(const double *states, const std::size_t n,
                                          const std::size_t size) const
      {
        std::vector<double> own(n * size);
        for (std::size_t q = 0; q < n; ++q, states += size + n_tracers)
          std::copy(states + n_own + n_tracers, states + size + n_tracers,
                    std::copy_n(states, n_own, &own[q * size]));
        return own;
      }

      void insert_ratios(const std::vector<double> &own, const double *conserved,
                         double *result) const
      {
        result = std::copy_n(own.data(), n_primitives, result);
        for (std::size_t j = 0; j < n_tracers; ++j)
          *result++ = ratio_of(conserved[n_own + j], conserved[0], 0.);
        std::copy(own.data() + n_primitives, own.data() + own.size(), result);
      }

      const Physics &law;
      Names names;
      std::size_t n_own, n_primitives, n_tracers, own_width, n_outputs;
    };
  } // namespace

  std::unique_ptr<Physics> with_tracers(const Physics &law, const std::vector<std::string> &names)
  {
    if (!law.has_density())
      throw InputError("tracers need a law whose first variable is a positive density or a depth, "
                       "and whose momentum follows that and is its flux.");
    return std::make_unique<TracerPhysics>(law, names);
  }
} // namespace noes::internal
