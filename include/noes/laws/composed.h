#pragma once

// Laws with terms added:
//
//     using Plume = Composed<Euler<dim>, Viscosity, Gravity>;
//
// A term is a class template on the law below it, of which it asks only what it needs. It derives
// from that law; or, if it has fields or changes the flux, from Extended. Its tag has it as `On`.

#include <noes/laws/law.h>

namespace noes
{
  namespace internal
  {
    /// The class of a term on the law `Base`.
    template <typename Tag, typename Base>
    struct TermOn
    {
      using Type = typename Tag::template On<Base>;
    };

    template <typename Base, typename... Tags>
    struct Composition
    {
      using Type = Base;
    };

    template <typename Base, typename First, typename... Others>
    struct Composition<Base, First, Others...>
        : Composition<typename TermOn<First, Base>::Type, Others...>
    {
    };

    inline std::vector<std::string> joined(std::vector<std::string> first,
                                           const std::vector<std::string> &second)
    {
      first.insert(first.end(), second.begin(), second.end());
      return first;
    }

    /// A law's public constant `energy`: the place of its total energy, or -1 if it has none. That
    /// goes without saying for a density and a momentum alone; any other law gets -2 here.
    template <typename L, typename = void>
    constexpr int energy_of = L::n_components == 1 + L::n_velocities ? -1 : -2;
    template <typename L>
    constexpr int energy_of<L, std::void_t<decltype(int{L::energy})>> = L::energy;

    template <typename L>
    constexpr bool require_fluid()
    {
      static_assert(L::momentum > 0, "This term needs a law with a density first, and a momentum.");
      static_assert(energy_of<L> >= -1,
                    "This term needs a public `static constexpr int energy` in the law: the place "
                    "of the total energy, or -1 if there is none.");
      return true;
    }

    /// A law's `pressure(u)`, or else what follows from its flux. Call it with 0 at the end.
    template <typename L, typename State>
    NOES_INLINE auto pressure_of(const L &law, const State &u, int) -> decltype(law.pressure(u))
    {
      return law.pressure(u);
    }

    template <typename L, typename State>
    NOES_INLINE auto pressure_of(const L &law, const State &u, long)
    {
      return law.hoop_pressure(u);
    }
  } // namespace internal

  template <typename Base, typename... Terms>
  using Composed = typename internal::Composition<Base, Terms...>::Type;

  /// The law or the term of this class, within a composed `law`.
  template <typename Part, typename LawType>
  Part &part_of(LawType &law)
  {
    if constexpr (std::is_base_of_v<Part, LawType>)
      return law;
    else
      return part_of<Part>(law.inner);
  }
} // namespace noes
