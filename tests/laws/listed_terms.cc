// With WITH_MISTAKES, this file must not compile. CMakeLists.txt checks the messages.

#include <noes/laws/gravity.h>
#include <noes/laws/physics.h>

#include <gtest/gtest.h>

namespace listed
{
  using namespace noes;

  struct Heat : Law<Heat, 1, 3, 1>
  {
    using ListedTerms = TermList<term::diffusive_flux, term::source, term::entropy_source>;

    template <typename Number>
#ifdef WITH_MISTAKES
    Flux<Number> diffusive_flux(const State<Number> &u, const Flux<Number> &gradient);
#else
    Flux<Number> diffusive_flux(const State<Number> &u, const Flux<Number> &gradient) const;
#endif

    template <typename Number>
#ifdef WITH_MISTAKES
    State<Number> sauce(const State<Number> &u, const Vector<Number> &x, double time) const;
#else
    State<Number> source(const State<Number> &u, const Vector<Number> &x, double time) const;
#endif

    template <typename Number>
#ifdef WITH_MISTAKES
    State<Number> entropy_source(const State<Number> &u, const Flux<Number> &gradient) const;
#else
    Number entropy_source(const State<Number> &u, const Flux<Number> &gradient) const;
#endif

#ifndef WITH_MISTAKES
    static constexpr int energy = 2;
#endif
  };

  // Which checks the list.
  static_assert(Composed<Heat, Gravity>::n_fields == 4);

  TEST(terms, stay_when_a_law_is_composed)
  {
    using Names = std::vector<std::string>;
    EXPECT_EQ(internal::AllTerms::found_in<Heat>(),
              Names({"source", "entropy_source", "diffusive_flux"}));
    const Names found = internal::AllTerms::found_in<Composed<Heat, Gravity>>();
    for (const char *name : {"source", "entropy_source", "diffusive_flux", "in_equilibrium"})
      EXPECT_EQ(std::count(found.begin(), found.end(), name), 1) << name;
    EXPECT_EQ(std::count(found.begin(), found.end(), "at_no_slip_wall"), 0);
  }
} // namespace listed
